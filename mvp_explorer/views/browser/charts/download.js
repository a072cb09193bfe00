// A chart as a file for a slide, with its own title, legend and background.

import { element } from "../dom.js";
import { fitLabels } from "./fit_labels.js";
import { swatch, SWATCH_WIDTH } from "./legend.js";
import { loadedPlotly, styled } from "./plotly.js";
import { SvgFigure } from "./svg_figure.js";
import { escaped, widest } from "./text.js";
/** @import { ChartBlock } from "./chart.js" */
/** @import { Figure } from "./figure.js" */

const SLIDE = { width: 1100, height: 620 };
const SLIDE_GROWTH = 1.4;
const PNG_SCALE = 2;
const EDGE = 14;
const TITLE_HEIGHT = 30;
const LEGEND_LINE = 18;
const KEEP_URL_MS = 60_000;

/**
 * @param {Figure} figure
 * @param {ChartBlock} block
 * @param {"png" | "svg"} format
 * @returns {Promise<void>}
 */
export function download(figure, block, format) {
  if (block.renderer === "svg") return downloadSvgFigure(figure, block, format);
  return downloadPlotly(figure, block, format);
}

/** @type {typeof download} */
function downloadPlotly({ data, layout }, { id, title }, format) {
  const { margin } = layout;
  const hasLegend = data.some((trace) => trace.showlegend);
  const slide = {
    ...layout,
    ...SLIDE,
    title: { text: escaped(title), x: 0.01, y: 0.98, yanchor: "top" },
    showlegend: true,
    legend: { orientation: "h", y: 1.01, yanchor: "bottom" },
    margin: { ...margin, t: hasLegend ? 100 : 60, l: margin.l + 20, b: margin.b + 15 },
    font: { ...layout.font, family: "Arial, sans-serif", size: Math.max(layout.font.size, 14) },
    paper_bgcolor: "#fff",
  };
  fitLabels({ data, layout: slide });
  const traces = data.map((trace) => ({ showlegend: false, ...trace }));
  const options = { format, scale: format === "png" ? PNG_SCALE : 1, filename: id, ...SLIDE };
  return loadedPlotly().downloadImage({ data: traces, layout: styled(slide) }, options);
}

/**
 * @param {Figure} figure
 * @param {ChartBlock} block
 * @param {"png" | "svg"} format
 */
async function downloadSvgFigure(figure, { id, title }, format) {
  const svg = new Blob([slideOf(figure, title)], { type: "image/svg+xml" });
  const link = element("a", "");
  link.href = URL.createObjectURL(format === "png" ? await asPng(svg) : svg);
  link.download = `${id}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_URL_MS);
}

/** @param {Blob} svg */
async function asPng(svg) {
  const image = new Image();
  image.src = URL.createObjectURL(svg);
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * SLIDE.width, PNG_SCALE * SLIDE.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob();
}

/**
 * @param {Figure} figure
 * @param {string} title
 */
function slideOf(figure, title) {
  const { layout } = figure;
  const width = SLIDE.width / SLIDE_GROWTH;
  const height = SLIDE.height / SLIDE_GROWTH;
  layout.font = { ...layout.font, family: "Arial, sans-serif" };
  const legend = legendOf(figure, width - 2 * EDGE);
  layout.width = width - 2 * EDGE - 16;
  layout.height = height - 2 * EDGE - legend.bottom;
  fitLabels(figure);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${SLIDE.width}" height="${SLIDE.height}"
    viewBox="${-EDGE} ${-EDGE} ${width} ${height}" font-family="${layout.font.family}"
    fill="${layout.font.color}">
    <rect x="${-EDGE}" y="${-EDGE}" width="${width}" height="${height}" fill="#fff"/>
    <text y="14" font-size="17" font-weight="600">${escaped(title)}</text>${legend.svg}
    <g transform="translate(0 ${legend.bottom})">${new SvgFigure(figure, "slide", false).svg}</g>
    </svg>`;
}

/**
 * Under the title, on as many lines as it needs.
 * @param {Figure} figure
 * @param {number} width
 */
function legendOf({ data, layout }, width) {
  const entries = [];
  let x = 0;
  let y = TITLE_HEIGHT;
  for (const trace of data.filter(({ showlegend, visible }) => showlegend && visible)) {
    const name = trace.name ?? "";
    const room = 2 * SWATCH_WIDTH + widest([name], layout.font);
    if (x + room > width) {
      x = 0;
      y += LEGEND_LINE;
    }
    entries.push(`<g transform="translate(${x} ${y - 2})">${swatch(trace)}<text
      x="${SWATCH_WIDTH + 3}" y="10" font-size="${layout.font.size}">${escaped(name)}</text></g>`);
    x += room;
  }
  return { svg: entries.join(""), bottom: entries.length ? y + LEGEND_LINE : y };
}
