/** Formulas, typeset by KaTeX. Each marked sign becomes an element with its mark's index in `data-mark`. */

import katex, { type KatexOptions } from "katex";
import { el } from "./dom";
import type { Formula, Sign, Tex } from "./protocol";

const MOST_KEPT = 4000;
const KEY = `sign${crypto.getRandomValues(new Uint32Array(1))[0]}`; // so that no document can mark itself
const OPTIONS: KatexOptions = {
  strict: false,
  maxSize: 20,
  trust: (context) =>
    context.command === "\\htmlData" && Object.keys(context.attributes).join() === `data-${KEY}`,
};
const kept = new Map<string, HTMLElement | null>();

function rendered(tex: string, displayMode: boolean): HTMLElement | null {
  const key = `${displayMode} ${tex}`;
  if (!kept.has(key)) {
    if (kept.size > MOST_KEPT) kept.clear();
    const element = el("span");
    try {
      // Rows are set apart, to leave room for the marks above their signs.
      katex.render(tex, element, {
        ...OPTIONS,
        displayMode,
        macros: tex.includes(KEY) ? { "\\arraystretch": "1.4" } : {},
      });
      kept.set(key, element);
    } catch {
      kept.set(key, null);
    }
  }
  return (kept.get(key)?.cloneNode(true) as HTMLElement | undefined) ?? null;
}

/** KaTeX hides all that it draws from screen readers, which must still reach the marks. */
function reveal(element: Element): void {
  if (element.matches("[data-mark]")) return;
  if (element.querySelector("[data-mark]")) {
    element.removeAttribute("aria-hidden");
    for (const child of element.children) reveal(child);
  } else {
    element.setAttribute("aria-hidden", "true");
  }
}

/** Returns null if KaTeX fails, or loses a sign. */
function typeset(tex: Tex, display: boolean): HTMLElement | null {
  const signs = tex.filter((part): part is Sign => typeof part !== "string");
  const source = tex.map((part) =>
    typeof part === "string" ? part : `\\mathrel{\\htmlData{${KEY}=${signs.indexOf(part)}}{${part.sign}}}`,
  );
  const element = rendered(source.join(""), display);
  const drawn = [...(element?.querySelectorAll<HTMLElement>(`[data-${KEY}]`) ?? [])];
  if (!element || drawn.length < signs.length) return null;
  for (const sign of drawn) sign.dataset.mark = String(signs[Number(sign.dataset[KEY])]?.mark);
  if (signs.length) element.querySelectorAll(".katex-html").forEach(reveal);
  return element;
}

/** Text, or a sign among text. */
export function written(part: string | Sign): string | HTMLElement {
  return typeof part === "string" ? part : el("span", { "data-mark": part.mark }, part.sign);
}

export function formula({ tex, plain, display = false }: Formula): HTMLElement {
  const element =
    typeset(tex, display) || (plain && typeset(plain, display)) || el("code", {}, ...tex.map(written));
  element.className = display ? "display" : "inline";
  return element;
}

/** A formula at full size, which may break across lines. */
export function large(tex: string): HTMLElement {
  return formula({ tex: [`\\displaystyle ${tex}`] });
}
