// Sliders that report while they move, each on a small curve of what it will do.

const KEY_PAUSE_MS = 350; // arrow keys move a knob in many steps, and Streamlit hears of the last

class Knob {
  constructor(parent, owner, { name, title, about }) {
    Object.assign(this, { name, owner, box: element("div", "knob", parent) });
    this.box.title = about;
    element("span", "name", this.box, title);
    this.field = Object.assign(element("input", "", this.box), { inputMode: "decimal" });
    this.field.setAttribute("aria-label", title);
    this.curve = element("div", "curve", this.box);
    this.slider = Object.assign(element("input", "", this.box), { type: "range", min: 0 });
    this.slider.setAttribute("aria-label", title);
    this.slider.oninput = () => this.slide();
    this.slider.onkeydown = () => (this.keyed = true);
    this.slider.addEventListener("pointerdown", () => (this.keyed = false));
    // A drag that ends where it began fires no change.
    this.slider.onchange = this.slider.onpointerup = this.slider.onpointercancel = () =>
      owner.release(this.keyed ? KEY_PAUSE_MS : 0);
    this.slider.onblur = () => owner.release(0);
    this.field.onchange = () => this.typed();
    this.field.addEventListener("input", () => (this.typing = true));
    this.field.addEventListener("blur", () => (this.typing = false));
  }

  show(spec) {
    this.spec = spec;
    this.slider.max = spec.stops.length - 1;
    this.slider.value = spec.stop;
    this.field.placeholder = spec.blank;
    this.box.classList.toggle("unused", !spec.used);
    if (!this.typing) this.write(spec.value);
  }

  write(value) {
    this.field.value = value?.toLocaleString("en", { maximumSignificantDigits: 12 }) ?? "";
    this.slider.setAttribute("aria-valuetext", this.field.value || this.spec.blank);
  }

  slide() {
    const value = this.spec.stops[this.slider.value];
    this.write(value);
    this.owner.move(this.name, value);
  }

  // The settings judge a typed value, so text that is no number goes to them as it is.
  typed() {
    this.typing = false;
    const text = this.field.value.trim().slice(0, 40);
    const grouped = /^[1-9]\d{0,2}(,\d{3})+$/.test(text);
    const number = Number(grouped ? text.replaceAll(",", "") : text.replace(",", "."));
    this.owner.move(this.name, text === "" ? null : Number.isFinite(number) ? number : text, true);
    this.owner.release(0);
  }

  drawCurve(top) {
    if (!this.errors) return this.curve.replaceChildren();
    const points = this.errors.map(([stop, error]) => `${stop} ${1 - error / top}`).join("L");
    const last = this.spec.stops.length - 1;
    this.curve.innerHTML = `<svg viewBox="0 0 ${last} 1" preserveAspectRatio="none" aria-hidden="true">
      <path class="area" d="M0 1L${points}V1z"/><path class="edge" d="M${points}"/></svg>`;
  }
}

class Knobs {
  constructor(root, live) {
    Object.assign(this, { root, live, knobs: new Map(), list: element("div", "knobs", root) });
    this.note = element("p", "note", root);
    live.onAnswer = ({ slow }) => slow && this.writeNote(true);
  }

  show(content) {
    const { live } = this;
    live.hear(content);
    if (live.ahead(content.heard) && this.content) return;
    this.content = content;
    for (const spec of content.knobs) {
      if (!this.knobs.has(spec.name)) this.knobs.set(spec.name, new Knob(this.list, this, spec));
      const knob = this.knobs.get(spec.name);
      if (spec.subject !== knob.spec?.subject) knob.errors = null;
      knob.show(spec);
    }
    this.drawCurves();
    this.fetchCurves(content);
  }

  move(name, value, typed = false) {
    clearTimeout(this.pause);
    this.live.move(name, value, typed);
  }

  release(delay) {
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      const message = this.live.release();
      if (message) this.root.tell("moved", message);
    }, delay);
  }

  async fetchCurves(content) {
    const wanted = () => this.content === content && this.root.isConnected;
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
    for (const knob of this.knobs.values()) {
      if (knob.errors || !knob.spec.subject) continue;
      const errors = await this.live.curve(knob.name, wanted);
      if (!wanted()) return;
      knob.errors = errors;
      this.drawCurves();
    }
  }

  // On one scale, so that a flat curve means a knob that does little.
  drawCurves() {
    const knobs = [...this.knobs.values()];
    const errors = knobs.flatMap((knob) => knob.errors ?? []).map(([, error]) => error);
    this.top = Math.max(...errors, 0.01);
    for (const knob of knobs) knob.drawCurve(this.top);
    this.writeNote(this.content.slow, errors.length);
  }

  writeNote(slow, drawn) {
    const scale = drawn ? `, 0 to ${Math.ceil(100 * this.top)} points` : "";
    const curves = this.content.curves && `${this.content.curves}${scale}`;
    this.note.textContent = slow ? "This run is slow, so it redraws when you let go." : curves;
  }

  destroy() {}
}
