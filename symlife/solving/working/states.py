"""The worked solution of a question about a multi-state model."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import islice, takewhile

from symlife.allowance import OutOfWork, allowed, remaining
from symlife.checking.questions import number
from symlife.derivation.states_forms import ClosedForm, closed_form
from symlife.derivation.working import significant
from symlife.errors import SymlifeError
from symlife.explaining.states import Formulas, added, figure, later, subscript
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.solving.question import Question
from symlife.solving.working.calculations import Calculation
from symlife.solving.working.figures import Figure
from symlife.solving.working.solution import Solution
from symlife.steps import Prose, Step
from symlife.theory.models.states import States
from symlife.theory.models.states.labels import ages_and_term, all_labelled, pair_of, valued_state
from symlife.theory.reading.survey import free_letters, is_bare, symbols

Way = tuple[Node, Prose]  # a formula for a quantity, and its reason

_GUARD_DIGITS = 2
_LONGEST_FORM = 160  # characters of LaTeX
_MOST_YEARS, _MOST_STEPS, _MOST_EQUATIONS, _DEEPEST = 6, 3, 8, 7
_BY_TAYLOR = ("numerically, from these equations",)


def solution(question: Question, answer: Figure, digits: int) -> Solution | None:
    """None for a question that is not about states."""
    states = question.basis.extension(States)
    if not (states and states.model.outline.names):
        return None
    return _StatesWriter(question, states, digits).solution(answer)


class _StatesWriter:
    def __init__(self, question: Question, states: States, digits: int) -> None:
        self.question, self.states, self.model, self.digits = question, states, states.model, digits
        self.formulas = Formulas(states, in_delta=question.basis.interest_letter == "delta")
        self.names = self.model.outline.names
        written = question.written_letters
        self.t, self.s = (
            Symbol(next((one for one in choices if one not in written - {"t"}), "w"))
            for choices in ("t", "sur")
        )
        self.by_laws = any(not law.yearly for law in self.model.laws)
        pairs = (one.equation for one in question.statements if one.equation and not one.variables)
        self.data = {self._plain(left): right for left, right in pairs if not symbols(right)}
        self.result = Solution(question.givens)
        self._chains: list[list[Step]] = []
        self._numbers: dict[Node, Fraction | None] = {}
        self._done: set[Node] = set()
        self._solved: dict[tuple[int, tuple[Node, ...]], bool] = {}
        self._has_equations = False
        self._find = self._plain(question.find.node)

    def solution(self, answer: Figure) -> Solution | None:
        if self.model.euler:
            self._say("The equations are solved by Euler's method, in steps of ", self.model.euler[0], ".")
        chain = Calculation(self.question, self.question.find.node)
        with suppress(OutOfWork), allowed(remaining() * 0.7):
            reason = self._work(self._find, chain, (), numeric=answer.number is not None)
            if chain.finish(answer, self.digits, reason):
                return self._flushed(hence=True).showing([chain.steps], boxed=True) if chain.steps else None
        return None

    def _plain(self, node: Node) -> Node:
        """One spelling for each quantity."""
        node = all_labelled(node, self.names)
        if not (isinstance(node, Symbol) and pair_of(node, self.names) and node.sub):
            return node
        ages, term = ages_and_term(node.sub)
        folded = tuple(
            added(build.plus(*age.terms[:-1]), age.terms[-1]) if isinstance(age, tree.Plus) else age
            for age in ages
        )
        return replace(node, sub=subscript(folded, term), left=None if node.left == build.ONE else node.left)

    def _say(self, *words: str | Node) -> None:
        self.result = self._flushed().saying(*words)

    def _flushed(self, hence: bool = False) -> Solution:
        if self._chains:
            self.result, self._chains = self.result.showing(self._chains), []
        return self.result.saying("Hence") if hence and self.result.steps else self.result

    def _number(self, node: Node) -> Fraction | None:
        if node not in self._numbers:
            self._numbers[node] = figure(self.data.get(node))
            with suppress(SymlifeError):
                if self._numbers[node] is None:
                    asked = self.question.asking(node)
                    found = number(asked.term, asked.basis.setting, self.question.prover)
                    self._numbers[node] = found if isinstance(found, Fraction) else None
        return self._numbers[node]

    def _shown(self, node: Node) -> tuple[Node, bool]:
        """Its figure, and whether that is exact."""
        value = self._number(node) or Fraction(0)
        places = build.decimal_places(value)
        if figure(self.data.get(node)) is not None:
            return self.data[node], True
        if places is not None and places <= self.digits + 2 * _GUARD_DIGITS:
            return build.decimal(value), True
        return significant(value, self.digits + _GUARD_DIGITS), False

    def _quantities(self, node: Node) -> Iterator[Node]:
        policy = self.states.policy
        if (
            pair_of(node, self.names)
            or valued_state(node)
            or (policy and policy.unknown and is_bare(node, policy.unknown))
        ):
            yield node
        elif not isinstance(node, tree.BigOperator | tree.Derivative | Symbol):
            for part in tree.children(node):
                yield from self._quantities(part)

    def _work(self, node: Node, chain: Calculation, within: tuple[Node, ...], numeric: bool = True) -> Prose:
        """Takes the chain as far as formulas lead, and gives the reason for the step to its value."""
        own = list(self._quantities(node)) == [node]
        ways = self._ways(node, len(within)) if own else iter([(node, ())])
        for formula, reason in ways:
            parts = list(dict.fromkeys(map(self._plain, self._quantities(formula))))
            known = not numeric or all(
                part not in (*within, node) and self._number(part) is not None for part in parts
            )
            if known and chain.extend(formula, reason):
                if numeric and parts:
                    self._put_in(parts, chain, (*within, node))
                return ()
        return (
            self._from_the_laws(node, chain)
            if own and self.by_laws
            else ("from the givens",) * (not chain.steps)
        )

    def _put_in(self, parts: list[Node], chain: Calculation, within: tuple[Node, ...]) -> None:
        for part in (part for part in parts if part not in self.data and part not in self._done):
            self._done.add(part)
            own, (value, exact) = Calculation(self.question, part), self._shown(part)
            is_law = isinstance(part, Symbol) and (part.name == "mu" or self._is_one_year(part))
            if not is_law and own.arrive(value, self._work(part, own, within), exact=exact):
                self._chains.append(own.steps)
        values = {part: self._shown(self._plain(part)) for part in self._quantities(chain.end)}
        figures = build.substitute(chain.end, {part: value for part, (value, _) in values.items()})
        if not isinstance(figures, tree.Number):
            chain.extend(figures, exact=all(exact for _, exact in values.values()))

    def _is_one_year(self, symbol: Symbol) -> bool:
        return bool(self.model.laws) and not self.by_laws and symbol.name == "p" and not symbol.left

    def _ways(self, node: Node, depth: int) -> Iterator[Way]:
        if not isinstance(node, Symbol) or depth > _DEEPEST:
            return
        if not (parts := self.formulas.parts(node)):
            yield from self._by_the_contract(node, depth)
        elif self.model.euler and node.name == "p" and not node.stays:
            yield from self._by_euler(node, depth)
        elif self.by_laws:
            return
        elif node.name == "p":
            yield from self._by_steps(node)
        elif node.name in "aA":
            yield from self._by_other_values(node, parts[3])

    def _by_the_contract(self, node: Symbol, depth: int) -> Iterator[Way]:
        if not (policy := self.states.policy):
            return
        ages, term = tuple(ages_and_term(policy.contract.age)[0]), policy.contract.term
        if is_bare(node):
            paid = [flow for flow in policy.flows if policy.unknown in free_letters(flow.amount)]
            units = [replace(flow, kind="annuity", amount=build.ONE) for flow in paid if flow.amount == node]
            top = self.formulas.worth([flow for flow in policy.flows if flow not in paid], 0, ages, term)
            if top and len(units) == len(paid) and (bottom := self.formulas.worth(units, 0, ages, term)):
                yield build.quotient(top, bottom), ("by the equivalence principle",)
        elif node.left and valued_state(node) in self.names:
            state, time = self.names.index(valued_state(node)), node.left
            if self.model.euler and not depth:
                step, after = (
                    self.model.euler[0],
                    added(time, build.decimal(figure(self.model.euler[0]) or 0)),
                )
                change = build.times(step, self.formulas.thiele(policy.flows, state, ages, after))
                yield (
                    build.plus(self.formulas.policy_value(state, after), build.minus(change)),
                    ("a step back in Thiele's equation",),
                )
            elif not self.model.euler and (
                worth := self.formulas.worth(
                    policy.flows, state, later(ages, time), term and added(term, time, -1)
                )
            ):
                yield worth, ("benefits less premiums",)

    def _by_euler(self, node: Symbol, depth: int) -> Iterator[Way]:
        parts, euler = self.formulas.parts(node), self.model.euler
        assert parts and euler
        years, step = figure(node.left or build.ONE), figure(euler[0])
        if years and step and (years <= _MOST_STEPS * step or not depth):
            (origin, target, ages, _), before = parts, build.decimal(years - step)
            change = build.times(euler[0], self.formulas.forward(origin, target, ages, before))
            yield (
                build.plus(self.formulas.p(origin, target, ages, before), change),
                ("a step of the forward equation",),
            )

    def _offsets(self, ages: tuple[Node, ...]) -> list[Fraction]:
        """The years from these ages to those at which a datum starts or ends, the latest first."""
        found = set()
        for symbol in (symbol for symbol in self.data if isinstance(symbol, Symbol)):
            if parts := self.formulas.parts(symbol):
                gap = self._number(build.plus(parts[2][0], build.minus(ages[0])))
                span = figure(parts[3] or symbol.left or build.ONE) if parts[3] or symbol.name == "p" else 0
                found |= set() if gap is None else {gap, gap + (span or 0)}
        return sorted(found, reverse=True)

    def _by_steps(self, node: Symbol) -> Iterator[Way]:
        parts, years = self.formulas.parts(node), figure(node.left or build.ONE)
        if not parts or node.stays or not years:
            return
        origin, target, ages, _ = parts
        others = [
            self.formulas.p(origin, k, ages, node.left or build.ONE)
            for k in self.model.outline.reach(origin)
            if k != target
        ]
        rest = build.plus(build.ONE, *map(build.minus, others)), ("a row adds up to 1",)
        if all(other in self.data for other in others):
            yield rest
        cuts = [cut for cut in self._offsets(ages) if 0 < cut < years] + [years - 1] * (
            1 < years <= _MOST_YEARS
        )
        for cut in cuts:
            yield (
                self.formulas.through(origin, target, ages, build.decimal(cut), build.decimal(years - cut)),
                ("Chapman–Kolmogorov",),
            )
        yield from [] if cuts or self.model.laws else [rest]

    def _by_other_values(self, node: Symbol, term: Node | None) -> Iterator[Way]:
        parts, years, formulas = self.formulas.parts(node), figure(term), self.formulas
        assert parts
        if node.deferred:
            yield from (
                (way, ("by the state when it starts",))
                for way in [formulas.deferred(node, node.deferred, term)]
                if way
            )
            return
        if years and years.denominator == 1 and years <= _MOST_YEARS and node.accent != "bar":
            yield from (
                (way, ("the sum of its payments",))
                for way in [formulas.year_by_year(node, int(years))]
                if way
            )
        if term and (rest := formulas.deferred(node, term)):
            yield (
                build.plus(replace(node, sub=subscript(parts[2])), build.minus(rest)),
                ("whole life less deferred",),
            )
        for cut in (
            cut for cut in self._offsets(parts[2]) if cut > 0 and (not term or (years and cut < years))
        ):
            first = replace(node, sub=subscript(parts[2], build.decimal(cut)))
            if rest := formulas.deferred(
                node, build.decimal(cut), build.decimal(years - cut) if years else None
            ):
                yield build.plus(first, rest), ("temporary plus deferred",)

    def _from_the_laws(self, node: Node, chain: Calculation) -> Prose:
        if not isinstance(node, Symbol) or not (parts := self.formulas.parts(node)) or self.model.euler:
            return ("by the same steps",) * bool(self.model.euler)
        (origin, target, ages, term), formulas, outline = parts, self.formulas, self.model.outline
        if node.name == "mu":
            return ("from the model",)
        if node.name == "p" and (node.stays or (origin == target and not outline.returns_to(origin))):
            chain.extend(
                formulas.staying(origin, ages, node.left or build.ONE, self.s), ("it stays in its state",)
            )
            return ()
        level = all(not law.ages for law in self.model.laws)
        if (
            level
            and node.name in "aA"
            and node.accent == "bar"
            and not (term or node.deferred or node.varying)
        ):
            equations = (
                formulas.balance(node, state) for state in ([origin] if node.stays else outline.reach(origin))
            )
            if self._equations(
                ("No intensity changes with age, so Thiele's equations are",), filter(None, equations)
            ):
                return ("solving these",)
        solved = not node.stays and self._kolmogorov(origin, ages, node)
        if definition := formulas.definition(node, self.t, Symbol("k")):
            chain.extend(definition)
        return () if solved or node.stays else _BY_TAYLOR

    def _kolmogorov(self, origin: int, ages: tuple[Node, ...], node: Symbol) -> bool:
        """States the equations once, and their solution from each start. False if it has no short form."""
        formulas, t, outline = self.formulas, self.t, self.model.outline
        if not self._solved:
            opening = "Kolmogorov's forward equations, with ", formulas.p(origin, origin, ages, t)
            equations = formulas.forward_equations(origin, ages, t)
            self._has_equations = self._equations((*opening, " starting at 1, are"), equations)
        if (origin, ages) not in self._solved:
            living = [state for state in outline.reach(origin) if outline.exits(state)]
            chances, forms = [formulas.p(origin, state, ages, t) for state in living], []
            with suppress(OutOfWork), allowed(min(remaining() / 4, 1.0)):
                forms = list(
                    takewhile(_is_short, (closed_form(one, self.question.givens) for one in chances))
                )
            solved = self._solved[origin, ages] = len(forms) == len(chances)
            pairs = (
                (one, form.node) for one, form in zip(chances, forms, strict=False) if form and one != node
            )
            words = "Solving them gives" if self._has_equations else "By the givens"
            if solved and self._equations((words,), pairs) and node != self._find:
                self._say("So")
        return self._solved[origin, ages]

    def _equations(self, words: Prose, equations: Iterator[tuple[Node, Node]]) -> bool:
        chains = []
        for left, right in islice(equations, _MOST_EQUATIONS):
            chain = Calculation(self.question, left)
            chains += [chain.steps] if chain.extend(right) and chain.steps else []
        if chains:
            self._say(*words)
            self._chains += chains
        return bool(chains)


def _is_short(form: ClosedForm | None) -> bool:
    return (
        form is not None
        and not isinstance(form.node, tree.Cases)
        and len(to_latex(form.node)) <= _LONGEST_FORM
    )
