"""Figures that are found by trial: the rate of interest of some working, and the solution of an equation."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from symlife.documents.context import Fact, Source, fact_of
from symlife.documents.judging.views import Inquiry, View, with_givens
from symlife.documents.shapes import features_of, is_name, numeral
from symlife.notation import build, to_text, tree
from symlife.patterns import regex
from symlife.steps import Place, Step, Verdict
from symlife.theory.reading.survey import bare_name, is_benefit, symbols

_ROUND_RATES = [Fraction(quarters, 400) for quarters in range(1, 81)]
_FOUR_DIGITS = 1000  # a shorter figure may fit one of the rates by chance
_THREE_DIGITS = 100
_DRIFT = Fraction(1, 50)  # the figures of an equation may have been rounded, which moves its solution
_MOST_MENTIONED = 3
_PERCENTAGE = regex(r"(?<![\d.,])(\d{1,2}(?:[.,]\d{1,4})?) ?\\?%")


def round_rate(view: View, place: Place, inquiry: Inquiry) -> Fact | None:
    """The round value of i, or of δ, at which the working comes to its printed result."""
    working, result = view.claim.sides
    printed, made = numeral(result), features_of(working)
    if (
        not (printed and (made.rates or any(map(is_benefit, symbols(working)))))
        or printed.value * 10**printed.places < _FOUR_DIGITS
    ):
        return None
    if any(map(_is_a_rate, (*view.facts, *view.put_in))):
        return None

    def stated(rate: Fraction) -> Fact:
        return _rate_of(view, rate, place)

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


def put_in(solution: tree.Chain, view: View, inquiry: Inquiry) -> Step | None:
    """Whether a letter's figure meets the equation that is the last of what the view has put in."""
    (letter, figure), equation = solution.sides, view.put_in[-1].given
    if not (bare_name(letter) and isinstance(figure, tree.Number) and isinstance(equation.node, tree.Chain)):
        return None
    left, right = equation.node.sides

    def at(value: Fraction) -> View:
        stated = fact_of(build.equation(letter, build.number(value)), Place(), Source.STATED)
        return View(build.equation(left, right), (stated,))

    def is_crossed(room: Fraction) -> bool:
        gaps = [
            inquiry.number(at(figure.value + way * room), build.plus(left, tree.Minus(right)))
            for way in (-1, 0, 1)
        ]
        low, middle, high = (gap for gap in gaps if isinstance(gap, Fraction))
        return (low * high <= 0 and abs(middle) <= max(abs(low), abs(high))) or not middle

    unit = Fraction(1, 10**figure.places)
    with suppress(ValueError):  # the figure alone does not fix the sides
        if figure.value / unit >= _THREE_DIGITS and is_crossed(unit):
            step = Step(
                None, "=", None, Verdict.ROUNDED, ("it solves the equation before it to the digits printed",)
            )
            return with_givens(step, replace(view, facts=view.put_in))
        if not is_crossed(unit * (figure.places > 0) + figure.value * _DRIFT) and not is_crossed(unit):
            step = replace(
                inquiry.judge(at(figure.value)), reason=("it does not solve the equation before it",)
            )
            return (
                with_givens(step, replace(view, facts=view.put_in))
                if step.verdict is Verdict.REFUTED
                else None
            )
    return None


def mentioned(view: View, words: str, place: Place) -> Iterator[View]:
    """Where no given states the rate of interest, the views at a rate that the formula or the words hold."""
    made, own = features_of(view.claim), [symbol.rate for symbol in symbols(view.claim)]
    needs_one = made.rates or any(is_benefit(symbol) and not symbol.rate for symbol in symbols(view.claim))
    if any(map(is_name, view.claim.sides)):  # it gives the rate, or solves for it
        return
    if not (needs_one and made.has_figures) or any(
        fact.firm and _is_a_rate(fact) for fact in (*view.facts, *view.put_in)
    ):
        return
    written = [rate.value for rate in own if isinstance(rate, tree.Number)]
    spoken = [Fraction(digits.replace(",", ".")) / 100 for digits in reversed(_PERCENTAGE.findall(words))]
    others = replace(view, facts=tuple(fact for fact in view.facts if not _is_a_rate(fact)))
    for rate in list(dict.fromkeys(filter(None, (*written, *spoken))))[:_MOST_MENTIONED]:
        stated = _rate_of(view, rate, place)
        yield replace(
            others.under(stated), note=f"taking {to_text(stated.given.node)}, a rate that is mentioned"
        )


def _rate_of(view: View, rate: Fraction, place: Place) -> Fact:
    letter = tree.Symbol("delta" if features_of(view.claim).rates == {"delta"} else "i")
    return replace(fact_of(build.equation(letter, build.decimal(rate)), place, Source.STATED), subject=letter)


def _is_a_rate(fact: Fact) -> bool:
    made = features_of(fact.given.node)
    return bool(made.rates) and not (made.unknowns or made.quantities or made.indices)
