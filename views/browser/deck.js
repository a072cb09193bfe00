// Scenes that turn in the browser alone, by buttons, arrow keys or a clicker.

const TURNS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

class Deck {
  constructor(root) {
    root.classList.add("deck");
    this.board = new Board(element("div", "", root));
    const foot = element("footer", "", root);
    const notes = element("details", "", foot);
    element("summary", "", notes, "Presenter’s notes");
    this.notes = element("p", "", notes);
    const controls = element("nav", "", foot);
    if (document.fullscreenEnabled) {
      button(controls, "Full screen", "Full screen", () =>
        document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen(),
      );
    }
    this.back = button(controls, "← Back", "Previous scene", () => this.turnTo(this.scene - 1));
    this.counter = element("span", "counter", controls);
    this.next = button(controls, "Next →", "Next scene", () => this.turnTo(this.scene + 1));
    Object.assign(this, { root, scene: 0 });
    // After a drag the arrow keys must turn the page again, not nudge the slider.
    this.board.slider.onpointerup = () => this.board.slider.blur();
    this.onKey = (event) => {
      const typing = event.target.matches("input, textarea") && event.key.startsWith("Arrow");
      if (!TURNS[event.key] || typing || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      event.stopPropagation();
      this.turnTo(this.scene + TURNS[event.key]);
    };
    document.addEventListener("keydown", this.onKey, true);
  }

  show({ scenes }) {
    this.scenes = scenes;
    return this.turnTo(this.scene);
  }

  turnTo(scene) {
    const last = this.scenes.length - 1;
    this.scene = Math.min(Math.max(scene, 0), last);
    this.counter.textContent = `${this.scene + 1} / ${last + 1}`;
    this.back.disabled = this.scene === 0;
    this.next.disabled = this.scene === last;
    this.notes.textContent = this.scenes[this.scene].notes;
    return this.board.show(this.scenes[this.scene].board);
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey, true);
    this.board.destroy();
  }
}
