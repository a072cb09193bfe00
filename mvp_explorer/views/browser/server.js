// Where the app's own routes are.

/** A host that runs the app as a plain Streamlit script has none of them. */
export const host = { hasRoutes: true };

/**
 * Relative to the page as it was loaded: a proxy may add a prefix that the server never sees.
 * @param {string} path
 */
export function address(path) {
  const page = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
  return new URL(path, page).href;
}
