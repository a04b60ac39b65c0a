import { el, field, opener } from "../dom";
import type { Engine } from "../engine";
import { PROBLEMS } from "../examples";
import { base64 } from "../keeping";
import type { Problem } from "../protocol";
import { Formulas } from "./formulas";
import { WrittenView } from "./written";

const TABLES = {
  "": "None",
  SULT: "Standard Ultimate Life Table",
  SSSM: "Standard Select Survival Model",
  ILT: "Illustrative Life Table",
};

export class Solve extends WrittenView<Problem> {
  readonly #given = new Formulas("Given", "q70 = 0.04, or UDD", () => this.edited());
  readonly #find = new Formulas("Find", "10p30", () => this.edited());
  readonly #table = el("select", { "aria-label": "Life table" });
  readonly #options = field({
    "aria-label": "Choices from the file",
    placeholder: "--where Year=2019 --column qx",
  });
  #data = "";
  protected readonly lists = [this.#given, this.#find];
  protected readonly wanted = "Type a quantity to find.";

  constructor(engine: Engine) {
    super("solve", engine, PROBLEMS);
    const open = opener("Open a table", 20, (name, bytes) => {
      if (!bytes.length) throw new Error("it is empty");
      this.#choose(name, base64(bytes), "");
      this.edited();
    });
    this.#table.addEventListener("change", () => {
      this.#options.hidden = !this.#isFile;
      this.edited();
    });
    this.#options.addEventListener("input", () => this.edited());
    this.form.append(
      this.#given.element,
      this.#find.element,
      el(
        "fieldset",
        {},
        el("legend", {}, "Life table"),
        el("div", { class: "choice" }, this.#table, open),
        this.#options,
      ),
      el(
        "p",
        { class: "advice" },
        "Write LaTeX, or as you would say it: 10p30, 5|5q55, q[60]+5, mu(x) = A + B*c^x.",
      ),
    );
  }

  get #isFile(): boolean {
    return this.#table.selectedIndex >= Object.keys(TABLES).length;
  }

  #choose(table: string, data: string, options: string): void {
    const choices = [...Object.entries(TABLES), ...(data ? [[table, table] as const] : [])];
    this.#table.replaceChildren(...choices.map(([value, title]) => el("option", { value }, title)));
    this.#table.selectedIndex = Math.max(
      0,
      choices.findLastIndex(([value]) => value === table),
    );
    this.#data = data;
    this.#options.value = options;
    this.#options.hidden = !data;
  }

  protected read(): Problem {
    const [data, options] = this.#isFile ? [this.#data, this.#options.value] : ["", ""];
    return { given: this.#given.values, find: this.#find.values, table: this.#table.value, data, options };
  }

  protected write(work: Problem): void {
    this.#given.values = work.given;
    this.#find.values = work.find;
    this.#choose(work.table, work.data, work.options);
  }

  protected ask(work: Problem, signal: AbortSignal) {
    return this.engine.ask("solve", work, signal);
  }
}
