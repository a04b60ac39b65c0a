"""What a scanned formula may have said before its left subscripts were flattened and its primes lost.

These are guesses. `parse` never makes them, and whoever relies on one must say so.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import combinations, islice, product

from symlife import allowance
from symlife.errors import Unreadable
from symlife.notation.printing.text import to_text
from symlife.notation.reading.statements import parse
from symlife.notation.tree import Node
from symlife.patterns import regex
from symlife.records import record

MAX_READINGS = 32

_ATOM = r"(?:\d+(?:\.\d+)?(?:/\d+)?|(?<![A-Za-z\\])[tsuknmrh]|\\infty\s?)"
_FLATTENED = regex(
    rf"""(?<![_^\d.])(?:(?P<wait>{_ATOM}|\\cup)\s?\|\s?|(?P<first>{_ATOM}\s?[-+]\s?))?
    (?P<last>{_ATOM}|(?<=\|)|(?<=\|\s))(?P<lowered>_\{{[-+]\w\}})?\s?
    (?P<letter>[pqPEdV])(?='?\s?[_^])""",
    re.VERBOSE,
)
_SWALLOWED = regex(
    r"(?<=_\{)(?P<age>\[\w+\](?:\+\d)?|\d+(?=\s))\s?(?P<left>[\d.]+)\}\s?(?P<letter>[pqP])(?=_)"
)
_UNPRIMED = regex(r"(?<![A-Za-z'])(?P<letter>[pq])(?=(?:_(?:\w|\{[^{}]*\}))?\^\{\(\s?[ij\d]\s?\)\})")
# A pattern, what it was, and how to say so.
_SLIPS = (
    (r"(?<=_)(?:X|\\chi\b)|(?<=_\{)(?:X|\\chi\b|\\mathcal\{X\})", "x", "a misshapen x as x"),
    (r"(?<=\+)S(?=\})", "s", "S as s"),
    (r"(?<=\d)x(?=\d)|(?<=_x) x (?=[a-z\d])", r" \times ", "x as a multiplication sign"),
    (r"(?<=\\frac\{d\}\{d)_(?=[a-z]\})", "", "the subscript of d as the variable of a derivative"),
    (r"\\mathbf(?=\{)", "", ""),
    (r"(?<=[pq]_x)\|(?=\s*=)", "", "a stray bar as nothing"),
)


@record
class ScannedReading:
    """`text` is the formula as it may have been, to which the spans of `node` refer."""

    text: str
    node: Node
    note: str


@record
class _Doubt:
    """A stretch of text, and what it may stand for, likeliest first."""

    start: int
    end: int
    options: tuple[str, ...]


def readings(text: str) -> list[ScannedReading]:
    """The plausible readings of the text other than the literal one, likeliest first."""
    seen, found = {_parsed(text)}, []
    mended, slips = _without_slips(text)
    doubts = _doubts(mended)
    for choice in islice(_choices(doubts), 4 * MAX_READINGS):
        guess, changes = _rewritten(mended, doubts, choice)
        node = _parsed(guess)
        if node is not None and node not in seen:
            seen.add(node)
            found.append(ScannedReading(guess, node, "reading " + ", ".join(dict.fromkeys(slips + changes))))
    return found[:MAX_READINGS]


def lowered(text: str) -> str:
    """The text with each number or duration that touches a p, q or E as its left subscript."""
    return _FLATTENED.sub(
        lambda match: (
            _lowerings(match)[0] if match["letter"] in "pqE" and match[0][-2:-1].strip() else match[0]
        ),
        text,
    )


@allowance.remembered(1024)
def _parsed(text: str) -> Node | None:
    try:
        return parse(text)
    except Unreadable:
        return None


def _without_slips(text: str) -> tuple[str, list[str]]:
    notes = []
    for pattern, meant, note in _SLIPS:
        text, count = re.subn(pattern, meant.replace("\\", r"\\"), text)
        notes += [note] if count and note else []
    return re.sub(r"(?<![\w_^}])\{(\w[pq])\}(?=_)", r"\1", text), notes


def _doubts(text: str) -> list[_Doubt]:
    """Flattened subscripts first, and then the places where a prime may have been."""
    doubts = [_Doubt(*match.span(), _lowerings(match)) for match in _FLATTENED.finditer(text)]
    for match in _SWALLOWED.finditer(text):
        meant = f"{match['age']}}}{{}}_{{{match['left']}}}{match['letter'].lower()}"
        if not any(doubt.start < match.end() and match.start() < doubt.end for doubt in doubts):
            doubts.append(_Doubt(*match.span(), (meant, match[0])))
    return doubts + [_Doubt(match.end(), match.end(), ("", "'")) for match in _UNPRIMED.finditer(text)]


def _lowerings(match: re.Match[str]) -> tuple[str, ...]:
    letter = "p" if match["letter"] == "P" else match["letter"]
    last = match["last"] + (match["lowered"] or "").strip("_{}")
    if match["wait"]:
        wait = "u" if match["wait"] == r"\cup" else match["wait"]
        return (f"{{}}_{{{wait}|{last}}}{letter}",)
    options = [f"{match['first'] or ''}{{}}_{{{last}}}{letter}", match[0]]
    if match["first"]:
        is_complement = match["first"].startswith("1") and "-" in match["first"]  # 1 - tq_x
        options.insert(2 * is_complement, f"{{}}_{{{match['first']}{last}}}{letter}")
    is_coefficient = letter in "dV" or (last[:1].isdigit() and match["letter"] == "P" and "." not in last)
    return (match[0], *options[:1]) if is_coefficient else tuple(options)


def _choices(doubts: list[_Doubt]) -> Iterator[dict[int, int]]:
    """Which option each doubt takes, where that is not its first: few departures before many."""
    yield {}
    primes = [index for index, doubt in enumerate(doubts) if doubt.start == doubt.end]
    yield dict.fromkeys(primes, 1)
    for count in range(1, len(doubts) + 1):
        for places in combinations(range(len(doubts)), count):
            for options in product(*(range(1, len(doubts[place].options)) or (0,) for place in places)):
                yield dict(zip(places, options, strict=True))


def _rewritten(text: str, doubts: list[_Doubt], choice: dict[int, int]) -> tuple[str, list[str]]:
    pieces, changes, at = [], [], 0
    for index, doubt in sorted(enumerate(doubts), key=lambda item: (item[1].start, item[1].end)):
        written, meant = text[doubt.start : doubt.end], doubt.options[choice.get(index, 0)]
        pieces += [text[at : doubt.start], meant]
        at = doubt.end
        if meant == "'":
            changes.append("a prime where one may have been lost")
        elif meant != written:
            node = _parsed(meant)
            changes.append(f"{written.strip()} as {to_text(node)}" if node else "a left subscript apart")
    return "".join(pieces) + text[at:], changes
