// Pictures that were computed beforehand. views/export/offline/table.py writes them.

import { NUMBER_FORMAT } from "./slider.js";
/** @import { GridContent } from "../grid.js" */
/** @import { Answer, Question, Value } from "./live.js" */

/** @typedef {Record<string, Value>} Values The first names the tab: a view or a chapter. */

/**
 * @typedef {object} Picture The first of each tab is the one that it opens on.
 * @property {Values} values
 * @property {Record<string, object>} boards
 * @property {Record<string, number>} links Which picture each button's action leads to.
 * @property {boolean} passing Only a button leads to it, as to one that is playing.
 */

export class PictureTable {
  lost = "This file is damaged. Ask for a new copy.";
  onChange = () => {};

  /** @param {{ parts: unknown[], pictures: Picture[] }} table */
  constructor({ parts, pictures }) {
    this.parts = parts;
    this.pictures = pictures;
    this.resting = pictures.filter(({ passing }) => !passing);
    this.shown = pictures[0];
  }

  /** @param {string} packed JSON, compressed with gzip and encoded as base64. */
  static async unpack(packed) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i += 1) bytes[i] = text.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    return new PictureTable(await new Response(stream).json());
  }

  /**
   * @param {Question} question
   * @returns {Promise<Answer>}
   */
  async ask(question) {
    if (!("moves" in question)) return {};
    // Several moves can come within one frame, and only the last is worth drawing.
    await new Promise(requestAnimationFrame);
    return { boards: this.boards(this.after(question.moves)) };
  }

  /**
   * @param {string} action
   * @returns {Promise<Answer>}
   */
  async act(action) {
    const { links } = this.shown;
    const [verb] = action.split(":");
    const argument = action.slice(verb.length + 1);
    let problem = "";
    if (action in links) {
      this.shown = this.pictures[links[action]];
    } else {
      const moves = verb === "move" ? JSON.parse(argument) : { [verb]: argument };
      this.shown = this.after(moves);
      if (verb === "move") problem = aboutSnapping(moves, this.shown.values);
    }
    this.onChange();
    return { boards: this.boards(this.shown), problem };
  }

  /**
   * A value that no picture comes near, such as a word for a number, changes nothing.
   * @param {Values} moves
   */
  after(moves) {
    const possible = Object.entries(moves).filter(([name, value]) =>
      this.resting.some(({ values }) => distance(values[name], value) < Infinity),
    );
    return this.nearest({ ...this.shown.values, ...Object.fromEntries(possible) });
  }

  /**
   * What is left out, or is of no use, stays as the tab opens.
   * @param {Values} wanted
   */
  nearest(wanted) {
    const [tab] = Object.keys(this.shown.values);
    const opening = this.resting.find(({ values }) => values[tab] === wanted[tab]);
    let candidates = this.resting;
    for (const [name, usual] of Object.entries((opening ?? this.resting[0]).values)) {
      const near = closest(candidates, name, wanted[name]);
      candidates = near.length ? near : closest(candidates, name, usual);
    }
    return candidates[0];
  }

  /**
   * @param {Picture} picture
   * @returns {Record<string, GridContent>}
   */
  boards(picture) {
    return this.whole(picture.boards);
  }

  /**
   * A copy, with each `{ part: number }` replaced by that part.
   * @param {any} content
   * @returns {any}
   */
  whole(content) {
    if (content === null || typeof content !== "object") return content;
    if (Array.isArray(content)) return content.map((each) => this.whole(each));
    if ("part" in content) return this.whole(this.parts[content.part]);
    const entries = Object.entries(content).map(([key, each]) => [key, this.whole(each)]);
    return Object.fromEntries(entries);
  }
}

/**
 * @param {Value | undefined} held
 * @param {Value | undefined} wanted
 */
function distance(held, wanted) {
  if (typeof held === "number" && typeof wanted === "number") return Math.abs(held - wanted);
  return held === wanted && held !== undefined ? 0 : Infinity;
}

/**
 * @param {Picture[]} pictures
 * @param {string} name
 * @param {Value | undefined} wanted
 */
function closest(pictures, name, wanted) {
  const distances = pictures.map(({ values }) => distance(values[name], wanted));
  const least = Math.min(...distances);
  return least < Infinity ? pictures.filter((_, index) => distances[index] === least) : [];
}

/**
 * @param {Values} moves
 * @param {Values} shown
 */
function aboutSnapping(moves, shown) {
  const snapped = Object.keys(moves).find((name) => moves[name] !== shown[name]);
  if (!snapped) return "";
  const [typed, held] = [moves[snapped], shown[snapped]];
  if (typeof typed !== "number" || typeof held !== "number") return "That knob needs a number.";
  const [wanted, nearest] = [typed, held].map(NUMBER_FORMAT.format);
  return `This file has no picture for ${wanted}, so it shows the nearest, for ${nearest}.`;
}
