// Measures, escapes and formats a chart's text.

/** @import { Font } from "./figure.js" */

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);
let rulerFont = "";

/** @type {Map<string, Intl.NumberFormat>} */
const numberFormats = new Map();

/**
 * The width in pixels of the longest line in any of the labels.
 * @param {string[]} labels
 * @param {Font} font
 */
export function widest(labels, { weight = 400, size, family }) {
  const font = `${weight} ${size}px ${family}`;
  if (font !== rulerFont) {
    ruler.font = font;
    rulerFont = font;
  }
  const lines = labels.flatMap((label) => label.replace(/<\/?b>/g, "").split("<br>"));
  return Math.max(0, ...lines.map((line) => ruler.measureText(unescaped(line)).width));
}

/** @param {string} text */
export function escaped(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

/**
 * Plotly reads tags in its labels, so the server escapes users' text in figures.
 * @param {string} text
 */
export function unescaped(text) {
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

/**
 * Knows the few of d3's number formats that our figures use, such as ".1%" and ".3~g".
 * @param {number | string} value
 */
export function formatted(value, format = "") {
  if (typeof value !== "number") return value;
  const [, precision = "4", trimmed, kind] = format.match(/^(?:\.(\d))?(~)?(.?)/) ?? [];
  const digits = Number(precision);
  if (kind === "%") {
    const percent = (100 * value).toFixed(digits);
    return `${trimmed ? Number(percent) : percent}%`;
  }
  if (value && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15)) return value.toExponential(1);
  const notation = !format && Math.abs(value) >= 1e4 ? "compact" : "standard";
  const key = `${digits} ${notation}`;
  const numberFormat =
    numberFormats.get(key) ??
    new Intl.NumberFormat("en", { maximumSignificantDigits: digits, notation });
  numberFormats.set(key, numberFormat);
  return numberFormat.format(value || 0); // never "-0"
}
