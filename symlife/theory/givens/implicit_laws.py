"""Laws that are stated in a roundabout way, as 1/μ_x = 100 − x and Pr[T_0 > t] = e^{−t} are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from symlife.errors import Meaningless
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import MODEL_FUNCTIONS, Kind, Statement, about_the_model
from symlife.theory.reading.survey import bare_name, free_letters, is_bare


def with_explicit_laws(stated: list[Statement], is_every_cause: Callable[[int], bool]) -> list[Statement]:
    """`is_every_cause` says whether the decrements up to a number may be all that there are."""
    stated = [law for one in stated for law in _through_its_slope(_solved(one))]
    shares = {one: share for one in stated if (share := _share_of_a_cause(one))}
    causes = sorted(cause for cause, *_ in shares.values())
    frames = {(age, t, one.ranges) for one, (_, age, t, _) in shares.items()}
    if (
        len(frames) != 1
        or causes != list(range(1, len(causes) + 1))
        or not causes[1:]
        or not is_every_cause(causes[-1])
    ):
        return stated
    ((age, t, _),) = frames
    left = tree.Plus((build.ONE, *(tree.Minus(gone) for *_, gone in shares.values())))
    laws = [replace(next(iter(shares)), node=build.equation(Symbol("p", age, t, upper=Symbol("tau")), left))]
    for one, (cause, _, _, gone) in shares.items():
        force = Symbol("mu", build.plus(age, t), upper=build.number(cause))
        laws.append(replace(one, node=build.equation(force, tree.Quotient(tree.Derivative(t, gone), left))))
    return [one for one in stated if one not in shares] + laws


def _share_of_a_cause(statement: Statement) -> tuple[int, Node, Symbol, Node] | None:
    """The j, the age and the t of a formula for ₜq⁽ʲ⁾ or f_{T,J}(t, j), and the formula for ₜq⁽ʲ⁾."""
    if (
        statement.alone.variables != ("t",)
        or not statement.equation
        or about_the_model(statement.equation[1])
    ):
        return None
    side, value = statement.equation
    t = Symbol("t")
    match side:
        case Symbol("q", Node() as age, upper=tree.Number(j)) if side == Symbol(
            "q", age, t, upper=tree.Number(j)
        ):
            return int(j), age, t, value
        case Symbol("f", Node() as pair, args=(time, tree.Number(j))) if time == t and all(
            map(_is_from_zero, statement.ranges)
        ):
            if tuple(tree.children(pair)) == (Symbol("T"), Symbol("J")):
                return int(j), Symbol("x"), t, tree.BigOperator("integral", t, build.ZERO, t, value)
    return None


def _is_from_zero(bounds: Node) -> bool:
    return isinstance(bounds, tree.Chain) and build.ZERO in bounds.sides


def _through_its_slope(statement: Statement) -> list[Statement]:
    """A formula for e̊ at every age gives μ = (1 + e̊′)/e̊, and one for the years left to live gives ℓ = −T′."""
    if (
        statement.alone.variables != ("x",)
        or not statement.equation
        or about_the_model(statement.equation[1])
    ):
        return [statement]
    (side, value), x = statement.equation, Symbol("x")
    if side == Symbol("e", x, accent="ring"):
        law = build.equation(
            Symbol("mu", x), tree.Quotient(tree.Plus((build.ONE, tree.Derivative(x, value))), value)
        )
    elif side == Symbol("T", x):
        law = build.equation(Symbol("l", x), tree.Minus(tree.Derivative(x, value)))
    else:
        falls = isinstance(value, tree.Plus) and any(isinstance(part, tree.Minus) for part in value.terms)
        is_a_count = isinstance(side, Symbol) and (
            side.name in "dL" or (side.name == "l" and isinstance(side.upper, tree.Number))
        )
        if falls and is_a_count and not statement.ranges:
            raise Meaningless(
                "this may hold only up to some age",
                text=statement.given.text,
                hint="state the ages at which it holds",
            )
        return [statement]
    if not all(map(_is_from_zero, statement.ranges)):
        return [statement]
    return [replace(statement, node=law), statement.at("x", build.ZERO)]


def _solved(statement: Statement) -> Statement:
    """The same premise with its one function of the model alone on the left, if it can be put so."""
    if not statement.equation or statement.alone.kind != Kind.PREMISE:
        return statement
    side, value = sorted(statement.equation, key=about_the_model, reverse=True)
    while not about_the_model(value) and (inner := _undone(side, value)):
        side, value = inner
    law = replace(statement, node=replace(build.equation(side, value), span=statement.node.span))
    is_a_law = isinstance(side, Symbol) and side.name in MODEL_FUNCTIONS and not about_the_model(value)
    return law if is_a_law and law.alone.variables == statement.alone.variables else statement


def _undone(side: Node, value: Node) -> tuple[Node, Node] | None:
    """The equation with the outermost operation of its left side undone."""
    match side:
        case tree.Minus(inside):
            return inside, build.minus(value)
        case tree.Plus(parts) | tree.Times(parts) if len(found := list(filter(about_the_model, parts))) == 1:
            rest = type(side)(tuple(part for part in parts if part is not found[0]))
            is_a_sum = isinstance(side, tree.Plus)
            return found[0], tree.Plus((value, tree.Minus(rest))) if is_a_sum else tree.Quotient(value, rest)
        case tree.Quotient(Symbol("l", age) as lives, radix) if age and radix == replace(
            lives, sub=build.ZERO
        ):
            return (Symbol("S", build.ZERO, args=(age,)), value) if lives == Symbol("l", age) else None
        case tree.Quotient(top, bottom) if not about_the_model(bottom):
            return top, tree.Times((value, bottom))
        case tree.Quotient(top, bottom) if not about_the_model(top):
            return bottom, tree.Quotient(top, value)
        case tree.Function("sqrt", (inside,)):
            return inside, tree.Power(value, build.number(2))
        case tree.Function("log", (inside,)):
            return inside, tree.Function("exp", (value,))
        case tree.Function(
            "Pr", (tree.Chain((Symbol() as life, time), (tree.Relation(">" | "<=" as sign),)),)
        ):
            age = build.ZERO if is_bare(life, "X") else life.sub
            if age and life in (Symbol("X"), Symbol("T", age)) and is_bare(time):
                return Symbol("S" if sign == ">" else "F", age, args=(time,)), value
        case tree.BigOperator("integral", Symbol() as s, build.ZERO, Symbol() as t, Symbol("mu") as force):
            starts: dict[Node, Node] = {
                s: build.ZERO,
                **{tree.Plus((age, s)): age for age in tree.walk(force)},
            }
            forms = {Symbol("mu", at): age for at, age in starts.items()}
            forms |= {Symbol("mu", args=(at,)): age for at, age in starts.items()}
            if force in forms and bare_name(t) not in free_letters(forms[force]):
                return Symbol("S", forms[force], args=(t,)), tree.Function("exp", (build.minus(value),))
    return None
