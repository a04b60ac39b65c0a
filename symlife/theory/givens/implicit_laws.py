"""Laws that are stated in a roundabout way, as 1/μ_x = 100 − x and Pr[T_0 > t] = e^{−t} are."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from symlife.errors import Meaningless
from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import MODEL_FUNCTIONS, Kind, Statement, about_the_model
from symlife.theory.reading.survey import bare_name, free_letters, is_bare

_X, _T = Symbol("x"), Symbol("t")


def with_explicit_laws(stated: list[Statement], is_every_cause: Callable[[int], bool]) -> list[Statement]:
    """`is_every_cause` says whether the decrements up to a number may be all that there are."""
    stated = [law for one in stated for law in _through_its_slope(_solved(one))]
    shares = {one: share for one in stated if (share := _share_of_a_cause(one))}
    causes = sorted(cause for cause, *_ in shares.values())
    frames = {(age, one.ranges) for one, (_, age, _) in shares.items()}
    is_complete = len(causes) > 1 and causes == list(range(1, len(causes) + 1))
    if len(frames) != 1 or not is_complete or not is_every_cause(len(causes)):
        return stated
    ((age, _),) = frames
    left = tree.Plus((build.ONE, *(tree.Minus(gone) for *_, gone in shares.values())))
    laws = [replace(next(iter(shares)), node=build.equation(Symbol("p", age, _T, upper=Symbol("tau")), left))]
    for one, (cause, _, gone) in shares.items():
        force = Symbol("mu", build.plus(age, _T), upper=build.number(cause))
        laws.append(replace(one, node=build.equation(force, tree.Quotient(tree.Derivative(_T, gone), left))))
    return [one for one in stated if one not in shares] + laws


def _formula_in(variable: Symbol, statement: Statement) -> tuple[Node, Node] | None:
    """The sides of an equation that gives a formula in this one variable, from 0 on."""
    sides = statement.equation
    if not sides or statement.alone.variables != (variable.name,) or about_the_model(sides[1]):
        return None
    return sides if all(build.ZERO in tree.children(bounds) for bounds in statement.ranges) else None


def _share_of_a_cause(statement: Statement) -> tuple[int, Node, Node] | None:
    """The j and the age of a formula for ₜq⁽ʲ⁾ or f_{T,J}(t, j), and the formula for ₜq⁽ʲ⁾."""
    match _formula_in(_T, statement):
        case (Symbol("q", Node() as age, upper=tree.Number() as j) as side, value):
            return (int(j.value), age, value) if side == Symbol("q", age, _T, upper=j) else None
        case (Symbol("f", Node() as pair, args=(time, tree.Number() as j)), value):
            if (time, *tree.children(pair)) == (_T, Symbol("T"), Symbol("J")):
                return int(j.value), _X, tree.BigOperator("integral", _T, build.ZERO, _T, value)
    return None


def _through_its_slope(statement: Statement) -> list[Statement]:
    """A formula for e̊ at every age gives μ = (1 + e̊′)/e̊, and one for the years left to live gives ℓ = −T′."""
    match _formula_in(_X, statement):
        case (side, value) if side == Symbol("e", _X, accent="ring"):
            law = Symbol("mu", _X), tree.Quotient(tree.Plus((build.ONE, tree.Derivative(_X, value))), value)
            return [replace(statement, node=build.equation(*law)), statement.at("x", build.ZERO)]
        case (side, value) if side == Symbol("T", _X):
            lives = build.equation(Symbol("l", _X), tree.Minus(tree.Derivative(_X, value)))
            return [replace(statement, node=lives), statement.at("x", build.ZERO)]
        case (Symbol("d" | "L") | Symbol("l", upper=tree.Number()), tree.Plus(parts)):
            if tree.Minus in map(type, parts) and not statement.ranges:  # it would become negative
                message, hint = "this may hold only up to some age", "state the ages at which it holds"
                raise Meaningless(message, text=statement.given.text, hint=hint)
    return [statement]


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
        case tree.Function("sqrt", (Symbol("l" | "S" | "s") as inside,)):  # it stays 0 once it is 0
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
