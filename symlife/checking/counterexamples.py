"""A witness as a reader sees it: statements that can be given back, the values, and both sides."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple, cast

from symlife import terms
from symlife.checking.excerpts import Excerpt
from symlife.checking.states import chain_in
from symlife.notation import build, parse, to_text, tree
from symlife.notation.tree import Node
from symlife.refuter.enclosure import approximate, bounds, decimal
from symlife.refuter.enclosure.calculus import derivative
from symlife.refuter.enclosure.evaluation import FAILURES, Evaluator, argument, is_conditional
from symlife.refuter.enclosure.forms import ZERO, Form, Symbol, expand, number, single
from symlife.refuter.enclosure.forms import replace as put
from symlife.refuter.enclosure.signs import Value
from symlife.refuter.refutation import AGE, ConcreteLife, Witness, World, without_interpolation
from symlife.search.models.lifting import lift
from symlife.steps import Counterexample
from symlife.terms import And, Cases, Condition, Force, Lives, Term, Var, compare
from symlife.theory.spelling import letter, spell

_TIME = Symbol("time")
_MOST_BITS = 70
_SHORT = 40  # characters in a statement


class Stretch(NamedTuple):
    start: Form
    formula: Form  # in `_TIME`


def described(found: Witness, determined: bool = False) -> Counterexample:
    """Where the givens have `determined` both sides, any model would do, and none is shown."""
    world = World(without_interpolation(found.setting), found.model)
    sides = side_texts(found.exact[0], found.exact[-1])
    if determined:
        return Counterexample((), (), *sides)
    values = [_value(world, name) for name in found.values if not name.startswith(("number#", "state count"))]
    return Counterexample(
        (*chain_in(found), *_model(found, world), *_functions(world)), tuple(values), *sides
    )


def _model(found: Witness, world: World) -> list[Node]:
    """By its laws or by a few of its rates, whichever is shorter."""
    interpolated = world.setting != found.setting
    if not found.model.curves or found.setting.table:
        return [_between_table_ages(world, found.lives[0])] if found.model.curves and not interpolated else []
    radix = any(map(_counts_lives, (*found.subjects, *(fact.condition for fact in found.setting.facts))))
    laws: list[Node] = []
    for who in found.lives:
        with suppress(*FAILURES):  # only a law with a kink in every year fails, and that is a given
            laws += _statements(world, who, found, radix)
    if not interpolated and all(len(to_text(law)) <= _SHORT for law in laws):
        return laws
    with suppress(*FAILURES):
        excerpt = Excerpt(found, radix)
        rates = [_statement(symbol, lift(value)) for symbol, value in excerpt.entries()]
        if rates and _length(rates) < _length(laws) + _SHORT * interpolated:
            return [tree.Assumption("UDD")] * excerpt.needs_udd + rates
    return laws


def _functions(world: World) -> Iterator[Node]:
    for (name, count), formula in world.model.functions.items():
        shown = tuple(map(Var, "tsurh"[:count]))
        symbols = {argument(place).name: Symbol(variable.name) for place, variable in enumerate(shown)}
        form = world.evaluator.finite(
            formula, {**world.letters, **{key: single(s) for key, s in symbols.items()}}
        )
        yield _statement(
            spell(terms.Apply(name, shown)), lift(form, {s: Var(s.name) for s in symbols.values()})
        )


def _length(statements: list[Node]) -> int:
    return sum(len(to_text(statement)) for statement in statements)


def _value(world: World, name: str) -> Node:
    """A number that is only known as a root is given as a decimal."""
    if not terms.letters(value := world.model.values[name]):
        return _statement(letter(name), value)
    return build.chain(letter(name), "approx", spell(terms.term(Fraction(_decimal(world.letters[name], 10)))))


def side_texts(left: Value, right: Value) -> tuple[str, str]:
    """Short fractions as they are, and otherwise enough digits to show that the two differ."""
    for digits in (6, 10, 15, 20, 30, 60, 120, 400):
        texts = _decimal(left, digits), _decimal(right, digits)
        if texts[0] != texts[1] or not Evaluator().order(left, right):
            break
    if digits == 6 and (fractions := [*filter(None, map(_short_fraction, (left, right)))])[1:]:
        return fractions[0], fractions[1]
    return texts


def _bounds(value: Value, digits: int) -> tuple[Fraction, Fraction] | None:
    with suppress(*FAILURES):
        return bounds(value, digits + 2) if isinstance(value, Form) else None
    return None


def _decimal(value: Value, digits: int) -> str:
    if isinstance(value, float):
        return decimal(value)
    found = _bounds(value, digits)
    return decimal(sum(found, Fraction(0)) / 2, digits) if found else "a number beyond printing"


def _short_fraction(value: Value) -> str | None:
    found = _bounds(value, 6)
    if not found or found[0] != found[1] or found[0].denominator >= 1000 or abs(found[0]) >= 1000:
        return None
    return str(found[0]) if 1000 % found[0].denominator else decimal(found[0])


def _counts_lives(node: terms.Syntax) -> bool:
    """Whether ℓ stands anywhere but in a probability, so that the radix may matter."""
    ratios = (
        part for part in terms.walk(node) if isinstance(part, terms.Mul) and is_conditional(part.factors)
    )
    inside = {id(part) for ratio in ratios for part in terms.walk(ratio)}
    return any(isinstance(part, Lives) and id(part) not in inside for part in terms.walk(node))


def _between_table_ages(world: World, who: ConcreteLife) -> Node:
    """A model of a table is one of two: deaths fall evenly in each year, or their number grows as t²."""
    assert world.setting.table
    lives, half = world.function(Lives(who.life, AGE)), Fraction(1, 2)
    for age in map(number, range(world.setting.table.last_age, 0, -1)):
        if world.evaluator.order(_form(lives(age - 1)) + _form(lives(age)), _form(lives(age - half)) * 2):
            return parse(r"l_{k+t} = l_k - t^2 d_k, 0 \le t \le 1")
    return tree.Assumption("UDD")


def _statements(world: World, who: ConcreteLife, found: Witness, radix: bool) -> list[Node]:
    lives, interpolated = found.lives, world.setting != found.setting
    formula, first = world.setting.unfold(Lives(who.life, AGE)), who.selected or Fraction(0)
    decrements = any(other.cause for other in lives)
    at_first = spell(Lives(who.life, terms.term(first)), decrements=decrements)
    starting = (
        [_statement(at_first, lift(_form(world.function(formula)(number(first)))))]
        if radix and not who.cause
        else []
    )
    if not _is_open(formula) or (decrements and not who.cause):
        return starting if any(isinstance(part, Lives) for part in terms.walk(formula)) else []
    if who.name in ("", "y") and not decrements and any(other.name == "y" for other in lives):
        age = Var(who.name or "x")
        if age.name in world.letters:
            stretches = _stretches(world, formula, _form(world.value(age)))
            alive = put(stretches[0].formula, _TIME, ZERO)
            law = _piecewise([Stretch(start, form / alive) for start, form in stretches], Var("t"))
            return [_statement(tree.Symbol("p", letter(age.name), letter("t")), law)]
    variable = Var("x" if who.selected is None else "t")
    stretches, age_ = (
        _stretches(world, formula, number(first)),
        variable if who.selected is None else first + variable,
    )
    forces = [Stretch(start, -derivative(form, _TIME) / form) for start, form in stretches if form.terms]
    # An interpolation keeps ℓ at whole ages, but not the force.
    constant = not interpolated and all(force.constant for _, force in forces)
    if not (who.cause or who.selected is not None or constant):
        return [_law(Lives(who.life, age_), stretches, variable)]
    end = next((start for start, form in stretches if not form.terms), None)
    return [_law(Force(who.life, age_), forces, variable, end), *starting]


def _is_open(formula: Term) -> bool:
    """Whether the laws leave more of the curve to the model than its value at single ages."""
    ages = tuple(part.age for part in terms.walk(formula) if isinstance(part, Lives | Force))
    return any("#" in name for name in terms.letters(ages))


def _form(value: Value) -> Form:
    assert isinstance(value, Form)
    return value


def _stretches(world: World, formula: Term, origin: Form) -> list[Stretch]:
    def curve(t: Form) -> Form:
        return _form(world.function(formula)(origin + t))

    symbol, final, start = world.evaluator.last(curve, ZERO)
    pieces = [(a, form) for _, form, a, _ in world.evaluator.walk(curve, ZERO, start)]
    return [Stretch(a, put(form, symbol, single(_TIME))) for a, form in (*pieces, (start, final))]


def _law(subject: Term, stretches: list[Stretch], variable: Var, end: Form | None = None) -> Node:
    if isinstance(subject, Lives) and len(stretches) > 1 and not stretches[1].formula.terms:
        stretches, end = stretches[:1], stretches[1].start
    formula = _piecewise(stretches, variable, end)
    statement = _statement(spell(subject), formula)
    if end is None or isinstance(formula, Cases):
        return statement
    return tree.All((statement, spell(_between(ZERO, variable, end))))


def _statement(subject: Node, formula: Term) -> Node:
    short = _shortened(formula)
    return build.chain(subject, "=" if short == formula else "approx", spell(short))


def _shortened(node: terms.S) -> terms.S:
    """With a decimal for each number that is too long to read, as those that fit awkward data are."""
    if isinstance(node, terms.Mul | terms.Add) and terms.letters(node):
        (parts,), kind = vars(node).values(), type(node)
        constant = kind(tuple(part for part in parts if not terms.letters(part)))
        if (short := _shortened(constant)) != constant:
            rest = (_shortened(part) for part in parts if terms.letters(part))
            return cast(terms.S, kind((short, *rest)))
    if isinstance(node, Term) and not terms.letters(node):
        numbers = (part.value for part in terms.walk(node) if isinstance(part, terms.Num))
        bits = sum(n.numerator.bit_length() + n.denominator.bit_length() for n in numbers)
        if bits > _MOST_BITS and (value := approximate(node, digits=9)) is not None:
            return cast(terms.S, terms.term(Fraction(decimal(value, 9))))
    result: terms.S = terms.map_parts(node, _shortened)
    return result


def _between(start: Form, variable: Var, end: Form | None) -> Condition:
    if end is None:
        return compare(variable, ">=", lift(start))
    return And((compare(lift(start), "<=", variable), compare(variable, "<", lift(end))))


def _piecewise(stretches: list[Stretch], variable: Var, end: Form | None = None) -> Term:
    merged: list[Stretch] = []
    for start, formula in stretches:
        if not merged or expand(formula - merged[-1].formula).terms:
            merged.append(Stretch(start, formula))
    ends = [*(stretch.start for stretch in merged[1:]), end]
    rows = [
        (_between(start, variable, stop), _formula(formula, start, variable))
        for (start, formula), stop in zip(merged, ends, strict=True)
    ]
    return Cases(tuple(rows)) if len(rows) > 1 else rows[0][1]


def _formula(form: Form, start: Form, variable: Var) -> Term:
    """Written from the start of its stretch, where that shows the value there: 90 − 45(x − 81)."""
    if start.terms and not any(e < 0 for part in form.terms for atom, e in part if atom.kind == "base"):
        since = variable - lift(start)
        return lift(put(form, _TIME, single(_TIME) + start), {_TIME: since})
    return lift(form, {_TIME: variable})
