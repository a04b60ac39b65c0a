"""Formulas under `% symlife: strict`: only declared givens count, and everything else is a claim."""

from __future__ import annotations

from dataclasses import replace

from symlife.checking.checker import Checker
from symlife.documents.context import Scope
from symlife.documents.premises import Premises
from symlife.documents.sections import Section
from symlife.documents.shapes import is_range
from symlife.documents.sources.formulas import Clause, clauses, continues
from symlife.documents.sources.pieces import Formula
from symlife.documents.sources.relations import has_relation
from symlife.documents.sources.text import Text, join
from symlife.documents.statements import read, unreadable_step
from symlife.notation import tree
from symlife.steps import Step, Verdict


def strict_steps(formula: Formula, scope: Scope, premises: Premises, section: Section) -> list[Step]:
    givens, atlas = [fact.given for fact in premises.declared], section.atlas
    checker = Checker(givens, scope.table, section.timeout, cached=True)
    places, steps = {given.text: given.place for given in givens}, list[Step]()
    for text in _claims(clauses(formula.text)):
        string = text.string.replace("\n", " ")
        node = read(string)
        if isinstance(node, tree.Unread):
            steps.append(unreadable_step(node, text, atlas))
        elif any(node == given.node for given in givens):
            sign = node.relations[0].span[0] if isinstance(node, tree.Chain) else 0
            steps.append(
                Step(None, "=", None, Verdict.GIVEN, text=string, place=atlas.place(text.origin(sign)))
            )
        else:
            for step in checker.statement(node, string, refute=not scope.lacks_table):
                place = atlas.place(text.origin(step.place.column - 1))
                steps.append(replace(step, place=place, origins=tuple(map(places.get, step.givens))))
    premises.clash = premises.clash or checker.clash
    return [replace(step, opening=atlas.place(formula.opening)) for step in steps]


def _claims(clauses: list[Clause]) -> list[Text]:
    """Each claim as it would be typed alone: with its ranges, and with what it implies."""
    claims: list[Text] = []
    for clause in clauses:
        text = clause.text
        if claims and (clause.arrow or is_range(read(text.string))):
            claims[-1] = join([claims[-1], text.inserted(f" {clause.arrow or ','} "), text])
        elif (has_relation(text) and not continues(text)) or any(later.arrow for later in clauses):
            claims.append(text)
    return claims
