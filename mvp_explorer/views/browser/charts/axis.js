// From values to pixels and back, and an axis's ticks.

import { clamp } from "../dom.js";
import { xAxisNames } from "./figure.js";
import { formatted } from "./text.js";
/** @import { Annotation, AxisSpec, Layout } from "./figure.js" */

const FAR_OUTSIDE = 1e5;
const MOST_TICKS = 12;

/**
 * To a tenth of a pixel, which keeps paths short.
 * @param {number} pixels
 */
export function rounded(pixels) {
  return Math.round(clamp(pixels, -FAR_OUTSIDE, FAR_OUTSIDE) * 10) / 10;
}

export class Axis {
  /**
   * @param {AxisSpec} spec
   * @param {number} from The pixel of the plot's edge at the range's start.
   * @param {number} to
   */
  constructor(spec, from, to) {
    const [startShare, endShare] = spec.domain ?? [0, 1];
    this.spec = spec;
    this.start = from + startShare * (to - from);
    this.end = from + endShare * (to - from);
    this.low = spec.range[0];
    this.high = spec.range[1];
    this.log = spec.type === "log";
  }

  /** @param {number} value */
  pixel(value) {
    const share = ((this.log ? Math.log10(value) : value) - this.low) / (this.high - this.low);
    return rounded(this.start + share * (this.end - this.start));
  }

  /** @param {number} pixel */
  value(pixel) {
    return this.low + ((pixel - this.start) / (this.end - this.start)) * (this.high - this.low);
  }

  /**
   * Give or take half a pixel.
   * @param {number} pixel
   */
  holds(pixel) {
    return (pixel - this.start) * (this.end - pixel) >= -Math.abs(this.end - this.start) / 2;
  }

  /**
   * The pixel and the text of each tick.
   * @param {number} gap About how many pixels lie between two.
   */
  ticks(gap) {
    const { tickvals, ticktext, tickformat, ticksuffix = "", visible } = this.spec;
    if (visible === false) return [];
    const ticks = (tickvals ?? this.roundValues(gap)).map((value, index) => ({
      at: this.pixel(value),
      text: ticktext?.[index] ?? formatted(value, tickformat) + ticksuffix,
    }));
    return ticks.filter(({ at }) => this.holds(at));
  }

  /** @param {number} gap */
  roundValues(gap) {
    const count = clamp(Math.abs(this.end - this.start) / gap, 4, this.spec.nticks ?? 9);
    const least = (this.high - this.low) / (count + 1); // so that at least two fit
    const power = 10 ** Math.floor(Math.log10(least));
    const roundStep = power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
    const step = this.log ? Math.max(roundStep, 1) : roundStep;
    const first = Math.ceil(this.low / step);
    const length = Math.min(Math.floor(this.high / step) - first + 1, MOST_TICKS) || 0;
    const values = Array.from({ length }, (_, index) => (first + index) * step);
    return this.log ? values.map((exponent) => 10 ** exponent) : values;
  }
}

/** All axes of a layout. */
export class Axes {
  /** @param {Layout} layout */
  constructor(layout) {
    const { margin, width, height } = layout;
    const right = width - margin.r;
    const bottom = height - margin.b;
    this.y = new Axis(layout.yaxis, bottom, margin.t);
    this.paperX = new Axis({ range: [0, 1] }, margin.l, right);
    this.paperY = new Axis({ range: [0, 1] }, bottom, margin.t);
    /** @type {Record<string, Axis>} By the names that traces use: "x", "x2" and so on. */
    this.xs = {};
    for (const name of xAxisNames(layout)) {
      this.xs[name.replace("axis", "")] = new Axis(layout[name], margin.l, right);
    }
  }

  /**
   * The point of an annotation's anchor, at the middle of its line of text.
   * @param {Annotation} annotation
   */
  anchor({ x, y, xref = "x", yref, yanchor = "middle", xshift = 0, yshift = 0, font }) {
    const lift = { bottom: 0.65, middle: 0, top: -0.65 }[yanchor] * font.size + yshift;
    return {
      x: (this.xs[xref] ?? this.paperX).pixel(x) + xshift,
      y: (yref === "paper" ? this.paperY : this.y).pixel(y) - lift,
    };
  }
}
