// Makes a double click act once. The page often redraws between its two clicks, and the second
// would then land on another group, another answer or another button.

const LONGEST_GAP_MS = 400;
const FURTHEST_PIXELS = 4;
const MEANT_TO_REPEAT = [
  "[data-repeats]",
  "[data-pad]",
  "[data-testid^=stNumberInputStep]",
  "[role=application]", // a calendar
  "input:not([type=checkbox], [type=radio])",
].join();

/** @param {Document | HTMLElement} root */
export function dropSecondClicks(root) {
  /** @type {MouseEvent | null} */
  let first = null;

  /** @param {MouseEvent} click */
  function isSecond(click) {
    // A mouse counts its clicks as the system says. A finger may not count them.
    if (click.detail > 1) return true;
    if (!first) return false;
    const distance = Math.hypot(click.clientX - first.clientX, click.clientY - first.clientY);
    return click.timeStamp - first.timeStamp < LONGEST_GAP_MS && distance <= FURTHEST_PIXELS;
  }

  /** @param {MouseEvent} click */
  function judge(click) {
    // A key or a script makes a click with no count, and a label passes its own on to its input.
    if (!click.detail || click.timeStamp === first?.timeStamp) return;
    if (isSecond(click) && !(/** @type {Element} */ (click.target).closest(MEANT_TO_REPEAT))) {
      click.preventDefault();
      click.stopPropagation();
    } else {
      first = click;
    }
  }

  // Streamlit's own buttons listen on the document too. If they heard no click, they would make one.
  root.addEventListener("click", /** @type {EventListener} */ (judge), { capture: true });
}
