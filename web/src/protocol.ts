/** What the page asks of `bridge/`, and what it gets back. Every string is plain text, except `tex`. */

export type Notes = { name: string; text: string };
export type Problem = { given: string[]; find: string[]; table: string; data: string; options: string };
export type Law = { model: string[]; age: string };

export type Outcome =
  "given" | "proved" | "rounded" | "conditional" | "undecided" | "unreadable" | "refuted" | "unchecked";

/** A relation sign, with the index of its mark. */
export type Sign = { sign: string; mark: number };
export type Tex = (string | Sign)[];
/** `plain` stands in where KaTeX cannot typeset what the author wrote. */
export type Formula = { tex: Tex; plain?: Tex; display?: boolean };
export type Styled = { style: "bold" | "italic" | "code"; text: Prose };
export type Prose = (string | Sign | Styled | Formula)[];

export type Line = { left: string; sign: string; right: string; reason: Prose };
export type Curve = { label: string; xs: number[]; ys: (number | null)[] };
export type Panel = { title: Prose; xlabel: string; curves: Curve[]; stacked: boolean; logarithmic: boolean };

export type Block =
  | { kind: "heading"; level: number; text: Prose }
  | { kind: "paragraph"; text: Prose }
  | { kind: "bullets"; items: Prose[] }
  | { kind: "item"; label: string; blocks: Block[] }
  | { kind: "working"; chains: Line[][]; boxed: boolean }
  | { kind: "grid"; rows: Prose[][] }
  | { kind: "plots"; panels: Panel[] };

/** Offsets count UTF-16 units, as JavaScript does. */
export type Span = { from: number; to: number };
export type Fix = { kind: string; title: Prose; words: string; changes: (Span & { insert: string })[] };
export type Mark = Span & {
  outcome: Outcome;
  label: string;
  line: number;
  column: number;
  message: string;
  reading: Prose;
  reason: Prose;
  details: [string, Prose][];
  provable: boolean;
  fixes: Fix[];
};

export type Fault = { message: string; hint: string; text: string; span: Span | null };
export type Checked = { blocks: Block[]; marks: Mark[]; notes: string[]; latex: string };
export type Written = { outcomes: string[]; blocks: Block[]; latex: string };
export type Reading = { tex: string } | { fault: Fault };

export type Jobs = {
  check: [Notes, Checked];
  prove: [Notes & { line: number; column: number }, Block[]];
  read: [{ formulas: string[] }, Reading[]];
  solve: [Problem, Written];
  derive: [Law, Written];
};
export type Job = keyof Jobs;
export type Question<J extends Job> = Jobs[J][0];
export type Answer<J extends Job> = Jobs[J][1];

export type Reply =
  { kind: "answer"; answer: unknown } | { kind: "fault"; fault: Fault } | { kind: "cancelled" };

/** A job is wanted for as long as its `token`, the address of a blob, can be fetched. */
export type ToWorker = { request: string; token: string; probe: string };
export type FromWorker =
  | Reply
  | { kind: "partial"; answer: unknown }
  | { kind: "loading"; loaded: number; total: number }
  | { kind: "ready" }
  | { kind: "broken"; message: string };

/** A compressed download, under a name that changes with its contents. */
export type Pack = { file: string; bytes: number };
export type Manifest = {
  runtime: Pack;
  library: Pack;
  core: Pack;
  /** The packages that few jobs need, by the name under which they are imported. */
  later: Record<string, Pack>;
};

/** The text of a request, which is the same for equal questions. */
export function request<J extends Job>(job: J, question: Question<J>): string {
  return JSON.stringify([job, Object.fromEntries(Object.entries(question).sort())]);
}
