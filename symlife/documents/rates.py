"""The rate of interest at which a figure was worked out, where no given states one."""

from __future__ import annotations

import re
from bisect import bisect_left
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife.documents.context import Fact, Source, fact_of
from symlife.documents.shapes import features_of, numeral
from symlife.documents.views import Inquiry, View
from symlife.notation import build, tree
from symlife.steps import Place
from symlife.theory.reading.survey import is_benefit, symbols

_ROUND_RATES = [Fraction(quarters, 400) for quarters in range(1, 81)]
_FOUR_DIGITS = 1000  # a shorter figure may fit one of the rates by chance
_DECIMAL = re.compile(r"(\d{1,2}(?:[.,]\d{1,4})?) ?(\\?%)?")


def round_rate(view: View, place: Place, inquiry: Inquiry) -> Fact | None:
    """The round value of i, or of δ, at which the working comes to its printed result."""
    working, result = view.claim.sides
    printed, made = numeral(result), features_of(working)
    if (
        not (printed and (made.rates or any(map(is_benefit, symbols(working)))))
        or printed.value * 10**printed.places < _FOUR_DIGITS
    ):
        return None
    if any(features_of(fact.given.node).rates for fact in (*view.facts, *view.put_in)):
        return None
    letter = tree.Symbol("delta" if made.rates == {"delta"} else "i")

    def stated(rate: Fraction) -> Fact:
        return replace(
            fact_of(build.equation(letter, build.decimal(rate)), place, Source.STATED), subject=letter
        )

    def size(rate: Fraction) -> Fraction:
        if not isinstance(value := inquiry.number(view.under(stated(rate)), working), Fraction):
            raise ValueError
        return abs(value)

    with suppress(ValueError):
        way = 1 if size(_ROUND_RATES[0]) < size(_ROUND_RATES[-1]) else -1
        above = bisect_left(_ROUND_RATES, way * printed.value, key=lambda rate: way * size(rate))
        near = _ROUND_RATES[max(0, above - 1) : above + 1]
        return stated(min(near, key=lambda rate: abs(size(rate) - printed.value)))
    return None


def is_mentioned(rate: Fact, words: str) -> bool:
    """Whether the words hold its figure, as a percentage or a decimal."""
    figure = numeral(rate.value)
    return figure is not None and any(
        Fraction(digits.replace(",", ".")) / (100 if percent else 1) == figure.value
        for digits, percent in _DECIMAL.findall(words)
    )
