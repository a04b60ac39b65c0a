"""The total over a portfolio of independent policies that are alike, and its normal approximation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Self

from symlife import terms
from symlife.errors import Inconsistent, Meaningless
from symlife.notation import build, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import ZERO, And, Cases, Term, Var, compare, letters
from symlife.theory.givens.extensions import Extension, extension, formula_in
from symlife.theory.givens.statements import Statement
from symlife.theory.probability.polynomials import coefficients
from symlife.theory.reading.context import Context
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import free_letters, is_bare, parts_of

_COUNT = (
    r"(?:an? (?:portfolio|block|group) of )?(\d[\d,]*|[a-z]) (?:(?:independent|identical|similar|such"
    r"|and),? )*(?:policies|contracts|annuitants|policyholders|lives)"
)
_NORMAL = r"(?:use |using |by )?(?:the )?(?:normal approx(?:imation)?|central limit theorem|CLT)"
_HALF = Fraction(1, 2)


def is_total(node: Node) -> bool:
    """Whether it is a sum with no index and no limits, as ΣL₀ is."""
    return (
        isinstance(node, tree.BigOperator)
        and node.kind == "sum"
        and not (node.variable or node.lower or node.upper)
    )


def has_a_total(node: Node) -> bool:
    return any(map(is_total, parts_of(node)))


def as_percentile(node: Node) -> tuple[tree.Function, Node] | None:
    """Pr[X ≤ c] = p, or a bound that keeps X small with probability p, as the p-th percentile of X and c."""
    match node:
        case tree.Chain((tree.Function("Pr", (tree.Chain((subject, amount), (within,)),)), level), (bound,)):
            if within.sign[0] in "<>" and bound.sign[0] != within.sign[0]:
                share = level if within.sign[0] == "<" else build.plus(build.ONE, build.minus(level))
                return tree.Function("percentile", (subject, share), span=node.span), amount
    return None


@extension
@record
class Portfolio(Extension):
    phrases = (_COUNT, _NORMAL)
    count: Node | None
    normal: bool
    names: tuple[tuple[Node, Node], ...]  # each S = ΣL₀ among the givens
    sizing: Statement | None  # the probability that fixes the number of policies, where that is asked for

    @classmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        words = [(one, one.node.words) for one in statements if isinstance(one.node, tree.Assumption)]
        matches = ((one, re.fullmatch(_COUNT, text, re.IGNORECASE)) for one, text in words)
        counts = {one: formula_in(one, *match.span(1)) for one, match in matches if match}
        normal = [one for one, text in words if re.fullmatch(_NORMAL, text, re.IGNORECASE)]
        if not counts and not normal:
            return None
        if len(set(counts.values())) > 1:
            raise Inconsistent(
                "the givens disagree about the number of policies", tuple(one.given.text for one in counts)
            )
        for one in (one for one, count in counts.items() if count == build.ZERO):
            raise Meaningless("there must be at least one policy", text=one.given.text, span=one.node.span)
        named = {
            one: one.equation
            for one in statements
            if one.equation and is_bare(one.equation[0]) and is_total(one.equation[1])
        }
        count = next(iter(counts.values()), None)
        is_asked = count in about and not any(one.equation and one.equation[0] == count for one in statements)
        sizing = next((one for one in statements if is_asked and as_percentile(one.node)), None)
        portfolio = cls(count, bool(normal), tuple(named.values()), sizing)
        return portfolio, [one for one in statements if one not in (*counts, *normal, *named, sizing)]

    def mentions(self) -> Iterable[Node]:
        return [self.count] if self.count else []

    def prepare(self, context: Context) -> None:
        context.letters.positive |= free_letters(self.count)
        context.letters.whole -= free_letters(self.count)

    def term(self, reader: Reader, node: Node) -> Term | None:
        if self.sizing and isinstance(node, Symbol) and node == self.count:
            return self._size(reader, node, self.sizing)
        if not isinstance(node, tree.Function) or node.name not in (
            "E",
            "Var",
            "SD",
            "Pr",
            "percentile",
            "median",
        ):
            return None
        subject = build.substitute(node.args[0], dict(self.names))
        if not has_a_total(subject):
            return None
        if node.name == "Pr":
            return self._probability(reader, replace(node, args=(subject,)))
        mean, variance = self.moments(reader, subject)
        if node.name in ("E", "Var", "SD"):
            return {"E": mean, "Var": variance, "SD": variance**_HALF}[node.name]
        self._approximating(reader, node)
        return (
            mean + reader.term(tree.Function("Phiinv", node.args[1:])) * variance**_HALF
            if node.args[1:]
            else mean
        )

    def moments(self, reader: Reader, subject: Node) -> tuple[Term, Term]:
        """The mean and the variance of a formula that is linear in one total."""
        if not has_a_total(subject):
            raise Meaningless(f"{to_text(subject)} is no total over the policies", span=subject.span)
        total, *others = dict.fromkeys(filter(is_total, parts_of(subject)))
        assert isinstance(total, tree.BigOperator)
        if self.count is None:
            raise Meaningless(
                "no given says how many policies there are", span=total.span, hint="write 500 policies"
            )
        letter = terms.fresh("S")
        inner = reader.binding(letter.name, letter)
        line = (
            None
            if others
            else coefficients(
                inner.term(build.substitute(subject, {total: Symbol(letter.name)})), letter.name
            )
        )
        if line is None or len(line) != 2:
            raise Meaningless(
                f"{to_text(subject)} is not a multiple of one total, plus a constant", span=subject.span
            )
        mean, variance = (
            reader.term(self.count) * reader.term(tree.Function(name, (total.body,), span=total.span))
            for name in ("E", "Var")
        )
        return line[0] + line[1] * mean, line[1] ** 2 * variance

    def _approximating(self, reader: Reader, node: Node) -> None:
        if not self.normal:
            hint = 'add the given "normal approximation"'
            raise Meaningless(
                "the exact distribution of a total is not worked out", span=node.span, hint=hint
            )
        reader.context.note("the distribution of the total is taken as normal")

    def _probability(self, reader: Reader, node: tree.Function) -> Term:
        self._approximating(reader, node)
        match node.args:
            case (tree.Chain((left, right), (relation,)),) if relation.sign[0] in "<>":
                return self._below(reader, *((left, right) if relation.sign[0] == "<" else (right, left)))
            case (tree.Chain((low, middle, high), relations),) if {one.sign[0] for one in relations} == {"<"}:
                reader.not_negative(reader.term(high) - reader.term(low), node, "the length of an interval")
                return self._below(reader, middle, high) - self._below(reader, middle, low)
        raise Meaningless("a total may be compared with one or two amounts", span=node.span)

    def _below(self, reader: Reader, low: Node, high: Node) -> Term:
        mean, variance = self.moments(reader, build.plus(high, build.minus(low)))
        z = terms.fresh("z")
        return reader.binding(z.name, mean / variance**_HALF).term(tree.Function("Phi", (Symbol(z.name),)))

    def _size(self, reader: Reader, count: Symbol, given: Statement) -> Term:
        """The N at which m₀ + m₁N + z√(cN) is 0. For an inequality, the least whole N that meets it."""
        letter = terms.fresh("N")
        line, spread, z = self._in_terms_of(reader.binding(count.name, letter), given.node, letter)
        if len(spread) != 2 or spread[0] != ZERO:
            raise Meaningless("this probability does not fix the number of policies", text=given.given.text)
        (m0, m1), margin = line, z * spread[1] ** _HALF
        size = ((margin + (margin**2 - 4 * m0 * m1) ** _HALF) / (2 * m1)) ** 2
        has_one_root = And((compare(m1, "<", 0), compare(m0, ">=", 0), compare(z, ">", 0)))
        return Cases(((has_one_root, size if given.equation else -terms.floor(-size)),))

    def _in_terms_of(self, reader: Reader, level: Node, letter: Var) -> tuple[list[Term], list[Term], Term]:
        """For Pr[S ≤ c] = p: the mean and the variance of S − c as polynomials in a letter, and z."""
        found = as_percentile(level)
        assert found is not None
        percentile, amount = found
        self._approximating(reader, percentile)
        subject = build.substitute(percentile.args[0], dict(self.names))
        mean, variance = self.moments(reader, build.plus(subject, build.minus(amount)))
        z = reader.term(tree.Function("Phiinv", percentile.args[1:]))
        line, spread = coefficients(mean, letter.name), coefficients(variance, letter.name)
        if not line or not spread or len(line) != 2 or len(spread) > 3 or letter.name in letters(z):
            raise Meaningless(
                f"this probability does not fix {letter.name.partition('#')[0]}", span=percentile.span
            )
        return line, spread, z

    def root(self, reader: Reader, level: Node, letter: Var) -> Term:
        """The value of a premium at which the total has the stated probability."""
        line, spread, z = self._in_terms_of(reader, level, letter)
        (m0, m1), (c0, c1, c2) = line, (*spread, ZERO, ZERO)[:3]
        # (m₀ + m₁G)² = z²(c₀ + c₁G + c₂G²). With a > 0, one root lies on each side of the mean's own.
        a, b = m1**2 - z**2 * c2, 2 * m0 * m1 - z**2 * c1
        reduced = z**2 * (c1**2 - 4 * c0 * c2) + 4 * (m1**2 * c0 - m0 * m1 * c1 + m0**2 * c2)
        return Cases(((And((compare(a, ">", 0), compare(m1, "<", 0))), (z * reduced**_HALF - b) / (2 * a)),))
