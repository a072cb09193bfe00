// The block of sliders. They report while they move, which Streamlit's own do not.

import { element, setText } from "../dom.js";
import { RETRY_MS } from "./live.js";
import { Slider } from "./slider.js";
/** @import { Send } from "../actions.js" */
/** @import { Live, Value } from "./live.js" */
/** @import { Knob } from "./slider.js" */

/**
 * @typedef {object} SlidersBlock
 * @property {Knob[]} knobs
 * @property {string} about_curves
 * @property {boolean} live Whether the page redraws while a slider is dragged.
 * @property {boolean} slow
 * @property {boolean} paired
 * @property {boolean} docked
 */

const SLOW = "This run is slow, so it redraws when you let go.";
const LEAST_TOP = 0.01;

export class Sliders {
  /** @type {Map<string, Slider>} */
  sliders = new Map();
  /** @type {SlidersBlock | null} */
  block = null;
  releaseTimer = 0;
  shows = 0;

  /**
   * @param {HTMLElement} parent
   * @param {Send} send
   * @param {Live} live
   */
  constructor(parent, send, live) {
    this.send = send;
    this.live = live;
    this.list = element("div", "knobs", parent);
    this.note = element("p", "note", parent);
    this.saySlow = () => this.block?.paired || setText(this.note, SLOW);
    this.live.onSlow.add(this.saySlow);
  }

  /** @param {SlidersBlock} block */
  show(block) {
    this.live.redrawsWhileDragging = block.live;
    if (this.live.isAhead() && this.block) return;
    this.block = block;
    this.list.classList.toggle("paired", block.paired);
    this.arrange(block);
    this.drawCurves();
    this.fetchCurves();
  }

  /**
   * A slider that stays is left in its place, and so keeps the focus.
   * @param {SlidersBlock} block
   */
  arrange({ knobs, paired }) {
    for (const [name, slider] of this.sliders) {
      if (knobs.some((knob) => knob.name === name)) continue;
      slider.box.remove();
      this.sliders.delete(name);
    }
    knobs.forEach((knob, index) => {
      const slider = this.sliders.get(knob.name) ?? new Slider(this.list, knob, this);
      this.sliders.set(knob.name, slider);
      slider.show(knob, paired);
      const there = this.list.children[index];
      if (there !== slider.box) this.list.insertBefore(slider.box, there);
    });
  }

  /**
   * @param {string} name
   * @param {Value} value
   * @param {boolean} typed
   */
  move(name, value, typed) {
    clearTimeout(this.releaseTimer);
    this.live.move(name, value, typed);
  }

  /** @param {number} delayMs */
  release(delayMs) {
    clearTimeout(this.releaseTimer);
    this.releaseTimer = setTimeout(() => this.live.release(this.send), delayMs);
  }

  async fetchCurves() {
    this.shows += 1;
    const show = this.shows;
    const isWanted = () => this.shows === show && this.list.isConnected;
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
    for (const slider of this.sliders.values()) {
      if (slider.curve || !slider.knob.curve_key) continue;
      const curve = await this.live.curve(slider.knob.name, isWanted);
      if (!isWanted()) return;
      slider.curve = curve;
      this.drawCurves();
    }
  }

  /** On one scale, so that a flat curve means a knob that does little. */
  drawCurves() {
    const sliders = [...this.sliders.values()];
    const errors = sliders.flatMap((slider) => slider.curve ?? []).map(([, error]) => error);
    const top = Math.max(...errors, LEAST_TOP);
    for (const slider of sliders) slider.drawCurve(top);
    let note = this.block?.about_curves ?? "";
    if (note && errors.length) note += `, 0 to ${Math.ceil(100 * top)} points`;
    setText(this.note, this.block?.slow ? SLOW : note);
  }

  destroy() {
    this.live.onSlow.delete(this.saySlow);
  }
}
