// The knobs on a phone: one at a time, beside buttons that choose it.

import { element } from "../dom.js";
import { Sliders } from "./sliders.js";
/** @import { Send } from "../actions.js" */
/** @import { SlidersBlock } from "./sliders.js" */

const PHONE = "(max-width: 640px)"; // as in css/page.css

export class DockedKnob {
  /** @type {SlidersBlock | null} */
  block = null;
  /** @type {Sliders | null} */
  sliders = null;
  /** @type {Map<string, HTMLButtonElement>} */
  buttons = new Map();
  phone = matchMedia(PHONE);

  /**
   * @param {HTMLElement} parent
   * @param {Send} send
   */
  constructor(parent, send) {
    this.parent = parent;
    this.send = send;
    this.phone.onchange = () => this.block && this.show(this.block);
  }

  /**
   * Nothing is built on a larger screen, where the side panel's knobs are in sight.
   * @param {SlidersBlock} block
   */
  show(block) {
    this.block = block;
    if (this.sliders) this.sliders.show(block);
    else if (this.phone.matches) this.build(block);
  }

  /** @param {SlidersBlock} block */
  build(block) {
    const choice = element("div", "knob-choice");
    this.sliders = new Sliders(this.parent, this.send);
    this.sliders.list.before(choice);
    this.sliders.show(block);
    for (const { name, title, symbol } of block.knobs) {
      const button = element("button", "", choice, symbol);
      button.ariaLabel = `Show ${title}`;
      button.onclick = () => this.choose(name);
      this.buttons.set(name, button);
    }
    const hasBuckets = block.knobs.some(({ name, used }) => name === "m" && used);
    this.choose(hasBuckets ? "m" : "delta");
  }

  /** @param {string} chosen */
  choose(chosen) {
    for (const [name, button] of this.buttons) button.ariaPressed = String(name === chosen);
    for (const [name, slider] of this.sliders?.sliders ?? []) slider.box.hidden = name !== chosen;
  }

  destroy() {
    this.phone.onchange = null;
    this.sliders?.destroy();
  }
}
