// A grid of charts and panels, with one player that moves them all through their frames.

class Board {
  constructor(root, onPick = () => {}) {
    root.classList.add("board");
    this.bar = element("div", "player", root);
    this.toggle = button(this.bar, "Play", "Play or pause", () => this.play(!this.playing));
    this.caption = element("span", "caption", this.bar);
    this.slider = Object.assign(element("input", "", this.bar), { type: "range", min: 0 });
    this.slider.oninput = () => {
      this.play(false);
      this.wanted = Number(this.slider.value);
      // Dragging fires faster than charts draw, so only the latest position counts.
      requestAnimationFrame(() => this.wanted !== this.frame && this.seek(this.wanted));
    };
    this.position = element("output", "", this.bar);
    this.grid = element("div", "grid", root);
    Object.assign(this, { root, onPick, cells: new Map(), frame: 0, paints: 0 });
    // Whatever moves the board down its page changes the size of something that holds it.
    this.observer = new ResizeObserver(() => requestAnimationFrame(() => this.measureTop()));
    for (let box = root; box; box = box.parentElement) this.observer.observe(box);
  }

  measureTop() {
    let top = this.root.getBoundingClientRect().top;
    for (let box = this.root; box; box = box.parentElement) top += box.scrollTop;
    this.root.style.setProperty("--top", `${Math.round(top)}px`);
  }

  async show({ blocks, player, fill = [], outdated = false }) {
    this.root.classList.toggle("earlier", outdated);
    this.root.classList.toggle("fill", fill.length > 0);
    const rows = fill.map((share) => (share ? `minmax(min-content, ${share}fr)` : "auto"));
    this.grid.style.setProperty("--fill", rows.join(" "));
    const same = player?.labels.join() === this.player?.labels.join();
    this.player = player;
    this.bar.hidden = !player;
    if (!same) {
      this.play(false);
      this.frame = player?.start ?? 0;
    }
    if (player) {
      this.slider.max = player.labels.length - 1;
      this.slider.setAttribute("aria-label", player.title);
      this.caption.textContent = player.title;
      this.toggle.hidden = !player.seconds;
    }
    for (const [id, cell] of this.cells) {
      if (!blocks.some((block) => block.id === id && !block.data === !cell.chart)) this.drop(id);
    }
    blocks.forEach((block, index) => this.place(block, index));
    if (!this.paints) this.measureTop();
    await this.seek(this.frame);
    this.root.dataset.paints = ++this.paints;
  }

  place(block, index) {
    if (!this.cells.has(block.id)) {
      const box = element("section", "block");
      const head = element("header", "", box);
      const cell = { box, head, title: element("h4", "", head) };
      if (block.data) cell.chart = new Chart(element("span", "tools", head), box, this.onPick);
      else cell.panel = element("div", "panel", box);
      box.onclick = ({ target }) => {
        const pick = target.closest("[data-pick]")?.dataset.pick;
        if (pick) this.onPick(JSON.parse(pick), block.id);
      };
      cell.note = element("p", "note", box);
      box.dataset.block = block.id;
      this.cells.set(block.id, cell);
    }
    const cell = this.cells.get(block.id);
    const source = JSON.stringify(block);
    if (source !== cell.source) Object.assign(cell, { source, block });
    cell.title.textContent = block.title;
    cell.head.hidden = !block.title;
    cell.note.textContent = block.note;
    cell.box.style.setProperty("--columns", block.columns);
    cell.box.style.setProperty("--rows", block.rows);
    const there = this.grid.children[index] ?? null;
    if (there !== cell.box) this.grid.insertBefore(cell.box, there);
  }

  seek(frame) {
    this.frame = this.slider.value = frame;
    this.position.textContent = this.player?.labels[frame] ?? "";
    const cells = [...this.cells.values()];
    for (const cell of cells.filter(({ panel }) => panel)) {
      const html = cell.block.frames?.[frame] ?? cell.block.html; // escaped by the server
      if (html !== cell.html) patch(cell.panel, (cell.html = html));
    }
    return Promise.all(cells.map(({ chart, block }) => chart?.show(block, frame)));
  }

  play(on) {
    this.playing = on;
    this.toggle.textContent = on ? "Pause" : "Play";
    cancelAnimationFrame(this.request);
    if (!on) return;
    const last = this.player.labels.length - 1;
    const from = this.frame >= last ? 0 : this.frame;
    const began = performance.now();
    const step = () => {
      // The clock sets the frame, so a slow machine skips frames instead of dragging on.
      const done = (performance.now() - began) / (1000 * this.player.seconds);
      const frame = Math.min(from + Math.floor(done * last), last);
      if (frame !== this.frame) this.seek(frame);
      if (frame === last) this.play(false);
      else this.request = requestAnimationFrame(step);
    };
    step();
  }

  drop(id) {
    this.cells.get(id).chart?.destroy();
    this.cells.get(id).box.remove();
    this.cells.delete(id);
  }

  destroy() {
    this.observer.disconnect();
    this.play(false);
    for (const id of [...this.cells.keys()]) this.drop(id);
  }
}
