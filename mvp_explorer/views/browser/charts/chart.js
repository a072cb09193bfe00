// One chart that is updated in place, so that it neither flickers nor loses its zoom.

import { button, clamp, element } from "../dom.js";
import { patch } from "../patch.js";
import { download } from "./download.js";
import { xAxisNames } from "./figure.js";
import { fitLabels } from "./fit_labels.js";
import { Legend } from "./legend.js";
import { loadedPlotly, loadPlotly, styled } from "./plotly.js";
import { Pointer } from "./pointer.js";
import { SvgFigure } from "./svg_figure.js";
/** @import { Send } from "../actions.js" */
/** @import { Figure, Layout, Trace } from "./figure.js" */

/**
 * @typedef {object} ChartBlock views/common/blocks.py explains these.
 * @property {string} id
 * @property {string} title
 * @property {Trace[]} data
 * @property {Trace[][] | null} frames
 * @property {Layout} layout
 * @property {"plotly" | "svg"} renderer
 * @property {number} height
 * @property {number} least_width
 * @property {string} zoom_key
 * @property {number[] | null} revealed_up_to
 * @property {string[] | null} row_actions
 * @property {string} point_action
 */

/** @typedef {{ x: number, y: number, customdata?: string }} ClickedPoint */

const DESIGN_FONT_SIZE = 15; // sizes in a figure are meant for this; with larger type, all grows
const PHONE_WIDTH = 640;
const PLOTLY_CONFIG = { displayModeBar: false, doubleClick: false, showTips: false };

let chartsMade = 0;

export class Chart {
  /** @type {ChartBlock | null} */
  block = null;
  /** @type {SvgFigure | null} */
  svgFigure = null;
  /** @type {Layout | null} As it was last drawn. */
  layout = null;
  /** @type {Record<string, number[]>} The ranges that the user chose, by axis. */
  zoom = {};
  frame = 0;
  growth = 1;
  width = 0;
  height = 0;
  hasPlotly = false;

  /**
   * @param {HTMLElement} parent
   * @param {HTMLElement} header
   * @param {Send} send
   */
  constructor(parent, header, send) {
    chartsMade += 1;
    this.id = `chart-${chartsMade}-`;
    this.send = send;
    this.tools = element("span", "tools", header);
    this.unzoom = button(this.tools, "Reset zoom", "Reset zoom", () => this.resetZoom());
    button(this.tools, "PNG", "Download as PNG", () => this.download("png"));
    button(this.tools, "SVG", "Download as SVG", () => this.download("svg"));
    this.legend = new Legend(parent, () => this.draw());
    this.area = element("div", "chart-area", parent);
    this.area.role = "figure";
    this.plot = element("div", "chart-plot", this.area);
    this.cover = element("div", "chart-cover", this.area);
    this.cover.hidden = true;
    this.pointer = new Pointer(this);
    // The size is kept from here, because asking for it while drawing forces a layout of the page.
    this.observer = new ResizeObserver(() => {
      if (this.measure()) this.draw();
    });
    this.observer.observe(this.area);
  }

  /**
   * @param {ChartBlock} block
   * @param {number} frame
   */
  show(block, frame) {
    const before = this.block;
    const hasOtherData = block.frames && frame !== this.frame;
    this.block = block;
    this.frame = frame;
    if (block === before) return hasOtherData ? this.draw() : this.moveCover();
    if (block.zoom_key !== before?.zoom_key) this.zoom = {};
    if (block.least_width !== before?.least_width) this.width = 0; // to be measured again
    if (block.renderer !== before?.renderer) {
      this.clear();
      // Beside the title, a short legend costs no height.
      (block.renderer === "svg" ? this.tools : this.area).before(this.legend.box);
    }
    this.area.style.setProperty("--height", `${block.height / DESIGN_FONT_SIZE}em`);
    this.area.ariaLabel = block.title;
    return this.draw();
  }

  /** Returns whether the size has changed. */
  measure() {
    const before = this.plot.style.cssText;
    const { clientWidth, clientHeight } = this.area;
    const byType = parseFloat(getComputedStyle(this.area).fontSize) / DESIGN_FONT_SIZE;
    const leastWidth = this.block?.least_width;
    this.growth = leastWidth && clientWidth ? Math.min(byType, clientWidth / leastWidth) : byType;
    this.width = Math.floor(clientWidth / this.growth);
    this.height = Math.floor(clientHeight / this.growth);
    this.plot.style.width = `${this.width}px`;
    this.plot.style.height = `${this.height}px`;
    this.plot.style.transform = `scale(${this.growth})`;
    return before !== this.plot.style.cssText;
  }

