// A live page with no Streamlit around it: named grids, one under the other.

import { element, setText } from "../dom.js";
import { dropSecondClicks } from "../double_click.js";
import { Grid } from "../grid.js";
import { Live } from "./live.js";
/** @import { Answer, Source } from "./live.js" */

/** @typedef {Source & { act: (action: string) => Promise<Answer> }} PageSource */

const NOTICE_MS = 6000; // it covers a part of the page

export class Page {
  /** @type {Map<string, Grid>} */
  grids = new Map();
  sent = 0;
  acknowledged = 0;
  noticeTimer = 0;

  /**
   * @param {HTMLElement} root
   * @param {PageSource} source It answers an action with all the grids, and with any problem.
   */
  constructor(root, source) {
    this.root = root;
    this.source = source;
    this.live = new Live(source, this, root);
    this.notice = element("p", "notice page-notice", root);
    this.notice.role = "status";
    dropSecondClicks(root);
  }

  /** @param {string} action */
  send(action) {
    this.sent += 1;
    const number = this.sent;
    this.source.act(action).then((answer) => this.show(answer, number));
    return number;
  }

  /**
   * @param {Answer} answer
   * @param {number} acknowledged The number of the action that it answers.
   */
  show({ boards = {}, problem = "" }, acknowledged = this.acknowledged) {
    this.acknowledged = acknowledged;
    setText(this.notice, problem);
    clearTimeout(this.noticeTimer);
    this.noticeTimer = setTimeout(() => setText(this.notice, ""), NOTICE_MS);
    for (const [name, content] of Object.entries(boards)) {
      this.live.offer(name, this.grid(name), content, acknowledged);
    }
  }

  /** @param {string} name */
  grid(name) {
    let grid = this.grids.get(name);
    if (!grid) {
      const root = element("div", "mvp", this.root);
      root.dataset.board = name;
      grid = new Grid(root, (action) => this.send(action), this.live);
      this.grids.set(name, grid);
    }
    return grid;
  }

  destroy() {
    for (const grid of this.grids.values()) grid.destroy();
  }
}

/** Labels are measured as they are drawn, so the first picture waits for this. */
export function typefaceLoaded() {
  return document.fonts.load('1em "Source Sans"').catch(() => null);
}
