// One chart that is updated in place, so that it neither flickers nor loses its zoom.

const GLYPHS = {
  circle: "●", diamond: "◆", square: "■", "triangle-up": "▲", "triangle-down": "▼", star: "★",
  cross: "✚", x: "✖", "triangle-left": "◀", "triangle-right": "▶", "circle-open": "○",
  pentagon: "⬟", hexagon: "⬢",
};
const DESIGN_FONT_SIZE = 15; // sizes in a figure are meant for this; with larger type, all grows
const DASHES = { dash: "dashed", longdash: "dashed", dashdot: "dashed", dot: "dotted" };

function element(tag, className, parent, text = "") {
  const made = Object.assign(document.createElement(tag), { className, textContent: text });
  parent?.append(made);
  return made;
}

function button(parent, text, label, onclick) {
  const made = Object.assign(element("button", "", parent, text), { onclick, title: label });
  made.setAttribute("aria-label", label);
  return made;
}

class Chart {
  static loadPlotly = async () => {}; // for a page that does not hold it already

  constructor(tools, parent, onPick) {
    this.legend = element("div", "legend", parent);
    const stage = element("div", "stage", parent);
    this.plot = element("div", "plot", stage);
    this.curtain = Object.assign(element("div", "curtain", stage), { hidden: true });
    this.unzoom = button(tools, "Reset zoom", "Reset zoom", () => this.resetZoom());
    for (const format of ["png", "svg"]) {
      const name = format.toUpperCase();
      button(tools, name, `Download as ${name}`, () => this.download(format));
    }
    Object.assign(this, { id: `chart-${crypto.getRandomValues(new Uint32Array(1))}`, stage, tools, onPick, zoom: {}, hidden: new Set() });
    // The size is kept from here, because asking for it while drawing forces a layout of the page.
    this.observer = new ResizeObserver(() => this.measure() && this.draw());
    this.observer.observe(stage);
    this.pointer = new Pointer(this);
  }

  // Returns whether the size has changed.
  measure() {
    const before = this.plot.style.cssText;
    const type = parseFloat(getComputedStyle(this.stage).fontSize) / DESIGN_FONT_SIZE;
    this.growth = Math.min(type, this.stage.clientWidth / this.block?.least_width || type);
    this.width = Math.floor(this.stage.clientWidth / this.growth);
    this.height = Math.floor(this.stage.clientHeight / this.growth);
    const size = { width: `${this.width}px`, height: `${this.height}px` };
    Object.assign(this.plot.style, size, { transform: `scale(${this.growth})` });
    return before !== this.plot.style.cssText;
  }

  show(block, frame) {
    if (block.subject !== this.block?.subject) this.zoom = {};
    const changed = block !== this.block;
    if (this.block && block.quick !== this.block.quick) this.clear();
    if (block.least_width !== this.block?.least_width) this.width = 0; // to be measured again
    Object.assign(this, { block, frame });
    if (changed) {
      this.stage.style.setProperty("--height", `${block.height / DESIGN_FONT_SIZE}em`);
      Object.assign(this.stage, { role: "figure", ariaLabel: block.title });
      // Beside the title, a short legend costs no height.
      const next = block.quick ? this.tools : this.stage;
      if (this.legend.nextSibling !== next) next.before(this.legend);
    }
    if (changed) this.writeLegend();
    return changed || block.frames ? this.draw() : this.moveCurtain();
  }

  figure() {
    const patch = this.block.frames?.[this.frame] ?? {};
    const data = this.block.data.map((trace, index) => ({
      ...trace,
      ...patch.data?.[index],
      visible: !this.hidden.has(trace.legendgroup ?? trace.name),
    }));
    const layout = structuredClone(this.block.layout);
    for (const [axis, range] of Object.entries({ ...patch.ranges, ...this.zoom })) {
      if (layout[axis]) Object.assign(layout[axis], { range: [...range], autorange: false });
    }
    return { data, layout };
  }

