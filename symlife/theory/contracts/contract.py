"""A contract among the givens, and what P, G, ₜV and Lₜ then mean."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Self

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import build, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.records import record
from symlife.terms import INFINITY, ONE, TRUE, ZERO, Cases, Term, Var, compare, letters
from symlife.terms.setting import Fact
from symlife.theory.contracts import phrases
from symlife.theory.contracts.cash_flows import FOR_LIFE, GROSS, NET, PREMIUM, Role, When
from symlife.theory.contracts.equations import (
    fixed_by,
    is_a_benefit,
    is_a_level,
    is_in_letters,
    stated_benefits,
    stated_premiums,
)
from symlife.theory.contracts.losses import Loss
from symlife.theory.contracts.policies import Drafting, Policy
from symlife.theory.contracts.symbols import WORDS, respelt, standard
from symlife.theory.contracts.valuation import InForce, Valuation
from symlife.theory.givens.extensions import Extension, extension
from symlife.theory.givens.statements import Statement
from symlife.theory.interest.timetables import index_of
from symlife.theory.interest.varying import VaryingInterest
from symlife.theory.probability.expectation import Lifetimes
from symlife.theory.probability.polynomials import coefficients, put_in
from symlife.theory.probability.totals import Portfolio, as_percentile, has_a_total
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.context import Context
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import OPERATORS
from symlife.theory.reading.survey import free_letters, is_bare, letter_name, symbols

_PHRASES = regex("|".join(phrases.PHRASES), re.IGNORECASE)


@extension
@record
class Contract(Extension):
    phrases = phrases.PHRASES
    policy: Policy
    givens: frozenset[str]  # without any one of these, some symbol would mean something else
    fixed: frozenset[str]  # those of P and G that a given fixes
    equivalence: str  # the given that names the equivalence principle
    percentile: tuple[str, Statement] | None  # the premium that a probability of loss fixes, and that given
    benefits: tuple[tuple[Node | None, Node, Symbol], ...]  # each bₖ: its decrement, formula and index
    is_in_letters: bool  # so a formula is wanted, and it may be left in the rate of interest

    @classmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        own = [
            one
            for one in statements
            if isinstance(one.node, tree.Assumption) and _PHRASES.fullmatch(one.node.words)
        ]
        if not own:
            return None
        said = phrases.particulars(own)
        rest = [replace(one, node=respelt(one.node)) for one in statements if one not in own]
        benefits = stated_benefits(rest)
        taken = [one for stated in benefits.values() for one in stated.statements]
        policy = Drafting(said, benefits).policy()
        rest = [*(one for one in rest if one not in taken), *stated_premiums(said)]
        fixing = {name: one for one in rest for name in fixed_by(one)}
        principle = said.stated.get("principle")
        by_equivalence = principle.text if principle and principle.value == "equivalence" else ""
        if by_equivalence:  # then an equation that is no plain value is a datum about something else
            fixing = {
                name: one for name, one in fixing.items() if one.equation and is_bare(one.equation[0], name)
            }
        smallest = said.word("principle") == "percentile"
        percentiles = [(name, one) for name, one in fixing.items() if is_a_level(one, smallest, policy)]
        if principle and smallest and not percentiles:
            raise principle.refused(
                "no given says what the premium has to achieve", "write \\Pr[L_0 > 0] \\le 0.05"
            )
        percentile = percentiles[0] if percentiles else None
        givens = frozenset(one.given.text for one in (*own, *taken, *fixing.values()))
        stated = tuple((cause, table.formula(), table.letter) for cause, table in benefits.items())
        in_letters = is_in_letters(policy, rest)
        fixed = frozenset(
            "PG"
            if said.word("principle") == "any"
            else (name for name in fixing if not percentile or name != percentile[0])
        )
        contract = cls(policy, givens, fixed, by_equivalence, percentile, stated, in_letters)
        return contract, [one for one in rest if not percentile or one is not percentile[1]]

    def mentions(self) -> Iterable[Node]:
        policy = self.policy
        continuous = any(flow.m is None for flow in policy.flows)
        yield Symbol("A", policy.life, accent="bar" if continuous else "")
        for flow in policy.flows:
            amount = build.substitute(flow.amount, {PREMIUM: build.ONE, GROSS: build.ONE, NET: build.ONE})
            yield tree.BigOperator("integral", flow.index, None, None, amount) if flow.index else amount
            yield from (
                Symbol("p", policy.life, left=time) for time in (flow.start, flow.end) if free_letters(time)
            )
            yield from (
                Symbol("q", policy.life, upper=cause) for cause in (flow.cause, *flow.excepted) if cause
            )
            yield from (
                Symbol("a", policy.life, upper=m, accent="ddot") for m in (flow.m,) if free_letters(m)
            )

    def prepare(self, context: Context) -> None:
        for note in self.policy.notes:
            context.note(note)
        for name in sorted(free_letters(self.policy.end) if is_bare(self.policy.end) else ()):
            context.letters.positive.add(name)
        for flow in self.policy.flows:
            if (
                flow.role == Role.BENEFIT
                and isinstance(flow.amount, Symbol)
                and is_bare(flow.amount)
                and not flow.index
            ):
                context.letters.positive |= {flow.amount.name} - {"P", "G"}

    def complete(self, reader: Reader) -> None:
        context, words = reader.context, self.policy.words
        try:
            self._expect_whole_periods(reader)
            for gross in (False, True):  # so that a contract with no meaning is refused, whatever is asked
                Valuation(reader.binding("P", ONE).binding("G", ONE), self.policy, gross).value()
            if self.percentile:
                reader.term(Symbol(self.percentile[0]))
            has_letter = any(build.mentions(flow.amount, PREMIUM) for flow in self.policy.flows)
            for name in sorted(self.fixed if has_letter else "G") if self.equivalence else ():
                loss = self.value(reader, name == "G", ZERO)
                context.facts.append(Fact(compare(loss, "=", 0), self.equivalence))
        except Meaningless as error:
            if not error.text:
                error.text, error.span = words.text, words.span
            raise

    def _expect_whole_periods(self, reader: Reader) -> None:
        for flow in self.policy.flows:
            start, end = reader.term(flow.start), reader.term(flow.end)
            if flow.m and flow.when != When.ONCE:
                for time, node in ((start, flow.start), (end, flow.end)):
                    periods = time if time == INFINITY or free_letters(node) else reader.term(flow.m) * time
                    reader.whole(periods, node, f"the number of periods for the {flow.name}")
            if self.policy.end not in (FOR_LIFE, flow.end):
                what = "the time from the last premium to the end of the term"
                reader.not_negative(tidy(reader.term(self.policy.end) - end), flow.end, what)

    def term(self, reader: Reader, node: Node) -> Term | None:
        if (varying := reader.context.extension(VaryingInterest)) and (found := varying.term(reader, node)):
            return found
        if isinstance(node, tree.Function) and node.name in OPERATORS:
            match spelt := respelt(node):
                case tree.Function(
                    "E", (Symbol("L", Node() as duration, label=label, rate=None) as loss,)
                ) if standard(loss) and not _is_defined(reader, node.args[0]):
                    return reader.term(Symbol("V", left=duration, label=label, span=loss.span))
            losses = [symbol for symbol in symbols(node) if symbol.name == "L" and standard(symbol)]
            if losses and not has_a_total(node) and not any(_is_defined(reader, loss) for loss in losses):
                return self._with_premiums(reader, lambda inner: inner.plain(spelt))
        if not isinstance(node, Symbol):
            return None
        if node.name == "b":
            return self._benefit(reader, node)
        if not (symbol := standard(node)) or _is_defined(reader, node):
            return None
        if symbol.name in "PG":
            return self._premium_symbol(reader, symbol)
        time = symbol.left or symbol.sub
        assert time is not None
        t = reader.not_negative(tidy(reader.term(time)), time, "a duration")
        if self.policy.end != FOR_LIFE:
            reader.not_negative(tidy(reader.term(self.policy.end) - t), node, "the time left of the contract")
        if symbol.name == "L":
            return self._with_premiums(reader, lambda inner: self._loss(inner, symbol, t))
        if symbol.label == "FPT":
            return self._preliminary_term(reader, t)
        if symbol.label == "e":
            return self.value(reader, True, t) - self.value(reader, False, t)
        return self.value(reader, symbol.label == "g", t)

    def describe(self, node: Node) -> str:
        symbol = standard(node) if isinstance(node, Symbol) else None
        return (
            WORDS[symbol.name, symbol.label].format(to_text(symbol.left or symbol.sub or symbol))
            if symbol
            else ""
        )

    def value(self, reader: Reader, gross: bool, t: Term) -> Term:
        """The policy value."""
        inner = _expanding(reader, "the gross policy value" if gross else "the policy value")
        valuation = Valuation(inner, self.policy, gross, t)
        if isinstance(valuation.status, InForce):
            reader.context.note("a policy value is for a policy in force, whichever life is left")
        return self._with_premiums(
            reader, lambda bound: replace(valuation, reader=replace(bound, expanding=inner.expanding)).value()
        )

    def _with_premiums(self, reader: Reader, read: Callable[[Reader], Term]) -> Term:
        """A premium's formula is put in last, outside the sums and integrals over time."""
        holders = {name: terms.fresh(name) for name in "PG" if name not in {*reader.bound, *self.fixed}}
        value = read(replace(reader, bound={**reader.bound, **holders}))
        for name, holder in holders.items():
            if holder.name in letters(value):
                value = put_in(value, holder.name, self._by_its_principle(reader, name))
        return value

    def _premium_symbol(self, reader: Reader, symbol: Symbol) -> Term:
        if symbol.label == "e":
            return reader.term(GROSS) - reader.term(NET)
        if symbol.label == "FPT":
            return self._by_its_principle(reader, "P", ONE)
        if symbol.name in reader.bound or symbol.name in self.fixed:
            return reader.bound.get(symbol.name, Var(symbol.name))
        return self._by_its_principle(reader, symbol.name)

    def _by_its_principle(self, reader: Reader, name: str, t: Term = ZERO) -> Term:
        """The premium that makes the policy value at t nil, unless a percentile of the loss fixes it."""
        if t == ZERO and self.percentile and self.percentile[0] == name:
            return self._percentile_premium(_expanding(reader, name), *self.percentile)
        if t == ZERO:
            reader.context.note(f"{name} follows the equivalence principle")
        letter, inner = terms.fresh(name), _expanding(reader, f"{name} at {t}" if t != ZERO else name)
        inner = replace(inner, expanding=inner.expanding - {"the policy value", "the gross policy value"})
        return self._root(self.value(inner.binding(name, letter), name == "G", t), letter, name)

    def _root(self, loss: Term, letter: Var, name: str) -> Term:
        parts = coefficients(loss, letter.name)
        if parts is None or len(parts) != 2:
            reason = (
                "there is no premium to find"
                if parts and len(parts) == 1
                else f"the cash flows are not linear in {name}"
            )
            raise self.policy.words.refused(
                f"{reason}, so the equivalence principle does not give {name}", f"state {name} in a given"
            )
        return parts[0] / -parts[1]

    def _preliminary_term(self, reader: Reader, t: Term) -> Term:
        """The first year's premium pays for that year alone, and the later ones for all the rest."""
        known, letter = reader.context.letters, terms.fresh("P")
        inner = reader.binding("P", letter)
        later = put_in(self.value(inner, False, t), letter.name, self._by_its_principle(reader, "P", ONE))
        if known.at_most(ONE, t) or t == ZERO:
            return ZERO if t == ZERO else later

        def within_the_year(start: Term) -> Term:
            valuation = Valuation(inner, self.policy, False, start)
            kept = valuation.discount(ONE) * valuation.status.survival(valuation.ahead(ONE))
            return self.value(inner, False, start) - kept * self.value(inner, False, ONE)

        first = (
            ZERO
            if known.is_whole(t)
            else put_in(within_the_year(t), letter.name, self._root(within_the_year(ZERO), letter, "P"))
        )
        return Cases(((compare(t, ">=", 1), later), (TRUE, first)))

    def _loss(self, reader: Reader, symbol: Symbol, t: Term) -> Term:
        context = reader.context
        lifetimes = reader.lifetimes or Lifetimes(context.letters, context.causes, context.may_jump)
        loss = Loss(
            Valuation(replace(reader, lifetimes=None), self.policy, symbol.label == "g", t), lifetimes
        )
        value, lifetime = loss.value(), loss.lifetime
        if lifetimes.members != [lifetime]:
            hint = "use one duration, and the lifetime at that duration"
            raise Meaningless(
                f"{to_text(symbol)} stands beside another lifetime, which it may depend on",
                span=symbol.span,
                hint=hint,
            )
        if reader.lifetimes is not None:
            return value
        if context.takes_means or loss.origin != t or lifetime.cause.name in letters(value):
            raise Meaningless(
                f"{to_text(symbol)} is a random variable", span=symbol.span, hint="use it inside Pr, E or Var"
            )
        return lifetime.at(
            value,
            reader.term(
                Symbol("T", build.plus(self.policy.life, symbol.sub or build.ZERO), span=symbol.span)
            ),
        )

    def _benefit(self, reader: Reader, symbol: Symbol) -> Term | None:
        index = index_of(symbol)
        for cause, formula, letter in self.benefits:
            if index and is_a_benefit(symbol) and symbol.upper == cause:
                return (
                    _expanding(reader, to_text(symbol))
                    .binding(letter.name, tidy(reader.term(index)))
                    .term(formula)
                )
        return None

    def _percentile_premium(self, reader: Reader, name: str, given: Statement) -> Term:
        """The premium at which a percentile of the loss, of one policy or of all, is the stated amount."""
        percentile, amount = as_percentile(given.node) or (given.node, given.node)
        letter, portfolio = terms.fresh(name), reader.context.extension(Portfolio)
        inner = reader.binding(name, letter)
        try:
            if portfolio and has_a_total(percentile):
                return portfolio.root(inner, given.node, letter)
            return _least_root(inner.term(percentile), inner.term(amount), letter, given)
        except Meaningless as error:
            error.text = error.text or given.given.text
            raise


def _least_root(percentile: Term, amount: Term, letter: Var, given: Statement) -> Term:
    """A percentile is linear in the premium wherever the loss is monotone, which is checked at the root."""
    rows = percentile.branches if isinstance(percentile, Cases) else ((TRUE, percentile),)
    roots = []
    for monotone, value in rows:
        parts = coefficients(value - amount, letter.name)
        if parts is None or len(parts) != 2:
            raise Meaningless("this probability does not fix the premium", span=given.node.span)
        root = parts[0] / -parts[1]
        roots.append((terms.substitute(monotone, {letter.name: root}), root))
    return Cases(tuple(roots))


def _is_defined(reader: Reader, node: Node) -> bool:
    """Whether it is a loss that a given defines by a formula of its own."""
    return isinstance(node, Symbol) and node.name == "L" and letter_name(node) in reader.context.abbreviations


def _expanding(reader: Reader, name: str) -> Reader:
    if name in reader.expanding:
        hint = "a death benefit may use the premium, and the policy value at the time of payment"
        raise Meaningless(f"{name} is defined in terms of itself", hint=hint)
    return replace(reader, expanding=reader.expanding | {name})
