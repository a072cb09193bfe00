// A chart's legend, whose entries hide and show their traces.

import { element } from "../dom.js";
import { patch } from "../patch.js";
import { markerPath } from "./markers.js";
import { escaped } from "./text.js";
/** @import { Figure, Trace } from "./figure.js" */

export const SWATCH_WIDTH = 14;
const DASHES = { solid: "", dot: "2 2", dash: "5 3", longdash: "6 2", dashdot: "5 2 1 2" };

export class Legend {
  /** @type {Set<string>} */
  hidden = new Set();
  html = "";

  /**
   * @param {HTMLElement} parent
   * @param {() => void} onToggle
   */
  constructor(parent, onToggle) {
    this.box = element("div", "legend", parent);
    this.box.onclick = ({ target }) => {
      const key = /** @type {Element} */ (target).closest("button")?.value;
      if (key === undefined) return;
      if (!this.hidden.delete(key)) this.hidden.add(key);
      onToggle();
    };
  }

  /** @param {Trace} trace */
  isVisible(trace) {
    return !this.hidden.has(keyOf(trace));
  }

  /** @param {Figure} figure */
  show({ data, layout }) {
    const entries = data.filter((trace) => trace.showlegend);
    const html = entries.map((trace) => entry(trace, layout.font.color)).join("");
    if (html !== this.html) patch(this.box, html);
    this.html = html;
  }

  /** @param {string} message */
  say(message) {
    this.html = escaped(message);
    patch(this.box, this.html);
  }
}

/**
 * SVG that is `SWATCH_WIDTH` wide and 12 high.
 * @param {Trace} trace
 * @param {string} [textColor] This colour stands for the theme's text colour.
 */
export function swatch({ type, mode, fillcolor, marker, line }, textColor) {
  /** @type {(color?: string) => string} */
  const paint = (color) => (!color || color === textColor ? "currentColor" : color);
  if (fillcolor || type === "bar") {
    return `<rect x="1" width="12" height="12" fill="${fillcolor ?? marker?.color}"/>`;
  }
  if (mode?.includes("markers")) {
    const look = { symbol: marker?.symbol, size: 8, color: paint(marker?.color) };
    return markerPath([{ x: SWATCH_WIDTH / 2, y: 6 }], look);
  }
  return `<path d="M0 6h${SWATCH_WIDTH}" stroke="${paint(line?.color)}" stroke-width="3"
    stroke-dasharray="${DASHES[line?.dash ?? "solid"]}"/>`;
}

/** @param {Trace} trace */
function keyOf(trace) {
  return trace.legendgroup ?? trace.name ?? "";
}

/**
 * @param {Trace} trace
 * @param {string} [textColor]
 */
function entry(trace, textColor) {
  /** @type {(text: string) => string} */
  const quoted = (text) => `"${escaped(text).replaceAll('"', "&quot;")}"`;
  const label = quoted(`Show or hide ${trace.name}`);
  return `<button value=${quoted(keyOf(trace))} title=${label} aria-label=${label}
    class="${trace.visible ? "" : "off"}"><svg width="${SWATCH_WIDTH}" height="12"
    >${swatch(trace, textColor)}</svg>${escaped(trace.name ?? "")}</button>`;
}
