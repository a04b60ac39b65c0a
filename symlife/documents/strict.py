"""Formulas under `% symlife: strict`: only declared givens count, and everything else is a claim."""

from __future__ import annotations

from dataclasses import replace

from symlife.documents.premises import Premises
from symlife.documents.shapes import is_range
from symlife.documents.sources.formulas import Clause, continues, has_relation
from symlife.documents.sources.text import SourceMap, Text, join
from symlife.documents.statements import read, unreadable_step
from symlife.notation import tree
from symlife.steps import Step, Verdict


def strict_steps(clauses: list[Clause], premises: Premises, atlas: SourceMap) -> list[Step]:
    facts = premises.declared
    steps = []
    for text in _claims(clauses):
        string = text.string.replace("\n", " ")
        node = read(string)
        if isinstance(node, tree.Unread):
            steps.append(unreadable_step(node, text, atlas))
        elif any(node == fact.given.node for fact in facts):
            steps.append(Step(None, "=", None, Verdict.GIVEN, text=string, place=atlas.place(text.origin())))
        else:
            for step in premises.checker(facts, explain=True).statement(node, string):
                place = atlas.place(text.origin(step.place.column - 1))
                steps.append(premises.with_origins(replace(step, place=place), facts))
    return steps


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
