// What Streamlit runs for each component. It sends this with every element of every rerun, so the
// real code comes once, from our own route.

import { address } from "./server.js";

/**
 * Where a host does not pass that route on, the server sends the real code in place of this.
 * @param {{ setStateValue: (key: string, value: boolean) => void }} component
 */
function reportBlockedRoute({ setStateValue }) {
  setStateValue("blocked", true);
}

export default await import(address("mvp-explorer.js")).then(
  (component) => component.default,
  () => reportBlockedRoute,
);
