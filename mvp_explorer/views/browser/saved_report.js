// Draws the charts of the report, which has no server to send actions to.

import { Grid } from "./grid.js";

const root = /** @type {HTMLElement} */ (document.getElementById("charts"));
new Grid(root, () => 0).show(JSON.parse(root.dataset.grid ?? ""));
