"""A force that is written with no age, as in μ = 0.04, is the force at every age."""

from __future__ import annotations

from dataclasses import replace

from symlife.errors import Meaningless
from symlife.notation import build
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import Kind, Statement, about_the_model, quantified
from symlife.theory.reading.register import filled_slots
from symlife.theory.reading.survey import (
    bound_letters,
    formula_letters,
    free_letters,
    is_bare,
    symbols,
)


def constant_forces_in(statements: list[Statement], about: list[Node]) -> list[Statement]:
    """The laws that μ = 0.04 and μ⁽¹⁾ = 0.01 stand for, where the givens have no other."""
    laws = []
    for one in statements:
        match one.equation:
            case (Symbol("mu", None) as force, value) if filled_slots(force) <= {"upper"} and not any(
                symbols(value)
            ):
                is_varied = is_bare(force) and any("mu" in bound_letters(node) for node in about)
                law = build.equation(replace(force, sub=Symbol("x")), force if is_varied else value)
                laws.append(replace(one, node=law))
            case (_, _) if symbols(one.node) and _relates_constant_forces(one.node):
                aged = {
                    part: replace(part, sub=Symbol("x")) for part in symbols(one.node) if part.name == "mu"
                }
                laws.append(replace(one, node=build.substitute(one.node, aged)))
    of_lives = any(about_the_model(one.node) and one.kind != Kind.VALUE for one in statements)
    for one in statements if not (laws or of_lives) else ():
        if one.equation and "mu" in formula_letters(one.node) and not about_the_model(one.node):
            laws = [replace(one, node=build.equation(Symbol("mu", Symbol("x")), Symbol("mu")))]
    return [] if laws and any(one.kind == Kind.LAW for one in quantified(statements)) else laws


def expect_a_use_for_mu(statements: list[Statement], about: list[Node]) -> None:
    """Beside another model, μ = 0.04 is a mere letter. If nothing has it, it was meant as a force."""
    stated = [
        one
        for one in statements
        if any(symbol.name == "mu" and not symbol.sub and not symbol.args for symbol in symbols(one.node))
    ]
    if (
        len(stated) == 1
        and stated[0].kind == Kind.VALUE
        and not any("mu" in free_letters(node) for node in about)
    ):
        hint = "say at which ages it is the force, as in \\mu_x = 0.04, x \\ge 60"
        raise Meaningless(
            "other givens describe the mortality, so this μ is not used", text=stated[0].given.text, hint=hint
        )


def _relates_constant_forces(node: Node) -> bool:
    """μ⁽²⁾ = 3μ⁽¹⁾ names no age, and so holds at all."""
    return all(symbol.name == "mu" and filled_slots(symbol) == {"upper"} for symbol in symbols(node))
