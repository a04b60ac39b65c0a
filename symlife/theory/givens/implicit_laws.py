"""Laws that are stated in a roundabout way, as 1/μ_x = 100 − x and Pr[T_0 > t] = e^{−t} are."""

from __future__ import annotations

from dataclasses import replace

from symlife.notation import build, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import MODEL_FUNCTIONS, Kind, Statement, about_the_model
from symlife.theory.reading.survey import bare_name, free_letters, is_bare


def explicit(statement: Statement) -> Statement:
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
        case tree.Function("log", (inside,)):
            return inside, tree.Function("exp", (value,))
        case tree.Function(
            "Pr", (tree.Chain((Symbol() as life, time), (tree.Relation(">" | "<=" as sign),)),)
        ):
            age = build.ZERO if is_bare(life, "X") else life.sub
            if age and life in (Symbol("X"), Symbol("T", age)) and is_bare(time):
                return Symbol("S" if sign == ">" else "F", age, args=(time,)), value
        case tree.BigOperator("integral", Symbol() as s, build.ZERO, Symbol() as t, Symbol("mu") as force):
            starts = {s: build.ZERO, **{tree.Plus((age, s)): age for age in tree.walk(force)}}
            forms = {Symbol("mu", at): age for at, age in starts.items()}
            forms |= {Symbol("mu", args=(at,)): age for at, age in starts.items()}
            if force in forms and bare_name(t) not in free_letters(forms[force]):
                return Symbol("S", forms[force], args=(t,)), tree.Function("exp", (build.minus(value),))
    return None
