// Mounts a board or a deck in Streamlit, and keeps it across reruns.

// Addresses are relative, as a proxy may serve the app under a prefix that the server never sees.
function loadPlotly() {
  return (window.mvpPlotly ??= new Promise((onload, onerror) => {
    const script = document.createElement("script");
    document.head.append(Object.assign(script, { src: "plotly.min.js", onload, onerror }));
  }));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".mvp") ?? element("div", "mvp", parentElement);
  Object.assign(root, { content: JSON.parse(data), pick: setTriggerValue });
  loadPlotly().then(
    () => {
      const onPick = (point, block) => root.pick("picked", { point, block });
      root.view ??= root.content.scenes ? new Deck(root) : new Board(root, onPick);
      root.view.show(root.content);
    },
    () => {
      window.mvpPlotly = undefined;
      root.textContent = "The charts could not be loaded. Is the server still running?";
    },
  );
  return () => setTimeout(() => root.isConnected || root.view?.destroy());
}
