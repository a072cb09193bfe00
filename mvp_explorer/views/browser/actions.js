// How a click reaches the server. Streamlit drops a message when a newer one overtakes it, so every
// action is numbered, and sent again with each later one until the server acknowledges it.

/**
 * Sends an action such as "move:1", and returns its number.
 * @typedef {(action: string) => number} Send
 */

/** @typedef {{ number: number, component: string, action: string }} Action */
/** @typedef {{ token: string, actions: Action[] }} Message */

class Outbox {
  token = "";
  acknowledged = 0;
  /** @type {Action[]} */
  unacknowledged = [];

  /**
   * @param {string} component
   * @param {string} action
   * @param {(message: Message) => void} transmit
   */
  send(component, action, transmit) {
    const number = (this.unacknowledged.at(-1)?.number ?? this.acknowledged) + 1;
    this.keep([...this.unacknowledged, { number, component, action }]);
    transmit({ token: this.token, actions: this.unacknowledged });
    return number;
  }

  /**
   * @param {string} token A new one means that the server has started the visit afresh.
   * @param {number} number
   */
  acknowledge(token, number) {
    const sameVisit = token === this.token;
    this.token = token;
    this.acknowledged = sameVisit ? Math.max(this.acknowledged, number) : number;
    this.keep(sameVisit ? this.unacknowledged.filter((action) => action.number > number) : []);
  }

  /** @param {Action[]} actions */
  keep(actions) {
    this.unacknowledged = actions;
    document.body.toggleAttribute("data-awaiting-server", actions.length > 0);
  }
}

export const outbox = new Outbox();

/**
 * Sends the `data-action` of whatever is clicked inside `root`, or whose shortcut is pressed.
 * @param {HTMLElement} root
 * @param {Send} send
 * @param {AbortSignal} signal Ends the listening.
 */
export function listenForActions(root, send, signal) {
  /** @param {MouseEvent} event */
  function click({ target }) {
    const clicked = /** @type {Element} */ (target).closest("[data-action]");
    if (clicked instanceof HTMLElement && clicked.dataset.action) send(clicked.dataset.action);
  }

  /** @param {KeyboardEvent} event */
  function press(event) {
    const typing = event.target instanceof Element && event.target.matches("input, textarea");
    if (typing || event.altKey || event.ctrlKey || event.metaKey) return;
    const shortcut = `[data-action][aria-keyshortcuts="${CSS.escape(event.key)}"]`;
    const button = root.querySelector(shortcut);
    if (!(button instanceof HTMLElement)) return;
    event.preventDefault();
    button.click();
  }

  root.addEventListener("click", click, { signal });
  window.addEventListener("keydown", press, { signal });
}
