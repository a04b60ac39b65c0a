/** A list of formulas, one to a row, each typeset beside its text. An empty row waits at the end. */

import { el, field } from "../dom";
import { large } from "../maths";
import type { Reading } from "../protocol";
import { faultText } from "./view";

let rowsMade = 0;

export class Formulas {
  readonly element: HTMLElement;
  readonly #rows = el("div");

  constructor(
    private readonly title: string,
    private readonly placeholder: string,
    private readonly edited: () => void,
  ) {
    this.element = el("fieldset", {}, el("legend", {}, title), this.#rows);
  }

  get values(): string[] {
    return this.#filled.map((input) => input.value);
  }

  set values(texts: string[]) {
    this.#rows.replaceChildren(...texts.map((text) => this.#row(text)));
    this.#tidy();
  }

  /** Take from `readings` one for each of the values. */
  annotate(readings: Reading[]): void {
    for (const input of this.#inputs) {
      const reading = input.value.trim() ? readings.shift() : undefined;
      const shown = reading ? ["tex" in reading ? large(reading.tex) : faultText(reading.fault)] : [];
      input.ariaInvalid = String(Boolean(reading && "fault" in reading));
      input.nextElementSibling?.replaceChildren(...shown);
    }
  }

  get #inputs(): HTMLInputElement[] {
    return [...this.#rows.querySelectorAll("input")];
  }

  get #filled(): HTMLInputElement[] {
    return this.#inputs.filter((input) => input.value.trim());
  }

  #row(text: string): HTMLElement {
    const id = `reading-${rowsMade++}`;
    const input = field({ "aria-describedby": id, enterkeyhint: "next" });
    const row = el("div", { class: "row" }, input, el("div", { id, class: "reading" }));
    input.value = text;
    input.addEventListener("input", () => this.#changed());
    input.addEventListener("paste", (event) => {
      const [first, ...others] =
        event.clipboardData
          ?.getData("text")
          .trim()
          .split(/\s*[\r\n]\s*/) ?? [];
      if (!others.length) return;
      event.preventDefault();
      input.setRangeText(first ?? "");
      row.after(...others.map((line) => this.#row(line)));
      this.#changed();
    });
    input.addEventListener("keydown", (event) => {
      const inputs = this.#inputs;
      const index = inputs.indexOf(input);
      const isErased = event.key === "Backspace" && !input.value && inputs.length > 1;
      const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key] ?? (isErased ? (index ? -1 : 1) : 0);
      if (!step) return;
      event.preventDefault();
      inputs[index + step]?.focus();
      if (isErased) row.remove();
      this.#tidy();
    });
    return row;
  }

  #changed(): void {
    this.#tidy();
    this.edited();
  }

  #tidy(): void {
    if (this.#inputs.at(-1)?.value !== "") this.#rows.append(this.#row(""));
    this.#inputs.forEach((input, index) => {
      input.ariaLabel = `${this.title} ${index + 1}`;
      input.style.setProperty("--length", String(input.value.length));
      input.placeholder = index ? "another" : this.placeholder;
    });
  }
}
