/** A page of mathematics as elements. */

import { el } from "./dom";
import { formula, large, written } from "./maths";
import { plot } from "./plots";
import type { Block, Line, Prose } from "./protocol";

const TAGS = { bold: "b", italic: "i", code: "code" } as const;
const WIDEST_LEFT = 36; // characters of LaTeX; a wider left side gets a row of its own

export function prose(parts: Prose): (Node | string)[] {
  const nodes = parts.map((part) => {
    if (typeof part === "string" || "sign" in part) return written(part);
    return "tex" in part ? formula(part) : el(TAGS[part.style], {}, ...prose(part.text));
  });
  // Punctuation joins the formula before it, or a line might start with it.
  return nodes.map((node, index) => {
    const before = nodes[index - 1];
    const end = before instanceof Element && before.querySelector(":scope.inline .katex-html > :last-child");
    if (!end || typeof node !== "string" || !/^[.,;:)]/.test(node)) return node;
    end.append(node.charAt(0));
    return node.slice(1);
  });
}

function chain(lines: Line[], boxed: boolean): HTMLElement {
  const left = lines[0]?.left ?? "";
  const isWide = left.length > WIDEST_LEFT;
  const rows = lines.flatMap((line, index) => {
    const isAnswer = boxed && index === lines.length - 1;
    return [
      el("div", { class: "left" }, index === 0 && !isWide && left && large(left)),
      el(
        "div",
        { class: "right" },
        isAnswer
          ? el(
              "span",
              { class: "side" },
              large(`{}${line.sign}{}`),
              el("span", { class: "answer" }, large(line.right)),
            )
          : el("span", { class: "side" }, large(`{}${line.sign} ${line.right}`)),
        line.reason.length > 0 && el("span", { class: "reason" }, ...prose(line.reason)),
      ),
    ];
  });
  return el("div", { class: "chain" }, isWide && el("div", { class: "wide side" }, large(left)), ...rows);
}

export function block(one: Block): HTMLElement {
  switch (one.kind) {
    case "heading":
      return el(one.level < 2 ? "h2" : one.level < 3 ? "h3" : "h4", {}, ...prose(one.text));
    case "paragraph":
      return el("p", {}, ...prose(one.text));
    case "bullets":
      return el("ul", {}, ...one.items.map((item) => el("li", {}, ...prose(item))));
    case "item":
      return el("div", { class: "item" }, el("span", {}, one.label), el("div", {}, ...one.blocks.map(block)));
    case "working": {
      const last = one.chains.at(-1);
      return el(
        "div",
        { class: "working" },
        ...one.chains.map((lines) => chain(lines, one.boxed && lines === last)),
      );
    }
    case "grid": {
      const rows = one.rows.map((row, index) =>
        el("tr", {}, ...row.map((cell) => el(index ? "td" : "th", {}, ...prose(cell)))),
      );
      return el("div", { class: "grid" }, el("table", {}, ...rows));
    }
    case "plots":
      return el("div", { class: "plots" }, ...one.panels.map((panel) => plot(panel, prose(panel.title))));
  }
}
