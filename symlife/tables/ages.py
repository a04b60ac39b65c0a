"""Ages as they are printed in tables: 65, 65 years, 1–4, Y_LT1, 100 and over."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from symlife.patterns import regex
from symlife.tables.numerals import numeral

_UNDER = r"under|less than|below|unter|moins d[e']|meno[sr] de|meno di|minder dan|poniżej|y?_?lt|&lt;|<"
_OVER = r">=|≥|y?_?ge|ab|über|over"
_AGE = regex(
    rf"(?:age[sd]?|alter|edad|âge)?[ _]?(?:(?P<under>{_UNDER})|(?P<over>{_OVER})"
    r"|<=|≤|[y'\[]|de|from|von|da)? ?"
    r"(?P<age>[0-9]{1,3})(?:[.,]0+)?\]?"
    r"(?:(?: [^\W\d]{1,6})? ?(?:[-–—−~～]|to|t|à|a|bis(?: unter)?|tot|do) ?(?P<end>[0-9]{1,3}))?"
    r"(?P<words>(?:[ _]?(?:[-+–&]|[^\W\d_]+\.?)){0,4}?)[ .*†]*(?:\([a-z\d]\)|\[\w+\])?",
    re.IGNORECASE,
)
_OPEN = regex(
    r"\+|plus|over|older|above|more|\bup\b|mehr|älter|m[aá]s\b|mais|più|oltre|ouder|meer"
    r"|więcej|\bw\b|以上|이상|[-–]$",
    re.IGNORECASE,
)
_PART_OF_A_YEAR = regex(
    r"\d.*?(?:\b(?:days?|weeks?|months?|tag|woche|monat|jour|semaine|mois|d[ií]as?|semana|mes)|[週日月])",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class AgeCell:
    years: int
    open: bool = False  # "110+": the row is about all later ages together
    end: int | None = None  # the 4 of "1–4"
    words: str = ""  # the "years" of "65 years"


@lru_cache(maxsize=4096)
def age(text: str) -> AgeCell | None:
    if text.lower() in ("birth", "at birth"):
        return AgeCell(0)
    if len(text) > 40 or is_part_of_a_year(text):
        return None
    if not (match := _AGE.fullmatch(text)):
        number = numeral(text.replace(",", ".")) if "e" in text.lower() else None
        return (
            AgeCell(int(number.value))
            if number and number.value.denominator == 1 and 0 <= number.value < 1000
            else None
        )
    years, words = int(match["age"]), match["words"]
    if re.fullmatch("(?![yajw])[a-z]", words, re.IGNORECASE):
        return None  # as in 2O
    if match["under"] or "未満" in words:
        return AgeCell(0, end=years if years > 1 else None)
    is_open = bool(match["over"] or _OPEN.search(words))
    return AgeCell(years, is_open, int(match["end"]) if match["end"] else None, words.strip().lower())


def is_part_of_a_year(text: str) -> bool:
    """Whether it is a row such as "7–28 days", into which some tables divide the first year."""
    return not text.isdecimal() and bool(_PART_OF_A_YEAR.match(text[:40]))


def counts_up(years: Sequence[int]) -> bool:
    """Whether these could be the first ages of a table: full, abridged, or running backwards."""
    steps = [b - a for a, b in pairwise(years)]
    return bool(steps) and (set(steps) in ({1}, {-1}) or is_abridged(years))


def is_abridged(years: Sequence[int]) -> bool:
    """Whether the ages are those of an abridged table, such as 0, 1, 5, 10, and not a full one with holes."""
    gaps = [(a, b) for a, b in pairwise(years) if b != a + 1]
    is_regular = all(a < b <= a + 10 and b % 5 == 0 and (a % 5 == 0 or a < 5) for a, b in gaps)
    return len(gaps) > 1 and is_regular and all(a < 5 for a, b in pairwise(years) if b == a + 1)


def intervals(found: Sequence[AgeCell]) -> dict[int, int]:
    """The age at which each row of an abridged table ends. It is empty for a full table."""
    ages = sorted(found, key=lambda one: one.years)
    years = [one.years for one in ages]
    if not is_abridged(years) and not any(one.end and one.end > one.years + 1 for one in ages):
        return {}
    # Some write 5–9 and others 5–10, and the row before shows which.
    ends = {a.years: b.years for a, b in pairwise(ages) if a.end is None or b.years - a.end in (0, 1)}
    if (last := ages[-1]).end and not last.open:
        ends[last.years] = last.end + (last.end % 5 != 0)
    return ends
