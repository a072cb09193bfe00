// Pictures and curves from the server's live route.

import { outbox } from "../actions.js";
import { address, host } from "../server.js";
/** @import { Source } from "./live.js" */

/** @type {Source} */
export const serverSource = {
  lost: "The server does not answer, so the picture is for earlier settings.",

  async ask(question, signal) {
    if (!host.hasRoutes) return {};
    const response = await fetch(address("moves" in question ? "live/picture" : "live/curve"), {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify({ token: outbox.token, ...question }),
      signal,
    });
    return response.json();
  },
};
