// Makes Back undo one act of the user. Streamlit adds an entry to the history for each change of
// the address, and one act can make several, as when a page is opened and then writes its link.

const ACTS = ["pointerdown", "keydown", "change", "drop"];

export function keepOneEntryPerAct() {
  const push = history.pushState.bind(history);
  let hasActed = false;
  for (const act of ACTS) addEventListener(act, () => (hasActed = true), { capture: true });
  history.pushState = (...entry) => {
    if (hasActed) push(...entry);
    else history.replaceState(...entry);
    hasActed = false;
  };
}
