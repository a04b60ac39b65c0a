"""The lines of a proof, from one side down to where the two meet and up to the other."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from symlife import terms
from symlife.checking.questions import Question, prover
from symlife.errors import SymlifeError
from symlife.explaining.chains import CheckedChain
from symlife.explaining.probabilities import in_probabilities
from symlife.explaining.symbols import in_lives
from symlife.explaining.textbook import textbook
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node
from symlife.prover import Reason, Theorem
from symlife.steps import Prose, Step, Verdict
from symlife.terms import Integral, Sum, Term, Var, compare
from symlife.terms.setting import Fact
from symlife.theory.glossary import is_actuarial
from symlife.theory.reading.algebra import tidy
from symlife.theory.spelling import spell

_LONGEST = 320  # characters of LaTeX in a line that is still worth showing
_SHORT, _CALCULUS = 3, 20  # in the units of `_size`
_STATISTICS = ("Pr", "E", "Var", "SD", "Cov", "median", "mode", "percentile")


class Line(NamedTuple):
    node: Node
    reason: str  # why it equals the line before


def listed(phrases: Sequence[str], last: str = " and ") -> str:
    return last.join(filter(None, (", ".join(phrases[:-1]), *phrases[-1:])))


def lines_of(question: Question, theorem: Theorem) -> tuple[Step, ...]:
    """The lines that lead from one side of a proved claim to the other."""
    if question.comparison and isinstance(question.claim, tree.Chain):
        return tuple(_Writer(question, theorem).steps(question.claim))
    return ()


class _Writer:
    """It is not trusted: a line is kept only if the kernel proves it equal to its side."""

    def __init__(self, question: Question, theorem: Theorem) -> None:
        self.question, self.theorem, setting = question, theorem, question.setting
        joins = tuple(part for part in setting.definitions if part.kind == "select")
        self.setting = replace(setting, definitions=joins) if theorem.general else setting
        self.prover = prover(self.setting)
        self._term = cache(question.basis.term)
        self.fractional = "" if theorem.general else question.basis.fractional
        self.source = "" if theorem.general else f"by {self.fractional or 'the model'}"
        self.source = self.source or ("by the givens" if theorem.givens and setting.facts else "")

    def steps(self, claim: tree.Chain) -> list[Step]:
        sign, (down, up) = claim.relations[0].sign, map(self._chain, claim.sides)
        if sign != "=":
            for chain in down, up:
                self._simplify(chain, _size(chain.end))
            named = [rule for rule in self.theorem.rules if isinstance(rule, Reason)]
            return down.meeting(up, sign, self._in_words(named[-2:] or self.theorem.rules[-1:]))
        shorter, longer = sorted((down, up), key=lambda chain: _size(chain.end))
        self._simplify(longer, _size(shorter.end))
        said = " ".join(str(step.reason) for step in (*down.steps, *up.steps))
        rules = [rule for rule in self.theorem.rules if rule not in said]
        rules = [rule for rule in rules if "variable" not in rule] or rules
        ends = tree.Items((down.end, up.end))
        if rules and _needs_calculus(ends):
            return down.meeting(up, sign, self._in_words(rules[-2:]))
        return down.meeting(up, sign, (_way(ends) or "rearranging",))

    def _simplify(self, chain: CheckedChain, size: int) -> None:
        """Add the side's value as a line, if it is below this size."""
        lives = any(isinstance(part, terms.Life) for part in terms.walk(self._term(chain.start)))
        stays_open = size > _CALCULUS and lives and not self.source
        if size <= _SHORT or stays_open or not (value := self.prover.value(self._term(chain.start))):
            return
        if self.fractional or size > _CALCULUS or _size(self._spelt(value.term)) < size:
            node = self._shortest(self._gathered(value.term))
            if _size(node) < size and not _has_series(node) and len(to_latex(node)) <= _LONGEST:
                methods = [rule for rule in value.rules if "variable" not in rule and "index" not in rule]
                chain.extend(node, (listed(methods) or _way(chain.end) or "simplifying",))

    def _in_words(self, rules: Sequence[str]) -> Prose:
        """Return "by" the rules, with the formulas that they speak of typeset."""
        words: list[str | Node] = []
        for rule in rules:
            formulas = rule.terms if isinstance(rule, Reason) else ()
            first, *others = (rule.name if isinstance(rule, Reason) and formulas else rule).split("{}")
            words += (", and " if words else "" if first.split()[0].endswith("ing") else "by ", first)
            for formula, text in zip(formulas, others, strict=False):
                words += (self._spelt(formula), text)
        return tuple(words)

    def _chain(self, side: Node) -> CheckedChain:
        chain = CheckedChain(self, side)
        for node, reason in self._proposals(side):
            if len(to_latex(node)) <= _LONGEST:
                chain.extend(node, (reason,))
        return chain

    def step(self, left: Node, relation: str, right: Node, reason: Prose = ()) -> Step | None:
        question, claim = self.question, build.chain(left, relation, right)
        with suppress(SymlifeError):
            # A line that brings in a letter needs a setting of its own.
            if (
                question.prover.prove(question.basis.condition(claim), patient=False)
                or Question(claim, question.givens, question.table, question.supposed).holds()
            ):
                return Step(left, relation, right, Verdict.PROVED, reason)
        return None

    def _spelt(self, term: Term) -> Node:
        node = in_lives(term, self.setting)
        if self.question.basis.interest_letter != "d":
            return node
        return build.substitute(node, {spell(1 - Var("d")): build.letter("v")})

    def _shortest(self, term: Term) -> Node:
        """Under a model of the year of age, a value is shorter in p or q than in ℓ."""
        plain = self._spelt(term)
        leavers = any(
            isinstance(part, tree.Symbol) and part.name == "d" and part.sub for part in tree.walk(plain)
        )
        others = in_probabilities(term, self.setting) if self.fractional or leavers else ()
        return min([plain, *others], key=lambda node: len(to_latex(node)))

    def _proposals(self, side: Node) -> Iterator[Line]:
        defined = self._by_symbol(side, self._spelt)
        single = isinstance(side, tree.Symbol | tree.Function | tree.BigOperator)
        stages = list(self._under_the_model(self._term(side))) if self.source and single else []
        if self.source and not stages:
            if single:
                valued = self._by_symbol(side, lambda part: self._spelt(self._inserted(part)))
            else:
                valued = self._by_symbol(side, lambda part: self._shortest(self._value(part)))
            if not _has_series(valued) and not self._in_general(defined, valued):
                stages = [Line(valued, self.source)]
        # A side that is already in the probabilities of the year is where the other side is heading.
        if self.fractional and not single and not stages and not _has_series(defined):
            return
        yield from [Line(defined, "by definition")] * (single or not stages) + stages

    def _in_general(self, first: Node, second: Node) -> bool:
        with suppress(SymlifeError):
            return bool(Question(build.equation(first, second), (), None).quick_theorem)
        return False

    def _by_symbol(self, node: Node, change: Callable[[Term], Node]) -> Node:
        """The formula as it was written, with each symbol that stands free in it changed."""
        if isinstance(node, tree.BigOperator | tree.Derivative | tree.Limit):
            return change(self._term(node))
        if is_actuarial(node) if isinstance(node, tree.Symbol) else _is_statistic(node):
            term = self._term(node)
            modelled = any(isinstance(part, terms.Life) for part in terms.walk(term))
            return change(term) if modelled else node
        return (
            node
            if isinstance(node, tree.Symbol)
            else tree.map_children(node, lambda c: self._by_symbol(c, change))
        )

    def _value(self, term: Term, *ranges: terms.Condition, whole: Var | None = None) -> Term:
        """Wherever one plain formula serves."""
        known = self.prover
        if ranges:
            counts = self.setting.whole | ({whole.name} if whole else set())
            known = prover(
                replace(self.setting, ranges=(*self.setting.ranges, *map(Fact, ranges)), whole=counts)
            )
        value = known.value(term)
        awkward = not value or any(_is_awkward(part) for part in terms.walk(value.term))
        return self._gathered(value.term) if value and not awkward else term

    def _inserted(self, node: Any) -> Any:
        """Each ℓ and μ as the model has it."""
        if isinstance(node, terms.Lives | terms.Force):
            return self._value(node)
        return node if isinstance(node, terms.Binder) else terms.map_parts(node, self._inserted)

    def _under_the_model(self, term: Term) -> Iterator[Line]:
        """The integrand by the model, or else the integral a year at a time."""
        if not isinstance(term, Integral):
            return
        t = term.variable
        body = self._value(term.body, compare(term.lower, "<", t), compare(t, "<", term.upper))
        if body is not term.body:
            yield Line(self._shortest(replace(term, body=body)), self.source)
        elif self.fractional:
            k, s = terms.fresh("k"), terms.fresh("s")
            year = Integral(s, terms.ZERO, terms.ONE, terms.substitute(term.body, {t.name: k + s}))
            years = Sum(k, term.lower, term.upper if term.upper == terms.INFINITY else term.upper - 1, year)
            yield Line(self._spelt(years), "a year at a time")
            yield Line(
                self._spelt(replace(years, body=self._value(year, compare(k, ">=", 0), whole=k))), self.source
            )

    def _tidied(self, term: Term) -> Term:
        return textbook(term, self.setting)

    def _gathered(self, value: Term) -> Term:
        """One term for each sum or integral, which counts from the age that is conditioned on."""
        rest: list[Term] = []
        groups: dict[str, tuple[Integral | Sum, list[list[Term]]]] = {}
        for summand in flat.terms if isinstance(flat := tidy(value), terms.Add) else (flat,):
            factors = list(summand.factors) if isinstance(summand, terms.Mul) else [summand]
            found = [part for part in factors if any(isinstance(p, terms.Binder) for p in terms.walk(part))]
            if len(found) == 1 and isinstance(series := found[0], Integral | Sum):
                others = [part for part in factors if part is not series]
                groups.setdefault(to_latex(spell(series)), (series, []))[1].append(others)
            else:
                rest.append(summand)
        plain = self._tidied(terms.Add(tuple(rest)))
        return terms.Add((plain, *(self._from_the_start(*group) for group in groups.values())))

    def _from_the_start(self, series: Integral | Sum, coefficients: list[list[Term]]) -> Term:
        outside = terms.Add(tuple(terms.Mul(tuple(factors)) for factors in coefficients))
        ages = [
            part.age
            for part in terms.walk(terms.Mul(tuple(coefficients[0])))
            if isinstance(part, terms.Lives)
        ]
        if len(set(ages)) != 1 or isinstance(self._spelt(series), tree.Symbol):
            return self._tidied(outside) * series
        # What depends on the age goes inside: 1/ℓ(x), and the discount back to x.
        moved = terms.Mul(tuple(part for part in coefficients[0] if _of_age(part, ages[0])))
        body = series.body * moved
        if isinstance(series, Integral):
            body = terms.substitute(body, {series.variable.name: ages[0] + series.variable})
            ends = [
                end if end == terms.INFINITY else tidy(end - ages[0]) for end in (series.lower, series.upper)
            ]
            series = replace(series, lower=ends[0], upper=ends[1])
        return self._tidied(outside / moved) * replace(series, body=self._tidied(body))


