// Keeps labels off each other, in charts and in HTML. Only the browser knows how large they are.

import { clamp } from "./dom.js";

/** @typedef {{ left: number, top: number, right: number, bottom: number }} Box */
/** @typedef {{ x: number, y: number }} Point */

const DISTANCES = [0.2, 1.1, 2.1, 3.3, 4.7, 6.5, 8.5]; // from a dot's edge to its label, in lines of text
const DEGREES = [0, 180, 25, -25, 155, -155, 90, -90, 55, -55, 125, -125]; // the best first
const LINE_STEP = 6; // pixels

/**
 * For labels in one column: moves them as little as needed to lie `gap` apart, between 0 and
 * `most`. They keep their order.
 * @param {number[]} positions
 * @param {number} gap
 * @param {number} most
 */
export function spread(positions, gap, most) {
  const order = [...positions.keys()].sort((a, b) => positions[a] - positions[b]);

  /** @type {(first: number, count: number) => { first: number, count: number }} */
  const stack = (first, count) => ({
    first: Math.max(0, Math.min(first, most - gap * (count - 1))),
    count,
  });

  // Labels that touch form a stack, which settles at the mean of where its labels want to be.
  /** @type {{ first: number, count: number }[]} */
  const stacks = [];
  for (const index of order) {
    let next = stack(positions[index], 1);
    for (let last = stacks.at(-1); last; last = stacks.at(-1)) {
      if (last.first + gap * last.count <= next.first) break;
      stacks.pop();
      const sum = last.first * last.count + (next.first - gap * last.count) * next.count;
      next = stack(sum / (last.count + next.count), last.count + next.count);
    }
    stacks.push(next);
  }
  const places = stacks.flatMap(({ first, count }) =>
    Array.from({ length: count }, (_, index) => first + gap * index),
  );
  return positions.map((_, index) => places[order.indexOf(index)]);
}

/**
 * Spreads the children of each element that has a `data-label-gap`. That gap and their
 * `data-height` are shares of the element's height.
 * @param {Element} root
 */
export function spreadHtmlLabels(root) {
  for (const column of root.querySelectorAll("[data-label-gap]")) {
    const labels = /** @type {HTMLElement[]} */ ([...column.children]);
    const heights = labels.map((label) => Number(label.dataset.height));
    const places = spread(heights, Number(column.getAttribute("data-label-gap")), 1);
    labels.forEach((label, index) => (label.style.bottom = `${100 * places[index]}%`));
  }
}

/**
 * For the labels of scattered dots: each in turn takes the nearest place that is free and inside
 * `area`. Returns the way from each dot to where its label begins, or ends if that is to the left.
 * @param {(Point & { radius: number, width: number })[]} dots Each with the width of its label.
 * @param {number} lineHeight
 * @param {Box} area
 * @param {Box[]} obstacles
 * @returns {Point[]}
 */
export function placeAround(dots, lineHeight, area, obstacles) {
  const dotBoxes = dots.map((dot) => square(dot, dot.radius));
  /** @type {Box[]} */
  const placed = [];
  return dots.map((dot, index) => {
    const others = [...dotBoxes.filter((_, other) => other !== index), ...placed];
    const places = DISTANCES.flatMap((distance) =>
      DEGREES.map((degrees) => place(dot, dot.radius + distance * lineHeight, degrees, lineHeight)),
    );
    const costs = places.map(({ label, line }) => {
      const outside = sharedArea(label, label) - sharedArea(label, area);
      const overlap = clash([label], [dotBoxes[index], ...obstacles]);
      return Math.round(outside + overlap + clash([label, ...line], others));
    });
    const best = places[costs.indexOf(Math.min(...costs))];
    placed.push(best.label, ...best.line);
    return best.way;
  });
}

/**
 * One place for a dot's label: the way to it, its box, and small boxes along the line to it.
 * @param {Point & { radius: number, width: number }} dot
 * @param {number} distance
 * @param {number} degrees
 * @param {number} lineHeight
 */
function place(dot, distance, degrees, lineHeight) {
  const angle = (degrees * Math.PI) / 180;
  const way = {
    x: Math.round(distance * Math.cos(angle)),
    y: -Math.round(distance * Math.sin(angle)),
  };
  const left = dot.x + way.x - (way.x < 0 ? dot.width : 0);
  const top = dot.y + way.y - lineHeight / 2;
  const line = [];
  for (let along = dot.radius + LINE_STEP; along < distance; along += LINE_STEP) {
    const share = along / distance;
    line.push(square({ x: dot.x + share * way.x, y: dot.y + share * way.y }, 1));
  }
  return { way, label: { left, top, right: left + dot.width, bottom: top + lineHeight }, line };
}

/**
 * @param {Box[]} boxes
 * @param {Box[]} others
 */
function clash(boxes, others) {
  let area = 0;
  for (const box of boxes) for (const other of others) area += sharedArea(box, other);
  return area;
}

/**
 * @param {Point} centre
 * @param {number} radius
 * @returns {Box}
 */
function square({ x, y }, radius) {
  return { left: x - radius, top: y - radius, right: x + radius, bottom: y + radius };
}

/**
 * @param {Box} a
 * @param {Box} b
 */
function sharedArea(a, b) {
  const width = clamp(b.right, a.left, a.right) - clamp(b.left, a.left, a.right);
  const height = clamp(b.bottom, a.top, a.bottom) - clamp(b.top, a.top, a.bottom);
  return width * height;
}
