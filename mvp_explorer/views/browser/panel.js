// A block of HTML that the server wrote.

import { element } from "./dom.js";
import { spreadHtmlLabels } from "./labels.js";
import { patch } from "./patch.js";
import { Talk } from "./talk.js";

export class Panel {
  html = "";
  /** @type {Talk | null} */
  talk = null;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.box = element("div", "panel", parent);
  }

  /**
   * @param {{ html: string, frames: string[] | null }} block
   * @param {number} frame
   */
  show(block, frame) {
    const html = block.frames?.[frame] ?? block.html;
    if (html === this.html) return;
    this.html = html;
    patch(this.box, html);
    spreadHtmlLabels(this.box);
    this.talk?.destroy();
    const talk = this.box.querySelector(".talk");
    this.talk = talk instanceof HTMLElement ? new Talk(talk) : null;
  }

  destroy() {
    this.talk?.destroy();
  }
}
