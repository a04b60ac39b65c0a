"""Results that keep the shape of their law: a mixture part by part, and a law in pieces join by join."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from symlife import terms
from symlife.derivation.model import LifetimeModel
from symlife.derivation.quantities import work_out
from symlife.derivation.sections import Entry
from symlife.derivation.working import Line
from symlife.errors import SymlifeError
from symlife.explaining.symbols import in_symbols
from symlife.explaining.textbook import textbook
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import Life, Term
from symlife.theory.givens.statements import read_given
from symlife.theory.models.laws import Law
from symlife.theory.reading.algebra import addends, factors, product, tidy
from symlife.theory.spelling import spell

_MOST_PARTS = 4
_LONGEST_FACTOR = 110  # characters of LaTeX


class RangedResult(NamedTuple):
    """A result under its ranges. Without `lines` it is worked out in the usual way."""

    find: Node
    ranges: tuple[Node, ...] = ()
    lines: tuple[Line, ...] = ()
    is_aside: bool = False  # a value at a join, which the next result uses


def in_parts(model: LifetimeModel, entry: Entry, ranges: tuple[Node, ...]) -> list[RangedResult] | None:
    """Return the entry in the shape of the law, or None if the law has no shape to keep."""
    law, *others = model.basis.laws or (None,)
    find = model.symbol(entry.find)
    is_plain = law and not others and law.life == Life() and law.origin == terms.ZERO and not law.whole
    if not law or not is_plain or not isinstance(model.age, Symbol) or not build.mentions(find, model.age):
        return None
    components = _components(model, law)
    if not components and len(law.pieces) == 1:
        return None
    if entry.via:
        return [RangedResult(find, lines=((model.symbol(entry.via), ()),))]
    opening = tuple((model.symbol(line), (reason,)) for line, reason in entry.opening)
    if isinstance(find, tree.Function) and find.name in ("median", "mode"):
        return None
    if components:
        mixed = _mixed(model, find, components)
        return [RangedResult(find, lines=(*opening, *mixed))] if mixed or opening else None
    if entry.split:
        return list(_by_joins(model, entry, law, ranges))
    return [RangedResult(find, lines=opening)] if opening else None


def _components(model: LifetimeModel, law: Law) -> list[tuple[Term, Term]]:
    """Return the weight of each term of a survival function that is a sum, and the rest of the term."""
    name, parts = law.variable.name, addends(tidy(law.pieces[0].formula))
    if (
        law.form != "S"
        or len(law.pieces) > 1
        or law.end != terms.INFINITY
        or not 1 < len(parts) <= _MOST_PARTS
    ):
        return []
    if not all(name in terms.letters(part) for part in parts):
        return []
    t = {name: model.basis.term(model.symbol("t"))}
    return [
        (
            product(each for each in factors(part) if name not in terms.letters(each)),
            terms.substitute(product(each for each in factors(part) if name in terms.letters(each)), t),
        )
        for part in parts
    ]


def _mixed(model: LifetimeModel, find: Node, components: list[tuple[Term, Term]]) -> list[Line]:
    """Each component counts by its share of those who are alive at the age."""
    basis, t = model.basis, model.spare("tsu").name
    others = [given for given in model.under() if given.text not in basis.laws[0].givens]
    summands = []
    for weight, curve in components:
        start, now = (terms.substitute(curve, {t: age}) for age in (terms.ZERO, basis.term(model.age)))
        alone = build.equation(
            model.symbol("S_0(t)"), in_symbols(textbook(curve / start, basis.setting), basis)
        )
        found = None
        with suppress(SymlifeError):
            found = work_out(find, (read_given(alone), *others))
        if (
            not found
            or not found.closed
            or isinstance(found.term, terms.Cases)
            or found.term == terms.INFINITY
        ):
            return []
        summands.append(
            build.times(
                *(in_symbols(each, basis) for each in (weight, textbook(now * found.term, basis.setting)))
            )
        )
    total, alive = build.plus(*summands), model.symbol("S_0(x)")
    is_tall = any(isinstance(part, tree.Quotient) for part in tree.walk(total))
    mixed = tree.Times((tree.Quotient(build.ONE, alive), total)) if is_tall else tree.Quotient(total, alive)
    return [(mixed, ("each part of the mixture in turn",))]


def _by_joins(
    model: LifetimeModel, entry: Entry, law: Law, ranges: tuple[Node, ...]
) -> Iterator[RangedResult]:
    """Yield it for an age in the last piece, and then back through the others by way of the next join."""
    find, age = model.symbol(entry.find), model.age
    yield RangedResult(find, (build.chain(age, ">=", spell(law.pieces[-1].lower)),))
    for piece in reversed(law.pieces[:-1]):
        lower, join = spell(piece.lower), spell(piece.upper)
        inside: tuple[Node, ...] = (
            build.chain(*((lower, "<=") if lower != build.ZERO else ()), age, "<", join),
        )
        end = build.plus(age, model.symbol("t"))
        letters = {"z": join, "u": build.plus(join, tree.Minus(age)), "w": build.plus(end, tree.Minus(join))}
        formula = model.symbol(entry.split, **letters)
        if build.mentions(find, model.symbol("t")):
            yield RangedResult(find, (*inside, build.chain(end, "<", join)))
            inside += (build.chain(end, ">=", join),)
        elif build.mentions(formula, at_the_join := model.symbol(entry.find, x=join)):
            yield RangedResult(at_the_join, is_aside=True)
        filled = _filled(model, formula, (*ranges, *inside))
        yield RangedResult(
            find, inside, ((formula, ("splitting at age ", join)), (filled, ("from the model",)))
        )


def _filled(model: LifetimeModel, node: Node, ranges: tuple[Node, ...]) -> Node:
    """Return it with a formula for each quantity that depends on the age, where that is short."""
    is_quantity = isinstance(node, tree.BigOperator) or (isinstance(node, Symbol) and node.sub is not None)
    if not is_quantity:
        return (
            node
            if isinstance(node, tree.Function)
            else tree.map_children(node, lambda part: _filled(model, part, ranges))
        )
    found = model.quantity(node, ranges) if build.mentions(node, model.age) else None
    if found and found.closed and found.exact and not isinstance(found.term, terms.Cases):
        return found.exact if len(to_latex(found.exact)) <= _LONGEST_FACTOR else node
    return node
