// Draws the plainer of Plotly's figures as SVG, in a millisecond or two where Plotly needs thirty.
// It knows lines, filled outlines, markers, text, bars, rectangles and annotations, on one y axis
// and x axes side by side. Every axis must have a range.

const INK = "#1c2430";
const QUIET = 0.75; // the opacity of an axis's figures
const STROKES = { dot: [0.1, 2], dash: [3, 2.4], longdash: [5, 2.4], dashdot: [4, 2, 0.1, 2] };
// Each marker's corners: how many, and the first one's angle in turns and distance in radii.
const CORNERS = {
  diamond: [4, 0, 1.3], square: [4, 1 / 8, 1.3], pentagon: [5, 0, 1.15], hexagon: [6, 0, 1.1],
  "triangle-up": [3, 0, 1.35], "triangle-right": [3, 1 / 4, 1.35], "triangle-down": [3, 1 / 2, 1.35],
  "triangle-left": [3, 3 / 4, 1.35], star: [10, 0, 1.55, 0.7], cross: [8, 0, 1.5, 0.55],
  x: [8, 1 / 8, 1.5, 0.55],
};

const rounded = (pixels) => Math.round(Math.max(Math.min(pixels, 1e5), -1e5) * 10) / 10;
const inked = (color) => (color === INK ? "currentColor" : color);
// A little of the text's colour darkens a label on light and lightens it on dark.
const legible = (color) => `color-mix(in srgb, ${inked(color)} 82%, currentColor)`;
const nth = (setting, index) => (Array.isArray(setting) ? setting[index] : setting);
const unescaped = (text) =>
  String(text).replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

// The few of d3's number formats that our figures use.
function formatted(value, format = "") {
  if (typeof value !== "number") return String(value);
  const [, digits = 4, trimmed, kind] = format.match(/^(?:\.(\d))?(~)?(.?)/);
  if (kind === "%" && !trimmed) return `${(100 * value).toFixed(digits)}%`;
  if (kind === "%") return `${Number((100 * value).toFixed(digits))}%`;
  if (value && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15)) return value.toExponential(1);
  const notation = !format && Math.abs(value) >= 1e4 ? "compact" : "standard";
  const style = { maximumSignificantDigits: Number(digits), notation };
  formatted[digits + notation] ??= new Intl.NumberFormat("en", style);
  return formatted[digits + notation].format(value || 0);
}

class Axis {
  // `from` and `to` are the pixels of the range's two ends.
  constructor(spec, from, to) {
    const [start, end] = (spec.domain ?? [0, 1]).map((share) => from + share * (to - from));
    Object.assign(this, { spec, start, end, log: spec.type === "log" });
    [this.low, this.high] = spec.range;
  }

  pixel(value) {
    const share = ((this.log ? Math.log10(value) : value) - this.low) / (this.high - this.low);
    return rounded(this.start + share * (this.end - this.start));
  }

  value(pixel) {
    return this.low + ((pixel - this.start) / (this.end - this.start)) * (this.high - this.low);
  }

  holds(pixel) {
    return (pixel - this.start) * (this.end - pixel) >= -Math.abs(this.end - this.start) / 2;
  }

  // The pixel and the text of each tick, about `gap` pixels apart.
  ticks(gap) {
    const { tickvals, ticktext, tickformat, ticksuffix = "", visible } = this.spec;
    if (visible === false) return [];
    return (tickvals ?? this.roundValues(gap))
      .map((value, index) => ({
        at: this.pixel(value),
        text: String(ticktext?.[index] ?? formatted(value, tickformat) + ticksuffix),
      }))
      .filter(({ at }) => this.holds(at));
  }

