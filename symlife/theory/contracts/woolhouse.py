"""Woolhouse's formula, by which annuities paid more often than yearly are valued once a given names it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Self

from symlife.errors import Inconsistent
from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.records import record
from symlife.terms import INFINITY, ONE, ZERO, Term, log, summation
from symlife.theory.givens.extensions import Extension, extension
from symlife.theory.givens.statements import Statement
from symlife.theory.interest.rates import Interest
from symlife.theory.models.statuses import Status
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.context import Context
from symlife.theory.reading.survey import symbols

_TERMS = r"(2|3|two|three)[- ]terms?"
_PHRASE = (
    rf"(?:use |using |by )?(?:the )?(?:{_TERMS} )?woolhouse(?:['’]s)?(?: formula| approximation)?"
    rf"(?:,? ?\(?(?:with |to )?{_TERMS}\)?)?"
)


@extension
@record
class Woolhouse(Extension):
    phrases = (_PHRASE,)
    terms: int
    knows_the_force: bool  # or else the third term estimates it from the survivors a year either side

    @classmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        said = {
            one: 3 if {"3", "three"} & set(match.groups()) else 2
            for one in statements
            if isinstance(one.node, tree.Assumption)
            and (match := re.fullmatch(_PHRASE, one.node.words.lower()))
        }
        if not said:
            return None
        if len(set(said.values())) > 1:
            message = "the givens disagree about the number of terms of Woolhouse's formula"
            raise Inconsistent(message, tuple(one.given.text for one in said))
        rest = [one for one in statements if one not in said]
        named = any(symbol.name == "mu" for symbol in symbols(*about, *(one.node for one in rest)))
        return cls(max(said.values()), named), rest

    def prepare(self, context: Context) -> None:
        context.note(
            f"annuities paid more often than yearly are valued by Woolhouse's formula, to {self.terms} terms"
        )

    def annuity(
        self,
        context: Context,
        status: Status,
        interest: Interest,
        years: tuple[Term, Term],
        m: Term | None,
        timing: str,
    ) -> Term:
        """1 a year between two whole durations: the yearly annuity-due, and corrections at the two ends."""
        start, end = years
        step = ZERO if m is None else 1 / m if timing == "ddot" else -1 / m

        def endowment(t: Term) -> Term:
            return interest.discount(t) * status.survival(t)

        def correction(t: Term) -> Term:
            if t == INFINITY:
                return ZERO
            share = (1 - step) / 2
            if self.terms == 3:
                share += (1 - step**2) / 12 * (interest.force(t) + self._force(context, status, t))
            return share if t == ZERO else share * endowment(t)

        last = end if end == INFINITY else tidy(end - 1)
        return summation(start, last, endowment) - correction(start) + correction(end)

    def _force(self, context: Context, status: Status, t: Term) -> Term:
        if self.knows_the_force or context.has_laws:
            return status.force(t)
        context.note("in Woolhouse's third term, μₓ is estimated as −½ ln(pₓ₋₁ pₓ)")
        return -log(status.aged(t - ONE).survival(ONE + ONE)) / 2
