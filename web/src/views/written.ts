/** A view that takes lists of formulas, and writes a page of mathematics from them. */

import { block } from "../blocks";
import { el } from "../dom";
import type { Work } from "../keeping";
import { tally } from "../outcomes";
import type { Written } from "../protocol";
import type { Formulas } from "./formulas";
import { pause, View } from "./view";

const PAUSE = 350; // milliseconds

export abstract class WrittenView<W extends Work> extends View<W> {
  /** The last of the lists may not be empty, and `wanted` says so. */
  protected abstract readonly lists: Formulas[];
  protected abstract readonly wanted: string;
  protected abstract ask(work: W, signal: AbortSignal): Promise<Written>;

  protected async run(work: W, signal: AbortSignal, isFresh: boolean): Promise<void> {
    const readings = await this.engine.ask(
      "read",
      { formulas: this.lists.flatMap((list) => list.values) },
      signal,
    );
    const left = [...readings];
    for (const list of this.lists) list.annotate(left);
    const isUnread = readings.some((reading) => "fault" in reading);
    if (isUnread || !this.lists.at(-1)?.values.length) {
      const advice = isUnread ? "A formula cannot be read. Its row says why." : this.wanted;
      return this.present([], [el("p", { class: "empty" }, advice)], "");
    }
    if (!isFresh) await pause(PAUSE, signal);
    const written = await this.ask(work, signal);
    this.present(tally(written.outcomes), written.blocks.map(block), written.latex);
  }
}
