/** Long notes change a little at a time, so only the blocks that changed are typeset again. */

import { block } from "../blocks";
import type { Block } from "../protocol";

type Drawn = { element: HTMLElement; firstMark: number };

/** Return a name for a block that does not depend on how many marks come before it. */
function named(one: Block): [string, number] {
  let first: number | undefined;
  const name = JSON.stringify(one, (key, value) => {
    if (key !== "mark") return value;
    first ??= value as number;
    return value - first;
  });
  return [name, first ?? 0];
}

export class Pages {
  #drawn = new Map<string, Drawn[]>();

  elements(blocks: Block[]): HTMLElement[] {
    const before = this.#drawn;
    this.#drawn = new Map();
    return blocks.map((one) => {
      const [name, firstMark] = named(one);
      const old = before.get(name)?.shift();
      const element = old?.element ?? block(one);
      if (old && old.firstMark !== firstMark) {
        for (const sign of element.querySelectorAll<HTMLElement>("[data-mark]")) {
          sign.dataset.mark = String(Number(sign.dataset.mark) + firstMark - old.firstMark);
        }
      }
      this.#drawn.set(name, [...(this.#drawn.get(name) ?? []), { element, firstMark }]);
      return element;
    });
  }
}
