// The link between the sliders and the grids that follow them. While a slider moves, its source is
// asked for pictures. When it is let go, an action is sent, and the answer to that takes over.

import { element, setText } from "../dom.js";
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

/**
 * @typedef {{ moves: Record<string, Value> } | { knob: string }} Question For a picture or a curve.
 */

/**
 * @typedef {object} Source The server, a notebook's kernel, or the pictures in a saved file.
 * @property {(question: Question, signal: AbortSignal) => Promise<Answer>} ask It rejects once
 *   `signal` aborts.
 * @property {string} lost What the reader is told then.
 */

export const RETRY_MS = 700;
const TIMEOUT_MS = 8000;

export class Live {
  /** @type {Map<string, Grid>} */
  grids = new Map();
  /**
   * Answers to actions that came before the sliders' last move.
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

  /**
   * @param {Source} source
   * @param {{ acknowledged: number }} actions The number of the last one that has been answered.
   * @param {HTMLElement} placeForAlert
   */
  constructor(source, actions, placeForAlert) {
    this.source = source;
    this.actions = actions;
    this.placeForAlert = placeForAlert;
  }

  /** For a visit that the server has started afresh. */
  reset() {
    this.moves = {};
    this.unsentMoves = false;
    this.lastRelease = 0;
  }

  /** Whether the sliders have moved on since the run that had acknowledged this action. */
  isAhead(acknowledged = this.actions.acknowledged) {
    return this.unsentMoves || acknowledged < this.lastRelease;
  }

  /** To be called whenever the last release may have been acknowledged. */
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
   * Shows the answer to an action, unless that would make the picture jump back.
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
   * @param {boolean} typed A typed value may be refused, so it waits for the release.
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
    this.watchdog = setTimeout(() => this.checkSource(), TIMEOUT_MS);
  }

  async checkSource() {
    if (this.actions.acknowledged >= this.lastRelease) return;
    const { problem } = await this.ask({ knob: "" });
    if (problem === this.source.lost && this.isAhead()) this.markOutdated(true, problem);
  }

  /** One request is in flight, the newest values win, and the next is computed while this is drawn. */
  async redraw() {
    if (this.requestInFlight) return;
    const asked = this.moves;
    this.requestInFlight = true;
    const { boards, slow, problem } = await this.ask({ moves: asked });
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
   * Asks again while the source is busy or silent, for as long as the answer is wanted.
   * @param {string} knob
   * @param {() => boolean} isWanted
   */
  async curve(knob, isWanted) {
    while (isWanted()) {
      /** @type {Answer} */
      const answer = this.isAhead() ? { busy: true } : await this.ask({ knob });
      if (!answer.busy && answer.problem !== this.source.lost) return answer.curve ?? null;
      await new Promise((resume) => setTimeout(resume, RETRY_MS * (0.5 + Math.random())));
    }
    return null;
  }

  /**
   * @param {Question} question
   * @returns {Promise<Answer>}
   */
  async ask(question) {
    try {
      return await this.source.ask(question, AbortSignal.timeout(TIMEOUT_MS));
    } catch {
      return { problem: this.source.lost };
    }
  }

  /** @param {boolean} outdated */
  markOutdated(outdated, problem = "") {
    for (const grid of this.grids.values()) grid.root.classList.toggle("outdated", outdated);
    this.alert.role = "alert";
    setText(this.alert, problem);
    if (problem) this.placeForAlert.append(this.alert);
    else this.alert.remove();
  }
}
