"""The derivation as a page that a class could be handed."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from symlife import terms
from symlife.checking.checker import Checker
from symlife.derivation.model import Model
from symlife.derivation.naming import Names
from symlife.derivation.quantity import Quantity
from symlife.derivation.regularity import further_assumptions
from symlife.derivation.validity import Status
from symlife.derivation.wording import joined
from symlife.notation import build, parse, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.render.page import Block, Bullets, Givens, Heading, Page, Paragraph, Working
from symlife.steps import Prose, Step, Verdict
from symlife.theory.givens.statements import Kind
from symlife.theory.glossary import is_actuarial
from symlife.theory.models.named_laws import LAWS
from symlife.theory.reading.survey import free_letters
from symlife.theory.spelling import spell

_LONGEST_SUMMARY = 190  # characters of LaTeX
_LONGEST_CASES = 130
_MOST_CASES = 4
_LONGEST_EXTRA = 170


class _Entry(NamedTuple):
    """A quantity at the age x. An extra one is shown only where it has a short closed form or a number."""

    find: str
    via: str = ""
    extra: bool = False
    opening: tuple[tuple[str, str], ...] = ()  # the first lines, each with its reason
    summarised: bool = True


class _Section(NamedTuple):
    title: str
    entries: tuple[_Entry, ...]
    duration: str = ""  # which has to end before the limiting age
    yearly: bool = False  # whether it counts whole years up to that age


def _by_parts(power: str, slope: str) -> tuple[tuple[str, str], ...]:
    return (
        (rf"\int_0^\infty {power} f_x(t)\,dt", "by definition"),
        (rf"\int_0^\infty {slope}{{}}_tp_x\,dt", "integrating by parts"),
    )


_FUNCTIONS = _Section(
    "The future lifetime",
    (
        _Entry("S_x(t)"),
        _Entry("F_x(t)", "1 - S_x(t)"),
        _Entry(r"\mu_x"),
        _Entry("f_x(t)", r"S_x(t)\,\mu_{x+t}"),
    ),
    "t",
)
_MOMENTS = _Section(
    "Mean and variance",
    (
        _Entry(r"\mathring{e}_x", opening=_by_parts("t", "")),
        _Entry("E[T_x^2]", opening=_by_parts("t^2", r"2t\,")),
        _Entry("Var(T_x)", r"E[T_x^2] - \mathring{e}_x^2"),
    ),
)
_FIRST_YEAR = _Section("The first year", (_Entry("p_x"), _Entry("q_x", "1 - p_x")))
_CENTRES = _Section("Typical lifetimes", (_Entry("median(T_x)", extra=True), _Entry("mode(T_x)", extra=True)))
_CURTATE = _Section(
    "The curtate lifetime",
    (
        _Entry("e_x"),
        _Entry("E[K_x^2]", extra=True, summarised=False),
        _Entry("Var(K_x)", "E[K_x^2] - e_x^2", extra=True),
    ),
    yearly=True,
)
_INTEREST = _Section(
    "Insurances and annuities",
    (
        _Entry(r"\bar{a}_x"),
        _Entry(r"\bar{A}_x", r"1 - \delta\,\bar{a}_x"),
    ),
)
_YEARLY_INTEREST = _Section(
    "", (_Entry(r"\ddot{a}_x"), _Entry("A_x", r"1 - d\,\ddot{a}_x", extra=True)), yearly=True
)


def _of_decrements(causes: range) -> Iterator[_Section]:
    forces = " + ".join(rf"\mu_{{x+t}}^{{({j})}}" for j in causes)
    yield _Section(
        "All causes together", (_Entry(r"\mu_{x+t}^{(\tau)}", forces), _Entry(r"{}_tp_x^{(\tau)}")), "t"
    )
    yield _Section("", (_Entry("E[T_x]"),))
    for j in causes:
        force = rf"\mu_{{x+t}}^{{({j})}}"
        entries = (
            _Entry(f"f_{{T_x,J_x}}(t, {j})", rf"{{}}_tp_x^{{(\tau)}}\,{force}"),
            _Entry(f"{{}}_tq_x^{{({j})}}"),
            _Entry(f"{{}}_tq_x'^{{({j})}}"),
            _Entry(rf"\Pr[J_x = {j} \mid T_x = t]", rf"\frac{{{force}}}{{\mu_{{x+t}}^{{(\tau)}}}}"),
        )
        weighted = rf"\frac{{1}}{{\Pr[J_x = {j}]}} \int_0^\infty t\,{{}}_tp_x^{{(\tau)}}\,{force}\,dt"
        yield _Section(f"Cause {j}", entries, "t")
        yield _Section(
            "", (_Entry(rf"\Pr[J_x = {j}]"), _Entry(rf"E[T_x \mid J_x = {j}]", weighted, extra=True))
        )


def _has_interest(model: Model) -> bool:
    names = {value.letter for value in model.basis.setting.values}
    ranged = (terms.letters(fact.condition) for fact in model.basis.setting.ranges if fact.given)
    return not {"i", "delta", "v", "d"}.isdisjoint(names.union(*ranged) - model.parameters)


class Lecture:
    def __init__(self, model: Model) -> None:
        self._model = model.narrowed()
        self._known: dict[frozenset[Node], dict[Node, Node]] = {}  # the results so far, by their ranges
        self._names = Names(
            {name for given in model.givens for name in free_letters(given.node)} | model.parameters
        )
        self._shown: list[tuple[Quantity, tuple[Node, ...]]] = []  # for the summary, each with its ranges
        self._noted: set[Prose] = set()
        self._stated: tuple[Node, ...] | None = None  # the ranges that `check` was last told of

    def _sections(self) -> list[_Section]:
        model = self._model
        if model.validity.status == Status.INVALID:
            return []
        if model.causes:
            return list(_of_decrements(model.causes))
        interest = [_INTEREST, _YEARLY_INTEREST] if _has_interest(model) else []
        if model.basis.laws and not any(law.whole for law in model.basis.laws):
            is_density = model.basis.laws[0].form == "f" and model.basis.laws[0].origin == terms.ZERO
            first = (_Entry("S_0(t)", summarised=False),) if is_density and model.age != build.ZERO else ()
            return [
                _FUNCTIONS._replace(entries=first + _FUNCTIONS.entries),
                _MOMENTS,
                _CENTRES,
                _CURTATE,
                *interest,
            ]
        if model.basis.fractional:
            return [_FIRST_YEAR, _CURTATE, _MOMENTS, *interest]
        return [_FIRST_YEAR, _CURTATE, *(section._replace(title=_INTEREST.title) for section in interest[1:])]

    def _ranges(self, section: _Section) -> tuple[Node, ...]:
        if section.yearly:
            return self._model.whole_years()
        return self._model.within_life(self._model.symbol(section.duration)) if section.duration else ()

    def _quantity(self, entry: _Entry, ranges: tuple[Node, ...]) -> Quantity | None:
        found = self._model.quantity(self._model.symbol(entry.find), ranges)
        if found and entry.extra and found.number is None:
            return found if found.closed and len(to_latex(found.node)) <= _LONGEST_EXTRA else None
        return found

    def results(self) -> Iterator[tuple[Quantity, tuple[Node, ...]]]:
        """Each with all that was taken for granted."""
        for section in self._sections():
            ranges = self._ranges(section)
            for entry in section.entries:
                if found := self._quantity(entry, ranges):
                    yield found, (*self._model.assumed, *ranges)

    @cached_property
    def page(self) -> Page:
        blocks = [*self._opening(), *self._validity()]
        for section in self._sections():
            blocks += self._section(section)
        if self._sections():
            blocks += [*self._independence(), *self._summary()]
        blocks += [
            Paragraph((f"Some work was left out because of {text}.",)) for text in self._model.mishaps[:1]
        ]
        return Page("Multiple decrement model" if self._model.causes else "Survival model", tuple(blocks))

    def _opening(self) -> Iterator[Block]:
        model = self._model
        source = model.table.source if model.table else ""
        yield Givens(tuple(given.node for given in model.givens), table=source)
        if model.table:
            yield Paragraph((f"Mortality follows {model.table.name}.",))
        for given in model.givens:
            words = {
                part.words.casefold() for part in tree.walk(given.node) if isinstance(part, tree.Assumption)
            }
            for law in LAWS if given.kind == Kind.ASSUMPTION else ():
                if words & {name.casefold() for name in (law.name, *law.aliases)}:
                    yield Paragraph(("That is, ", *joined(map(parse, law.givens), " with "), "."))

    def _validity(self) -> Iterator[Block]:
        model, validity = self._model, self._model.validity
        if not model.basis.laws:
            return
        yield Heading((f"Validity: {validity.status}",))
        yield Bullets(validity.findings)
        yield Paragraph(validity.reason[:1] if validity.status == Status.INVALID else validity.reason)
        yield from map(Paragraph, validity.warnings)
        if validity.status == Status.INVALID:
            return
        if validity.status != Status.VALID and len(validity.conditions) != 1:
            yield Paragraph(("What follows holds only where it is one.",))
        if model.assumed:
            yield Givens(model.assumed, lead="From here on take")
        with model.attempt():
            if further := tuple(further_assumptions(model)):
                yield from (Paragraph(("The usual further assumptions:",)), Bullets(further))

    def _restated(self, ranges: tuple[Node, ...], lead: str) -> Iterator[Block]:
        """Tell `check` that these ranges hold now, and those before no longer."""
        model = self._model
        if self._stated is None or not set(self._stated) <= set(ranges):
            names = (build.equation(name, node) for name, node, _ in self._names.known)
            nodes = (*(given.node for given in model.under()), *names)
            yield Givens(nodes, lead="", table=model.table.source if model.table else "", afresh=True)
            self._stated = ()
        if new := tuple(node for node in ranges if node not in self._stated):
            yield Givens(new, lead=lead)
        self._stated = ranges

    def _section(self, section: _Section) -> Iterator[Block]:
        ranges = self._ranges(section)
        self._stated = None if section.title else self._stated  # a heading ends what was given under the last
        blocks = [block for entry in section.entries for block in self._entry(entry, ranges)]
        if blocks and section.title:
            yield Heading((section.title,))
        yield from blocks

    def _entry(self, entry: _Entry, ranges: tuple[Node, ...]) -> Iterator[Block]:
        """A moment is worked out where it is finite, and a long answer case by case, as a lecturer would."""
        if not (quantity := self._quantity(entry, ranges)):
            if not entry.extra:
                yield Paragraph(
                    (self._model.symbol(entry.find), " is undefined, or was not found from these givens.")
                )
            return
        rows = quantity.term.branches if isinstance(quantity.term, terms.Cases) else ()
        finite = [(*ranges, spell(when)) for when, value in rows if value != terms.INFINITY]
        infinite = [spell(when) for when, value in rows if value == terms.INFINITY]
        apart = len(finite) <= _MOST_CASES and (
            infinite or entry.opening or len(to_latex(quantity.node)) > _LONGEST_CASES
        )
        parts = [(self._quantity(entry, narrower), narrower) for narrower in finite if apart]
        if not parts or not all(part for part, _ in parts):
            yield from self._worked(entry, quantity, ranges)
            return
        for part, narrower in parts:
            yield from self._worked(entry, part or quantity, narrower)
        if infinite:
            yield Paragraph(("It is infinite if ", *joined(infinite, " or if "), "."))

    def _worked(self, entry: _Entry, quantity: Quantity, ranges: tuple[Node, ...]) -> Iterator[Block]:
        model = self._model
        yield from self._restated(ranges, "Take")
        count = len(self._names.known)
        with model.attempt():
            quantity = quantity.as_stated(model.symbol(entry.via)) if entry.via else quantity
            quantity = self._names.applied(quantity).evaluated()
        if new := self._names.known[count:]:
            yield Givens(tuple(build.equation(name, node) for name, node, _ in new), lead="Write")
        yield Working(self._steps(quantity, entry), boxed=True)
        self._shown += [(quantity, ranges)] * entry.summarised
        if quantity.closed and quantity.exact and not isinstance(quantity.term, terms.Cases):
            self._known.setdefault(frozenset(ranges), {})[quantity.find] = quantity.exact
        for note in quantity.notes:
            if note not in self._noted:
                self._noted.add(note)
                yield Paragraph(note)

    def _way(self, entry: _Entry, quantity: Quantity) -> Iterator[Node]:
        """The formula, and then the same with earlier results put in."""
        if entry.via:
            yield (formula := self._model.symbol(entry.via))
            filled = formula
            for ranges, results in self._known.items():
                filled = build.substitute(filled, results) if ranges <= set(self._stated or ()) else filled
            is_full = not any(isinstance(part, Symbol) and is_actuarial(part) for part in tree.walk(filled))
            if quantity.closed and is_full and len(to_latex(filled)) <= _LONGEST_SUMMARY:
                yield filled

    def _steps(self, quantity: Quantity, entry: _Entry) -> tuple[Step, ...]:
        with self._model.attempt():
            opening = [(self._model.symbol(line), (reason,)) for line, reason in entry.opening]
            return quantity.chain(*self._way(entry, quantity), opening=opening)
        sign, verdict = ("=", Verdict.PROVED) if quantity.exact else ("approx", Verdict.ROUNDED)
        return (Step(quantity.find, sign, quantity.node, verdict),)

    def _independence(self) -> Iterator[Block]:
        """It holds just if each force is a fixed share of the total."""
        model = self._model
        if not model.causes:
            return
        t = model.symbol("t")
        givens = model.under(model.within_life(t))
        shares = (
            model.symbol(rf"\frac{{d}}{{dt}} \frac{{\mu_{{x+t}}^{{({j})}}}}{{\mu_{{x+t}}^{{(\tau)}}}} = 0")
            for j in model.causes
        )
        checker = Checker(givens, timeout=model.timeout, explain=False)
        verdicts = {step.verdict for share in shares for step in checker.statement(share)}
        subject: Prose = (Symbol("T"), " and ", Symbol("J"))
        yield Heading(("Time and cause",))
        if verdicts == {Verdict.PROVED}:
            yield Paragraph((*subject, " are independent, because each force is a fixed share of the total."))
        elif verdicts & {Verdict.REFUTED, Verdict.CONDITIONAL}:
            scope = " in general" * any(law.parameters for law in model.basis.laws)
            yield Paragraph(
                (*subject, f" are not independent{scope}, because the shares of the forces change with time.")
            )
        else:
            yield Paragraph(("Whether ", *subject, " are independent was not decided."))

    def _summary(self) -> Iterator[Block]:
        items: list[Prose] = []
        durations = self._model.within_life(self._model.symbol("t"))
        for quantity, ranges in self._shown:
            sides: list[Node | str] = []
            if quantity.closed and quantity.exact:
                exact = self._names.shortened(quantity.exact)
                sides += ("=", exact) if len(to_latex(exact)) <= _LONGEST_SUMMARY else ()
            sides += ("approx", quantity.decimal) if quantity.decimal else ()
            where = [node for node in ranges if node not in durations]
            if sides:
                items.append(
                    (build.chain(quantity.find, *sides), " for " * bool(where), *joined(where, ", "))
                )
        if items:
            yield Heading(("Summary",))
            names = [build.equation(name, node) for name, node, _ in self._names.known]
            if held := [*names, *durations]:
                yield Paragraph(("With ", *joined(held, " and "), ":"))
            yield Bullets(tuple(items))
