import { el, field } from "../dom";
import type { Engine } from "../engine";
import { LAWS } from "../examples";
import type { Law } from "../protocol";
import { Formulas } from "./formulas";
import { WrittenView } from "./written";

export class Derive extends WrittenView<Law> {
  readonly #model = new Formulas("Law", "mu(x) = 0.0003*1.07^x", () => this.edited());
  readonly #age = field({ "aria-label": "Age", placeholder: "any age x", inputmode: "decimal" });
  protected readonly lists = [this.#model];
  protected readonly wanted = "Type a law of mortality.";

  constructor(engine: Engine) {
    super("derive", engine, LAWS);
    this.#age.addEventListener("input", () => this.edited());
    const advice =
      "Give S, F, f, ℓ or μ, or a name such as Makeham. Further rows hold ranges, values and other decrements.";
    this.form.append(
      this.#model.element,
      el("fieldset", {}, el("legend", {}, "Age"), el("div", { class: "row" }, this.#age)),
      el("p", { class: "advice" }, advice),
    );
  }

  protected read(): Law {
    return { model: this.#model.values, age: this.#age.value };
  }

  protected write(work: Law): void {
    this.#model.values = work.model;
    this.#age.value = work.age;
  }

  protected ask(work: Law, signal: AbortSignal) {
    return this.engine.ask("derive", work, signal);
  }
}
