// Explore in a notebook, through anywidget. api/widget.py is the other end.

import { element } from "./dom.js";
import { Page, typefaceLoaded } from "./live/page.js";
/** @import { Answer } from "./live/live.js" */
/** @import { PageSource } from "./live/page.js" */

/**
 * @typedef {object} Model
 * @property {(name: string) => string} get
 * @property {(message: object) => void} send
 * @property {(event: string, listener: (message: any) => void) => void} on
 */

/**
 * @param {Model} model
 * @returns {PageSource}
 */
function kernelSource(model) {
  /** @type {Map<string, (answer: Answer) => void>} */
  const awaited = new Map();
  model.on("msg:custom", ({ id, answer }) => {
    awaited.get(id)?.(JSON.parse(answer));
    awaited.delete(id);
  });

  /**
   * @param {object} question
   * @param {AbortSignal} [signal]
   * @returns {Promise<Answer>}
   */
  function ask(question, signal) {
    // Every view of the widget hears every answer.
    const id = String(Math.random());
    return new Promise((resolve, reject) => {
      awaited.set(id, resolve);
      signal?.addEventListener("abort", reject);
      model.send({ id, ...question });
    });
  }

  return {
    lost: "Python is busy or has stopped, so the picture is for earlier settings.",
    ask,
    act: (action) => ask({ action }),
  };
}

/** @param {{ model: Model, el: HTMLElement }} view */
async function render({ model, el }) {
  // A shadow keeps our styles and the notebook's apart. It also hides that a key is typed in a
  // field, and JupyterLab would take a digit as a shortcut.
  const host = element("div", "", el);
  host.dataset.lmSuppressShortcuts = "true";
  const shadow = host.attachShadow({ mode: "open" });
  const root = element("div", "live-page");
  shadow.append(element("style", "", undefined, model.get("_style")), root);
  await typefaceLoaded();
  const page = new Page(root, kernelSource(model));
  const show = () => page.show({ boards: JSON.parse(model.get("_boards")) });
  model.on("change:_boards", show);
  show();
  return () => page.destroy();
}

export default { render };
