// What the pointer does on an SVG chart: it reads a point, clicks a row, or zooms along x.

import { clamp, element } from "../dom.js";
import { unpacked } from "./figure.js";
import { formatted, unescaped } from "./text.js";
/** @import { Point } from "../labels.js" */
/** @import { Axis } from "./axis.js" */
/** @import { Chart } from "./chart.js" */
/** @import { Trace } from "./figure.js" */
/** @import { SvgFigure } from "./svg_figure.js" */

const REACH = 24; // pixels within which a point is read
const LEAST_DRAG = 8;

export class Pointer {
  /** @type {{ axis: Axis, from: number } | null} */
  drag = null;

  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    this.tip = element("div", "tip", chart.area);
    this.brush = element("div", "brush", chart.area);
    this.tip.hidden = true;
    this.brush.hidden = true;
    this.on("pointerdown", this.press);
    this.on("pointermove", this.move);
    this.on("pointerup", this.release);
    this.on("click", this.click);
    this.on("dblclick", () => chart.resetZoom());
    this.on("pointerleave", () => (this.tip.hidden = true));
  }

  /**
   * @param {string} name
   * @param {(figure: SvgFigure, at: Point, event: PointerEvent) => void} handle
   */
  on(name, handle) {
    const { chart } = this;
    chart.area.addEventListener(name, (event) => {
      if (!chart.svgFigure) return;
      const pointer = /** @type {PointerEvent} */ (event);
      const box = chart.area.getBoundingClientRect();
      const x = (pointer.clientX - box.left) / chart.growth;
      const y = (pointer.clientY - box.top) / chart.growth;
      handle.call(this, chart.svgFigure, { x, y }, pointer);
    });
  }

  /**
   * @param {SvgFigure} figure
   * @param {Point} at
   */
  rowAction(figure, { y }) {
    return this.chart.block?.row_actions?.[Math.round(figure.axes.y.value(y))];
  }

  /**
   * @param {SvgFigure} figure
   * @param {Point} at
   */
  click(figure, at) {
    const action = this.rowAction(figure, at);
    if (action) this.chart.send(action);
  }

  /**
   * @param {SvgFigure} figure
   * @param {Point} at
   * @param {PointerEvent} event
   */
  press(figure, { x }, event) {
    const axis = Object.values(figure.axes.xs).find((each) => each.holds(x));
    if (!axis || axis.spec.fixedrange || this.chart.block?.row_actions) return;
    if (event.pointerType !== "mouse" || event.button) return;
    this.drag = { axis, from: x };
    this.chart.area.setPointerCapture(event.pointerId);
  }

  /**
   * @param {SvgFigure} figure
   * @param {Point} at
   */
  move(figure, at) {
    this.chart.area.style.cursor = this.rowAction(figure, at) ? "pointer" : "";
    this.brush.hidden = !this.drag;
    if (!this.drag) return this.read(figure, at);
    const [left, right] = draggedSpan(this.drag, at);
    this.brush.style.left = `${left * this.chart.growth}px`;
    this.brush.style.width = `${(right - left) * this.chart.growth}px`;
  }

  /**
   * @param {SvgFigure} figure
   * @param {Point} at
   */
  release(figure, at) {
    if (!this.drag) return;
    const { axis } = this.drag;
    const [left, right] = draggedSpan(this.drag, at);
    this.drag = null;
    this.brush.hidden = true;
    if (right - left >= LEAST_DRAG) this.chart.zoomAlongX([axis.value(left), axis.value(right)]);
  }

  /**
   * @param {SvgFigure} figure
   * @param {Point} at
   */
  read(figure, at) {
    /** @type {(point: Point) => number} */
    const distance = ({ x, y }) => Math.hypot(x - at.x, y - at.y);
    const near = figure.points.filter((point) => distance(point) < REACH);
    const [point] = near.sort((a, b) => distance(a) - distance(b));
    this.tip.hidden = !point;
    if (!point) return;
    const { growth, width } = this.chart;
    this.tip.textContent = `${point.trace.name}: ${hoverText(point.trace, point.index)}`;
    this.tip.style.left = `${point.x * growth}px`;
    this.tip.style.top = `${point.y * growth}px`;
    this.tip.style.translate = `${(-100 * point.x) / width}% ${point.y > 40 ? "-135%" : "35%"}`;
  }
}

/**
 * @param {{ axis: Axis, from: number }} drag
 * @param {Point} at
 */
function draggedSpan({ axis, from }, { x }) {
  const to = clamp(x, axis.start, axis.end);
  return [Math.min(from, to), Math.max(from, to)];
}

/**
 * Fills in a template such as "%{y:.1%} of %{hovertext}".
 * @param {Trace} trace
 * @param {number} index
 */
function hoverText({ hovertemplate = "", x, y, customdata, text = [], hovertext = [] }, index) {
  /** @type {Record<string, (number | string)[]>} */
  const fields = {
    x: unpacked(x),
    y: unpacked(y),
    customdata: unpacked(customdata),
    text,
    hovertext,
  };
  const filled = hovertemplate
    .replaceAll("<br>", ", ")
    .replace(/%\{(\w+):?(.*?)\}/g, (_, name, format) => formatted(fields[name][index], format));
  return unescaped(filled);
}
