"""A report as one HTML page: the author's text, with each relation sign marked with its verdict.

The page loads nothing and runs no script. Browsers typeset MathML, and the filter is made of CSS.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from importlib.resources import files

from symlife.errors import SymlifeError, printable
from symlife.notation import parse, to_mathml
from symlife.notation.tree import All, Node
from symlife.patterns import regex
from symlife.render.findings import PROBLEMS, details, label, location, outcome, problems_first, statement
from symlife.render.webpage_text import Fragment, Manuscript, Math, Passage, Phrase, Run, Table
from symlife.steps import Place, Prose, Step, Unchecked, Verdict

Finding = Step | Unchecked
_Lines = dict[tuple[str, int | None, int], list[Place]]  # the signs of each line

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_KINDS = (*PROBLEMS, "unchecked", Verdict.ROUNDED, Verdict.PROVED, Verdict.GIVEN)  # the most pressing first
_FILTER = "body:has(#KIND:checked) :is(.block, section):not(.has-KIND, :has(.has-KIND)) { display: none }\n"
_TAGS = {"bold": "b", "italic": "i", "code": "code"}
_SYMBOLS = {
    name: symbol
    for symbol, names in {
        "≤": "<= le leq leqslant",
        "≥": ">= ge geq geqslant",
        "<": "lt",
        ">": "gt",
        "≠": "!= ne neq",
        "≈": "approx approxeq simeq cong",
        "≡": "equiv",
        "≐": "doteq",
        ":=": "coloneqq triangleq",
        "∼": "sim",
        "∈": "in",
        "⇒": "=> implies Rightarrow Longrightarrow",
        "⇔": "iff Leftrightarrow Longleftrightarrow leftrightarrow",
        "→": "-> to rightarrow longrightarrow",
        "∴": "therefore",
        "∵": "because",
        "∀": "forall",
        "−": "-",
        "×": "times *",
        "·": "cdot",
        "…": "... dots ldots cdots",
    }.items()
    for name in names.split()
}
_EDGES = regex(r"(?P<before>[+*/]|\\times|\\cdot(?!s))?(?P<side>.*?)(?P<after>[-+.,]?)", re.DOTALL)


def webpage(
    title: str,
    remarks: Sequence[str],
    steps: Sequence[Step],
    unchecked: Sequence[Unchecked] = (),
    manuscripts: Iterable[Manuscript] = (),
) -> str:
    problems, others = problems_first(steps)
    findings: list[Finding] = [*problems, *unchecked, *others]
    counts = Counter(map(_kind, findings))
    choices = {"all": "Everything", "problem": f"Problems ({len(problems)})"}
    choices |= {str(kind): f"{counts[kind]} {kind}" for kind in _KINDS if counts[kind]}
    switches = (
        f'<label class="{key}"><input type="radio" name="show" id="{key}"'
        f"{' checked' * (key == 'all')}>{words}</label>"
        for key, words in choices.items()
    )
    style = files("symlife.render").joinpath("webpage_style.css").read_text(encoding="utf-8")
    style += "".join(_FILTER.replace("KIND", key) for key in choices if key != "all")
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{_text(title)}</title>\n<style>{style}</style>\n</head>\n<body>",
        f"<header><h1>{_text(title)}</h1>",
        *(f"<p>{_text(remark)}</p>" for remark in remarks),
        f'</header><nav aria-label="What to show">{"".join(switches)}</nav>\n<main>',
        *_Writer(findings, list(manuscripts)).written(),
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _kind(finding: Finding) -> str:
    return str(outcome(finding)) if isinstance(finding, Step) else "unchecked"


def _nearest(place: Place, signs: _Lines) -> Place:
    """The sign of a step that is placed at its fault, as an unreadable one is."""
    beside = signs.get((place.file, place.cell, place.line), [place])
    return next((sign for sign in reversed(beside) if sign.column <= place.column), beside[0])


class _Writer:
    """Sets each finding at its sign. Those that have no sign in the text come last."""

    def __init__(self, findings: Sequence[Finding], manuscripts: Sequence[Manuscript]) -> None:
        self._findings, self._manuscripts = findings, manuscripts
        signs: _Lines = {}
        for place in (place for manuscript in manuscripts for place in manuscript.signs()):
            signs.setdefault((place.file, place.cell, place.line), []).append(place)
        self._waiting: dict[Place, list[int]] = {}
        for number, finding in enumerate(findings):
            self._waiting.setdefault(_nearest(finding.place, signs), []).append(number)
        self._first = {finding.place: number for number, finding in reversed(list(enumerate(findings)))}
        self._met: list[int] = []  # in the block that is being written

    def written(self) -> Iterator[str]:
        manuscripts = self._manuscripts
        for manuscript in manuscripts:
            yield "<section>" + f'<h2 class="file">{_text(manuscript.file)}</h2>' * (len(manuscripts) > 1)
            levels = sorted(
                {b.level for b in manuscript.blocks if isinstance(b, Passage) and b.kind == "heading"}
            )
            depths: list[int] = []
            for block in manuscript.blocks:
                if isinstance(block, Passage) and block.kind == "heading":
                    while depths and depths[-1] >= block.level:
                        depths.pop()
                        yield "</section>"
                    depths.append(block.level)
                    rank = min(2 + levels.index(block.level), 6)
                    yield f"<section><h{rank}>{self._runs(block.runs)}</h{rank}>"
                    yield self._block("") if self._met else ""
                elif isinstance(block, Passage) and block.is_boxed:
                    yield self._block(self._passage(block), "boxed")
                else:
                    yield self._block(
                        self._table(block) if isinstance(block, Table) else self._passage(block)
                    )
            yield "</section>" * (len(depths) + 1)
        rest = sorted(number for numbers in self._waiting.values() for number in numbers)
        yield "<section>" + "<h2>Not shown in the text</h2>" * bool(manuscripts and rest)
        for number in rest:
            self._met = [number]
            yield self._block("", is_open=True)
        yield "</section>"

    def _block(self, inner: str, style: str = "", is_open: bool = False) -> str:
        """A problem's card stands under its text, and any other opens when its sign is pressed."""
        met, self._met = self._met, []
        kinds = dict.fromkeys(_kind(self._findings[number]) for number in met)
        classes = [f"has-{kind}" for kind in (*kinds, *["problem"] * any(kind in PROBLEMS for kind in kinds))]
        cards = "".join(self._card(number, is_open) for number in met)
        return f'<div class="{" ".join(filter(None, ("block", style, *classes)))}">{inner}{cards}</div>'

    def _passage(self, passage: Passage) -> str:
        inner = self._runs(passage.runs)
        if passage.kind == "item":
            marker, kind = _text(passage.marker or "•"), "item inner" if passage.level > 2 else "item"
            return f'<div class="{kind}"><span>{marker}</span><div>{inner}</div></div>'
        return f'<div class="{passage.kind}">{inner}</div>'

    def _table(self, table: Table) -> str:
        rows = ("".join(f"<td>{self._runs(cell)}</td>" for cell in row) for row in table.rows)
        return f'<div class="scroll"><table>{"".join(f"<tr>{row}</tr>" for row in rows)}</table></div>'

    def _runs(self, runs: Sequence[Run]) -> str:
        return "".join(self._math(run) if isinstance(run, Math) else self._phrase(run) for run in runs)

    def _phrase(self, phrase: Phrase) -> str:
        parts, done = [], 0
        for mark in phrase.marks:
            sign = _text(phrase.text[mark.start : mark.end])
            parts += [_words(phrase.text[done : mark.start]), self._sign(sign, [mark.place])]
            done = mark.end
        inner, tag = "".join(parts) + _words(phrase.text[done:]), _TAGS.get(phrase.style)
        return f"<{tag}>{inner}</{tag}>" if tag else inner

    def _math(self, math: Math) -> str:
        if not math.display:
            return " ".join(self._fragment(fragment) for row in math.rows for fragment in row)
        cells: list[str] = []
        for row in math.rows:
            first = next((n for n, fragment in enumerate(row) if fragment.kind == "sign"), None)
            carries_on = first is None and bool(cells)
            for part in (row[:first], row[len(row) if first is None else first :])[
                :: -1 if carries_on else 1
            ]:
                cells.append(f"<span>{' '.join(map(self._fragment, part))}</span>")
        labels = "".join(f'<span class="label">({_text(name)})</span>' for name in math.labels)
        return f'<div class="display">{"".join(cells)}</div>{labels}'

    def _fragment(self, fragment: Fragment) -> str:
        text = fragment.text.strip()
        if fragment.kind == "sign":
            return self._sign(_relation(text), fragment.places)
        if fragment.kind == "gap":
            return text if text in (",", ";") else '<span class="wide"></span>'
        shown = _side(text) if fragment.kind == "math" else _remark(text)
        return shown + "".join(self._sign("", [place]) for place in fragment.places)

    def _sign(self, shown: str, places: Sequence[Place]) -> str:
        numbers = sorted(number for place in places for number in self._waiting.pop(place, ()))
        if not numbers:
            return shown
        self._met += numbers
        finding, kind = self._findings[numbers[0]], _kind(self._findings[numbers[0]])
        words = label(finding) if isinstance(finding, Step) else f"unchecked: {finding.reason}"
        attributes = f'class="sign {kind}" id="sign{numbers[0]}" title="{_text(words)}"'
        if kind in PROBLEMS:
            return f'<a {attributes} href="#card{numbers[0]}">{shown}</a>'
        return f'<button {attributes} popovertarget="card{numbers[0]}">{shown}</button>'

    def _card(self, number: int, is_open: bool) -> str:
        finding, kind = self._findings[number], _kind(self._findings[number])
        head = f'<span class="verdict">{label(finding) if isinstance(finding, Step) else kind}</span>'
        if finding.place.file:
            head += f'<span class="place">{_text(location(finding.place))}</span>'
        if isinstance(finding, Unchecked):
            body = f"<pre>{_text(finding.text)}</pre><p>{_text(finding.reason)}</p>"
        else:
            body = "".join(_explanation(finding))
            if finding.follows in self._first and finding.follows:
                first = self._first[finding.follows]
                head += f' <a class="place" href="#card{first}">go to the first mistake</a>'
        hidden = " popover" * (not is_open and kind not in PROBLEMS)
        return f'<article class="{kind}" id="card{number}"{hidden}><div>{head}</div>{body}</article>'


