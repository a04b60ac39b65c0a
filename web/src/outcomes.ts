/** Each outcome has a glyph of its own, so that none is told by colour alone. */

import { el } from "./dom";

/** From the most pressing to the least. */
export const GLYPHS: Record<string, string> = {
  refuted: "✗",
  invalid: "✗",
  inconsistent: "✗",
  conditional: "!",
  underdetermined: "!",
  unreadable: "?",
  undecided: "?",
  proved: "✓",
  valid: "✓",
  solved: "✓",
  rounded: "≈",
  given: "•",
  unchecked: "○",
};

export const PROBLEMS = ["refuted", "conditional", "unreadable", "undecided"];

export function badge(outcome: string, words: string = outcome): HTMLElement {
  return el(
    "span",
    { class: `badge ${outcome}` },
    el("i", { "aria-hidden": "true" }, GLYPHS[outcome]),
    words,
  );
}

/** One badge for each outcome, with its count unless it stands alone. */
export function tally(outcomes: string[], alwaysCount = false): HTMLElement[] {
  return Object.keys(GLYPHS).flatMap((name) => {
    const count = outcomes.filter((outcome) => outcome === name).length;
    return count ? [badge(name, outcomes.length > 1 || alwaysCount ? `${count} ${name}` : name)] : [];
  });
}
