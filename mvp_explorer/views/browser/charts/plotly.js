// Plotly, which is loaded only when a chart needs it, and the look that all its charts share.

import { element } from "../dom.js";
import { address, host } from "../server.js";
/** @import { Layout } from "./figure.js" */

const LONGEST_WAIT_MS = 120_000;
const POLL_MS = 50;
const TRANSPARENT = "rgba(0, 0, 0, 0)";
const AXIS = { gridcolor: "rgba(128, 138, 150, 0.16)", zeroline: false, title: { standoff: 6 } };
const TEMPLATE = {
  layout: {
    xaxis: AXIS,
    yaxis: AXIS,
    hoverlabel: { bgcolor: "#fff", font: { color: "#111" }, namelength: -1 },
    paper_bgcolor: TRANSPARENT,
    plot_bgcolor: TRANSPARENT,
    showlegend: false,
    annotationdefaults: { showarrow: false },
    shapedefaults: {
      type: "rect",
      xref: "paper",
      x0: 0,
      x1: 1,
      line: { width: 0 },
      layer: "below",
    },
  },
};

/** @type {Promise<unknown> | null} */
let loading = null;

/** Plotly's script sets this global. The report holds the script, and the app fetches it. */
export function loadedPlotly() {
  return /** @type {any} */ (window).Plotly;
}

/** Returns whether Plotly is there. After a failure, the next call tries again. */
export async function loadPlotly() {
  loading ??= host.hasRoutes ? fetchPlotly() : awaitPlotly();
  await loading;
  if (!loadedPlotly()) loading = null;
  return Boolean(loadedPlotly());
}

function fetchPlotly() {
  return new Promise((done) => {
    const script = element("script", "");
    script.src = address("plotly.min.js");
    script.onload = done;
    script.onerror = done;
    document.head.append(script);
  });
}

/** With no route to fetch it from, the page sends it in a component of its own. */
async function awaitPlotly() {
  const deadline = performance.now() + LONGEST_WAIT_MS;
  while (!loadedPlotly() && performance.now() < deadline) {
    await new Promise((resume) => setTimeout(resume, POLL_MS));
  }
}

/** @param {Layout} layout */
export function styled(layout) {
  return { ...layout, template: TEMPLATE };
}
