// Labels that need the chart's size in pixels, which only the browser knows.

const ARRAYS = { u1: Uint8Array, f4: Float32Array, f8: Float64Array };

// The values of an array that the server may have packed.
function unpacked(array) {
  if (!array?.bdata) return array ?? [];
  const bytes = Uint8Array.from(atob(array.bdata), (letter) => letter.charCodeAt(0));
  return new ARRAYS[array.dtype](bytes.buffer);
}

function widest(labels, font) {
  const ruler = (widest.ruler ??= document.createElement("canvas").getContext("2d"));
  const wanted = `${font.weight ?? 400} ${font.size}px ${font.family}`;
  if (widest.font !== wanted) ruler.font = widest.font = wanted;
  const bare = (label) => String(label).replace(/<\/?b>/g, "").replace(/&\w+;/g, "&");
  const lines = labels.flatMap((label) => String(label).split("<br>"));
  return Math.max(0, ...lines.map((line) => ruler.measureText(bare(line)).width));
}

// Moves ascending positions as little as needed to lie `gap` apart, between 0 and `most`.
function spread(positions, gap, most) {
  const runs = [];
  for (const position of positions) {
    let run = { first: position, count: 1 };
    const settle = () => Math.max(0, Math.min(run.first, most - gap * (run.count - 1)));
    run.first = settle();
    while (runs.length && runs.at(-1).first + gap * runs.at(-1).count > run.first) {
      const { first, count } = runs.pop();
      const sum = first * count + (run.first - gap * count) * run.count;
      run = { first: sum / (count + run.count), count: count + run.count };
      run.first = settle();
    }
    runs.push(run);
  }
  return runs.flatMap(({ first, count }) => Array.from({ length: count }, (_, i) => first + gap * i));
}

// Writes each trace's `meta.label` to the right of the plot, at the height where its line ends.
function labelEnds(data, layout) {
  const labelled = data.filter((trace) => trace.visible && trace.meta?.label);
  if (!labelled.length) return;
  const { margin, yaxis } = layout;
  const onAxis = yaxis.type === "log" ? Math.log10 : (value) => value ?? NaN;
  const heights = (trace) => Array.from(unpacked(trace.y), onAxis).filter(Number.isFinite);
  const all = yaxis.range ? [] : data.flatMap(heights).sort((a, b) => a - b);
  const [low, high] = yaxis.range ?? [all[0], all.at(-1)];
  const [bottom, top] = yaxis.domain ?? [0, 1];
  const pixels = layout.height - margin.t - margin.b;
  const share = (value) => Math.min(Math.max((value - low) / (high - low) || 0, 0), 1);
  const ends = labelled
    .map((trace) => ({ trace, at: pixels * (bottom + (top - bottom) * share(heights(trace).at(-1))) }))
    .sort((a, b) => a.at - b.at);
  const font = { ...layout.font, size: layout.font.size + 1, weight: 600 };
  const places = spread(ends.map(({ at }) => at), 1.1 * font.size, pixels);
  margin.r = Math.max(margin.r, 10 + widest(labelled.map(({ meta }) => meta.label), font));
  const notes = ends.map(({ trace }, index) => ({
    text: trace.meta.label, font: { ...font, color: trace.line?.color ?? trace.marker?.color },
    x: 1, y: places[index] / pixels, xref: "paper", yref: "paper",
    xanchor: "left", yanchor: "middle", xshift: 4, showarrow: false,
  }));
  layout.annotations = [...(layout.annotations ?? []), ...notes];
}

// Makes room for the labels, as Plotly's own fitting of a margin would draw the chart twice.
function fitLabels(data, layout) {
  if (layout.yaxis.automargin && layout.yaxis.ticktext) {
    layout.yaxis.automargin = false;
    const font = { ...layout.font, ...layout.yaxis.tickfont, weight: 600 };
    layout.margin.l = 12 + widest(layout.yaxis.ticktext, font);
  }
  labelEnds(data, layout);
}
