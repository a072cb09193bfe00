// Mounts the talk in Streamlit, and keeps its place across reruns.

export default function ({ data, parentElement }) {
  const holder = parentElement.querySelector(".holder") ?? document.createElement("div");
  if (holder.markup !== data) {
    holder.deck?.destroy();
    Object.assign(holder, { className: "holder", markup: data, innerHTML: JSON.parse(data) });
    parentElement.append(holder);
    holder.deck = new Deck(holder.firstElementChild);
  }
  return () => setTimeout(() => holder.isConnected || holder.deck.destroy());
}
