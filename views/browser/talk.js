// Turns the talk's scenes by buttons, keys or a clicker. All that it shows is in the markup already.

const KEYS = {
  ArrowRight: "next", ArrowDown: "next", PageDown: "next", " ": "next",
  ArrowLeft: "back", ArrowUp: "back", PageUp: "back", Home: "first", End: "last",
  n: "notes", f: "screen", b: "blank", ".": "blank", "+": "more", "=": "more", "-": "less",
};

class Deck {
  constructor(root, scene = 0) {
    this.root = root;
    this.scenes = [...root.querySelectorAll("section")];
    this.slider = root.querySelector("input");
    this.slider.oninput = () => this.showPromise();
    // After a drag or a click, the keys must turn the page again.
    root.onpointerup = () => setTimeout(() => root.querySelector(":focus")?.blur());
    root.onclick = ({ target }) => this.act(target.closest("[data-action]")?.dataset.action);
    this.button("screen").hidden = !document.fullscreenEnabled;
    this.onKey = this.onKey.bind(this);
    document.addEventListener("keydown", this.onKey, true);
    this.turnTo(scene);
  }

  button(action) {
    return this.root.querySelector(`[data-action=${action}]`);
  }

  onKey(event) {
    const [focused] = event.composedPath();
    const action = KEYS[event.key] ?? KEYS[event.key?.toLowerCase()];
    const taken = focused.matches?.("input, textarea")
      ? /^(Arrow|Home|End)/.test(event.key)
      : event.key === " " && focused.matches?.("button, a");
    if (!action || taken || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    this.act(action);
  }

  act(action) {
    const { root, scene, scenes } = this;
    const turns = { next: scene + 1, back: scene - 1, first: 0, last: scenes.length - 1 };
    if (action in turns) this.turnTo(turns[action]);
    else if (action === "blank") root.classList.toggle("blank");
    else if (action === "notes") this.button("notes").ariaPressed = root.classList.toggle("noted");
    else if (action === "screen" && document.fullscreenElement) document.exitFullscreen();
    else if (action === "screen" && document.fullscreenEnabled) root.requestFullscreen();
    else if (action && scenes[scene].contains(this.slider)) {
      this.slider.stepUp(action === "more" ? 1 : -1);
      this.showPromise();
    }
  }

  turnTo(scene) {
    const last = this.scenes.length - 1;
    this.scene = Math.min(Math.max(scene, 0), last);
    this.scenes.forEach((one, index) => one.classList.toggle("current", index === this.scene));
    this.root.classList.remove("blank");
    this.button("back").disabled = this.scene === 0;
    this.button("next").disabled = this.scene === last;
    this.onTurn?.();
  }

  showPromise() {
    for (const part of this.root.querySelectorAll("[data-stop]")) {
      part.classList.toggle("chosen", part.dataset.stop === this.slider.value);
    }
  }

  // A clicker's start button sends F5, and the reload must not lose the place.
  followAddress() {
    window.onhashchange = () => this.turnTo((parseInt(location.hash.slice(1)) || 1) - 1);
    window.onhashchange();
    this.onTurn = () => history.replaceState(null, "", `#${this.scene + 1}`);
  }

  destroy() {
    document.removeEventListener("keydown", this.onKey, true);
  }
}
