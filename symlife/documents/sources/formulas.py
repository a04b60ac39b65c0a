"""Cuts a formula into clauses: its rows are joined into chains, and its equations and remarks set apart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from symlife.documents.sources.decorations import ARROW, WIDE_SPACE, undressed, unwrapped
from symlife.documents.sources.relations import (
    GAP,
    OPERATOR,
    RELATION,
    SIGN,
    STARTS_WITH_OPERATOR,
    STARTS_WITH_RELATION,
    has_relation,
    is_open,
    sign_spans,
    signs,
)
from symlife.documents.sources.text import Text, argument, join, outermost
from symlife.patterns import regex
from symlife.records import record

__all__ = ["RELATION", "Clause", "clauses", "continues", "has_relation", "is_open", "sign_spans", "signs"]

_ORNAMENT = (
    r"\\(?:bullet|(?:black)?triangleright|(?:black)?square|Box|diamond|bigstar|star|dagger|qed|checkmark)\b"
)
_LEADING = regex(
    rf"(?:{GAP}|[,;•▶►]|{_ORNAMENT}|\(?(?:\d{{1,2}}|[a-h]|[ivx]{{1,4}})(?:\.\)|\.(?=\s|\\)|\)(?=\s*\\q?quad)))*+"
)
_CASE_TAG = regex(rf"{GAP}*+\(\s*([a-z])\s*=\s*\d+\s*\):?\s*\\q?quad")
_TRAILING = regex(rf"(?:{GAP}|(?<!\\right)(?<!\.\.)(?<!\\)[.,;:](?!\.)|(?<![_^]){_ORNAMENT}|\\$)++$")

_ROW_END = regex(r"\\\\\*?(?:\[[-\d. ]+[a-z]{2}\])?|\\(?:newline|cr)(?![A-Za-z])")
_CELL_END = regex(r"(?<!\\)&")
_SEPARATOR = regex(
    rf"(?P<arrow>{ARROW})|(?P<words>\\(?:text|textrm|textit|textbf|mbox|intertext|shortintertext)\s*(?=\{{))"
    r"|(?P<reason>\\(?:because|forall)(?![A-Za-z]))|\\q?quad(?![A-Za-z])|\\\\|(?<!\\)(?:;|,(?!\d))"
    rf"|(?:\\[ ;]\s*|~){{3,}}|{WIDE_SPACE}"
)
_LINKING_WORDS = regex(
    r"\W*(and|or|so|for|if|when|where|with|since|then|thus|hence|therefore|by|from|as|under|using|i\.?e"
    r"|because|assuming|let|put|setting|substituting|note|recall"
    r"|which|given|but|else|otherwise|whence|et|ou|où|si|pour|donc|avec|car|y|para|donde|und|für|dengan"
    r"|untuk)\b",
    re.IGNORECASE,
)
_BRACKETED_REMARK = regex(rf"{GAP}*+(?:\\left)?[(\[]{GAP}*+\\(?:text|mbox|because)")
_REMARK_ROW = regex(r"\s*(?:(?:&|\\q?quad|\s)*(?:&|\\q?quad)\s*\(?\\(?:text|mbox)|\\(?:short)?intertext)")
_LETTER = regex(rf"{GAP}*+[a-z]\s*")
_MORE_LETTERS = regex(rf"(?:{GAP}*+[a-z]\s*,){{0,5}}{GAP}*+[a-z]\s*(?:{SIGN})")
_REASON = regex(r"\s*\\(?:text|mbox)\s*\{[^{}]*\}[\s.,]*")
_ALIGNED = regex(rf"&{GAP}*+({SIGN})|({SIGN})\s*&")
_ASIDE = regex(
    rf"(?:\\q?quad|{WIDE_SPACE}|(?:\\[ ;]\s*){{3}}){GAP}*+(?:\\left)?[(\[](?!{GAP}*+\\(?:text|mbox))"
    r"|(?:\\left)?[(\[]\s*\\because|(?P<between>\\(?:short)?intertext)"
)
_CLOSES = regex(r"(?:\\right\s*)?[)\]]")
_GOES_ON = regex(rf"(?:{GAP}|[&,]|\\\\)*+(?:{SIGN})")
_GIVES_A_REASON = regex(
    r"\b(?:because|since|as|using|by|recall\w*|noting|car|puisque|weil|da)\b", re.IGNORECASE
)
_NAME_IN_WORDS = regex(r"\s*\\text\{([\w ]*\w)\}\s*[_^(=]")
_SUBJECT = regex(rf"{GAP}*+\\?[A-Za-z]+(?:_\w|_\{{\w+\}})?{GAP}*+")
_VALUE = regex(r"\s*[a-z]\s*=(?:[^A-Za-z=]|\\d?frac)*$")
_EQUALS = regex("=")


@record
class Clause:
    """One chain, range or lone expression."""

    text: Text
    arrow: str = ""  # the one that leads to it
    words: str = ""  # those written beside it, inside the formula
    is_aside: bool = False  # it gives the reason for a step of the chain before it


def continues(text: Text) -> bool:
    """Whether the text starts with a relation sign, and so carries on an earlier chain."""
    start = text.string[:200]
    if "\\begin" in start:
        start = unwrapped(text).string
    return bool(STARTS_WITH_RELATION.match(start.replace("&", " ")))


def clauses(formula: Text) -> list[Clause]:
    text = _with_plain_asides(undressed(formula))
    aligned = {text.origin(sign.start(sign.lastindex or 0)) for sign in _ALIGNED.finditer(text.string)}
    return [clause for line in _lines(text) for clause in _split(line, aligned)]


def _with_plain_asides(text: Text) -> Text:
    """The text with each remark that interrupts a chain set off by words, or in a row of its own."""
    parts, done = [], 0
    for match in _ASIDE.finditer(text.string):
        if match.start() < done:
            continue
        if match["between"]:
            end = argument(text, match.end())[1]
            if _GOES_ON.match(text.string, end):
                parts += [text[done:end], text.inserted(r" \\ ", end)]
                done = end
            continue
        ending = next(
            outermost(_CLOSES, rest := text.string[match.end() : match.end() + 400], brackets=True), None
        )
        if ending and "=" in rest[: ending.start()] and _GOES_ON.match(rest, ending.end()):
            inside = text[match.end() : match.end() + ending.start()]
            parts += [text[done : match.start()], text.inserted(r" \because ", match.start()), inside]
            parts.append(text.inserted(r" \quad ", done := match.end() + ending.end()))
    return join([*parts, text[done:]])


def _is_blank(text: Text) -> bool:
    return not re.sub(GAP, "", text.string)


def rows_of(text: Text) -> list[Text]:
    return text.cut(end.span() for end in outermost(_ROW_END, text.string))


def _lines(text: Text) -> list[Text]:
    """The rows and columns, with each that carries on another joined to it."""
    lines: list[list[Text]] = []
    above: list[list[Text]] = []  # the lines that the columns of the last row belong to
    for row in rows_of(text):
        columns = _columns(row)
        if above and _is_remark_row(row) and not is_open(above[0][-1]):
            above[0] += [row.inserted(r" \because "), *columns]
            continue
        current = []
        for number, column in enumerate(columns):
            line = above[number] if number < len(above) else None
            if line and _carries_on(line, column, first=number == 0 and not _starts_afresh(row, line)):
                line[-1] = _without_tail(line[-1], column)
                is_step = STARTS_WITH_RELATION.match(column.string) and not is_open(line[-1])
                line.append(join([column.inserted(r" \\ " if is_step else " "), column]))
            else:
                lines.append(line := [column])
            current.append(line)
        above = current or above
    return [join(line) for line in lines]


def _starts_afresh(row: Text, line: list[Text]) -> bool:
    """Whether it has a left side before its aligned sign, under a finished chain with a stray last sign."""
    sign, last = _ALIGNED.search(row.string), line[-1].string.rstrip()
    is_stray = last.endswith("=") and last.count("=") > 1
    return bool(sign and is_stray and row.string[: sign.start()].strip(" &\n"))


def _is_remark_row(row: Text) -> bool:
    if not (start := _REMARK_ROW.match(row.string)):
        return False
    is_linked = _LINKING_WORDS.match(argument(row, start.end())[0].string)
    return not has_relation(row) or (bool(is_linked) and not _ALIGNED.search(row.string))


def _columns(row: Text) -> list[Text]:
    columns: list[Text] = []
    gap = False
    for cell in row.cut(end.span() for end in outermost(_CELL_END, row.string)):
        if _is_blank(cell):
            gap = bool(columns)
            continue
        attached = STARTS_WITH_RELATION.match(cell.string) or STARTS_WITH_OPERATOR.match(cell.string)
        if columns and gap and _REASON.fullmatch(cell.string) and not is_open(columns[-1]):
            columns[-1] = join([columns[-1], cell.inserted(r" \because "), cell])
        elif columns and (is_open(columns[-1]) or not has_relation(columns[-1]) or (attached and not gap)):
            columns[-1] = join([columns[-1], cell.inserted(" "), cell])
        elif columns and not attached and _is_remark(cell):
            columns[-1] = join([columns[-1], cell.inserted(r" \because "), cell])
        else:
            columns.append(cell)
        gap = False
    return columns


def _is_remark(cell: Text) -> bool:
    if (name := _NAME_IN_WORDS.match(cell.string)) and not _LINKING_WORDS.match(name[1]):
        return False
    return bool(
        re.match(
            rf"{GAP}*+[(\[,]?\s*\\(text|mbox|because|forall|left)|[^=]*(\\le|\\ge|\\in\b|[<>])[^=]*$",
            cell.string,
        )
    )


def _carries_on(line: list[Text], column: Text, first: bool) -> bool:
    if STARTS_WITH_RELATION.match(column.string):
        return True
    sign = next(outermost(RELATION, column.string, brackets=True), None)
    # A row with a sign of its own is a new equation, unless it was indented or begins with a plus.
    is_term = STARTS_WITH_OPERATOR.match(column.string) and (
        not sign or not re.match(r"\s*[-−]", column.string)
    )
    return first and bool(is_open(line[-1]) or is_term)


def _without_tail(text: Text, following: Text) -> Text:
    """Without a sign or an operator that the next row repeats."""
    repeated = re.search(r"([=+]|\\approx)\s*$", text.string)
    return (
        text[: repeated.start()] if repeated and following.string.lstrip().startswith(repeated[1]) else text
    )


def tokens(line: Text) -> Iterator[tuple[str, Text]]:
    """The line as runs of "math", with each "arrow", "words" or "gap" between them."""
    done = 0
    for match in outermost(_SEPARATOR, line.string, brackets=True):
        if match.start() < done:
            continue
        kind, end, before = match.lastgroup or "gap", match.end(), line[done : match.start()]
        part = line.group(match)
        if kind == "words":
            part, end = argument(line, end)
            if not _are_prose(part.string, before, line.string[end : end + 200]):
                continue
        elif match[0] == "," and _LETTER.fullmatch(before.string) and _MORE_LETTERS.match(line.string, end):
            continue  # t, u ≥ 0 is one range
        elif kind == "gap" and (remark := _BRACKETED_REMARK.match(line.string, end)):
            sign = next(outermost(_EQUALS, line.string[remark.start() :], brackets=True), None)
            kind, end = "words", end + sign.start() if sign else len(line)
            part = line[remark.start() : end]
        yield "math", before
        yield kind.replace("reason", "words"), part
        done = end
    yield "math", line[done:]


def _are_prose(words: str, before: Text, after: str) -> bool:
    """Whether text inside a formula is a remark, and not the name of a quantity."""
    if _LINKING_WORDS.match(words) or words.strip() in ("", ",", ".", ")", ").", "]"):
        return True
    if is_open(before) or len(words.strip()) < 4:
        return False
    if words.lstrip().startswith("(") or words.rstrip().endswith(":"):
        return True
    is_named = re.match(rf"{GAP}*+(?:[_^(\[]|\\left|{SIGN}|{OPERATOR})", after)
    return not is_named if _is_blank(before) or not after.strip() else words.startswith(" ") and not is_named


def _split(line: Text, aligned: set[int]) -> list[Clause]:
    found: list[Clause] = []
    arrow, words, gap = "", "", list[Text]()
    for kind, part in tokens(line):
        if kind != "math" or _is_blank(part):
            arrow = part.string if kind == "arrow" else arrow
            words += f" {part.string}" if kind == "words" else ""
            gap += [part] * (kind == "gap")
            continue
        last = found[-1] if found and not arrow else None
        if last and STARTS_WITH_RELATION.match(part.string) and _awaits_its_sign(last):
            found[-1] = replace(last, text=join([last.text, part.inserted(" "), part]))
        elif last and STARTS_WITH_RELATION.match(part.string):
            _carry_on(found, part, words, aligned if any(mark.string == r"\\" for mark in gap) else set())
        elif (
            last
            and not words
            and (is_open(last.text) or not has_relation(last.text) or not has_relation(part))
            and not _is_a_new_subject(last, gap, part)
        ):
            found[-1] = replace(last, text=join([last.text, *gap, part.inserted(" "), part]))
        elif last and not has_relation(part) and not _is_a_new_subject(last, gap, part):
            found[-1] = replace(last, words=f"{last.words}{words} {part.string}")
        else:
            found.append(Clause(part, arrow, words, bool(last and _GIVES_A_REASON.search(words))))
        arrow, words, gap = "", "", []
    if found and words:
        found[-1] = replace(found[-1], words=found[-1].words + words)
    return [replace(clause, text=_trimmed(clause.text)) for clause in found]


def _awaits_its_sign(clause: Clause) -> bool:
    return not has_relation(clause.text) and bool(_SUBJECT.fullmatch(clause.text.string))


def _is_a_new_subject(last: Clause, gap: list[Text], part: Text) -> bool:
    """Whether it is one symbol that is set off from a finished chain."""
    is_apart = (
        any("quad" in mark.string for mark in gap) and has_relation(last.text) and not is_open(last.text)
    )
    return is_apart and bool(_SUBJECT.fullmatch(part.string))


def _explains(value: Clause, chain: Clause) -> bool:
    """Whether it gives the figure for a letter of the chain before it, as in ", v = 1/1.05"."""
    if value.arrow or not _VALUE.match(value.text.string):
        return False
    letter = value.text.string.strip()[0]
    return bool(re.search(rf"(?<![A-Za-z\\]){letter}(?![A-Za-z])", chain.text.string.partition("=")[2]))


def _carry_on(found: list[Clause], part: Text, words: str, aligned: set[int]) -> None:
    """Add to the chain whose sign stands above this one, or else to the last that is no aside."""
    chains = [n for n, clause in enumerate(found) if "=" in clause.text.string and not clause.is_aside]
    if len(chains) > 1 and _explains(found[chains[-1]], found[chains[-2]]):
        chains.pop()
    above = (
        n
        for n in reversed(range(len(found)))
        if aligned and not aligned.isdisjoint(found[n].text.strip().origins)
    )
    at = next(above, chains[-1] if chains else len(found) - 1)
    chain, between = found[at], found[at + 1 :]
    if all(clause.is_aside or "=" in clause.text.string for clause in between):
        text = join([_trimmed(chain.text), part.inserted(" "), part])
        found[at] = replace(chain, text=text, words=chain.words + words)
        found[at + 1 :] = [replace(clause, is_aside=True) for clause in between]
    else:  # a range came between, so this may be another case of the first side
        sign = next(outermost(RELATION, chain.text.string, brackets=True), None)
        found.append(Clause(join([chain.text[: sign.start() if sign else 0], part])))


def _trimmed(text: Text) -> Text:
    text = Text(text.string.replace(WIDE_SPACE, " "), text.origins)
    tag = _CASE_TAG.match(text.string)
    if tag and not re.search(rf"(?<![A-Za-z\\]){tag[1]}", text.string[tag.end() :]):
        text = text[tag.end() :]  # the (n = 0) before a row in which n has been put in
    start = _LEADING.match(text.string)
    text = text[start.end() if start else 0 :]
    end = _TRAILING.search(text.string, max(0, len(text) - 200))
    return text[: end.start()] if end else text
