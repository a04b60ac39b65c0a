"""Puts together the chains that an author spread over several formulas, and over the words between them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symlife.documents.sources.formulas import continues
from symlife.documents.sources.pieces import CODE, Break, Formula, Piece, Words
from symlife.documents.sources.relations import has_relation, is_open
from symlife.documents.sources.text import Text, join
from symlife.patterns import regex

_SPACE = r"(?:[ \t~]|\*\*|\n(?![ \t]*\n))*+"
_SIGN = r"(?:[<>]=|=(?![=>])|[≈≤≥≠<>])"
_OPERATOR = r"(?:[+×·÷/^−]|-(?![->])|(?<!\*)\\?\*(?=[ \d(])|(?<=[\d)] )x(?= [\d(])|(?<=\d)x(?=\d))"
_LINK = rf"{_SPACE}(?:{_SIGN}|{_OPERATOR}){_SPACE}"
_FIGURE = r"-?(?:\\?\$|[£€])?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+|(?=\.\d))(?:\.\d+)?+(?: ?\\?%)?+"
_TERM = rf"\(*+{_FIGURE}(?:\)+\(+{_FIGURE}|\(+{_FIGURE})*+\)*+"
_SUM = rf"{_TERM}(?:{_LINK}{_TERM})*+"

# These are slow to compile, and most documents need none of them.
_BETWEEN = rf"(?:{_LINK}{_SUM})?{_LINK}|{_SPACE}{_SIGN}{_SPACE}{_SUM} ?|[ \t]*[|&] *{_SIGN} *[|&][ \t]*"
_AFTER = rf"{_LINK}{_SUM}"
_MAY_GO_ON = regex(r"[\s~*]*(?:[-+×·÷/^−=<>≈≤≥≠\d$£€]|[(.]\d|\\[*$]|[|&] *[=<>≈≤≥≠])|\s*\*")
_OPENS_ROW = regex(r"\s*(?=[=≈])")
_AFTER_SIGN = rf"{_SPACE}{_SUM}"
_BEFORE = rf"(?<![\w.,)]){_SUM}{_LINK}\Z"
_ARITHMETIC = rf"(?<![\w.,)]){_SUM}"
# What shows that the figures are only part of an expression, of a list, or of a quantity with a unit.
_GOES_ON = regex(
    rf"[\w(\\{{^_!{CODE}]|[.,:]\d|, *[\d.…]| [A-Zb-z](?![A-Za-z'])"
    rf"|[ \t]*(?:[+×·÷/^−\d{CODE}]|\(\W*\d|\*\s*\w|[-–] ?\w|\\(?!\\|\s|$|par|newline))"
    r"| (?:million|billion|thousand|per|months?|weeks?|days?|times|to \d|or \d|mod)"
)
_COMES_FROM = regex(
    rf"(?:[+×·÷/^−\d{CODE}]|\w ?[-–*]|\b(?:[A-Zb-z]|of|log|ln|exp|times|\\[a-z]+)|[)}}_!]) *\Z"
)
_LABEL = regex(
    r"\b(?:step|case|year|age|part|method|option|question|example|exercise|problem|section|chapter|table|figure"
    r"|life|state|type)s?[ ~]*\Z",
    re.IGNORECASE,
)
_FACTOR = regex(r"(?:(?<![\d.,])1(?:,?000)+0* |\d)\Z")
_SLASHES = regex(r"[\d/]+\s*=\s*[\d,]+")  # a date, or a phrase such as 24/7
_RUNS_INTO = regex(rf"[ \t]*(?:[+×−]|[-*/] *{CODE})")
_RUNS_FROM = regex(r"\S[ \t]*[+×−][ \t]*\Z")
_DASH = regex(rf"{_SPACE}[-/*]")
_RANGE = regex(r"[^-+×·÷/^−*x(]*\d-\d[^-+×·÷/^−*x(]*")  # of ages or years
_NOT_MATHEMATICS = regex(r"\*\*|\\?\$|[£€|&~]|\\(?=\*)|(?P<percent>(?<!\\)%)|(?P<times>x)")
_ASIDE = regex(r"[\s,]*(\([^()]{0,80}\))?\s*|[ \t]*[|&][ \t]*|\s*\\\\\s*")
_FINISHED = regex(
    r"(?:(?<![.\\])(?<!right)\.|=\s*[\d.,]+)\s*(?:\\end\{\w+\*?\}\s*)?\Z"
)  # by a stop or a figure
_LONGEST_ASIDE = 200  # characters


def merged(pieces: Iterable[Piece]) -> list[Piece]:
    """The pieces, with the signs and figures that were typed outside a formula taken into it."""
    result: list[Piece] = []
    waiting = [piece for piece in pieces if not isinstance(piece, Words) or piece.text.string][::-1]
    while waiting:
        piece = waiting.pop()
        if isinstance(piece, Formula):
            result.append(_with_following(_with_preceding(piece, result), waiting))
        elif isinstance(piece, Words) and (sign := _OPENS_ROW.match(piece.text.string)) and _is_new(result):
            # A row of working that was typed as a paragraph carries on the formula above it.
            row = _with_following(
                Formula(piece.text[0:0], False, piece.text.origin(sign.end())), rest := [*waiting[-2:], piece]
            )
            result.append(row if row.text.string else piece)
            waiting[-2:] = rest if row.text.string else waiting[-2:]
        else:
            result.append(piece)
    return [
        part for piece in result for part in (_arithmetic(piece) if isinstance(piece, Words) else [piece])
    ]


def _is_new(before: list[Piece]) -> bool:
    return bool(before) and isinstance(before[-1], Break)


def _typed(words: Text) -> Text:
    def spelt(mark: re.Match[str]) -> Text:
        return words.inserted(r"\%" if mark["percent"] else "×" if mark["times"] else " ", mark.start())

    return words.sub(_NOT_MATHEMATICS, spelt)


def _is_balanced(string: str) -> bool:
    return string.count("(") == string.count(")")


def _running_on(formula: Formula) -> Formula:
    return replace(formula, unread=formula.unread or "it runs on into the words beside it")


def _with_preceding(formula: Formula, before: list[Piece]) -> Formula:
    if formula.display or not before or not isinstance(words := before[-1], Words):
        return formula
    string = words.text.string
    start = max(0, len(string) - 200)
    if _FACTOR.search(string, start) and re.match(r"\s*[\\{_A-Za-z]", formula.text.string):
        return _running_on(formula)
    if not string.rstrip().endswith(tuple("=<>≈≤≥+×·/−-*")):
        return formula
    match = regex(_BEFORE).search(string, start)
    if not match or not _is_balanced(match[0]) or _COMES_FROM.search(string, start, match.start()):
        return _running_on(formula) if match or _RUNS_FROM.search(string, start) else formula
    if string.rstrip()[-1] in "-/*" and not re.search(_SIGN, match[0]):  # it may be a dash after a label
        if (
            "**" in match[0]
            or _LABEL.search(string, start, match.start())
            or not re.match(r"1\W+$", match[0])
        ):
            return formula
        if has_relation(formula.text):
            return _running_on(formula)
    before[-1] = Words(words.text[: match.start()])
    return replace(formula, text=join([_typed(words.text.group(match)), formula.text]))


def _with_following(formula: Formula, waiting: list[Piece]) -> Formula:
    while waiting and isinstance(words := waiting[-1], Words):
        string, other = words.text.string, waiting[-2] if len(waiting) > 1 else None
        if not _MAY_GO_ON.match(string):
            break
        if isinstance(other, Formula) and _are_linked(formula, string, other, waiting[-3:-2]):
            formula = _extended(
                formula, join([_typed(words.text), words.text.inserted(" ", len(string))]), other
            )
            del waiting[-2:]
            continue
        match = regex(_AFTER).match(string)
        if not match and re.match(r"[\s*]*[-(\d.\\$£€]", string) and is_open(formula.text):
            match = regex(_AFTER_SIGN).match(string)
        if match and (end := _complete(match, leads_on=isinstance(other, Formula) and not other.display)):
            waiting[-1] = Words(words.text[end:])
            return replace(
                formula, text=join([formula.text, words.text.inserted(" "), _typed(words.text[:end])])
            )
        return _running_on(formula) if _RUNS_INTO.match(string) and not formula.display else formula
    return formula


def _are_linked(left: Formula, between: str, right: Formula, after: list[Piece]) -> bool:
    if len(between) > 200 or not regex(_BETWEEN).fullmatch(between) or not _is_balanced(between):
        return False
    if re.search(_SIGN, between):
        return between.strip()[-1] in "=<>≈≤≥≠|&+×·/−-*" or not has_relation(right.text)
    if left.display or right.display or not _DASH.match(between):
        return not (left.display or right.display)
    leads_to_words = any(
        isinstance(piece, Words) and re.match(r"\s*\w", piece.text.string) for piece in after
    )
    return not (has_relation(left.text) and (has_relation(right.text) or leads_to_words))


def _complete(match: re.Match[str], leads_on: bool = False) -> int:
    """Where the figures end, or 0 if they are not the whole of what was meant."""
    string, end = match.string, match.end()
    while string[end - 1] == ")" and match[0].count("(") < string.count(")", match.start(), end):
        end -= 1
    figures, rest = string[match.start() : end], string[end : end + 20]
    if not _is_balanced(figures) or _GOES_ON.match(rest) or _RANGE.fullmatch(figures):
        return 0
    if leads_on and not rest.strip(" -*/"):
        return 0
    return 0 if _DASH.match(figures) and "=" not in figures and re.match(r"\s*\w", rest) else end


def _extended(formula: Formula, between: Text, more: Formula) -> Formula:
    text, labels = join([formula.text, between, more.text]), formula.labels + more.labels
    return replace(formula, text=text, labels=labels, unread=formula.unread or more.unread)


def _arithmetic(words: Words) -> Iterator[Piece]:
    """The words, with each sum that is typed among them, such as 0.9 x 0.8 = 0.72, as a formula."""
    text, done = words.text, 0
    for match in regex(_ARITHMETIC).finditer(text.string) if re.search("[=≈]", text.string) else ():
        start = match.start()
        while text.string[start] == "(" and text.string.count("(", start, match.end()) > match[0].count(")"):
            start += 1
        inner = regex(_ARITHMETIC).match(text.string, start)
        is_worked = re.match(rf"[^=≈<>≤≥]*[\d)%]\s*(?:{_OPERATOR}|\()[^=≈]*[=≈]", match[0])
        end = _complete(inner) if inner and is_worked else 0
        before = text.string[max(0, start - 20) : start]
        if end and not (_COMES_FROM.search(before) or _LABEL.search(before) or _SLASHES.fullmatch(match[0])):
            yield Words(text[done:start])
            yield Formula(_typed(text[start:end]), False, text.origin(start))
            done = end
    yield Words(text[done:]) if done else words


def joined(pieces: Iterable[Piece]) -> list[Piece]:
    """The pieces, with each formula that carries on an earlier one made part of it."""
    result: list[Piece] = []
    last: int | None = None  # where the formula stands that the next could carry on
    display: int | None = None  # where the last display stands, while only a short aside has followed it
    aside = 0
    for piece in pieces:
        if isinstance(piece, Formula):
            at = _carried_on(piece, result, last, display)
            if at is not None and isinstance(chain := result[at], Formula):
                result[at] = _extended(chain, piece.text.inserted(r" \\ "), piece)
                kept = [p for p in result[at + 1 :] if at != last and not isinstance(p, Break)]
                result[at + 1 :] = kept
                last, aside = (None if kept else at), 0
                continue
            last = len(result)
            display, aside = (last, 0) if piece.display else (display, aside + 10)
        elif isinstance(piece, Words):
            if not piece.text.string.strip():
                continue
            aside += len(piece.text)
            last = last if _ASIDE.fullmatch(piece.text.string) else None
        elif not isinstance(piece, Break):
            last = display = None
        display = display if aside <= _LONGEST_ASIDE else None
        result.append(piece)
    return result


def _is_finished(chain: Piece) -> bool:
    return isinstance(chain, Formula) and bool(_FINISHED.search(chain.text.string[-100:]))


def _carried_on(formula: Formula, before: list[Piece], last: int | None, display: int | None) -> int | None:
    if continues(formula.text):
        # A display carries on the last display, and not what was said in between.
        is_far = formula.display and display is not None
        if is_far and display != last and _is_finished(before[display or 0]):
            return None  # the words before it are its left side
        return display if is_far else last
    chain = before[last] if last is not None else None
    return last if isinstance(chain, Formula) and is_open(chain.text) else None
