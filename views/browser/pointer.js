// What the pointer does on a quick chart: it reads a point, picks a row, or zooms along x.

const REACH = 24; // pixels within which a point is read
const LEAST_DRAG = 8;

class Pointer {
  constructor(chart) {
    const { stage } = chart;
    this.chart = chart;
    this.tip = Object.assign(element("div", "tip", stage), { hidden: true });
    this.brush = Object.assign(element("div", "brush", stage), { hidden: true });
    const handlers = {
      pointerdown: this.press, pointermove: this.move, pointerup: this.release, click: this.click,
      pointerleave: this.leave, dblclick: () => chart.resetZoom(),
    };
    for (const [name, handle] of Object.entries(handlers)) {
      stage.addEventListener(name, (event) => chart.quick && handle.call(this, this.place(event), event));
    }
  }

  place({ clientX, clientY }) {
    const { stage, growth } = this.chart;
    const box = stage.getBoundingClientRect();
    return { across: (clientX - box.left) / growth, down: (clientY - box.top) / growth };
  }

  row({ down }) {
    return this.chart.block.picks?.[Math.round(this.chart.quick.y.value(down))];
  }

  click(place) {
    if (this.row(place)) this.chart.onPick([this.row(place)], this.chart.block.id);
  }

  press({ across }, event) {
    const axis = Object.values(this.chart.quick.xs).find((x) => x.holds(across));
    const free = axis && !axis.spec.fixedrange && !this.chart.block.picks;
    if (!free || event.pointerType !== "mouse" || event.button) return;
    this.drag = { axis, from: across };
    this.chart.stage.setPointerCapture(event.pointerId);
  }

  dragged({ across }) {
    const { axis, from } = this.drag;
    const to = Math.min(Math.max(across, axis.start), axis.end);
    return [Math.min(from, to), Math.max(from, to)];
  }

  move(place) {
    this.chart.stage.style.cursor = this.row(place) ? "pointer" : "";
    this.brush.hidden = !this.drag;
    if (!this.drag) return this.read(place);
    const [left, right] = this.dragged(place).map((at) => at * this.chart.growth);
    Object.assign(this.brush.style, { left: `${left}px`, width: `${right - left}px` });
  }

  release(place) {
    if (!this.drag) return;
    const [left, right] = this.dragged(place);
    const range = [left, right].map((at) => this.drag.axis.value(at));
    this.drag = null;
    this.brush.hidden = true;
    if (right - left < LEAST_DRAG) return;
    for (const name of Object.keys(this.chart.quick.xs)) this.chart.zoom[name.replace("x", "xaxis")] = range;
    this.chart.draw();
  }

  leave() {
    this.tip.hidden = true;
  }

  read({ across, down }) {
    const { quick, growth, width } = this.chart;
    const distance = (point) => Math.hypot(point.across - across, point.down - down);
    const near = quick.points.filter((point) => distance(point) < REACH);
    const point = near.sort((a, b) => distance(a) - distance(b))[0];
    this.tip.hidden = !point;
    if (!point) return;
    const { trace, index } = point;
    const field = (_, name, format) => formatted(point[name] ?? unpacked(trace[name])[index], format);
    const words = trace.hovertemplate.replaceAll("<br>", ", ").replace(/%\{(\w+):?(.*?)\}/g, field);
    this.tip.textContent = `${trace.name}: ${unescaped(words)}`;
    const [x, y] = [point.across * growth, point.down * growth];
    Object.assign(this.tip.style, { left: `${x}px`, top: `${y}px` });
    this.tip.style.translate = `${(-100 * point.across) / width}% ${point.down > 40 ? "-135%" : "35%"}`;
  }
}