def _explanation(step: Step) -> Iterator[str]:
    formula, source = statement(step), f"<pre>{_text(step.text or step.place.source)}</pre>"
    yield _formula(formula) if formula else source
    if step.reason:
        yield f"<p>{_prose(step.reason)}</p>"
    yield from (f"<p><b>{name}:</b> {_prose(remark)}</p>" for name, remark in details(step))
    if step.proof and step.proof.lines:
        lines = "".join(_formula(statement(line), line.reason) for line in step.proof.lines)
        yield f"<details><summary>the proof</summary>{lines}</details>"
    if formula:
        yield f"<details><summary>as written</summary>{source}</details>"


def _side(latex: str) -> str:
    """Typeset as it was read, or left as it was written where it could not be."""
    if symbol := _SYMBOLS.get(latex.removeprefix("\\")):
        return _text(symbol)
    edges = _EDGES.fullmatch(latex := latex.rstrip("\\"))
    if not edges or not re.sub(r"\\[,;:! ]|[\s~{}]", "", edges["side"]):
        return _text(latex.strip("\\,;:!~{} "))
    try:
        node = parse(edges["side"])
    except SymlifeError:
        node = None
    if node is None or isinstance(node, All):  # a list of statements would lose the signs that join them
        return f"<code>{_words(latex)}</code>" if re.search(r"[\\_^{]", latex) else _words(latex)
    side = to_mathml(node)
    return f"{_symbol(edges['before'] or '')} {side}{_symbol(edges['after'])}".strip()


