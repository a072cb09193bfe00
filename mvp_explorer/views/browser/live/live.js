// The link between the sliders and the grids that follow them. While a slider moves, pictures come
// from the server's live route. When it is let go, Streamlit is told, and its answer takes over.

import { outbox } from "../actions.js";
import { element, setText } from "../dom.js";
import { address, host } from "../server.js";
/** @import { Send } from "../actions.js" */
/** @import { Grid, GridContent } from "../grid.js" */

/** @typedef {number | string | null} Value */
/** @typedef {[stop: number, error: number][]} Curve */

/**
 * @typedef {object} Answer
 * @property {Record<string, GridContent>} [boards] The grids, by name.
 * @property {boolean} [slow]
 * @property {Curve | null} [curve]
 * @property {boolean} [busy]
 * @property {string} [problem]
 */

export const RETRY_MS = 700;
const TIMEOUT_MS = 8000;
const LOST = "The server does not answer, so the picture is for earlier settings.";

class Live {
  /** @type {Map<string, Grid>} */
  grids = new Map();
  /**
   * What Streamlit made before it knew of the sliders' last move.
   * @type {Map<string, { content: GridContent, acknowledged: number }>}
   */
  heldBack = new Map();
  /** @type {Record<string, Value>} */
  moves = {};
  unsentMoves = false;
  lastRelease = 0;
  redrawsWhileDragging = false;
  requestInFlight = false;
  watchdog = 0;
  /** @type {Set<() => void>} */
  onSlow = new Set();
  alert = element("p", "notice live-alert");

  /** For a visit that the server has started afresh. */
  reset() {
    this.moves = {};
    this.unsentMoves = false;
    this.lastRelease = 0;
  }

  /** Whether the sliders have moved on since the run that had acknowledged this action. */
  isAhead(acknowledged = outbox.acknowledged) {
    return this.unsentMoves || acknowledged < this.lastRelease;
  }

  /** To be called whenever Streamlit may have acknowledged the last release. */
  catchUp() {
    if (!this.isAhead()) {
      this.moves = {};
      this.alert.remove();
    }
    for (const [name, { content, acknowledged }] of this.heldBack) {
      const grid = this.grids.get(name);
      const outdated = this.isAhead(acknowledged);
      if (outdated && grid?.paints) continue;
      this.heldBack.delete(name);
      grid?.show(content);
      if (!outdated) this.markOutdated(false);
    }
  }

  /**
   * Shows what Streamlit made, unless that would make the picture jump back.
   * @param {string} name
   * @param {Grid} grid
   * @param {GridContent} content
   * @param {number} acknowledged
   */
  offer(name, grid, content, acknowledged) {
    this.grids.set(name, grid);
    this.heldBack.set(name, { content, acknowledged });
    this.catchUp();
  }

  /**
   * @param {string} name
   * @param {Value} value
   * @param {boolean} typed A typed value may be refused, so it waits for Streamlit's answer.
   */
  move(name, value, typed) {
    this.moves = { ...this.moves, [name]: value };
    this.unsentMoves = true;
    if (this.redrawsWhileDragging && !typed) this.redraw();
    else this.markOutdated(true);
  }

  /** @param {Send} send */
  release(send) {
    if (!this.unsentMoves) return;
    this.unsentMoves = false;
    this.lastRelease = send(`move:${JSON.stringify(this.moves)}`);
    clearTimeout(this.watchdog);
    this.watchdog = setTimeout(() => this.checkServer(), TIMEOUT_MS);
  }

  async checkServer() {
    if (!host.hasRoutes || outbox.acknowledged >= this.lastRelease) return;
    const { problem } = await this.ask("curve", { knob: "" });
    if (problem === LOST && this.isAhead()) this.markOutdated(true, LOST);
  }

  /** One request is in flight, the newest values win, and the next is computed while this is drawn. */
  async redraw() {
    if (this.requestInFlight) return;
    const asked = this.moves;
    this.requestInFlight = true;
    const { boards, slow, problem } = await this.ask("picture", { moves: asked });
    this.requestInFlight = false;
    if (!this.isAhead()) return;
    if (slow) {
      this.redrawsWhileDragging = false;
      for (const listener of this.onSlow) listener();
    }
    const movedOn = asked !== this.moves;
    if (movedOn && this.redrawsWhileDragging) this.redraw();
    this.markOutdated(!boards || (movedOn && !this.redrawsWhileDragging), problem);
    for (const [name, content] of Object.entries(boards ?? {})) this.grids.get(name)?.show(content);
  }

  /**
   * Asks again while the server is busy, for as long as the answer is wanted.
   * @param {string} knob
   * @param {() => boolean} isWanted
   */
  async curve(knob, isWanted) {
    while (isWanted()) {
      /** @type {Answer} */
      const answer = this.isAhead() ? { busy: true } : await this.ask("curve", { knob });
      if (!answer.busy) return answer.curve ?? null;
      await new Promise((resume) => setTimeout(resume, RETRY_MS * (0.5 + Math.random())));
    }
    return null;
  }

  /**
   * @param {string} route
   * @param {object} question
   * @returns {Promise<Answer>}
   */
  async ask(route, question) {
    try {
      const response = await fetch(address(`live/${route}`), {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ token: outbox.token, ...question }),
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      return await response.json();
    } catch {
      return { problem: LOST };
    }
  }

  /** @param {boolean} outdated */
  markOutdated(outdated, problem = "") {
    for (const grid of this.grids.values()) grid.root.classList.toggle("outdated", outdated);
    this.alert.role = "alert";
    setText(this.alert, problem);
    if (problem) document.body.append(this.alert);
    else this.alert.remove();
  }
}

export const live = new Live();
