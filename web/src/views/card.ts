/** All that is known of one step: how it was read, why it has its verdict, and what can be done about it. */

import { block, prose } from "../blocks";
import { button, el } from "../dom";
import { badge } from "../outcomes";
import type { Block, Fix, Mark } from "../protocol";

export type CardActions = {
  apply(fix: Fix): void;
  locate(): void;
  prove(): Promise<Block[]>;
  close(): void;
};

const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

function proof(prove: CardActions["prove"]): HTMLElement {
  const lines = el("div", {}, "Writing it out…");
  const details = el("details", {}, el("summary", {}, "The proof, line by line"), lines);
  const write = async () => {
    const blocks = await prove().catch(() => []);
    lines.replaceChildren(...(blocks.length ? blocks.map(block) : ["It has no further lines to show."]));
  };
  details.addEventListener("toggle", write, { once: true });
  return details;
}

export function card(mark: Mark, actions: CardActions): HTMLElement {
  const facts = [...(mark.reading.length ? [["read as", mark.reading] as const] : []), ...mark.details];
  const fixes = mark.fixes.map((fix, index) =>
    button(el("span", {}, ...prose(fix.title)), () => actions.apply(fix), {
      class: index === 0 && fix.kind !== "ignore" ? "primary" : "",
    }),
  );
  const element = el(
    "aside",
    { class: `card ${mark.outcome}`, tabindex: -1, "aria-label": `${mark.label}, line ${mark.line}` },
    el(
      "header",
      {},
      badge(mark.outcome, capital(mark.label)),
      el("span", { class: "why" }, ...prose(mark.reason)),
      mark.to > mark.from && button(`line ${mark.line}`, actions.locate, { class: "quiet" }),
      button("×", actions.close, { class: "quiet", "aria-label": "Close" }),
    ),
    facts.length > 0 &&
      el(
        "dl",
        {},
        ...facts.flatMap(([name, text]) => [el("dt", {}, capital(name)), el("dd", {}, ...prose(text))]),
      ),
    mark.provable && proof(actions.prove),
    fixes.length > 0 && el("footer", {}, ...fixes),
  );
  element.addEventListener("keydown", (event) => event.key === "Escape" && actions.close());
  return element;
}
