// Draws a figure as SVG, in a millisecond or two where Plotly needs thirty. It is for the charts
// that follow a dragged slider, and knows only the part of Plotly's format that figure.js states.

import { Axes, rounded } from "./axis.js";
import { unpacked } from "./figure.js";
import { markerPath } from "./markers.js";
import { escaped, unescaped, widest } from "./text.js";
/** @import { Axis } from "./axis.js" */
/** @import { Annotation, Figure, Font, Shape, Trace } from "./figure.js" */

/** @typedef {{ x: number, y: number, index: number, trace: Trace }} Point In pixels. */

const AXIS_OPACITY = 0.75;
const THICKEST_BAR = 24;
const X_TICK_GAP = 70;
const Y_TICK_GAP = 30;
const DASHES = {
  solid: [],
  dot: [0.1, 2],
  dash: [3, 2.4],
  longdash: [5, 2.4],
  dashdot: [4, 2, 0.1, 2],
};

export class SvgFigure {
  /** @type {Point[]} Those that answer the pointer. */
  points = [];

  /**
   * @param {Figure} figure
   * @param {string} id Keeps its clip paths apart from those of the page's other charts.
   * @param {boolean} themed Whether it follows the page's text colour, as a download does not.
   */
  constructor({ data, layout }, id, themed) {
    this.layout = layout;
    this.id = id;
    this.themed = themed;
    this.axes = new Axes(layout);
    const parts = [
      `<g>${(layout.shapes ?? []).map((shape) => this.band(shape)).join("")}</g>`,
      ...Object.entries(this.axes.xs).map(([name, axis]) => this.pane(name, axis)),
      this.yLabels(),
      ...data.map((trace) => (trace.visible ? this.trace(trace) : "")),
      ...(layout.annotations ?? []).map((annotation) => this.annotation(annotation)),
    ];
    this.svg = `<svg width="${layout.width}" height="${layout.height}" overflow="visible"
      fill="currentColor" stroke-linejoin="round">${parts.join("")}</svg>`;
  }

  /**
   * The figure's text colour stands for the theme's.
   * @param {string | undefined} color
   */
  paint(color = this.layout.font.color) {
    return this.themed && color === this.layout.font.color ? "currentColor" : String(color);
  }

  /**
   * @param {string} content
   * @param {{ x: number, y: number }} at The middle of the line of text.
   * @param {"start" | "middle" | "end"} anchor
   * @param {Partial<Font>} font
   */
  text(content, at, anchor, font = {}, attributes = "") {
    const { size = this.layout.font.size, weight = 400 } = font;
    const bold = /^<b>(.*)<\/b>$/s.exec(content);
    let color = this.paint(font.color);
    if (this.themed && color !== "currentColor") {
      // A little of the text's colour darkens a label on light and lightens it on dark.
      color = `color-mix(in srgb, ${color} 82%, currentColor)`;
    }
    return `<text x="${at.x}" y="${rounded(at.y + 0.34 * size)}" text-anchor="${anchor}"
      font-size="${size}" font-weight="${bold ? 700 : weight}" fill="${color}" ${attributes}
      >${escaped(unescaped(bold?.[1] ?? content))}</text>`;
  }

  /**
   * @param {string} name
   * @param {Axis} x
   */
  pane(name, x) {
    const { y } = this.axes;
    const ticks = this.ticksWithRoom(x);
    const grid = [];
    if (x.spec.showgrid !== false)
      grid.push(...ticks.map(({ at }) => `M${at} ${y.start}V${y.end}`));
    if (y.spec.showgrid !== false) {
      grid.push(...y.ticks(Y_TICK_GAP).map(({ at }) => `M${x.start} ${at}H${x.end}`));
    }
    const labels = ticks.map(({ at, text }) =>
      this.text(text, { x: at, y: y.start + 12 }, "middle"),
    );
    const title = x.spec.title?.text;
    if (title && this.layout.margin.b > 36) {
      labels.push(this.text(title, { x: (x.start + x.end) / 2, y: y.start + 31 }, "middle"));
    }
    const outline = `M${x.start} ${y.start}H${x.end}V${y.end}H${x.start}`;
    return `<clipPath id="${this.id}${name}"><path d="${outline}"/></clipPath
      ><path fill="none" stroke="#808a96" stroke-opacity="0.2" d="${grid.join("")}"
      /><g fill-opacity="${AXIS_OPACITY}">${labels.join("")}</g>`;
  }

  /**
   * As many as fit without touching each other, or those of the next pane.
   * @param {Axis} x
   */
  ticksWithRoom(x) {
    const all = x.ticks(X_TICK_GAP);
    const texts = all.map(({ text }) => text);
    const room = 10 + widest(texts, this.layout.font);
    const edge = x.end + (this.layout.xaxis2 ? -4 : 8);
    const inside = all.filter(({ at }) => all.length < 3 || at + room / 2 < edge);
    const closest = Math.min(...inside.slice(1).map(({ at }, index) => at - inside[index].at));
    const stride = Math.max(Math.ceil(room / closest), 1);
    return inside.filter((_, index) => index % stride === 0);
  }

