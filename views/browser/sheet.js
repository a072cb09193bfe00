// Shows the server's drawing, and tells the server what is clicked.

const PAUSE_MS = 1400; // before a sheet's own next action
const AIM_STEP = 0.05;

class Sheet {
  constructor(root) {
    Object.assign(this, { root, waiting: [], count: Date.now(), aim: 0.5 });
    root.onclick = (event) => this.click(event);
    root.onpointermove = (event) => {
      const pad = event.target.closest("[data-pad]");
      if (pad) this.aimAt(pad, heightIn(pad, event));
    };
    this.keys = (event) => this.press(event);
    addEventListener("keydown", this.keys);
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => this.measureTop()));
    this.observer.observe(root);
  }

  measureTop() {
    const scrolled = document.querySelector("[data-testid=stMain]")?.scrollTop ?? 0;
    const top = this.root.getBoundingClientRect().top + scrolled;
    this.root.style.setProperty("--top", `${Math.round(top)}px`);
  }

  show(data) {
    if (data === this.data) return;
    this.data = data;
    const { sheet, handled } = JSON.parse(data);
    this.waiting = this.waiting.filter(([number]) => number > handled);
    this.root.classList.toggle("fills", sheet.fills);
    this.halt();
    if (sheet.lead_in.length) this.root.firstChild?.scrollIntoView({ block: "center" });
    const film = [...sheet.lead_in, sheet.html];
    const began = performance.now();
    const step = () => {
      // The clock sets the frame, so a slow machine skips frames instead of dragging on.
      const done = (performance.now() - began) / (1000 * sheet.seconds || 1);
      const frame = Math.min(Math.floor(done * film.length), film.length - 1);
      this.draw(film[frame]);
      this.root.dataset.playing = frame < film.length - 1;
      if (frame < film.length - 1) this.request = requestAnimationFrame(step);
      else if (sheet.then) this.timer = setTimeout(() => this.send(sheet.then), PAUSE_MS);
    };
    step();
  }

  // Only what differs is replaced, so that a button keeps its focus and a press in progress.
  draw(html) {
    if (html === this.html) return;
    const fresh = document.createElement("div");
    fresh.innerHTML = this.html = html; // escaped by the server
    mend(this.root, fresh);
  }

  // Every action is sent until the server has handled it, so quick clicks are never lost.
  send(action) {
    clearTimeout(this.timer);
    this.waiting.push([++this.count, action]);
    this.report("actions", [...this.waiting]);
  }

  click(event) {
    const { action, pad } = event.target.closest("[data-action], [data-pad]")?.dataset ?? {};
    if (action) this.send(action);
    if (pad) this.send(`${pad}:${heightIn(event.target.closest("[data-pad]"), event).toFixed(2)}`);
  }

  press(event) {
    const [target] = event.composedPath();
    if (event.altKey || event.ctrlKey || event.metaKey || target.matches?.("input, textarea")) return;
    const step = { ArrowUp: AIM_STEP, ArrowDown: -AIM_STEP }[event.key];
    const pad = target.dataset?.pad;
    const shortcut = this.root.querySelector(`[aria-keyshortcuts="${CSS.escape(event.key)}"]`);
    if (pad && step) this.aimAt(target, this.aim + step);
    else if (pad && event.key === "Enter") this.send(`${pad}:${this.aim.toFixed(2)}`);
    else if (shortcut) shortcut.click();
    else return;
    event.preventDefault();
  }

  aimAt(pad, height) {
    this.aim = Math.min(Math.max(height, 0), 1);
    this.root.style.setProperty("--aim", `${100 * this.aim}%`);
    this.root.style.setProperty("--aim-text", `"${this.aim.toFixed(2)}"`);
    pad.setAttribute("aria-valuenow", this.aim.toFixed(2));
  }

  halt() {
    cancelAnimationFrame(this.request);
    clearTimeout(this.timer);
  }

  destroy() {
    this.halt();
    this.observer.disconnect();
    removeEventListener("keydown", this.keys);
  }
}

function heightIn(pad, { clientY }) {
  const { bottom, height } = pad.getBoundingClientRect();
  return Math.min(Math.max((bottom - clientY) / height, 0), 1);
}

function mend(old, fresh) {
  const wanted = [...fresh.childNodes];
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
  wanted.forEach((node, index) => {
    const there = old.childNodes[index];
    if (!there) old.append(node);
    else if (there.isEqualNode(node)) return;
    else if (!node.tagName || there.tagName !== node.tagName) there.replaceWith(node);
    else {
      for (const name of there.getAttributeNames()) node.hasAttribute(name) || there.removeAttribute(name);
      for (const { name, value } of node.attributes) there.setAttribute(name, value);
      mend(there, node);
    }
  });
}

export default function ({ data, parentElement, setStateValue }) {
  let root = parentElement.querySelector(".sheet");
  if (!root) {
    root = Object.assign(document.createElement("div"), { className: "sheet" });
    parentElement.append(root);
    root.view = new Sheet(root);
  }
  root.view.report = setStateValue;
  root.view.show(data);
  return () => setTimeout(() => root.isConnected || root.view.destroy());
}
