// The knobs on a phone: one at a time, beside buttons that choose it.

import { element, setText } from "../dom.js";
import { Sliders } from "./sliders.js";
/** @import { Send } from "../actions.js" */
/** @import { Live } from "./live.js" */
/** @import { SlidersBlock } from "./sliders.js" */

const PHONE = "(max-width: 640px)"; // as in css/page.css

export class DockedKnob {
  /** @type {SlidersBlock | null} */
  block = null;
  /** @type {Sliders | null} */
  sliders = null;
  /** @type {HTMLButtonElement[]} */
  buttons = [];
  choice = element("div", "knob-choice");
  chosen = "m";
  phone = matchMedia(PHONE);

  /**
   * @param {HTMLElement} parent
   * @param {Send} send
   * @param {Live} live
   */
  constructor(parent, send, live) {
    this.parent = parent;
    this.send = send;
    this.live = live;
    this.phone.onchange = () => this.block && this.show(this.block);
  }

  /**
   * Nothing is built on a larger screen, where the side panel's knobs are in sight.
   * @param {SlidersBlock} block
   */
  show(block) {
    this.block = block;
    if (!this.sliders && !this.phone.matches) return;
    this.sliders ??= new Sliders(this.parent, this.send, this.live);
    if (!this.choice.isConnected) this.sliders.list.before(this.choice);
    this.sliders.show(block);
    this.showButtons(block);
  }

  /** @param {SlidersBlock} block */
  showButtons({ knobs }) {
    const chosen = knobs.find(({ name }) => name === this.chosen) ?? knobs[0];
    knobs.forEach(({ name, title, label }, index) => {
      const button = (this.buttons[index] ??= element("button", "", this.choice));
      setText(button, label);
      button.ariaLabel = `Show ${title}`;
      button.ariaPressed = String(name === chosen.name);
      button.onclick = () => this.choose(name);
    });
    for (const spare of this.buttons.splice(knobs.length)) spare.remove();
    for (const [name, slider] of this.sliders?.sliders ?? []) {
      slider.box.hidden = name !== chosen.name;
    }
  }

  /** @param {string} name */
  choose(name) {
    this.chosen = name;
    if (this.block) this.showButtons(this.block);
  }

  destroy() {
    this.phone.onchange = null;
    this.sliders?.destroy();
  }
}
