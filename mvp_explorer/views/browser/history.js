// Makes Back undo one act of the user. Streamlit adds an entry to the history for each change of
// the address, and one act can make several, as when a page is opened and then writes its link.

const ACTS = ["pointerdown", "keydown", "change", "drop"];

export function keepOneEntryPerAct() {
  const push = history.pushState.bind(history);
  let hasActed = false;
  for (const act of ACTS) addEventListener(act, () => (hasActed = true), { capture: true });
  history.pushState = (state, unused, url) => {
    const address = withScene(new URL(url ?? "", location.href));
    if (hasActed) push(state, unused, address);
    else history.replaceState(state, unused, address);
    hasActed = false;
  };
}

/**
 * Streamlit drops the fragment, which names the talk's scene. It stays if only the settings change.
 * @param {URL} next
 */
function withScene(next) {
  if (placeOf(next) === placeOf(new URL(location.href))) next.hash ||= location.hash;
  return next;
}

/** @param {URL} address */
function placeOf({ pathname, search }) {
  const query = new URLSearchParams(search);
  query.delete("s");
  query.sort();
  return `${pathname}?${query}`;
}