  yLabels() {
    const { y } = this.axes;
    const font = { ...this.layout.font, ...y.spec.tickfont };
    const namesRows = y.low > y.high;
    const labels = [];
    let previous = -Infinity;
    for (const { at, text } of y.ticks(Y_TICK_GAP)) {
      if (!namesRows && Math.abs(at - previous) < font.size) continue;
      previous = at;
      const lines = text.split("<br>");
      for (const [index, line] of lines.entries()) {
        const middle = at + 1.1 * font.size * (index - (lines.length - 1) / 2);
        labels.push(this.text(line, { x: this.layout.margin.l - 7, y: middle }, "end", font));
      }
    }
    if (y.spec.title?.text) {
      const turned = `transform="translate(9 ${(y.start + y.end) / 2}) rotate(-90)"`;
      labels.push(this.text(y.spec.title.text, { x: 0, y: 0 }, "middle", {}, turned));
    }
    return `<g fill-opacity="${namesRows ? 1 : AXIS_OPACITY}">${labels.join("")}</g>`;
  }

  /** @param {Shape} shape */
  band({ y0, y1, fillcolor }) {
    const [top, bottom] = [y0, y1].map((value) => this.axes.y.pixel(value)).sort((a, b) => a - b);
    return `<rect y="${top}" width="100%" height="${bottom - top}" rx="5" fill="${fillcolor}"/>`;
  }

  /** @param {Annotation} annotation */
  annotation(annotation) {
    const anchors = /** @type {const} */ ({ left: "start", center: "middle", right: "end" });
    const anchor = anchors[annotation.xanchor ?? "center"];
    const at = this.axes.anchor(annotation);
    return this.text(annotation.text, at, anchor, annotation.font, 'class="halo"');
  }

  /** @param {Trace} trace */
  trace(trace) {
    const name = trace.xaxis ?? "x";
    const x = this.axes.xs[name];
    const clip = trace.cliponaxis === false ? "" : `clip-path="url(#${this.id}${name})"`;
    return `<g ${clip}>${trace.type === "bar" ? this.bars(trace, x) : this.scatter(trace, x)}</g>`;
  }

  /**
   * @param {Trace} trace
   * @param {Axis} xAxis
   */
  scatter(trace, xAxis) {
    const { mode = "", marker } = trace;
    const ys = unpacked(trace.y);
    const points = unpacked(trace.x)
      .map((x, index) => ({ x: xAxis.pixel(x), y: this.axes.y.pixel(ys[index]), index, trace }))
      .filter(({ x, y }) => !Number.isNaN(x + y));
    if (trace.hovertemplate) this.points.push(...points.filter(({ x }) => xAxis.holds(x)));
    const parts = [];
    if (mode.includes("lines")) parts.push(this.line(trace, points));
    if (mode.includes("markers") && marker) {
      parts.push(markerPath(points, { ...marker, color: this.paint(marker.color) }));
    }
    if (mode.includes("text")) parts.push(...points.map((point) => this.label(trace, point)));
    return parts.join("");
  }

  /**
   * It breaks off where a value is missing.
   * @param {Trace} trace
   * @param {Point[]} points
   */
  line({ line = { width: 2 }, fillcolor }, points) {
    const steps = points.map(({ x, y, index }, position) => {
      const follows = points[position - 1]?.index === index - 1;
      return `${follows ? "L" : "M"}${x} ${y}`;
    });
    if (fillcolor) return `<path d="${steps.join("")}" fill="${fillcolor}"/>`;
    const dashes = DASHES[line.dash ?? "solid"].map((length) => length * line.width);
    return `<path d="${steps.join("")}" fill="none" stroke="${this.paint(line.color)}"
      stroke-width="${line.width}" stroke-dasharray="${dashes.join(" ")}" stroke-linecap="round"/>`;
  }

  /**
   * @param {Trace} trace
   * @param {Point} point
   */
  label({ text = [], textposition = "", textfont = {} }, { x, y, index }) {
    const font = {
      color: forPoint(textfont.color, index),
      size: forPoint(textfont.size, index),
      weight: forPoint(textfont.weight, index),
    };
    if (forPoint(textposition, index).endsWith("left")) {
      return this.text(text[index], { x: x - 2, y }, "end", font);
    }
    return this.text(text[index], { x: x + 2, y }, "start", font);
  }

  /**
   * @param {Trace} trace
   * @param {Axis} xAxis
   */
  bars({ x, y, orientation, base = 0, width = 1, marker }, xAxis) {
    const horizontal = orientation === "h";
    const places = unpacked(horizontal ? y : x);
    const outlines = unpacked(horizontal ? x : y).map((length, index) => {
      const sides = [places[index] - width / 2, places[index] + width / 2];
      const ends = [forPoint(base, index), forPoint(base, index) + length];
      const [left, right] = (horizontal ? ends : sides).map((value) => xAxis.pixel(value));
      const [top, bottom] = (horizontal ? sides : ends).map((value) => this.axes.y.pixel(value));
      if (Number.isNaN(left + right + top + bottom)) return "";
      const excess = horizontal ? Math.max(bottom - top - THICKEST_BAR, 0) / 2 : 0;
      return `M${left} ${top + excess}H${right}V${bottom - excess}H${left}z`;
    });
    return `<path d="${outlines.join("")}" fill="${marker?.color}"/>`;
  }
}

/**
 * A setting holds for all points of a trace, or is a list with an entry for each.
 * @template T
 * @param {T | T[]} setting
 * @param {number} index
 */
function forPoint(setting, index) {
  return Array.isArray(setting) ? setting[index] : setting;
}
