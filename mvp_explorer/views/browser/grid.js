// Blocks on a 12-column grid: charts, panels of HTML, and the sliders.

import { listenForActions } from "./actions.js";
import { Chart } from "./charts/chart.js";
import { element, setText } from "./dom.js";
import { DockedKnob } from "./live/docked_knob.js";
import { Sliders } from "./live/sliders.js";
import { Panel } from "./panel.js";
import { Player } from "./player.js";
import { listenForScores } from "./score_pad.js";
/** @import { Send } from "./actions.js" */
/** @import { Live } from "./live/live.js" */
/** @import { PlayerContent } from "./player.js" */

/**
 * @typedef {object} Block What all blocks have. views/common/blocks.py defines them.
 * @property {"chart" | "panel" | "sliders"} kind
 * @property {string} id
 * @property {string} title
 * @property {string} note
 * @property {number} columns
 * @property {number} rows
 * @property {boolean} [docked]
 */

/**
 * @typedef {object} GridContent
 * @property {Block[]} blocks
 * @property {PlayerContent | null} player
 * @property {number[]} fill
 * @property {boolean} outdated
 * @property {string} style
 * @property {string} next_action
 */

/** @typedef {{ show(block: any, frame: number): unknown, destroy(): void }} BlockView */

const NEXT_ACTION_MS = 1400;

/** One block's title, content and note. */
class Cell {
  /**
   * @param {Block} block
   * @param {Send} send
   * @param {Live} [live]
   */
  constructor(block, send, live) {
    this.block = block;
    this.source = "";
    this.box = element("section", "block");
    this.box.dataset.block = block.id;
    this.header = element("header", "", this.box);
    this.title = element("h4", "", this.header);
    /** @type {BlockView} */
    this.view = this.makeView(send, live);
    this.note = element("p", "note", this.box);
  }

  /**
   * @param {Send} send
   * @param {Live} [live]
   */
  makeView(send, live) {
    if (this.block.kind === "chart") return new Chart(this.box, this.header, send);
    if (this.block.kind === "panel") return new Panel(this.box);
    if (!live) throw new Error("This grid has no source for its sliders.");
    if (this.block.docked) return new DockedKnob(this.box, send, live);
    return new Sliders(this.box, send, live);
  }

  /**
   * An equal block is not taken, so a view can tell by identity that it has nothing to redraw.
   * @param {Block} block
   */
  take(block) {
    const source = JSON.stringify(block);
    if (source === this.source) return;
    this.source = source;
    this.block = block;
    setText(this.title, block.title);
    setText(this.note, block.note);
    this.header.hidden = !block.title;
    this.box.style.setProperty("--columns", String(block.columns));
    this.box.style.setProperty("--rows", String(block.rows));
  }
}

export class Grid {
  /** @type {Map<string, Cell>} */
  cells = new Map();
  paints = 0;
  style = "";
  nextActionTimer = 0;
  listening = new AbortController();

  /**
   * @param {HTMLElement} root
   * @param {Send} send
   * @param {Live} [live] For a grid that has sliders.
   */
  constructor(root, send, live) {
    this.root = root;
    this.live = live;
    /** @type {Send} */
    this.send = (action) => {
      clearTimeout(this.nextActionTimer);
      return send(action);
    };
    root.classList.add("grid");
    this.player = new Player(root, () => this.showFrame());
    this.blocks = element("div", "blocks", root);
    listenForActions(root, this.send, this.listening.signal);
    listenForScores(root, this.send);
    // Whatever moves the grid down its page changes the size of something that holds it.
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => this.measureTop()));
    for (const box of selfAndAncestors(root)) this.observer.observe(box);
  }

  /** @param {GridContent} content */
  async show({ blocks, player, fill, outdated, style, next_action }) {
    const startsFilling = fill.length > 0 && !this.root.classList.contains("fill");
    if (style !== this.style) this.blocks.className = `blocks ${style}`;
    this.style = style;
    this.root.classList.toggle("earlier", outdated);
    this.root.classList.toggle("fill", fill.length > 0);
    const rows = fill.map((share) => (share ? `minmax(min-content, ${share}fr)` : "auto"));
    this.blocks.style.setProperty("--fill", rows.join(" "));
    this.player.load(player);
    this.arrange(blocks);
    if (startsFilling) this.measureTop();
    if (player?.autoplay) this.root.querySelector("h2")?.scrollIntoView({ block: "center" });
    clearTimeout(this.nextActionTimer);
    if (next_action) {
      this.nextActionTimer = setTimeout(() => this.send(next_action), NEXT_ACTION_MS);
    }
    await this.showFrame();
    this.paints += 1;
    this.root.dataset.paints = String(this.paints);
  }

  /** @param {Block[]} blocks */
  arrange(blocks) {
    for (const [id, cell] of this.cells) {
      if (!blocks.some((block) => block.id === id && block.kind === cell.block.kind)) this.drop(id);
    }
    blocks.forEach((block, index) => {
      const cell = this.cells.get(block.id) ?? new Cell(block, this.send, this.live);
      this.cells.set(block.id, cell);
      cell.take(block);
      const there = this.blocks.children[index] ?? null;
      if (there !== cell.box) this.blocks.insertBefore(cell.box, there);
    });
  }

  showFrame() {
    const cells = [...this.cells.values()];
    // Panels come first, since their heights decide how much room the charts have.
    cells.sort((a, b) => Number(b.block.kind === "panel") - Number(a.block.kind === "panel"));
    return Promise.all(cells.map(({ view, block }) => view.show(block, this.player.frame)));
  }

  /** A grid that fills the rest of the window must know how far down it starts. */
  measureTop() {
    if (!this.root.classList.contains("fill")) return;
    let top = this.root.getBoundingClientRect().top;
    for (const box of selfAndAncestors(this.root)) top += box.scrollTop;
    this.blocks.style.setProperty("--top", `${Math.round(top)}px`);
  }

  /** @param {string} id */
  drop(id) {
    const cell = this.cells.get(id);
    cell?.view.destroy();
    cell?.box.remove();
    this.cells.delete(id);
  }

  destroy() {
    this.listening.abort();
    this.observer.disconnect();
    this.player.pause();
    clearTimeout(this.nextActionTimer);
    for (const id of [...this.cells.keys()]) this.drop(id);
  }
}

/** @param {HTMLElement} start */
function* selfAndAncestors(start) {
  /** @type {HTMLElement | null} */
  let box = start;
  for (; box; box = box.parentElement) yield box;
}
