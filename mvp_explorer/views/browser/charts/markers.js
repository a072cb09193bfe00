// The outlines of markers, for the SVG renderer and the legends.

import { rounded } from "./axis.js";

/**
 * The first corner's angle is in turns. The corners' distances from the centre are in radii.
 * @type {Record<string, [corners: number, angle: number, outer: number, inner?: number]>}
 */
const POLYGONS = {
  diamond: [4, 0, 1.3],
  square: [4, 1 / 8, 1.3],
  pentagon: [5, 0, 1.15],
  hexagon: [6, 0, 1.1],
  "triangle-up": [3, 0, 1.35],
  "triangle-right": [3, 1 / 4, 1.35],
  "triangle-down": [3, 1 / 2, 1.35],
  "triangle-left": [3, 3 / 4, 1.35],
  star: [10, 0, 1.55, 0.7],
  hexagram: [12, 0, 1.45, 0.84],
  cross: [8, 0, 1.5, 0.55],
  x: [8, 1 / 8, 1.5, 0.55],
};

/**
 * One SVG path with a marker at each point.
 * @param {{ x: number, y: number }[]} points
 * @param {{ symbol?: string, size?: number, color: string }} marker
 */
export function markerPath(points, { symbol = "circle", size = 6, color }) {
  const shape = outline(symbol.replace("-open", ""), size / 2);
  const path = points.map(({ x, y }) => `M${x} ${y}${shape}`).join("");
  if (symbol.endsWith("-open")) {
    return `<path d="${path}" fill="none" stroke-width="1.5" stroke="${color}"/>`;
  }
  return `<path d="${path}" fill="${color}"/>`;
}

/**
 * Relative to the marker's centre.
 * @param {string} symbol
 * @param {number} radius
 */
function outline(symbol, radius) {
  if (!(symbol in POLYGONS)) {
    const arc = `a${radius} ${radius} 0 1 0`;
    return `m${-radius} 0${arc} ${2 * radius} 0${arc} ${-2 * radius} 0z`;
  }
  const [corners, firstAngle, outer, inner = outer] = POLYGONS[symbol];
  const moves = [];
  let previous = { x: 0, y: 0 };
  for (let index = 0; index < corners; index++) {
    const angle = 2 * Math.PI * (firstAngle + index / corners);
    const reach = radius * (index % 2 ? inner : outer);
    const corner = { x: reach * Math.sin(angle), y: -reach * Math.cos(angle) };
    moves.push(rounded(corner.x - previous.x), rounded(corner.y - previous.y));
    previous = corner;
  }
  return `m${moves.join(" ")}z`;
}
