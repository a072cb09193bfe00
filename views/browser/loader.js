// What Streamlit runs for each component. It sends this with every element of every rerun, so the
// real code comes once, from our own route.

// Relative to the page as it was loaded: a proxy may serve it under a prefix that the server never sees.
const page = performance.getEntriesByType("navigation")[0]?.name ?? location.href;
const { mount } = await import(new URL("mvp-explorer.js", page).href);

export default mount;
