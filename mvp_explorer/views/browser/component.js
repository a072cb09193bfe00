// The one Streamlit component. Each instance shows a grid, and keeps it across reruns.

import { outbox } from "./actions.js";
import { loadPlotly } from "./charts/plotly.js";
import { element } from "./dom.js";
import { dropSecondClicks } from "./double_click.js";
import { acceptDroppedFiles } from "./file_drop.js";
import { Grid } from "./grid.js";
import { keepOneEntryPerAct } from "./history.js";
import { Live } from "./live/live.js";
import { serverSource } from "./live/server_source.js";
import { closeMenuAfterChoice } from "./page_menu.js";
import { host } from "./server.js";
/** @import { Message, Send } from "./actions.js" */
/** @import { GridContent } from "./grid.js" */

/**
 * @typedef {object} Delivery What one run of the page sends to one instance.
 * @property {string} name
 * @property {GridContent} grid
 * @property {boolean} follows_sliders Whether a dragged slider redraws it.
 * @property {boolean} has_routes
 * @property {string} token Names the visit.
 * @property {string} cookie Names the browser, so that the server knows it after a reload.
 * @property {number} acknowledged The number of the last action that this run had handled.
 */

/** @typedef {(key: string, message: Message) => void} SetState */

const live = new Live(serverSource, outbox, document.body);

class Instance {
  /**
   * @param {HTMLElement} parent
   * @param {string} name
   * @param {SetState} setState
   */
  constructor(parent, name, setState) {
    this.setState = setState;
    this.data = "";
    const root = element("div", "mvp", parent);
    /** @type {Send} */
    const send = (action) =>
      outbox.send(name, action, (message) => this.setState("outbox", message));
    this.grid = new Grid(root, send, live);
  }

  /** @param {Delivery} delivery */
  receive({ name, grid, follows_sliders, has_routes, token, cookie, acknowledged }) {
    host.hasRoutes = has_routes;
    if (token !== outbox.token) {
      live.reset();
      document.cookie = `${cookie}; path=/; SameSite=Lax`;
    }
    outbox.acknowledge(token, acknowledged);
    live.catchUp();
    if (follows_sliders) live.offer(name, this.grid, grid, acknowledged);
    else this.grid.show(grid);
  }
}

acceptDroppedFiles();
closeMenuAfterChoice();
dropSecondClicks(document);
keepOneEntryPerAct();

// Plotly takes most of the time that Compare needs, so it loads while the server makes that page.
document.addEventListener("pointerdown", ({ target }) => {
  const link = target instanceof Element ? target.closest("a") : null;
  if (host.hasRoutes && link?.pathname.endsWith("/compare")) loadPlotly();
});

/** @type {WeakMap<HTMLElement, Instance>} */
const instances = new WeakMap();

/**
 * Streamlit calls this whenever the data changes, and the returned function before the next call.
 * @param {{ data: string, parentElement: HTMLElement, setStateValue: SetState }} component
 */
export default function mount({ data, parentElement, setStateValue }) {
  /** @type {Delivery} */
  const delivery = JSON.parse(data);
  const instance =
    instances.get(parentElement) ?? new Instance(parentElement, delivery.name, setStateValue);
  instances.set(parentElement, instance);
  instance.setState = setStateValue;
  if (data !== instance.data) instance.receive(delivery);
  instance.data = data;
  return () =>
    setTimeout(() => {
      if (!instance.grid.root.isConnected) instance.grid.destroy();
    });
}
