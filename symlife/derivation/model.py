"""A model as it was handed in, and the quantities that are asked of it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symlife import terms
from symlife.allowance import OutOfWork, allowed
from symlife.checking.checker import Checker
from symlife.derivation.quantities import work_out
from symlife.derivation.quantity import Quantity
from symlife.derivation.validity import Status, Validity, validity
from symlife.errors import SymlifeError, fault_text, faults
from symlife.notation import build, parse, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.basis import Basis
from symlife.theory.givens.statements import Given, read_given
from symlife.theory.reading.algebra import tidy, whole_number
from symlife.theory.reading.survey import free_letters
from symlife.theory.spelling import spell

if TYPE_CHECKING:
    from symlife.tables import LifeTable


@dataclass(frozen=True)
class LifetimeModel:
    givens: tuple[Given, ...]
    table: LifeTable | None
    timeout: float
    stated_age: Node | None
    digits: int
    symbols: Mapping[str, Any]  # the caller's own SymPy symbols
    sections: tuple[str, ...] = ()  # those of the page that were asked for
    strict: bool = False  # whether the edge of the range in which it is valid is left out
    mishaps: list[str] = field(default_factory=list)  # why each attempt that failed did so
    stops: dict[Node, str] = field(default_factory=dict)  # the same, for each quantity
    _worked: dict[tuple[Node, tuple[Node, ...]], Quantity | None] = field(default_factory=dict, init=False)

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.givens, table=self.table)

    @property
    def causes(self) -> range:
        return range(1, (whole_number(self.basis.causes) or 0) + 1)

    @cached_property
    def age(self) -> Node:
        """x, unless the model starts from an age of its own."""
        if self.stated_age or self.table:
            return self.stated_age or build.number(self.table.first_age if self.table else 0)
        origins = [
            law.origin for law in self.basis.laws if law.origin != terms.ZERO and not law.life.selected
        ]
        return spell(origins[0]) if origins else self.spare("xyz")

    @cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset().union(*(law.parameters for law in self.basis.laws))

    def spare(self, choices: str) -> Symbol:
        """A letter that is no parameter of the model."""
        return Symbol(next((name for name in choices if name not in self.parameters), choices[0]))

    def symbol(self, template: str, **others: Node) -> Node:
        """A quantity, written for the age x and the durations t, n and k, with the model's own in place."""
        own = {"x": self.age, "t": self.spare("tsu"), "n": self.spare("nr"), "k": self.spare("kn")}
        return build.substitute(
            parse(template), {Symbol(name): node for name, node in (own | others).items()}
        )

    def at_the_age(self, find: Node) -> Node:
        return build.substitute(find, {Symbol("x"): self.age}) if self.stated_age else find

    @cached_property
    def validity(self) -> Validity:
        if not self.basis.laws:
            return Validity(Status.VALID, reason=("The numbers of lives in the table never rise.",))
        with self.attempt():
            return validity(self.basis)
        return Validity(
            Status.UNDECIDED, reason=(f"Whether this is a survival model was {self.mishaps[-1]}.",)
        )

    @cached_property
    def limit(self) -> terms.Term | None:
        """The limiting age. Of several causes, the one that comes first sets it."""
        limits = [spell(law.limit) for law in self.basis.laws if law.limit is not None]
        densities = [law for law in self.basis.laws if law.form == "f" and law.end != terms.INFINITY]
        if densities and self.validity.status == Status.VALID:  # it uses up every life within its range
            limits += [spell(law.end) for law in densities]
        checker = Checker(self.givens, timeout=self.timeout)
        for limit in limits:
            if all(checker.proves(build.chain(limit, "<=", other)) for other in limits if other != limit):
                return self.basis.term(limit)
        return None

    @cached_property
    def assumed(self) -> tuple[Node, ...]:
        """What the quantities take for granted: that the model is valid, and covers the age."""
        found = list(self.validity.conditions) if len(self.validity.conditions) == 1 else []
        found = list(map(_strictly, found)) if self.strict else found
        if isinstance(self.age, Symbol):
            found += [tree.Whole(self.age)] * any(law.form == "p" for law in self.basis.laws)
            starts = {law.start for law in self.basis.laws if law.origin == terms.ZERO} - {terms.ZERO}
            found += [
                build.chain(self.age, ">=", spell(start)) for start in starts if len(self.basis.laws) == 1
            ]
        if self.limit is not None and free_letters(below := build.chain(self.age, "<", spell(self.limit))):
            found.append(below)
        return tuple(found)

    def within_life(self, duration: Node, sign: str = "<") -> tuple[Node, ...]:
        """The range of a duration that ends before the limiting age."""
        if self.limit is None:
            return ()
        return (
            build.chain(
                build.ZERO, "<=", duration, sign, spell(tidy(self.limit - self.basis.term(self.age)))
            ),
        )

    def whole_years(self) -> tuple[Node, ...]:
        """That the age and those at which the law changes are whole, if they can be."""
        joins = {
            spell(piece.upper): None
            for law in self.basis.laws
            for piece in law.pieces
            if piece.upper != terms.INFINITY
        }
        ends = (self.age, *joins) if joins else ()
        if all(
            isinstance(end, Symbol) or (isinstance(end, tree.Number) and not end.value % 1) for end in ends
        ):
            return tuple(tree.Whole(end) for end in ends if isinstance(end, Symbol))
        return ()

    def narrowed(self) -> LifetimeModel:
        """Without the edge of its valid range, if that has formulas of its own, as c = 1 has for Bcˣ."""
        if len(self.validity.conditions) != 1 or self.causes:
            return self
        survival = self.quantity(self.symbol("S_x(t)"), self.within_life(self.symbol("t")))
        return replace(self, strict=True) if survival and isinstance(survival.term, terms.Cases) else self

    def under(self, ranges: Iterable[Node] = ()) -> tuple[Given, ...]:
        return (*self.givens, *map(read_given, (*self.assumed, *ranges)))

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Work that is given up at the time limit or at a fault of ours, which is then noted."""
        try:
            with allowed(self.timeout):
                yield
        except OutOfWork as stop:
            self.mishaps.append(stop.reason(self.timeout))
        except SymlifeError:
            raise
        except faults() as error:
            self.mishaps.append(f"stopped by {fault_text(error)}")

    def quantity(self, find: Node, ranges: tuple[Node, ...] = ()) -> Quantity | None:
        """None if it is not determined, or not found in time."""
        if self.validity.status == Status.INVALID:
            raise SymlifeError(f"there is no {to_text(find)} to derive. {self.validity.to_dict()['reason']}")
        if (find, ranges) not in self._worked:
            self._worked[find, ranges] = None
            with self.attempt():
                found = work_out(find, self.under(ranges), self.table, self.digits)
                self._worked[find, ranges] = found and found.evaluated()
                return self._worked[find, ranges]
            self.stops[find] = self.mishaps[-1]
        return self._worked[find, ranges]

    def at_first_age(self) -> LifetimeModel:
        """With a number for the age."""
        if not isinstance(self.age, Symbol) or any(law.origin != terms.ZERO for law in self.basis.laws):
            return self
        return replace(self, stated_age=spell(self.basis.laws[0].start))


def _strictly(node: Node) -> Node:
    if isinstance(node, tree.Chain):
        signs = {"<=": tree.Relation("<"), ">=": tree.Relation(">")}
        return replace(
            node, relations=tuple(signs.get(relation.sign, relation) for relation in node.relations)
        )
    return tree.map_children(node, _strictly)