  roundValues(gap) {
    const count = Math.min(Math.max(Math.abs(this.end - this.start) / gap, 4), this.spec.nticks ?? 9);
    const least = (this.high - this.low) / (count + 1); // so that at least two fit
    const power = 10 ** Math.floor(Math.log10(least));
    const round = [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
    const step = this.log ? Math.max(round, 1) : round;
    const first = Math.ceil(this.low / step);
    const length = Math.min(Math.floor(this.high / step) - first + 1, 12) || 0;
    return Array.from({ length }, (_, i) => (this.log ? 10 ** ((first + i) * step) : (first + i) * step));
  }
}

class QuickFigure {
  // `id` keeps its clip paths apart from those of the page's other charts.
  constructor(data, layout, id, textColor = legible) {
    const { margin, width, height } = layout;
    Object.assign(this, { layout, textColor, id, points: [], xs: {} });
    this.y = new Axis(layout.yaxis, height - margin.b, margin.t);
    this.paper = {
      x: new Axis({ range: [0, 1] }, margin.l, width - margin.r),
      y: new Axis({ range: [0, 1] }, height - margin.b, margin.t),
    };
    for (const name of Object.keys(layout).filter((key) => key.startsWith("xaxis"))) {
      this.xs[name.replace("axis", "")] = new Axis(layout[name], margin.l, width - margin.r);
    }
    const parts = [
      ...(layout.shapes ?? []).map((shape) => this.rectangle(shape)),
      ...Object.entries(this.xs).map(([name, x]) => this.pane(name, x)),
      this.yLabels(),
      ...data.filter((trace) => trace.visible).map((trace) => this.trace(trace)),
      ...(layout.annotations ?? []).map((note) => this.annotation(note)),
    ];
    this.svg = `<svg width="${width}" height="${height}" font-size="${layout.font.size}"
      overflow="visible" fill="currentColor" stroke-linejoin="round">${parts.join("")}</svg>`;
  }

  text(content, x, y, anchor, { color = INK, size = this.layout.font.size, weight } = {}, more = "") {
    const bold = /^<b>(.*)<\/b>$/s.exec(content);
    return `<text x="${x}" y="${rounded(y + 0.34 * size)}" text-anchor="${anchor}" font-size="${size}"
      font-weight="${bold ? 700 : (weight ?? 400)}" fill="${this.textColor(color)}" ${more}
      >${escaped(unescaped(bold?.[1] ?? content))}</text>`;
  }

  pane(name, x) {
    const { y, layout } = this;
    const all = x.ticks(70);
    const room = 10 + widest(all.map(({ text }) => text), layout.font);
    const edge = x.end + (layout.xaxis2 ? -4 : 8); // or two panes' labels would meet
    const ticks = all.filter(({ at }) => all.length < 3 || at + room / 2 < edge);
    const closest = Math.min(...ticks.slice(1).map(({ at }, index) => at - ticks[index].at));
    const kept = ticks.filter((_, index) => index % Math.max(Math.ceil(room / closest), 1) === 0);
    const grid = [
      ...(x.spec.showgrid === false ? [] : kept.map(({ at }) => `M${at} ${y.start}V${y.end}`)),
      ...(y.spec.showgrid === false ? [] : y.ticks(30).map(({ at }) => `M${x.start} ${at}H${x.end}`)),
    ];
    const title = layout.margin.b > 36 && x.spec.title?.text;
    return `<clipPath id="${this.id}${name}"><path d="M${x.start} ${y.start}H${x.end}V${y.end}H${x.start}"/>
      </clipPath><path fill="none" stroke="#808a96" stroke-opacity="0.2" d="${grid.join("")}"/>
      <g opacity="${QUIET}">${kept.map(({ at, text }) => this.text(text, at, y.start + 12, "middle")).join("")}
      ${title ? this.text(title, (x.start + x.end) / 2, y.start + 31, "middle") : ""}</g>`;
  }

  yLabels() {
    const { y, layout } = this;
    const font = { ...layout.font, ...y.spec.tickfont };
    const rows = y.spec.range[0] > y.spec.range[1];
    let last = -Infinity;
    const apart = ({ at }) => rows || (Math.abs(at - last) >= font.size && ((last = at), true));
    const labels = y.ticks(30).filter(apart);
    const written = ({ at, text }) =>
      text.split("<br>").map((line, index, { length }) => {
        const down = at + 1.1 * font.size * (index - (length - 1) / 2);
        return this.text(line, layout.margin.l - 7, down, "end", font);
      });
    const turned = `transform="translate(9 ${(y.start + y.end) / 2}) rotate(-90)"`;
    return `<g opacity="${rows ? 1 : QUIET}">
      ${labels.flatMap(written).join("")}
      ${y.spec.title?.text ? this.text(y.spec.title.text, 0, 0, "middle", {}, turned) : ""}</g>`;
  }

  // Always across the whole chart, labels included.
  rectangle({ y0, y1, fillcolor }) {
    const [top, bottom] = [y0, y1].map((value) => this.y.pixel(value)).sort((a, b) => a - b);
    return `<rect y="${top}" width="100%" height="${bottom - top}" rx="5" fill="${fillcolor}"/>`;
  }

