// Explore or Learn as a file of its own. The address's fragment holds the knobs' values.

import { Page, typefaceLoaded } from "./live/page.js";
import { PictureTable } from "./live/picture_table.js";
/** @import { Values } from "./live/picture_table.js" */

const root = /** @type {HTMLElement} */ (document.getElementById("page"));

/** @param {Values} values */
function fragmentOf(values) {
  const pairs = Object.entries(values).map(([name, value]) => [name, String(value)]);
  return `#${new URLSearchParams(pairs)}`;
}

/**
 * A link to the server's page has them in its query, so that works too.
 * @returns {Values}
 */
function valuesInAddress() {
  const pairs = [...new URLSearchParams(location.hash.slice(1) || location.search)];
  return Object.fromEntries(pairs.map(([name, text]) => [name, parsed(text)]));
}

/** @param {string} text */
function parsed(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** @param {PictureTable} table */
function show(table) {
  root.replaceChildren();
  const page = new Page(root, table);
  function showAddress() {
    table.shown = table.nearest(valuesInAddress());
    page.show({ boards: table.boards(table.shown) });
  }
  showAddress();
  addEventListener("hashchange", showAddress);
  // In a frame, Back belongs to the page around it.
  if (window === top) table.onChange = () => writeAddress(table);
}

/** @param {PictureTable} table */
function writeAddress({ shown }) {
  const fragment = fragmentOf(shown.values);
  if (fragment === location.hash) return;
  if (shown.passing) history.replaceState(null, "", fragment);
  else history.pushState(null, "", fragment);
}

const packed = document.getElementById("pictures")?.textContent ?? "";
try {
  const [table] = await Promise.all([PictureTable.unpack(packed), typefaceLoaded()]);
  show(table);
} catch (error) {
  root.textContent = "These pictures cannot be read. The file is damaged, or the browser too old.";
  console.error(error);
}
