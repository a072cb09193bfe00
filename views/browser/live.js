// The link between the knobs and the boards of one page. While a knob moves, pictures come from
// the server's live route. When it is let go, Streamlit is told, and its answer takes over.

const PATIENCE_MS = 8000;
const RETRY_MS = 700;
const LOST = "The server does not answer, so the picture is for earlier settings.";

// Relative to the page as it was loaded: a proxy may serve it under a prefix that the server never sees.
function address(path) {
  return new URL(path, performance.getEntriesByType("navigation")[0]?.name ?? location.href).href;
}

class Live {
  constructor() {
    Object.assign(this, { boards: new Map(), held: new Map(), moves: {}, told: 0 });
  }

  // From Streamlit: the visit, and the last of our messages that its page has heard.
  hear({ token, heard, follows }) {
    if (token !== this.token) Object.assign(this, { token, told: heard, moves: {}, untold: false });
    Object.assign(this, { heard, follows, told: Math.max(this.told, heard) });
    if (!this.ahead(heard)) {
      this.moves = {};
      this.alert?.remove();
    }
    this.showHeld();
  }

  // Whether the knobs have moved on since Streamlit made something.
  ahead(heard) {
    return this.untold || heard < this.told;
  }

  offer(name, board, content, heard) {
    this.boards.set(name, board);
    this.held.set(name, { content, heard });
    this.showHeld();
  }

  showHeld() {
    for (const [name, { content, heard }] of this.held) {
      if (this.ahead(heard) && this.boards.get(name).paints) continue;
      this.held.delete(name);
      this.boards.get(name).show(content);
      if (!this.ahead(heard)) this.stale(false);
    }
  }

  // A typed value may be refused, so it waits for Streamlit's answer.
  move(name, value, typed) {
    this.moves = { ...this.moves, [name]: value };
    this.untold = true;
    if (this.follows && !typed) this.follow();
    else this.stale(true);
  }

  // The message for Streamlit, if there is news.
  release() {
    if (!this.untold) return null;
    this.untold = false;
    const told = ++this.told;
    clearTimeout(this.watch);
    this.watch = setTimeout(() => this.heard < told && this.checkServer(), PATIENCE_MS);
    return { token: this.token, serial: told, moves: this.moves };
  }

  async checkServer() {
    const { problem } = await this.ask("curve", { knob: "" });
    if (problem === LOST && this.ahead(this.heard)) this.stale(true, LOST);
  }

  // One request is in flight, the newest values win, and the next is computed while this is drawn.
  async follow() {
    if (this.waiting) return;
    const asked = this.moves;
    this.waiting = true;
    const answer = await this.ask("picture", { moves: asked });
    this.waiting = false;
    if (!this.ahead(this.heard)) return;
    if (answer.slow) this.follows = false;
    if (asked !== this.moves && this.follows) this.follow();
    this.stale(!answer.boards || (asked !== this.moves && !this.follows), answer.problem);
    this.onAnswer?.(answer);
    if (!answer.boards) return;
    const shown = Object.entries(answer.boards).map(([name, own]) => this.boards.get(name)?.show(own));
    await Promise.all(shown);
    this.shown = asked;
  }

  async ask(route, question) {
    try {
      const response = await fetch(address(`live/${route}`), {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ token: this.token, ...question }),
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      return await response.json();
    } catch {
      return { problem: LOST };
    }
  }

  // Asks again while the server is busy, for as long as the answer is `wanted`.
  async curve(knob, wanted) {
    while (wanted()) {
      const answer = this.ahead(this.heard) ? { busy: true } : await this.ask("curve", { knob });
      if (!answer.busy) return wanted() ? answer.curve : null;
      await new Promise((resume) => setTimeout(resume, RETRY_MS * (0.5 + Math.random())));
    }
  }

  stale(on, problem = "") {
    for (const board of this.boards.values()) board.root.classList.toggle("outdated", on);
    this.alert ??= Object.assign(element("p", "notice live-alert"), { role: "alert" });
    this.alert.textContent = problem;
    if (problem) document.body.append(this.alert);
    else this.alert.remove();
  }
}
