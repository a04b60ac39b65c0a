"""Numbers as they are printed in tables, and exact numbers printed again."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from symlife.patterns import regex

_NUMERAL = regex(
    r"(?P<sign>[-+−]?)(?P<digits>[.,]?[0-9][0-9.,'’ ]{0,60}?)(?:[eE](?P<power>[-+−]?0?[0-3]?[0-9]{1,2}))?"
    r" ?(?P<unit>[%‰]?)(?:[*†‡]{1,3}| ?\[\w\]| [bep]{1,2})?"
)
_GROUPED = {mark: regex(rf"[1-9][0-9]{{0,2}}(?:[{mark}'’ ][0-9]{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}
_UNITS = {"": 1, "%": 100, "‰": 1000}


@dataclass(frozen=True)
class Numeral:
    value: Fraction
    step: Fraction  # one unit in its last printed place
    scaled: bool = False  # it came with its own % or ‰


def is_numeral(text: str) -> bool:
    return bool(numeral(text) or numeral(text, ","))


def is_blank(text: str) -> bool:
    return text.casefold().strip("-–—.…: ") in ("", "na", "n/a", "nan", "null", "none")


@lru_cache(maxsize=4096)
def numeral(text: str, point: str = ".") -> Numeral | None:
    """The number, where `point` is the decimal mark and the other mark parts thousands."""
    if not (match := _NUMERAL.fullmatch(text)):
        return None
    whole, _, decimals = match["digits"].strip().partition(point)
    if _GROUPED[_OTHER[point]].fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    decimals = decimals.replace(" ", "")
    if not (whole + decimals).isdecimal():
        return None
    step = (
        Fraction(10) ** (int((match["power"] or "0").replace("−", "-")) - len(decimals))
        / _UNITS[match["unit"]]
    )
    sign = -1 if match["sign"] in ("-", "−") else 1
    return Numeral(sign * int(whole + decimals) * step, step, bool(match["unit"]))


def evident_point(cells: Iterable[str]) -> str | None:
    """The decimal mark, from the first cell that can be read with one and not with the other."""
    for cell in cells:
        if "." in cell or "," in cell:
            points = [point for point in ".," if numeral(cell, point)]
            if len(points) == 1:
                return points[0]
    return None


def likely_point(counts: Sequence[Sequence[str]], is_continental: bool) -> str:
    """The decimal mark of columns of counts in which every marked number looks like 12,345 or 12.345."""
    cells = [cell for column in counts for cell in column]
    mark = "," if any("," in cell for cell in cells) else "."
    if any(cell.isdecimal() and len(cell) > 3 for cell in cells):
        return mark
    # A count that goes from 1.204 to 873 was over a thousand.
    neighbours = (pair for column in counts for a, b in pairwise(column) for pair in ((a, b), (b, a)))
    grouped = any(mark in a and b.isdecimal() and len(b) > a.index(mark) + 1 for a, b in neighbours)
    # No format prints the decimals of 1.500 and leaves those of 120 out.
    grouped |= any(cell.isdecimal() and int(cell) for cell in cells) and any(
        mark in cell and cell.endswith("0") for cell in cells
    )
    # A radix is 100.000 lives, and not 100 to three places.
    grouped |= is_continental or any(
        re.fullmatch(r"100?0?\.000", cell) for column in counts for cell in column[:1]
    )
    return _OTHER[mark] if grouped or mark == "," else mark


def significant(value: Fraction, digits: int) -> str:
    """At most `digits` significant digits, with an exponent only for a very small number."""
    context = Context(prec=digits, rounding=ROUND_HALF_UP)
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)
    return f"{rounded:e}" if rounded.adjusted() < -9 else f"{rounded:f}"


def fixed(value: Fraction, places: int) -> str:
    """A number that is not negative, rounded half up."""
    whole, decimals = divmod(int(value * 10**places + Fraction(1, 2)), 10**places)
    return f"{whole}.{decimals:0{places}}" if places else str(whole)
