// The adversary's charts, on which a height is a score: pointed at, or chosen with the arrow keys.

import { clamp } from "./dom.js";
/** @import { Send } from "./actions.js" */

/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowUp: 0.05, ArrowDown: -0.05 };

/**
 * A pad's `data-pad` is the start of its action, and the score is the end.
 * @param {HTMLElement} root
 * @param {Send} send
 */
export function listenForScores(root, send) {
  let score = 0.5;

  /**
   * @param {HTMLElement} pad
   * @param {number} height
   */
  function aim(pad, height) {
    score = clamp(height, 0, 1);
    root.style.setProperty("--aim", `${100 * score}%`);
    root.style.setProperty("--aim-text", `"${score.toFixed(2)}"`);
    pad.ariaValueNow = score.toFixed(2);
  }

  /** @param {HTMLElement} pad */
  function play(pad) {
    send(`${pad.dataset.pad}:${score.toFixed(2)}`);
  }

  root.addEventListener("pointermove", (event) => {
    const pad = padOf(event);
    if (pad) aim(pad, heightIn(pad, event));
  });
  root.addEventListener("click", (event) => {
    const pad = padOf(event);
    if (!pad) return;
    aim(pad, heightIn(pad, event));
    play(pad);
  });
  root.addEventListener("keydown", (event) => {
    const pad = padOf(event);
    if (!pad || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key in KEY_STEPS) aim(pad, score + KEY_STEPS[event.key]);
    else if (event.key === "Enter") play(pad);
    else return;
    event.preventDefault();
  });
}

/**
 * @param {Event} event
 * @returns {HTMLElement | null}
 */
function padOf({ target }) {
  return /** @type {Element} */ (target).closest("[data-pad]");
}

/**
 * @param {HTMLElement} pad
 * @param {MouseEvent} event
 */
function heightIn(pad, { clientY }) {
  const { bottom, height } = pad.getBoundingClientRect();
  return (bottom - clientY) / height;
}