def _of_age(factor: Term, age: Term) -> bool:
    lives = any(isinstance(part, terms.Lives) for part in terms.walk(factor))
    return lives or (
        isinstance(factor, terms.Pow | terms.Call) and bool(terms.letters(factor) & terms.letters(age))
    )


def _has_series(node: Node) -> bool:
    return any(isinstance(part, tree.BigOperator) for part in tree.walk(node))


def _needs_calculus(node: Node) -> bool:
    return any(isinstance(part, tree.BigOperator | tree.Derivative | tree.Limit) for part in tree.walk(node))


def _way(start: Node) -> str:
    """What is done to the integrals or sums in a formula, where no rule with a name is needed."""
    kinds = {part.kind for part in tree.walk(start) if isinstance(part, tree.BigOperator)}
    return "integrating" if "integral" in kinds else "adding up" if "sum" in kinds else ""


def _size(node: Node) -> int:
    """The number of symbols and figures, not counting those in scripts. Calculus counts for many."""
    if isinstance(node, tree.Symbol | tree.Number):
        return 1
    own = _CALCULUS if isinstance(node, tree.BigOperator | tree.Derivative | tree.Limit) else 0
    return own + sum(map(_size, tree.children(node)))


def _is_statistic(node: Node) -> bool:
    return isinstance(node, tree.Function) and node.name in _STATISTICS


def _is_awkward(part: terms.Syntax) -> bool:
    return isinstance(part, terms.Cases) or (isinstance(part, terms.Call) and part.name == "floor")
