// Turns each trace's `meta.label` into an annotation that is clear of the others, and makes room
// for labels in the margins. Plotly's own fitting of a margin would draw the chart twice.

import { clamp } from "../dom.js";
import { placeAround, spread } from "../labels.js";
import { Axes, Axis } from "./axis.js";
import { unpacked } from "./figure.js";
import { widest } from "./text.js";
/** @import { Box } from "../labels.js" */
/** @import { Annotation, Figure, Trace } from "./figure.js" */

const LINE_HEIGHT = 1.1;

/**
 * Changes the figure's layout, which must have its size. A chart with labels needs axis ranges.
 * @param {Figure} figure
 */
export function fitLabels(figure) {
  const { layout } = figure;
  const { yaxis } = layout;
  if (yaxis.automargin && yaxis.ticktext) {
    yaxis.automargin = false;
    const font = { ...layout.font, ...yaxis.tickfont, weight: 600 };
    layout.margin.l = 12 + widest(yaxis.ticktext, font);
  }
  const labelled = figure.data.filter((trace) => trace.visible && trace.meta?.label);
  const lines = labelled.filter((trace) => trace.mode !== "markers");
  const dots = labelled.filter((trace) => trace.mode === "markers");
  layout.annotations = [
    ...(layout.annotations ?? []),
    ...(lines.length ? lineLabels(figure, lines) : []),
    ...(dots.length ? dotLabels(figure, dots) : []),
  ];
}

/** @param {Trace} trace */
function labelOf(trace) {
  return trace.meta?.label ?? "";
}

/**
 * To the right of the plot, each at the height where its line ends.
 * @param {Figure} figure
 * @param {Trace[]} lines
 * @returns {Annotation[]}
 */
function lineLabels({ layout }, lines) {
  const { margin } = layout;
  const font = { ...layout.font, size: layout.font.size + 1, weight: 600 };
  const height = layout.height - margin.t - margin.b;
  const upwards = new Axis(layout.yaxis, 0, height);
  const ends = lines.map((trace) => {
    const values = unpacked(trace.y).filter(Number.isFinite);
    const heights = values.map((value) => upwards.pixel(value)).filter(Number.isFinite);
    return clamp(heights.at(-1) ?? 0, 0, height);
  });
  const places = spread(ends, LINE_HEIGHT * font.size, height);
  margin.r = Math.max(margin.r, 10 + widest(lines.map(labelOf), font));
  return lines.map((trace, index) => ({
    text: labelOf(trace),
    font: { ...font, color: trace.line?.color },
    x: 1,
    y: places[index] / height,
    xref: "paper",
    yref: "paper",
    xanchor: "left",
    yanchor: "middle",
    xshift: 4,
  }));
}

/**
 * Beside each dot that is in sight. Only Plotly draws the line that leads to a far one.
 * @param {Figure} figure
 * @param {Trace[]} traces Each is one dot. The first get the best places.
 * @returns {Annotation[]}
 */
function dotLabels(figure, traces) {
  const { layout } = figure;
  const axes = new Axes(layout);
  const xAxis = axes.xs.x;
  const dots = traces
    .map((trace) => {
      const [x] = unpacked(trace.x);
      const [y] = unpacked(trace.y);
      const font = { ...layout.font, color: trace.marker?.color };
      const text = labelOf(trace);
      const width = widest([text], { ...font, weight: text.startsWith("<b>") ? 700 : 400 }) + 6;
      const radius = dotRadius(figure, x, y);
      return { x: xAxis.pixel(x), y: axes.y.pixel(y), radius, width, label: { text, x, y, font } };
    })
    .filter(({ x, y }) => xAxis.holds(x) && axes.y.holds(y));
  const lineHeight = LINE_HEIGHT * layout.font.size;
  const area = { left: xAxis.start, top: axes.y.end, right: xAxis.end, bottom: axes.y.start };
  const ways = placeAround(dots, lineHeight, area, obstacles(figure, axes));
  return dots.map(({ label, radius }, index) => {
    const way = ways[index];
    const isFar = Math.hypot(way.x, way.y) > radius + lineHeight / 2;
    const line = { showarrow: true, arrowhead: 0, arrowwidth: 1, standoff: radius };
    const place = isFar
      ? { ...line, arrowcolor: label.font.color, ax: way.x, ay: way.y }
      : { xshift: way.x, yshift: -way.y };
    return { ...label, ...place, xanchor: way.x < 0 ? "right" : "left", yanchor: "middle" };
  });
}

/**
 * That of the largest marker at a point, which may be a halo.
 * @param {Figure} figure
 * @param {number} x
 * @param {number} y
 */
function dotRadius({ data }, x, y) {
  const here = data.filter((trace) => unpacked(trace.x)[0] === x && unpacked(trace.y)[0] === y);
  return 1 + Math.max(...here.map((trace) => trace.marker?.size ?? 0)) / 2;
}

/**
 * The boxes of the figure's level lines and of its own annotations.
 * @param {Figure} figure
 * @param {Axes} axes
 * @returns {Box[]}
 */
function obstacles({ data, layout }, axes) {
  const lines = data
    .filter((trace) => trace.mode === "lines")
    .map((trace) => {
      const y = axes.y.pixel(unpacked(trace.y)[0]);
      return { left: axes.paperX.start, top: y - 1, right: axes.paperX.end, bottom: y + 1 };
    });
  const captions = (layout.annotations ?? []).map((annotation) => {
    const { x, y } = axes.anchor(annotation);
    const font = { ...layout.font, ...annotation.font };
    const width = widest([annotation.text], font);
    const left = x - width * { left: 0, center: 0.5, right: 1 }[annotation.xanchor ?? "center"];
    return { left, top: y - font.size / 2, right: left + width, bottom: y + font.size / 2 };
  });
  return [...lines, ...captions];
}
