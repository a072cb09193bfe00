// Mounts a board or a deck in Streamlit, and keeps it across reruns.

function loadPlotly() {
  return (window.mvpPlotly ??= new Promise((onload, onerror) => {
    const script = document.createElement("script");
    document.head.append(Object.assign(script, { src: "/plotly.min.js", onload, onerror }));
  }));
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".mvp") ?? element("div", "mvp", parentElement);
  Object.assign(root, { content: JSON.parse(data), pick: setTriggerValue });
  loadPlotly().then(
    () => {
      const onPick = (point) => root.pick("picked", point);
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
