// A chart as a file for a slide, with its own title, legend and background.

const SLIDE = { width: 1100, height: 620 };
const SLIDE_GROWTH = 1.4;

function downloadPlotly({ data, layout }, { id, title }, format) {
  Object.assign(layout, {
    title: { text: escaped(title), x: 0.01, y: 0.98, yanchor: "top" },
    showlegend: true,
    legend: { orientation: "h", y: 1.01, yanchor: "bottom" },
    margin: { ...layout.margin, t: 100, l: layout.margin.l + 20, b: layout.margin.b + 15 },
    font: { ...layout.font, size: 14 },
    paper_bgcolor: "#fff",
    ...SLIDE,
  });
  fitLabels(data, layout);
  const options = { format, scale: format === "png" ? 2 : 1, filename: id, ...SLIDE };
  const keyed = data.map((trace) => ({ showlegend: false, ...trace }));
  return Plotly.downloadImage({ data: keyed, layout }, options);
}

async function downloadQuick(figure, { id, title }, format) {
  let file = new Blob([slideOf(figure, title)], { type: "image/svg+xml" });
  if (format === "png") {
    const image = Object.assign(new Image(), { src: URL.createObjectURL(file) });
    await image.decode();
    const canvas = new OffscreenCanvas(2 * SLIDE.width, 2 * SLIDE.height);
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    URL.revokeObjectURL(image.src);
    file = await canvas.convertToBlob();
  }
  const link = Object.assign(element("a", ""), { href: URL.createObjectURL(file), download: `${id}.${format}` });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function slideOf({ data, layout }, title) {
  const [width, height, edge] = [SLIDE.width / SLIDE_GROWTH, SLIDE.height / SLIDE_GROWTH, 14];
  const font = (layout.font = { ...layout.font, family: "Arial, sans-serif" });
  let [across, down] = [0, 30];
  const keys = data.filter((trace) => trace.showlegend && trace.visible).map((trace) => {
    const size = 28 + widest([trace.name], font);
    if (across + size > width - 2 * edge) [across, down] = [0, down + 18];
    const color = trace.fillcolor ?? trace.marker?.color ?? trace.line.color;
    const glyph = trace.mode?.includes("markers") ? (GLYPHS[trace.marker.symbol] ?? "○") : "■";
    across += size;
    return `<text x="${across - size}" y="${down + 8}" font-size="${font.size}"
      ><tspan fill="${color}">${glyph}</tspan> ${escaped(trace.name)}</text>`;
  });
  const top = keys.length ? down + 18 : down;
  fitLabels(data, Object.assign(layout, { width: width - 2 * edge - 16, height: height - 2 * edge - top }));
  const chart = new QuickFigure(data, layout, "slide", (color) => color).svg.replaceAll("currentColor", INK);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${SLIDE.width}" height="${SLIDE.height}"
    viewBox="${-edge} ${-edge} ${width} ${height}" font-family="${font.family}" fill="${INK}">
    <rect x="${-edge}" y="${-edge}" width="${width}" height="${height}" fill="#fff"/>
    <text y="14" font-size="17" font-weight="600">${escaped(title)}</text>${keys.join("")}
    <g transform="translate(0 ${top})">${chart}</g></svg>`;
}