def _symbol(latex: str) -> str:
    return _text(_SYMBOLS.get(latex.removeprefix("\\"), latex))


def _relation(latex: str) -> str:
    stacked = re.fullmatch(r"\\\w+\s*\{(.*)\}\s*\{?\s*(=|\\approx)\s*\}?", latex, re.DOTALL)
    return f"{_symbol(stacked[2])}<sup>{_remark(stacked[1])}</sup>" if stacked else _symbol(latex)


def _remark(latex: str) -> str:
    """Words inside a formula, which may hold formulas of their own."""
    if latex.removeprefix("\\") in _SYMBOLS:
        return _symbol(latex)
    parts = enumerate(latex.split("$"))
    return "".join(
        _side(part) if n % 2 else _words(re.sub(r"\\text\w*|\\mbox|[{}]", "", part)) for n, part in parts
    )


def _formula(node: Node | None, reason: Prose = ()) -> str:
    aside = f' <span class="place">{_prose(reason)}</span>' if reason else ""
    return f'<div class="formula">{to_mathml(node)}{aside}</div>' if node else ""


def _prose(prose: Prose) -> str:
    return "".join(_text(part) if isinstance(part, str) else to_mathml(part) for part in prose)


def _words(text: str) -> str:
    return _text(re.sub(r"\s+", " ", text))


def _text(text: str) -> str:
    return escape(printable(text))
