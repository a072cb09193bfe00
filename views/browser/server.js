// Where the app's own routes are.

/**
 * This code is served beside them, also behind a proxy that adds a prefix.
 * @param {string} path
 */
export function address(path) {
  return new URL(path, import.meta.url).href;
}
