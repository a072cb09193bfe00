// Turns the talk's scenes by buttons, keys or a clicker. All that it shows is in the markup already,
// so nothing here goes to the server.

import { clamp } from "./dom.js";

/** @type {Record<string, string>} */
const COMMANDS = {
  ArrowRight: "next",
  ArrowDown: "next",
  PageDown: "next",
  " ": "next",
  ArrowLeft: "back",
  ArrowUp: "back",
  PageUp: "back",
  Home: "first",
  End: "last",
  n: "notes",
  f: "screen",
  b: "blank",
  ".": "blank",
  "+": "more",
  "=": "more",
  "-": "less",
};

export class Talk {
  scene = 0;
  listening = new AbortController();

  /** @param {HTMLElement} root */
  constructor(root) {
    const { signal } = this.listening;
    this.root = root;
    this.scenes = [...root.querySelectorAll("section")];
    this.slider = root.querySelector("input"); // unless its scene is dropped
    if (this.slider) {
      this.slider.value = this.slider.defaultValue;
      this.slider.oninput = () => this.showPromise();
    }
    // After a drag or a click, the keys must turn the page again.
    root.onpointerup = () => setTimeout(() => this.dropFocus());
    root.onclick = ({ target }) => {
      const clicked = /** @type {Element} */ (target).closest("[data-command]");
      if (clicked instanceof HTMLElement) this.obey(clicked.dataset.command);
    };
    this.button("screen").hidden = !document.fullscreenEnabled;
    document.addEventListener("keydown", (event) => this.press(event), { capture: true, signal });
    // A clicker's start button sends F5, and the reload must not lose the place.
    addEventListener("hashchange", () => this.turnToAddress(), { signal });
    this.turnToAddress();
  }

  /** @param {string} command */
  button(command) {
    return /** @type {HTMLButtonElement} */ (this.root.querySelector(`[data-command=${command}]`));
  }

  dropFocus() {
    const focused = this.root.querySelector(":focus");
    if (focused instanceof HTMLElement) focused.blur();
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const command = COMMANDS[event.key] ?? COMMANDS[event.key?.toLowerCase()];
    if (!command || event.altKey || event.ctrlKey || event.metaKey) return;
    if (belongsToFocusedControl(event)) return;
    event.preventDefault();
    event.stopPropagation();
    this.obey(command);
  }

  /** @param {string | undefined} command */
  obey(command) {
    switch (command) {
      case "next":
        return this.turnTo(this.scene + 1);
      case "back":
        return this.turnTo(this.scene - 1);
      case "first":
        return this.turnTo(0);
      case "last":
        return this.turnTo(this.scenes.length - 1);
      case "blank":
        return this.root.classList.toggle("blank");
      case "notes":
        return this.toggleNotes();
      case "screen":
        return this.toggleFullScreen();
      case "more":
        return this.movePromise(1);
      case "less":
        return this.movePromise(-1);
    }
  }

  /** @param {number} scene */
  turnTo(scene) {
    const last = this.scenes.length - 1;
    this.scene = clamp(scene, 0, last);
    this.scenes.forEach((each, index) => each.classList.toggle("current", index === this.scene));
    this.root.classList.remove("blank");
    this.button("back").disabled = this.scene === 0;
    this.button("next").disabled = this.scene === last;
    // By its name, since the presenter can add and drop the scenes before it.
    const fragment = this.scene ? `#${this.scenes[this.scene].dataset.scene}` : "";
    const address = location.href.split("#")[0] + fragment;
    if (address !== location.href) history.replaceState(history.state, "", address);
  }

  toggleNotes() {
    this.button("notes").ariaPressed = String(this.root.classList.toggle("noted"));
  }

  toggleFullScreen() {
    if (document.fullscreenElement) document.exitFullscreen();
    else if (document.fullscreenEnabled) this.root.requestFullscreen();
  }

  /** @param {number} steps */
  movePromise(steps) {
    if (!this.slider || !this.scenes[this.scene].contains(this.slider)) return;
    this.slider.stepUp(steps);
    this.showPromise();
  }

  showPromise() {
    for (const part of this.root.querySelectorAll("[data-stop]")) {
      part.classList.toggle("chosen", part.getAttribute("data-stop") === this.slider?.value);
    }
  }

  turnToAddress() {
    const name = location.hash.slice(1);
    const named = this.scenes.findIndex((scene) => scene.dataset.scene === name);
    this.turnTo(named < 0 ? (parseInt(name) || 1) - 1 : named);
  }

  destroy() {
    this.listening.abort();
  }
}

/** @param {KeyboardEvent} event */
function belongsToFocusedControl({ target, key }) {
  if (!(target instanceof Element)) return false;
  if (target.matches("input[type=range]")) return /^(Arrow|Home|End)/.test(key);
  if (target.matches("input, textarea")) return true;
  return key === " " && target.matches("button, a");
}
