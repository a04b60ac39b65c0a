/** What the three views share: examples, work that is kept, a job that can be stopped, and its result. */

import { announce, arrange, button, type Child, copy, el, save } from "../dom";
import { type Engine, Refusal } from "../engine";
import type { Examples } from "../examples";
import { Drafts, isSame, packed, store, stored, unpacked, type Work } from "../keeping";
import type { Fault } from "../protocol";

const LONGEST_LINK = 100_000; // characters

/** The text of a fault, with the characters that caused it marked. */
export function faultText({ message, hint, text, span }: Fault): HTMLElement {
  const excerpt =
    text &&
    span &&
    el(
      "code",
      {},
      text.slice(Math.max(0, span.from - 60), span.from),
      el("mark", {}, text.slice(span.from, span.to) || " "),
      text.slice(span.to, span.to + 60),
    );
  return el(
    "div",
    { class: "fault" },
    el("p", {}, message),
    excerpt,
    hint && el("p", { class: "hint" }, hint),
  );
}

export abstract class View<W extends Work> {
  readonly element: HTMLElement;
  protected readonly tools = el("div", { class: "bar" });
  protected readonly form = el("div", { class: "form" });
  protected readonly paper = el("div", { class: "paper" });
  readonly #summary = el("div", { class: "summary", role: "status" });
  readonly #activity = el("div", { class: "activity" });
  readonly #menu = el("select", { "aria-label": "Examples" });
  readonly #exports: HTMLButtonElement[];
  readonly #opening: W;
  readonly #drafts: Drafts<W>;
  #work: W;
  #job = new AbortController();
  #latex = "";
  #isOpen = false;
  #isCurrent = false;

  constructor(
    readonly name: string,
    protected readonly engine: Engine,
    private readonly examples: Examples<W>,
  ) {
    this.#opening = Object.values(examples)[0] as W;
    this.#work = this.#opening;
    this.#drafts = new Drafts(name, this.#opening);
    this.#exports = [
      button("Copy LaTeX", () => copy(this.#latex, "The LaTeX")),
      button("Save LaTeX", () => save(`symlife-${name}.tex`, this.#latex)),
    ];
    this.#menu.addEventListener("change", () => {
      const work = this.#choices[this.#menu.value];
      if (work) this.#load(work);
    });
    this.tools.append(this.#menu);
    const actions = el(
      "div",
      { class: "bar foot" },
      ...this.#exports,
      button("Copy link", () => this.#share()),
    );
    this.element = el(
      "section",
      { class: `view ${name}`, hidden: "", "aria-label": name },
      el("div", { class: "pane input" }, this.tools, this.form),
      el(
        "div",
        { class: "pane output" },
        el("div", { class: "bar" }, this.#summary, this.#activity),
        this.paper,
        actions,
      ),
    );
  }

  protected abstract read(): W;
  protected abstract write(work: W): void;
  /** Work the result out and show it. `isFresh` says that the work was just opened, and not typed. */
  protected abstract run(work: W, signal: AbortSignal, isFresh: boolean): Promise<void>;

  async show(link: string): Promise<void> {
    this.element.hidden = false;
    if (link) {
      try {
        return this.#load(await unpacked(link, this.#opening));
      } catch {
        announce("This link is damaged. It may have been cut short.");
      }
    }
    if (!this.#isOpen) this.#load(stored(this.name, this.#opening) ?? this.#opening);
    else if (!this.#isCurrent) void this.#start(false);
  }

  hide(): void {
    this.element.hidden = true;
    this.#job.abort();
  }

  protected edited(isFresh = false): void {
    const work = this.read();
    if (![store(this.name, work), this.#drafts.keep(work, isFresh ? null : this.#work)].every(Boolean)) {
      announce("This browser has no room to keep your work, so it will not survive a reload.");
    }
    this.#list(work);
    void this.#start(isFresh);
  }

  protected present(summary: Child[], content: Node[], latex: string): void {
    this.#summary.replaceChildren(el("div", {}, ...summary));
    arrange(this.paper, content);
    this.#latex = latex;
  }

  #load(work: W): void {
    this.#isOpen = true;
    this.write(work);
    store(this.name, work);
    this.#list(work);
    this.present([], [], "");
    this.paper.scrollTop = 0;
    void this.#start(true);
  }

  get #choices(): Examples<W> {
    const own = this.#drafts.all.map((draft, index) => [
      index ? `My earlier work ${index}` : "My own work",
      draft,
    ]);
    return { ...Object.fromEntries(own), ...this.examples };
  }

  #list(work: W): void {
    const choices = Object.entries(this.#choices);
    this.#work = work;
    this.#menu.replaceChildren(
      el("option", { value: "", disabled: "", hidden: "" }, "Examples"),
      ...choices.map(([title]) => el("option", {}, title)),
    );
    this.#menu.value = choices.find(([, other]) => isSame(work, other))?.[0] ?? "";
  }

  async #start(isFresh: boolean): Promise<void> {
    this.#job.abort();
    this.#job = new AbortController();
    const { signal } = this.#job;
    this.#become(
      "working",
      el("span", { class: "spinner" }),
      "Working",
      button("Stop", () => this.#stop()),
    );
    try {
      await this.run(this.read(), signal, isFresh);
      signal.throwIfAborted();
      this.#become("done");
    } catch (error) {
      if (signal.aborted) return;
      const fault = error instanceof Refusal && error.fault;
      this.present(
        [],
        [faultText(fault || { message: (error as Error).message, hint: "", text: "", span: null })],
        "",
      );
      this.#become("failed", !fault && button("Try again", () => this.#start(false)));
    }
  }

  #stop(): void {
    this.#job.abort();
    const again = button("Run again", () => this.#start(false));
    this.#become("stopped", "Stopped", again);
    again.focus();
  }

  #become(state: "working" | "done" | "failed" | "stopped", ...activity: Child[]): void {
    this.element.dataset.state = state;
    this.#isCurrent = state !== "working";
    this.#activity.replaceChildren(el("div", {}, ...activity));
    this.#summary.ariaBusy = String(state === "working");
    for (const action of this.#exports) action.disabled = state !== "done" || !this.#latex;
  }

  async #share(): Promise<void> {
    const link = new URL(`#${this.name}/${await packed(this.read())}`, location.href).href;
    if (link.length > LONGEST_LINK) announce("This is too long for a link. Send the file instead.");
    else await copy(link, "The link");
  }
}

/** Wait for a pause in the typing. */
export function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    setTimeout(() => (signal.aborted ? reject(signal.reason) : resolve()), milliseconds);
  });
}
