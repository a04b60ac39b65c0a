/** The editor for notes, in LaTeX or Markdown, with their mistakes underlined. */

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Fix, Mark, Span } from "../protocol";

const SEVERITIES: Partial<Record<string, Diagnostic["severity"]>> = {
  refuted: "error",
  conditional: "warning",
};

const language = StreamLanguage.define({
  token(stream) {
    if (stream.sol() && stream.match(/^(#+ |\\(sub)*section|\\chapter).*/)) return "heading";
    if (stream.match(stream.sol() ? /^\s*%.*|^<!--.*?-->/ : /^% symlife:.*|^<!--.*?-->/)) return "comment";
    if (stream.match(/^(\$+|\\[[\]()\\]|\\(begin|end)\{[^{}]*\}|&)/)) return "meta";
    if (stream.match(/^\\([A-Za-z]+|.)/)) return "keyword";
    stream.next();
    return null;
  },
});
const colours = HighlightStyle.define(
  (["heading", "comment", "meta", "keyword"] as const).map((name) => ({
    tag: tags[name],
    class: `source-${name}`,
  })),
);

export class Editor {
  readonly #view = new EditorView();

  constructor(private readonly edited: () => void) {}

  get element(): HTMLElement {
    return this.#view.dom;
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** The line that is being typed in, if any is. */
  get line(): number | null {
    const { doc, selection } = this.#view.state;
    return this.#view.hasFocus ? doc.lineAt(selection.main.head).number : null;
  }

  set text(doc: string) {
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      language,
      syntaxHighlighting(colours),
      placeholder("Type or paste notes, in LaTeX or Markdown."),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Notes" }),
      EditorView.updateListener.of((update) => update.docChanged && this.edited()),
    ];
    this.#view.setState(EditorState.create({ doc, extensions }));
  }

  underline(marks: Mark[], apply: (fix: Fix) => void): void {
    const diagnostics = marks.flatMap(({ from, to, message, outcome, fixes }) => {
      const actions = fixes.map((fix) => ({ name: fix.words, apply: () => apply(fix) }));
      const severity = SEVERITIES[outcome];
      return severity && to > from ? [{ from, to, message, severity, actions }] : [];
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  apply({ changes }: Fix): void {
    this.#view.dispatch({
      changes,
      selection: { anchor: Math.min(...changes.map((change) => change.from)) },
    });
  }

  select({ from, to }: Span): void {
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.#view.focus();
  }
}
