// One knob: a slider on a small curve of what it will do, and a field to type its value in.

import { element, setText } from "../dom.js";
import { patch } from "../patch.js";
/** @import { Curve, Value } from "./live.js" */

/**
 * @typedef {object} Knob
 * @property {string} name
 * @property {string} title
 * @property {string} label Stands for the title where there is no room for that.
 * @property {string} about
 * @property {number | null} value
 * @property {(number | null)[]} stops
 * @property {number} stop The position in `stops` that is nearest to the value.
 * @property {string} blank What an empty field means.
 * @property {boolean} has_curve
 * @property {string | null} curve_key Changes when the curve does. Null if none can be asked for.
 * @property {Curve | null} curve Where it was computed beforehand.
 */

/**
 * @typedef {object} Listener
 * @property {(name: string, value: Value, typed: boolean) => void} move
 * @property {(delayMs: number) => void} release
 */

const KEY_PAUSE_MS = 350; // arrow keys move a slider in many steps, and only the last is a release
const LONGEST_TEXT = 40;
export const NUMBER_FORMAT = new Intl.NumberFormat("en", { maximumSignificantDigits: 12 });

export class Slider {
  /** @type {Curve | null} */
  curve = null;
  movedByKey = false;
  typing = false;

  /**
   * @param {HTMLElement} parent
   * @param {Knob} knob
   * @param {Listener} listener
   */
  constructor(parent, knob, listener) {
    this.knob = knob;
    this.listener = listener;
    this.box = element("div", "knob", parent);
    this.name = element("span", "name", this.box);

    this.field = element("input", "", this.box);
    this.field.inputMode = "decimal";
    this.field.addEventListener("input", () => (this.typing = true));
    this.field.addEventListener("blur", () => (this.typing = false));
    this.field.onchange = () => this.takeTyped();
    // In JupyterLab, Enter fires no change.
    this.field.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") this.takeTyped();
    });

    this.curveBox = element("div", "curve", this.box);
    this.range = element("input", "", this.box);
    this.range.type = "range";
    this.range.oninput = () => this.slide();
    this.range.addEventListener("keydown", () => (this.movedByKey = true));
    this.range.addEventListener("pointerdown", () => (this.movedByKey = false));
    this.range.onblur = () => listener.release(0);
    // A drag that ends where it began fires no change.
    for (const name of ["change", "pointerup", "pointercancel"]) {
      this.range.addEventListener(name, () => listener.release(this.movedByKey ? KEY_PAUSE_MS : 0));
    }
  }

  /**
   * @param {Knob} knob
   * @param {boolean} isNarrow
   */
  show(knob, isNarrow) {
    if (knob.curve_key !== this.knob.curve_key) this.curve = null;
    if (knob.curve) this.curve = knob.curve;
    this.knob = knob;
    this.box.title = knob.about;
    setText(this.name, isNarrow ? knob.label : knob.title);
    this.field.ariaLabel = knob.title;
    this.range.ariaLabel = knob.title;
    this.range.max = String(knob.stops.length - 1);
    this.range.valueAsNumber = knob.stop;
    this.field.placeholder = knob.blank;
    this.box.classList.toggle("flat", !knob.has_curve);
    if (!this.typing) this.write(knob.value);
  }

  /** @param {number | null} value */
  write(value) {
    this.field.value = value === null ? "" : NUMBER_FORMAT.format(value);
    this.range.ariaValueText = this.field.value || this.knob.blank;
  }

  slide() {
    const value = this.knob.stops[this.range.valueAsNumber];
    this.write(value);
    this.listener.move(this.knob.name, value, false);
  }

  takeTyped() {
    if (!this.typing) return;
    this.typing = false;
    this.listener.move(this.knob.name, typedValue(this.field.value), true);
    this.listener.release(0);
  }

  /** @param {number} top The error at the top of the curve's box. */
  drawCurve(top) {
    if (!this.curve) return patch(this.curveBox, "");
    const points = this.curve.map(([stop, error]) => `${stop} ${1 - error / top}`).join("L");
    const last = this.knob.stops.length - 1;
    patch(
      this.curveBox,
      `<svg viewBox="0 0 ${last} 1" preserveAspectRatio="none" aria-hidden="true">
        <path class="area" d="M0 1L${points}V1z"/><path class="edge" d="M${points}"/></svg>`,
    );
  }
}

/**
 * The source judges a typed value, so text that is no number goes to it as it is.
 * @param {string} typed
 * @returns {Value}
 */
function typedValue(typed) {
  const text = typed.trim().slice(0, LONGEST_TEXT);
  if (text === "") return null;
  const hasThousands = /^[1-9]\d{0,2}(,\d{3})+$/.test(text);
  const number = Number(hasThousands ? text.replaceAll(",", "") : text.replace(",", "."));
  return Number.isFinite(number) ? number : text;
}