  async draw() {
    if (!this.width) this.measure();
    if (!this.block || !this.width) return;
    if (!this.block.quick && !window.Plotly) return (await this.plotlyLoads()) && this.draw();
    const { data, layout } = this.figure();
    Object.assign(layout, { width: this.width, height: this.height });
    if (innerWidth < 640 && !this.block.least_width) {
      layout.font.size = 11;
      for (const trace of data.filter(({ marker }) => marker?.size > 9)) {
        trace.marker = { ...trace.marker, size: Math.max(trace.marker.size / 2, 7) };
      }
    }
    fitLabels(data, layout);
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false; // lets a finger scroll
    this.unzoom.hidden = !Object.keys(this.zoom).length;
    if (this.block.quick) {
      this.quick = new QuickFigure(data, layout, this.id);
      patch(this.plot, this.quick.svg);
      return this.moveCurtain();
    }
    const first = !this.plot.on;
    const config = { displayModeBar: false, doubleClick: false, showTips: false };
    const drawn = Plotly.react(this.plot, data, layout, config);
    if (first) this.listen();
    await drawn;
    this.moveCurtain();
  }

  async plotlyLoads() {
    await Chart.loadPlotly().catch(() => {});
    if (!window.Plotly) this.legend.textContent = "Plotly could not be loaded. Is the server running?";
    return Boolean(window.Plotly);
  }

  listen() {
    this.plot.on("plotly_relayout", (change) => {
      for (const key of Object.keys(change)) {
        const axis = key.match(/^([xy]axis\d*)\.range/)?.[1];
        if (axis) this.zoom[axis] = [...this.plot.layout[axis].range];
      }
      this.unzoom.hidden = !Object.keys(this.zoom).length;
      this.moveCurtain();
    });
    this.plot.on("plotly_doubleclick", () => this.resetZoom());
    this.plot.on("plotly_click", ({ points }) => {
      if (this.block.pickable) this.onPick([points[0].x, points[0].y], this.block.id);
    });
  }

  resetZoom() {
    this.zoom = {};
    this.draw();
  }

  // Hiding the future behind a sheet costs nothing, where redrawing the lines would stutter.
  moveCurtain() {
    const stops = this.block.curtain;
    const layout = this.quick?.layout ?? this.plot.layout;
    this.curtain.hidden = !stops || this.frame >= stops.length - 1 || !layout;
    if (this.curtain.hidden) return;
    const { xaxis, margin } = layout;
    const share = (stops[this.frame] - xaxis.range[0]) / (xaxis.range[1] - xaxis.range[0]);
    const span = this.width - margin.l - margin.r;
    const left = margin.l + span * Math.min(Math.max(share, 0), 1);
    this.curtain.style.inset = [0, margin.r - 2, margin.b, left].map((at) => `${at * this.growth}px`).join(" ");
  }

  writeLegend() {
    const keyed = this.figure().data.filter((trace) => trace.showlegend);
    const looks = keyed.map((own) => [own.name, own.visible, own.fillcolor, own.marker, own.line]);
    if (this.looks === (this.looks = JSON.stringify(looks))) return;
    this.legend.replaceChildren();
    for (const trace of keyed) {
      const key = trace.legendgroup ?? trace.name;
      const entry = button(this.legend, "", `Show or hide ${trace.name}`, () => {
        if (!this.hidden.delete(key)) this.hidden.add(key);
        this.writeLegend();
        this.draw();
      });
      entry.classList.toggle("off", this.hidden.has(key));
      const swatch = element("span", "swatch", entry);
      if (trace.fillcolor || trace.type === "bar") {
        swatch.style.background = trace.fillcolor ?? trace.marker.color;
      } else if (trace.mode.includes("markers")) {
        swatch.textContent = GLYPHS[trace.marker.symbol] ?? "○";
        if (!trace.meta?.ink) swatch.style.color = trace.marker.color;
      } else {
        const color = trace.meta?.ink ? "currentColor" : trace.line.color;
        swatch.classList.add("line");
        swatch.style.borderTop = `3px ${DASHES[trace.line.dash] ?? "solid"} ${color}`;
      }
      entry.append(trace.name);
    }
  }

  download(format) {
    return (this.block.quick ? downloadQuick : downloadPlotly)(this.figure(), this.block, format);
  }

  clear() {
    if (this.plot.on) Plotly.purge(this.plot);
    this.plot.replaceChildren();
    this.quick = null;
  }

  destroy() {
    this.observer.disconnect();
    this.clear();
    this.block = null;
  }
}
