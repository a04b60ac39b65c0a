"""What `derive` makes of a multi-state model: its validity, its diagram, its equations and their solution."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symlife import terms
from symlife.checking.checker import Checker
from symlife.checking.questions import Question, number, prover
from symlife.checking.step_verifier import StepVerifier
from symlife.derivation.derivation import Derivation
from symlife.derivation.model import LifetimeModel
from symlife.derivation.states_forms import ClosedForm, closed_form
from symlife.derivation.validity import Status, Validity
from symlife.derivation.working import significant
from symlife.errors import Inconsistent, SymlifeError
from symlife.explaining.states import Ages, Formulas
from symlife.notation import build, to_latex, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.refuter.enclosure import decimal
from symlife.render import plots
from symlife.render.page import Block, Givens, Grid, Heading, Page, Paragraph, Working
from symlife.render.states import Arrow, Diagram
from symlife.steps import Prose, Step
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import read_given, statements
from symlife.theory.models.states import States, speaks_of_states
from symlife.theory.models.states.laws import StatedLaw
from symlife.theory.reading.survey import free_letters

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 4  # starting states whose equations are written out
_LONGEST_FORM = 600  # characters of LaTeX
_DURATIONS, _POINTS = (1, 2, 5, 10, 20, 30), 41
_PLOTTED_AGE = 50


def derivation(model: LifetimeModel) -> Derivation | None:
    """None if the givens do not speak of states."""
    stated = (one.node for given in model.givens for one in statements(given))
    return ChainDerivation(model) if any(map(speaks_of_states, stated)) else None


class ChainDerivation(Derivation):
    r"""Any quantity is `model[r"{}_tp_x^{01}"]`: a closed form, or else a number, or else None."""

    def __init__(self, model: LifetimeModel) -> None:
        super().__init__(model)
        self._refusal: Inconsistent | None = None
        try:
            states = Basis(model.givens).extension(States)
        except Inconsistent as error:
            self._refusal = error
            return
        if not (states and states.model.outline.names) or model.table:
            raise SymlifeError(
                "a multi-state model needs named states, and no life table", hint="transitions 01, 02, 12"
            )
        self._states, self._chain, self._formulas = states, states.model.outline, Formulas(states)
        self._t = Symbol(next(name for name in "tsuw" if name not in self._parameters))
        self._yearly = any(law.yearly for law in states.model.laws)

    @cached_property
    def _parameters(self) -> frozenset[str]:
        laws = self._states.model.laws
        return frozenset().union(*(free_letters(law.formula) - {law.variable, "e", "x", "y"} for law in laws))

    @cached_property
    def _ages(self) -> Ages:
        """The stated age, or the one from which the laws count, or x."""
        model = self._states.model
        starts = [
            tuple(build.substitute(age, {Symbol(law.variable): build.ZERO}) for age in law.ages)
            for law in model.laws
            if law.variable not in ("", "x", "y")
        ]
        starts = [
            tuple(build.plus(*age.terms) if isinstance(age, tree.Plus) else age for age in ages)
            for ages in starts
        ]
        longest = max(starts, key=len, default=model.couple or (Symbol("x"),))
        return (self._model.stated_age,) if self._model.stated_age and len(longest) == 1 else longest

    @cached_property
    def validity(self) -> Validity:
        if self._refusal:
            message = self._refusal.message
            return Validity(
                Status.INVALID, ("intensities",), reason=(f"{message[:1].upper()}{message[1:]}.",)
            )
        with self._model.attempt():
            if clash := prover(Basis(self._model.givens).setting).clash():
                return Validity(
                    Status.INVALID, ("data",), reason=(f"No model satisfies {' and '.join(clash)}.",)
                )
            doubtful = tuple(filter(None, map(self._doubt, range(len(self._states.model.laws)))))
            if negative := next(
                filter(self._is_negative_somewhere, self._states.model.laws if doubtful else ()), None
            ):
                return Validity(
                    Status.INVALID, ("intensities",), reason=(negative.formula, " is negative at some age.")
                )
            if doubtful:
                condition = doubtful[0] if len(doubtful) == 1 else tree.All(doubtful)
                return Validity(
                    Status.CONDITIONAL,
                    conditions=(condition,),
                    reason=("It is a model where ", condition, "."),
                )
            what = (
                "No probability is negative, and each row adds up to 1."
                if self._yearly
                else "No intensity is negative."
            )
            return Validity(Status.VALID, reason=(what,))
        return Validity(Status.UNDECIDED, reason=("Whether this is a model was not decided.",))

    def _is_negative_somewhere(self, law: StatedLaw) -> bool:
        """The age is no parameter: a law fails if it does at one age, or in the end whatever its letters."""
        if law.pair[0] == law.pair[1] or law.yearly or law.variable not in free_letters(law.formula):
            return False
        if set().union(*map(free_letters, (law.formula, *law.ranges))) == {law.variable}:
            never_negative = build.chain(law.formula, ">=", build.ZERO)
            return bool(Question(never_negative, [*map(read_given, law.ranges)], None).witness)
        basis, age = Basis(self._model.givens, [law.formula]), terms.fresh("x")
        far = terms.Limit(
            age, terms.INFINITY, -1, terms.substitute(basis.term(law.formula), {law.variable: age})
        )
        return not law.ranges and bool(prover(basis.setting).prove(terms.compare(far, "<", 0), patient=False))

    def _doubt(self, index: int) -> Node | None:
        """That a law is not negative, unless that is proved."""
        law = self._states.model.laws[index]
        condition = build.chain(law.formula, ">=", build.ZERO)
        checker = Checker(self._model.givens, timeout=self._model.timeout, explain=False)
        return (
            None
            if law.pair[0] == law.pair[1] or checker.proves(tree.All((condition, *law.ranges)))
            else condition
        )

    @cached_property
    def diagram(self) -> Diagram:
        self._expect_a_model()
        formulas, ages = self._formulas, self._states.model.couple or (Symbol("x"),)

        def label(origin: int, target: int) -> Node:
            return (
                formulas.p(origin, target, ages, build.ONE)
                if self._yearly
                else formulas.mu(origin, target, ages)
            )

        return Diagram(self._chain.names, tuple(Arrow(i, j, label(i, j)) for i, j in self._chain.transitions))

    def _expect_a_model(self) -> None:
        if self.validity.status == Status.INVALID:
            raise SymlifeError(f"the model is invalid: {self.validity.to_dict()['reason']}")

    @cached_property
    def _origins(self) -> list[int]:
        return [state for state in self._chain.states if self._chain.exits(state)][:_MOST_ROWS]

    @cached_property
    def _solutions(self) -> dict[Node, ClosedForm]:
        found: dict[Node, ClosedForm] = {}
        for origin in (
            self._origins
            if self._states.model.laws and not (self._yearly or self._states.model.euler)
            else ()
        ):
            with self._model.attempt():
                for target in self._chain.reach(origin):
                    find = self._formulas.p(origin, target, self._ages, self._t)
                    if not (form := closed_form(find, self._model.givens)):
                        break
                    found[find] = form
        return found

    def _value(self, find: Node) -> Any:
        import sympy

        from symlife.derivation.symbolic import to_sympy

        self._expect_a_model()
        basis = Basis(self._model.givens, [find])
        with self._model.attempt():
            if form := closed_form(find, self._model.givens):
                return to_sympy(form.term)
        with self._model.attempt():
            if isinstance(found := number(basis.term(find), basis.setting), Fraction):
                return sympy.Float(decimal(found, 25), 25)
        return None

    def _rows(self, origin: int, ages: Ages, durations: list[Fraction]) -> list[list[Fraction]]:
        """For each duration, the probability of each state within reach, as far as they are numbers."""
        rows: list[list[Fraction]] = []
        with self._model.attempt():
            finds = [
                [self._formulas.p(origin, j, ages, build.decimal(t)) for j in self._chain.reach(origin)]
                for t in durations
            ]
            basis = Basis(self._model.givens, [find for row in finds for find in row])
            known = prover(basis.setting)
            for row in finds:
                values = [number(basis.term(find), basis.setting, known) for find in row]
                if not all(isinstance(value, Fraction) for value in values):
                    break
                rows.append([Fraction(value or 0) for value in values])
        return rows

    def plot(self) -> Figure:
        """The diagram and, if they are numbers, the chances of being in each state, from the first."""
        diagram, level = self.diagram, all(not law.ages for law in self._states.model.laws)
        by_age = any(law.variable in ("x", "y") for law in self._states.model.laws)
        ages = (
            (build.number(_PLOTTED_AGE),)
            if self._ages == (Symbol("x"),) and (by_age or level)
            else self._ages
        )
        step = 1 if self._yearly or self._states.model.euler else Fraction(1, 2) + Fraction(not level, 2)
        times = [Fraction(step) * n for n in range(_POINTS)]
        rows = self._rows(self._origins[0], ages, times)
        xs, states = [float(t) for t in times[: len(rows)]], self._chain.reach(self._origins[0])
        curves = [
            plots.Curve(f"state {self._chain.names[j]}", xs, [float(row[n]) for row in rows])
            for n, j in enumerate(states)
        ]
        at = "" if level else f" at age {':'.join(map(to_text, ages))}"
        panel = plots.Panel(
            f"From state {self._chain.names[self._origins[0]]}{at}", "years", curves, stacked=True
        )
        return plots.figure([panel] * (len(rows) > 1), diagram=diagram)

    def table(self, first: int = 0, last: int | None = None) -> Any:
        raise SymlifeError(
            "a multi-state model has no life table", hint="derive it with an age, for its probabilities"
        )

    @cached_property
    def _blocks(self) -> tuple[Block, ...]:
        opening = Givens(tuple(given.node for given in self._model.givens))
        if self.validity.status == Status.INVALID:
            return (Paragraph(("This is no multi-state model. ", *self.validity.reason)),)
        return opening, Paragraph(self.validity.reason), self.diagram, *self._equations(), *self._results()

    def _page(self) -> Page:
        return Page("A multi-state model", self._blocks)

    def _checked(self, equations: Iterator[tuple[Node, Node]]) -> tuple[Step, ...]:
        steps, verifier = [], StepVerifier(self._model.givens)
        for left, right in equations:
            with self._model.attempt():
                steps.append(verifier.step(left, "=", right))
        return tuple(filter(None, steps))

    def _equations(self) -> Iterator[Block]:
        formulas, ages, t = self._formulas, self._ages, self._t
        if self._yearly or self._states.model.euler:
            return
        yield Heading(("Kolmogorov's forward equations",), 2)
        for origin in self._origins:
            yield Paragraph(
                (f"From state {self._chain.names[origin]}, in which the life is sure to be at the start:",)
            )
            yield Working(self._checked(formulas.forward_equations(origin, ages, t)))
        if policy := self._states.policy:
            age, time = (policy.contract.age,), Symbol("t")
            yield Heading(("Thiele's equations",), 2)
            slopes = (
                (
                    tree.Derivative(time, formulas.policy_value(j, time)),
                    formulas.thiele(policy.flows, j, age, time),
                )
                for j in self._origins
            )
            yield Working(self._checked(slopes))

    def _results(self) -> Iterator[Block]:
        forms = {
            find: form for find, form in self._solutions.items() if len(to_latex(form.node)) <= _LONGEST_FORM
        }
        if steps := self._checked((find, form.node) for find, form in forms.items()):
            conditions = tuple(dict.fromkeys(part for form in forms.values() for part in form.conditions))
            yield Heading(("Their solution",), 2)
            yield Paragraph(("Each has been checked against its equation and its value at the start.",))
            yield Working(steps)
            yield from (
                [Paragraph(("They take ", tree.All(conditions) if conditions[1:] else conditions[0], "."))]
                if conditions
                else ()
            )
        origin = self._origins[0]
        if (
            self._states.model.laws
            and not self._yearly
            and len(self._solutions) < sum(len(self._chain.reach(i)) for i in self._origins)
        ):
            yield Paragraph((f"No closed form was found{' for the others' * bool(steps)}.",))
        if rows := self._rows(origin, self._ages, list(map(Fraction, _DURATIONS))):
            header: list[Prose] = [
                (self._formulas.p(origin, j, self._ages, self._t),) for j in self._chain.reach(origin)
            ]
            lines: list[tuple[Prose, ...]] = [
                ((str(t),), *((significant(value, self._model.digits),) for value in row))
                for t, row in zip(_DURATIONS, rows, strict=False)
            ]
            yield Heading(("Values",), 2)
            yield Grid(((self._t,), *header), tuple(lines))

    def to_dict(self) -> dict[str, Any]:
        found = {"givens": [given.text for given in self._model.givens], "validity": self.validity.to_dict()}
        if self.validity.status == Status.INVALID:
            return found | {"quantities": []}
        names = self._chain.names
        quantities = [
            {
                "find": to_latex(find),
                "latex": to_latex(form.node),
                "text": to_text(form.node),
                "decimal": None,
                "closed": True,
                "conditions": list(map(to_latex, form.conditions)),
                "notes": [],
            }
            for find, form in self._solutions.items()
        ]
        transitions = [[names[i], names[j]] for i, j in self._chain.transitions]
        return found | {"states": list(names), "transitions": transitions, "quantities": quantities}