  /**
   * A copy of the block's figure, with the user's zoom and hidden traces.
   * @param {ChartBlock} block
   * @returns {Figure}
   */
  figure(block) {
    const traces = block.frames?.[this.frame] ?? block.data;
    const data = traces.map((trace) => ({ ...trace, visible: this.legend.isVisible(trace) }));
    const layout = structuredClone(block.layout);
    for (const name of [...xAxisNames(layout), /** @type {const} */ ("yaxis")]) {
      if (name in this.zoom) layout[name].range = [...this.zoom[name]];
    }
    return { data, layout };
  }

  async draw() {
    if (this.block?.renderer === "plotly" && !loadedPlotly() && !(await loadPlotly())) {
      return this.legend.say("Plotly could not be loaded. Is the server running?");
    }
    const { block } = this;
    if (!block) return;
    const figure = this.figure(block);
    this.legend.show(figure);
    if (!this.width) this.measure();
    if (!this.width) return;
    figure.layout.width = this.width;
    figure.layout.height = this.height;
    if (!block.least_width && innerWidth < PHONE_WIDTH) shrinkForPhone(figure);
    fitLabels(figure);
    this.layout = figure.layout;
    this.unzoom.hidden = !Object.keys(this.zoom).length;
    if (block.renderer === "svg") {
      this.svgFigure = new SvgFigure(figure, this.id, true);
      patch(this.plot, this.svgFigure.svg);
    } else {
      await this.drawWithPlotly(figure);
    }
    this.moveCover();
  }

  /** @param {Figure} figure */
  drawWithPlotly({ data, layout }) {
    const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom"; // a finger scrolls
    const drawn = loadedPlotly().react(
      this.plot,
      data,
      { ...styled(layout), dragmode },
      PLOTLY_CONFIG,
    );
    if (!this.hasPlotly) this.listenToPlotly();
    this.hasPlotly = true;
    return drawn;
  }

  listenToPlotly() {
    const plot = /** @type {any} */ (this.plot);
    plot.on("plotly_relayout", (/** @type {object} */ change) => {
      const axes = Object.keys(change).flatMap((key) => key.match(/^[xy]axis\d*(?=\.range)/) ?? []);
      for (const axis of axes) this.zoom[axis] = [...plot.layout[axis].range];
      if (axes.length) this.draw(); // the labels need new places
    });
    plot.on("plotly_doubleclick", () => this.resetZoom());
    plot.on("plotly_click", (/** @type {{ points: ClickedPoint[] }} */ { points }) => {
      const [{ x, y, customdata }] = points;
      const verb = this.block?.point_action;
      if (verb) this.send(`${verb}:${customdata ?? [x, y]}`);
    });
  }

  /** @param {number[]} range For all panes. */
  zoomAlongX(range) {
    for (const name of this.layout ? xAxisNames(this.layout) : []) this.zoom[name] = range;
    this.draw();
  }

  resetZoom() {
    this.zoom = {};
    this.draw();
  }

  /** Covering the future costs nothing, where redrawing the lines would stutter. */
  moveCover() {
    const stops = this.block?.revealed_up_to;
    const hasFuture = stops && this.frame < stops.length - 1;
    this.cover.hidden = !(hasFuture && this.layout);
    if (!hasFuture || !this.layout) return;
    const { xaxis, margin } = this.layout;
    const share = (stops[this.frame] - xaxis.range[0]) / (xaxis.range[1] - xaxis.range[0]);
    const left = margin.l + (this.width - margin.l - margin.r) * clamp(share, 0, 1);
    const insets = [0, margin.r - 2, margin.b, left];
    this.cover.style.inset = insets.map((pixels) => `${pixels * this.growth}px`).join(" ");
  }

  /** @param {"png" | "svg"} format */
  download(format) {
    if (this.block) download(this.figure(this.block), this.block, format);
  }

  clear() {
    if (this.hasPlotly) loadedPlotly().purge(this.plot);
    this.plot.replaceChildren();
    this.hasPlotly = false;
    this.svgFigure = null;
  }

  destroy() {
    this.observer.disconnect();
    this.clear();
    this.block = null;
  }
}

/** @param {Figure} figure */
function shrinkForPhone({ data, layout }) {
  layout.font.size = 11;
  layout.margin.r = Math.min(layout.margin.r, 104); // labels at the lines' ends widen it again
  for (const trace of data) {
    const { marker } = trace;
    // A heat map's cells have no room for their figures, so a scale of colours gives them.
    if ("texttemplate" in trace) Object.assign(trace, { texttemplate: "", showscale: true });
    if (marker?.size && marker.size > 9) {
      trace.marker = { ...marker, size: Math.max(marker.size / 2, 7) };
    }
  }
}