  annotation({ text, font, x, y, xref = "x", yref, xanchor, yanchor, xshift = 0, yshift = 0 }) {
    const across = (this.xs[xref] ?? this.paper.x).pixel(x) + xshift;
    const lift = ({ bottom: 0.65, top: -0.65 }[yanchor] ?? 0) * font.size + yshift;
    const down = (yref === "paper" ? this.paper.y : this.y).pixel(y) - lift;
    const anchor = { left: "start", right: "end" }[xanchor] ?? "middle";
    return this.text(text, across, down, anchor, font, 'class="halo"');
  }

  trace(trace) {
    const name = trace.xaxis ?? "x";
    const [xs, ys] = [unpacked(trace.x), unpacked(trace.y)];
    const clip = `clip-path="url(#${this.id}${name})"`;
    if (trace.type === "bar") return this.bars(trace, this.xs[name], xs, ys, clip);
    const points = Array.from(xs, (x, index) => {
      const [across, down] = [this.xs[name].pixel(x ?? NaN), this.y.pixel(ys[index] ?? NaN)];
      return Number.isNaN(across + down) ? null : { across, down, x, y: ys[index], index, trace };
    });
    const seen = points.filter(Boolean);
    if (trace.hovertemplate) this.points.push(...seen.filter((p) => this.xs[name].holds(p.across)));
    const parts = [
      trace.mode.includes("lines") ? this.line(trace, points) : "",
      trace.mode.includes("markers") ? this.markers(trace.marker, seen) : "",
      trace.mode.includes("text") ? seen.map((point) => this.label(trace, point)).join("") : "",
    ];
    return `<g ${trace.cliponaxis === false ? "" : clip}>${parts.join("")}</g>`;
  }

  line({ line, fillcolor }, points) {
    const path = points
      .map((point, i) => (point ? `${points[i - 1] ? "L" : "M"}${point.across} ${point.down}` : ""))
      .join("");
    if (fillcolor) return `<path d="${path}" fill="${fillcolor}"/>`;
    const dashes = (STROKES[line.dash] ?? []).map((length) => length * line.width).join(" ");
    return `<path d="${path}" fill="none" stroke="${inked(line.color)}" stroke-width="${line.width}"
      stroke-dasharray="${dashes}" stroke-linecap="round"/>`;
  }

  markers({ symbol = "circle", size, color }, points) {
    const radius = size / 2;
    const [count, turn, outer, inner = outer] = CORNERS[symbol.replace("-open", "")] ?? [];
    const corners = Array.from({ length: count ?? 0 }, (_, index) => {
      const [angle, reach] = [2 * Math.PI * (turn + index / count), radius * (index % 2 ? inner : outer)];
      return [reach * Math.sin(angle), -reach * Math.cos(angle)];
    });
    const sides = corners.map((corner, i) => corner.map((at, way) => at - (corners[i - 1]?.[way] ?? 0)));
    const arc = `a${radius} ${radius} 0 1 0`;
    const shape = count
      ? `m${sides.flat().map(rounded).join(" ")}z`
      : `m${-radius} 0${arc} ${size} 0${arc} ${-size} 0z`;
    const path = points.map(({ across, down }) => `M${across} ${down}${shape}`).join("");
    const paint = symbol.endsWith("-open") ? 'fill="none" stroke-width="1.5" stroke' : "fill";
    return `<path d="${path}" ${paint}="${inked(color)}"/>`;
  }

  label({ text, textposition, textfont = {} }, { across, down, index }) {
    const left = nth(textposition, index).endsWith("left");
    const font = Object.fromEntries(Object.entries(textfont).map(([key, own]) => [key, nth(own, index)]));
    const aside = left ? -2 : 2;
    return this.text(text[index], across + aside, down, left ? "end" : "start", font);
  }

  bars({ orientation, base = 0, width, marker }, x, xs, ys, clip) {
    const outlines = Array.from(xs, (_, index) => {
      const [place, length] = orientation === "h" ? [ys[index], xs[index]] : [xs[index], ys[index]];
      const sides = [place - width / 2, place + width / 2];
      const ends = [nth(base, index), nth(base, index) + length];
      const [across, down] = orientation === "h" ? [ends, sides] : [sides, ends];
      const [left, right] = across.map((value) => x.pixel(value));
      let [top, bottom] = down.map((value) => this.y.pixel(value));
      const excess = orientation === "h" ? Math.max(bottom - top - 24, 0) / 2 : 0; // few rows, much room
      [top, bottom] = [top + excess, bottom - excess];
      return Number.isNaN(left + right + top + bottom) ? "" : `M${left} ${top}H${right}V${bottom}H${left}z`;
    });
    return `<path d="${outlines.join("")}" fill="${marker.color}" ${clip}/>`;
  }
}
