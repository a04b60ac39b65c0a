import { announce, button, el, opener, save } from "../dom";
import type { Engine } from "../engine";
import { NOTES } from "../examples";
import { GLYPHS, PROBLEMS, tally } from "../outcomes";
import type { Checked, Fix, Mark, Notes } from "../protocol";
import { card } from "./card";
import { Editor } from "./editor";
import { Pages } from "./pages";
import { pause, View } from "./view";

const PAUSE = 120; // milliseconds

/** The text of a file, decoded as the command line does. Of a notebook, it is the Markdown cells. */
function opened(name: string, bytes: Uint8Array): Notes {
  const order = { 255: "utf-16le", 254: "utf-16be" }[bytes[0] ?? 0];
  let text: string;
  try {
    text = new TextDecoder(order ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder("windows-1252").decode(bytes);
  }
  if (text.includes("\0") || text.startsWith("%PDF"))
    throw new Error("it is not LaTeX, Markdown or a notebook");
  if (!/\.ipynb$/i.test(name)) return { name, text };
  const cells: { cell_type: string; source: string | string[] }[] = JSON.parse(text).cells ?? [];
  const sources = cells
    .filter((cell) => cell.cell_type === "markdown")
    .map((cell) => [cell.source].flat().join(""));
  return { name: name.replace(/\w+$/, "md"), text: sources.join("\n\n") };
}

function dress(sign: HTMLElement, mark: Mark): void {
  const ariaLabel = `${mark.label}, line ${mark.line}`;
  if (sign.ariaLabel === ariaLabel) return;
  sign.classList.remove(...Object.keys(GLYPHS));
  sign.classList.add("sign", mark.outcome);
  sign.dataset.glyph = GLYPHS[mark.outcome];
  Object.assign(sign, { role: "button", tabIndex: 0, ariaLabel, ariaExpanded: "false", title: mark.label });
}

export class Check extends View<Notes> {
  readonly #editor = new Editor(() => {
    this.#close();
    this.edited();
  });
  readonly #next = button("Next problem", () => this.#openNext(true), { class: "quiet" });
  readonly #pages = new Pages();
  #name = "";
  #shown: { notes: Notes; marks: Mark[] } = { notes: { name: "", text: "" }, marks: [] };
  #open: { mark: Mark; sign: HTMLElement; card: HTMLElement; proving: AbortController } | null = null;

  constructor(engine: Engine) {
    super("check", engine, NOTES);
    const open = opener("Open", 10, (name, bytes) => {
      this.write(opened(name, bytes));
      this.present([], [], "");
      this.edited(true);
    });
    const extension = () => (/\\(documentclass|(sub)*section)/.test(this.#editor.text) ? "tex" : "md");
    this.tools.append(
      open,
      button("Save", () => save(this.#name || `notes.${extension()}`, this.#editor.text)),
    );
    this.form.append(this.#editor.element);
    this.paper.addEventListener("click", (event) => this.#pressed(event));
    this.paper.addEventListener(
      "keydown",
      (event) => ["Enter", " "].includes(event.key) && this.#pressed(event),
    );
  }

  protected read(): Notes {
    return { name: this.#name, text: this.#editor.text };
  }

  protected write(work: Notes): void {
    this.#close();
    this.#name = work.name;
    this.#editor.text = work.text;
  }

  protected async run(notes: Notes, signal: AbortSignal, isFresh: boolean): Promise<void> {
    if (!isFresh) await pause(PAUSE, signal);
    const show = (checked: Checked) => this.#show(notes, checked);
    show(await this.engine.ask("check", notes, signal, show));
    if (isFresh && !this.#open) this.#openNext(false);
  }

  #show(notes: Notes, { blocks, marks, notes: remarks, latex }: Checked): void {
    const open = this.#open?.mark;
    const hadFocus = this.#open?.card.contains(document.activeElement) ?? false;
    const isEdited = notes !== this.#shown.notes;
    this.#close();
    this.#shown = { notes, marks };
    this.#editor.underline(marks, (fix) => this.#apply(fix));
    const outcomes = marks.map((mark) => mark.outcome);
    const summary = marks.length ? tally(outcomes, true) : [latex && "No equations yet"];
    this.present(
      [...summary, outcomes.some((outcome) => PROBLEMS.includes(outcome)) && this.#next],
      [...remarks.map((remark) => el("p", { class: "remark" }, remark)), ...this.#pages.elements(blocks)],
      latex,
    );
    for (const [sign, mark] of this.#signs()) {
      dress(sign, mark);
      if (mark.line === open?.line && mark.column === open.column) this.#openCard(sign, mark, hadFocus);
    }
    if (isEdited) this.#follow();
  }

  /** Keep the step that is being typed in sight. Only the paper scrolls, and so on a phone nothing does. */
  #follow(): void {
    const line = this.#editor.line;
    const sign = line && this.#signs().findLast(([, mark]) => mark.line <= line)?.[0];
    if (!sign) return;
    const [inner, outer] = [sign.getBoundingClientRect(), this.paper.getBoundingClientRect()];
    if (inner.top < outer.top || inner.bottom > outer.bottom) {
      this.paper.scrollTop += inner.top - outer.top - outer.height / 3;
    }
  }

  #signs(): [HTMLElement, Mark][] {
    return [...this.paper.querySelectorAll<HTMLElement>("[data-mark]")].flatMap((sign) => {
      const mark = this.#shown.marks[Number(sign.dataset.mark)];
      return mark ? [[sign, mark] as [HTMLElement, Mark]] : [];
    });
  }

  #pressed(event: Event): void {
    const found = this.#signs().find(([sign]) => sign.contains(event.target as Node));
    if (!found) return;
    event.preventDefault();
    if (this.#open?.sign === found[0]) this.#close();
    else this.#openCard(...found, true);
  }

  #openNext(focus: boolean): void {
    const signs = this.#signs();
    const after = signs.findIndex(([sign]) => sign === this.#open?.sign) + 1;
    const next = [...signs.slice(after), ...signs].find(([, mark]) => PROBLEMS.includes(mark.outcome));
    if (next) this.#openCard(...next, focus);
  }

  #openCard(sign: HTMLElement, mark: Mark, focus: boolean): void {
    this.#close();
    const { notes } = this.#shown;
    const proving = new AbortController();
    const element = card(mark, {
      apply: (fix) => this.#apply(fix),
      locate: () => this.#isCurrent && this.#editor.select(mark),
      prove: () =>
        this.engine.ask("prove", { ...notes, line: mark.line, column: mark.column }, proving.signal),
      close: () => {
        this.#close();
        sign.focus();
      },
    });
    (sign.closest(".display") ?? sign.closest(".paper > *"))?.after(element);
    sign.ariaExpanded = "true";
    this.#open = { mark, sign, card: element, proving };
    if (focus) {
      element.focus({ preventScroll: true });
      element.scrollIntoView({ block: "nearest" });
    }
  }

  #close(): void {
    if (!this.#open) return;
    this.#open.card.remove();
    this.#open.sign.ariaExpanded = "false";
    this.#open.proving.abort();
    this.#open = null;
  }

  /** The offsets in a mark hold only for the text that was checked. */
  get #isCurrent(): boolean {
    return this.#shown.notes.text === this.#editor.text;
  }

  #apply(fix: Fix): void {
    if (this.#isCurrent) this.#editor.apply(fix);
    else announce("The notes have changed since this step was checked. Try again once the check is done.");
  }
}
