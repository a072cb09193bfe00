// Moves a grid's blocks through their frames: by a slider, by a Play button, or by itself.

import { button, element, setText } from "./dom.js";

/**
 * @typedef {object} PlayerContent
 * @property {string} title
 * @property {string[]} labels One for each frame.
 * @property {number} seconds How long it takes to play through.
 * @property {boolean} autoplay Whether it plays once as it arrives, and shows no controls.
 */

export class Player {
  /** @type {PlayerContent | null} */
  content = null;
  frame = 0;
  playing = false;
  animation = 0;

  /**
   * @param {HTMLElement} root
   * @param {() => void} onFrame
   */
  constructor(root, onFrame) {
    this.root = root;
    this.onFrame = onFrame;
    this.bar = element("div", "player", root);
    this.toggle = button(this.bar, "Play", "Play or pause", () => {
      if (this.playing) this.pause();
      else this.play();
    });
    this.title = element("span", "", this.bar);
    this.slider = element("input", "", this.bar);
    this.slider.type = "range";
    this.slider.oninput = () => {
      this.pause();
      // Dragging fires faster than charts draw, so only the latest position counts.
      requestAnimationFrame(() => this.seek(this.slider.valueAsNumber));
    };
    this.position = element("output", "", this.bar);
    this.bar.hidden = true;
    this.pause();
  }

  get lastFrame() {
    return this.content ? this.content.labels.length - 1 : 0;
  }

  /**
   * New content with the same frames keeps its place. Other content starts on its last frame.
   * @param {PlayerContent | null} content
   */
  load(content) {
    if (!content && !this.content) return;
    const sameFrames = content?.labels.join() === this.content?.labels.join();
    this.content = content;
    this.bar.hidden = !content || content.autoplay;
    if (!sameFrames || content?.autoplay) {
      this.pause();
      this.frame = content?.autoplay ? 0 : this.lastFrame;
    }
    this.slider.max = String(this.lastFrame);
    this.slider.ariaLabel = content?.title ?? "";
    setText(this.title, content?.title ?? "");
    this.showPosition();
    if (content?.autoplay) this.play();
  }

  play() {
    const first = this.frame >= this.lastFrame ? 0 : this.frame;
    const framesPerMs = this.lastFrame / (1000 * (this.content?.seconds ?? 1));
    const began = performance.now();
    const advance = () => {
      // The clock sets the frame, so a slow machine skips frames instead of dragging on.
      const passed = Math.floor((performance.now() - began) * framesPerMs);
      this.seek(Math.min(first + passed, this.lastFrame));
      if (this.frame === this.lastFrame) this.pause();
      else this.animation = requestAnimationFrame(advance);
    };
    this.setPlaying(true);
    this.animation = requestAnimationFrame(advance);
  }

  pause() {
    cancelAnimationFrame(this.animation);
    this.setPlaying(false);
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    this.playing = playing;
    this.root.dataset.playing = String(playing);
    setText(this.toggle, playing ? "Pause" : "Play");
  }

  /** @param {number} frame */
  seek(frame) {
    if (frame === this.frame) return;
    this.frame = frame;
    this.showPosition();
    this.onFrame();
  }

  showPosition() {
    this.slider.valueAsNumber = this.frame;
    setText(this.position, this.content?.labels[this.frame] ?? "");
  }
}
