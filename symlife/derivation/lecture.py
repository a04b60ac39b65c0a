"""The derivation as a page that a class could be handed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from symlife import terms
from symlife.checking.checker import Checker
from symlife.derivation import curves
from symlife.derivation.model import LifetimeModel
from symlife.derivation.naming import Names
from symlife.derivation.quantity import Quantity
from symlife.derivation.regularity import further_assumptions
from symlife.derivation.sections import Entry, Section, sections_of
from symlife.derivation.structure import RangedResult, in_parts
from symlife.derivation.titles import recognised
from symlife.derivation.validity import Status
from symlife.derivation.wording import joined
from symlife.derivation.working import new_chain
from symlife.errors import SymlifeError
from symlife.notation import build, parse, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.render.findings import listed
from symlife.render.page import Block, Bullets, Givens, Heading, Page, Paragraph, Picture, Working
from symlife.steps import Prose, Step, Verdict
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import read_given
from symlife.theory.glossary import is_actuarial
from symlife.theory.reading.survey import free_letters
from symlife.theory.spelling import spell

_LONGEST_SUMMARY = 190  # characters of LaTeX
_LONGEST_CASES = 130
_MOST_CASES = 4
_POINTS = 54  # of a curve
_CONDITIONS = "A survival function starts at 1, never rises, and tends to 0. "
_UNSOLVED = {
    "median": ("The median is the root of ", "S_x(t) = 1/2", ", for which no closed form was found."),
    "mode": ("The mode is where ", "f_x(t)", " is highest. No closed form was found for it."),
}


class Lecture:
    def __init__(self, model: LifetimeModel) -> None:
        self._model = model.narrowed()
        self._known: dict[frozenset[Node], dict[Node, Node]] = {}  # the results so far, by their ranges
        self._names = Names(
            {name for given in model.givens for name in free_letters(given.node)} | model.parameters
        )
        self._shown: list[tuple[Node, tuple[Node, ...]]] = []  # for the summary, each with its ranges
        self._law = recognised(model.givens) if len(model.basis.laws) == 1 and not model.causes else None
        self._noted: set[Prose] = set()
        self._stated: tuple[Node, ...] | None = None  # the ranges that `check` was last told of

    def _sections(self) -> list[Section]:
        if self._model.validity.status == Status.INVALID:
            return []
        return [section for section in sections_of(self._model) if section.name in self._model.sections]

    def _ranges(self, section: Section) -> tuple[Node, ...]:
        if section.yearly:
            return self._model.whole_years()
        return self._model.within_life(self._model.symbol(section.duration)) if section.duration else ()

    def _quantity(self, entry: Entry, ranges: tuple[Node, ...]) -> Quantity | None:
        return self._model.quantity(self._model.symbol(entry.find), ranges)

    def results(self) -> Iterator[tuple[Quantity, tuple[Node, ...]]]:
        """Each with all that was taken for granted."""
        for section in self._sections():
            ranges = self._ranges(section)
            for entry in section.entries:
                if found := self._quantity(entry, ranges):
                    yield found, (*self._model.assumed, *ranges)

    @cached_property
    def page(self) -> Page:
        model, sections = self._model, self._sections()
        blocks = [*self._opening(), *self._validity()]
        for section in (each for each in sections if each.name == "functions"):
            blocks += self._section(section)
        if model.validity.status != Status.INVALID and "plot" in model.sections:
            blocks += self._picture()
        for section in (each for each in sections if each.name != "functions"):
            blocks += self._section(section)
        blocks += self._independence() if any(section.name == "causes" for section in sections) else ()
        blocks += self._summary() if "summary" in model.sections else ()
        return Page(self._title(), tuple(blocks))

    def _title(self) -> str:
        if self._law and self._model.validity.status != Status.INVALID:
            return self._law.phrase[0].upper() + self._law.phrase[1:]
        if self._model.table:
            return self._model.table.name
        if self._model.causes:
            return "A multiple decrement model"
        return (
            "A proposed law of mortality"
            if self._model.validity.status == Status.INVALID
            else "A law of mortality"
        )

    def _opening(self) -> Iterator[Block]:
        model, law = self._model, self._law
        stated = tuple(given.node for given in model.givens)
        yield Givens(stated, "", model.table.source if model.table else "")
        if law and law.letters is None:
            formula, *ranges = map(parse, law.law.givens)
            others = [node for node in stated if not recognised([read_given(node)])]
            stated = (formula, *ranges, *others)
        first, *rest = stated or (None,)
        lead = f"Under {law.phrase}, " if law else "Suppose that "
        if model.table:
            yield Paragraph(
                (f"Mortality follows {model.table.name}", ", with " * bool(stated), *_and(stated), ".")
            )
        elif first and (law or not model.causes):
            yield Paragraph((lead, first, ", with " * bool(rest), *_and(rest), "."))
        else:
            yield Paragraph((lead, *_and(stated), "."))

    def _validity(self) -> Iterator[Block]:
        model, validity = self._model, self._model.validity
        if model.basis.laws and ("validity" in model.sections or validity.status != Status.VALID):
            yield Heading(("Is it a survival model?",))
            findings = [part for finding in validity.findings for part in (*finding, " ")]
            if validity.status == Status.VALID:
                yield Paragraph(
                    (
                        _CONDITIONS,
                        "Here " * isinstance(findings[0], Node),
                        *findings,
                        "So this is a survival model.",
                    )
                )
            else:
                yield from (Paragraph((_CONDITIONS.strip(),)), Bullets(validity.findings))
                yield Paragraph(validity.reason[:1] if validity.status == Status.INVALID else validity.reason)
        yield from map(Paragraph, validity.warnings)
        if validity.status == Status.INVALID:
            return
        if validity.status != Status.VALID and len(validity.conditions) != 1:
            yield Paragraph(("What follows holds only where it is one.",))
        with model.attempt():
            if "validity" in model.sections and (further := tuple(further_assumptions(model))):
                yield Paragraph(
                    ("As for the usual further assumptions, ", *listed(further, last=", and "), ".")
                )
        if model.assumed:
            yield Givens(model.assumed, lead="From here on take")

    def _picture(self) -> Iterator[Block]:
        """A law in letters is drawn at typical values, if it is one that has a name."""
        model = self._model
        free = model.parameters - {value.letter for value in model.basis.setting.values}
        typical = self._law.typical_values() if self._law else []
        values = [build.equation(name, value) for name, value in typical if free_letters(name) & free]
        drawn = replace(model, givens=(*model.givens, *map(read_given, values)), stops={}).at_first_age()
        with suppress(SymlifeError):
            if (
                model.basis.laws
                and len(values) >= len(free - {"l_0"})
                and drawn.validity.status != Status.INVALID
            ):
                caption = ("Drawn for ", *_and(values), ".") if values else ()
                yield Picture(tuple(curves.panels(drawn, _POINTS, stacked=False)), caption)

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

    def _section(self, section: Section) -> Iterator[Block]:
        ranges = self._ranges(section)
        if section.title:
            self._stated = None  # a heading ends what was given under the last
            yield Heading((section.title,))
        yield from self._restated(ranges, "Take")
        for entry in section.entries:
            yield from self._in_parts(entry, ranges) or self._entry(entry, ranges, entry.words)

    def _in_parts(self, entry: Entry, ranges: tuple[Node, ...]) -> list[Block]:
        parts: list[RangedResult] | None = None
        with self._model.attempt():
            parts = in_parts(self._model, entry, ranges)
        blocks: list[Block] = []
        for part in parts or ():
            words, narrower = "" if blocks else entry.words, (*ranges, *part.ranges)
            if part.lines:
                blocks += self._kept(entry, part, narrower, words)
            elif not part.is_aside:
                blocks += self._entry(entry, narrower, words, ranges)
            elif found := self._model.quantity(part.find, ranges):
                blocks += (*self._restated(ranges, ""), Paragraph(("In particular,",)), Working(_bare(found)))
        return blocks

    def _kept(
        self, entry: Entry, part: RangedResult, ranges: tuple[Node, ...], words: str
    ) -> Iterator[Block]:
        """Yield a result that ends at its last line, and not at the kernel's own form."""
        model = self._model
        chain = new_chain(part.find, Basis(model.under(ranges), table=model.table))
        with model.attempt():
            for line, reason in part.lines:
                chain.extend(line, reason)
        if not chain.steps or (chain.end != part.lines[-1][0] and len(part.lines) == 1):
            yield from self._entry(entry, ranges, words)
            return
        yield from self._leading(words, ranges, part.ranges)
        yield Working(tuple(chain.steps), boxed=True)
        if entry.summarised and not entry.via and len(to_latex(chain.end)) <= _LONGEST_SUMMARY:
            self._shown.append((build.equation(part.find, chain.end), ranges))

    def _leading(self, words: str, ranges: tuple[Node, ...], own: Sequence[Node]) -> Iterator[Block]:
        """Yield the sentence before a formula, with the ranges that are its own."""
        yield from self._restated(ranges, "")
        if own and words:
            yield Paragraph((words.rstrip(","), ", for ", *_and(own), ","))
        elif own or words:
            yield Paragraph(("For ", *_and(own), ",") if own else (words,))

    def _entry(
        self, entry: Entry, ranges: tuple[Node, ...], words: str, common: tuple[Node, ...] | None = None
    ) -> Iterator[Block]:
        """A moment is worked out where it is finite, and a long answer case by case, as a lecturer would."""
        common = ranges if common is None else common
        if entry.otherwise and not self._quantity(entry, ranges):
            ranges += self._in_the_law(self._model.symbol(entry.otherwise))
        if not (quantity := self._quantity(entry, ranges)):
            yield self._not_found(self._model.symbol(entry.find))
            return
        if not quantity.is_alone:
            yield Paragraph(("The density is highest at more than one time, so there is no one mode.",))
            return
        rows = quantity.term.branches if isinstance(quantity.term, terms.Cases) else ()
        finite = [(*ranges, spell(when)) for when, value in rows if value != terms.INFINITY]
        infinite = [spell(when) for when, value in rows if value == terms.INFINITY]
        apart = len(finite) <= _MOST_CASES and (
            infinite or entry.opening or len(to_latex(quantity.node)) > _LONGEST_CASES
        )
        parts = [
            (found, narrower) for narrower in finite if apart and (found := self._quantity(entry, narrower))
        ]
        if not parts or len(parts) < len(finite):
            parts, infinite = [(quantity, ranges)], []
        for index, (part, narrower) in enumerate(parts):
            yield from self._worked(entry, part, narrower, "" if index else words, narrower[len(common) :])
        if infinite:
            yield Paragraph(("It is infinite if ", *joined(infinite, " or if "), "."))

    def _in_the_law(self, comparison: Node) -> tuple[Node, ...]:
        """Return a comparison of two quantities as a range of the letters of the law, if it is one."""
        assert isinstance(comparison, tree.Chain)
        found = [self._model.quantity(side) for side in comparison.sides]
        sides = tuple(
            each.node for each in found if each and each.closed and not isinstance(each.term, terms.Cases)
        )
        return (replace(comparison, sides=sides),) if len(sides) == len(found) else ()

    def _not_found(self, find: Node) -> Paragraph:
        if why := self._model.stops.get(find):
            return Paragraph((find, f" was {why}."))
        if isinstance(find, tree.Function) and find.name in _UNSOLVED:
            before, template, after = _UNSOLVED[find.name]
            return Paragraph((before, self._model.symbol(template), after))
        return Paragraph((find, " is undefined, or was not found from these givens."))

    def _worked(
        self, entry: Entry, quantity: Quantity, ranges: tuple[Node, ...], words: str, own: Sequence[Node]
    ) -> Iterator[Block]:
        model, count = self._model, len(self._names.known)
        yield from self._restated(ranges, "")
        with model.attempt():
            quantity = quantity.as_stated(model.symbol(entry.via)) if entry.via else quantity
            quantity = self._names.applied(quantity).evaluated()
        if new := self._names.known[count:]:
            yield Givens(tuple(build.equation(name, node) for name, node, _ in new), lead="Write")
        yield from self._leading(words, ranges, own)
        yield from self._working(quantity, entry)
        if entry.summarised and (result := self._in_short(quantity)):
            self._shown.append((result, ranges))
        if quantity.closed and quantity.exact and not isinstance(quantity.term, terms.Cases):
            self._known.setdefault(frozenset(ranges), {})[quantity.find] = quantity.exact
        for note in quantity.notes:
            if note not in self._noted:
                self._noted.add(note)
                yield Paragraph(note)

    def _way(self, entry: Entry, quantity: Quantity) -> Iterator[Node]:
        """The formula, and then the same with earlier results put in."""
        if entry.via:
            yield (formula := self._model.symbol(entry.via))
            filled = formula
            for ranges, results in self._known.items():
                filled = build.substitute(filled, results) if ranges <= set(self._stated or ()) else filled
            is_full = not any(isinstance(part, Symbol) and is_actuarial(part) for part in tree.walk(filled))
            if quantity.closed and is_full and len(to_latex(filled)) <= _LONGEST_SUMMARY:
                yield filled

    def _working(self, quantity: Quantity, entry: Entry) -> tuple[Block, ...]:
        with self._model.attempt():
            opening = [(self._model.symbol(line), (reason,)) for line, reason in entry.opening]
            return (Working(quantity.chain(*self._way(entry, quantity), opening=opening), boxed=True),)
        return Working(_bare(quantity), boxed=True), Paragraph(
            (f"Its working was {self._model.mishaps[-1]}.",)
        )

    def _in_short(self, quantity: Quantity) -> Node | None:
        sides: list[Node | str] = []
        if quantity.closed and quantity.exact:
            exact = self._names.shortened(quantity.exact)
            sides += ("=", exact) if len(to_latex(exact)) <= _LONGEST_SUMMARY else ()
        sides += ("approx", quantity.decimal) if quantity.decimal else ()
        return build.chain(quantity.find, *sides) if sides else None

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
        durations = self._model.within_life(self._model.symbol("t"))
        items: list[Prose] = []
        for result, ranges in self._shown:
            where = [node for node in ranges if node not in durations]
            items.append((result, " for " * bool(where), *_and(where)))
        if items:
            yield Heading(("Summary",))
            names = [build.equation(name, node) for name, node, _ in self._names.known]
            if held := [*names, *durations]:
                yield Paragraph(("With ", *joined(held, " and "), ":"))
            yield Bullets(tuple(items))


def _and(formulas: Iterable[Node]) -> Prose:
    return listed(((formula,) for formula in formulas), last=" and ")


def _bare(quantity: Quantity) -> tuple[Step, ...]:
    """Return the kernel's value, with no working."""
    is_exact = quantity.exact or not quantity.decimal
    steps = [Step(quantity.find, "=", quantity.node, Verdict.PROVED)] * bool(is_exact)
    start = quantity.node if is_exact else quantity.find
    return (*steps, *[Step(start, "approx", quantity.decimal, Verdict.ROUNDED)] * bool(quantity.decimal))
