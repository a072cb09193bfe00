// Mounts a board or the knobs in Streamlit, and keeps it across reruns.

const live = (window.mvpLive ??= new Live());

Chart.loadPlotly = () =>
  (window.mvpPlotly ??= new Promise((onload, failed) => {
    const onerror = () => failed((window.mvpPlotly = undefined));
    const script = document.createElement("script");
    document.head.append(Object.assign(script, { src: address("plotly.min.js"), onload, onerror }));
  }));

function made(root, content) {
  if (content.knobs) return new Knobs(root, live);
  return new Board(root, (point, block) => root.pick("picked", { point, block }));
}

export default function ({ data, parentElement, setStateValue, setTriggerValue }) {
  const root = parentElement.querySelector(".mvp") ?? element("div", "mvp", parentElement);
  const content = JSON.parse(data);
  Object.assign(root, { pick: setTriggerValue, tell: setStateValue });
  root.view ??= made(root, content);
  if (content.place) live.offer(content.place, root.view, content, content.heard);
  else root.view.show(content);
  return () => setTimeout(() => root.isConnected || root.view.destroy());
}
