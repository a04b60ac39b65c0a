"""The least whole number with some property, as in "smallest n such that ₙp₆₀ < 0.5"."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Self

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import And, Compare, ForAll, Var, compare
from symlife.terms.setting import Fact
from symlife.theory.givens.extensions import Extension, extension, formula_in
from symlife.theory.givens.statements import Given, Statement
from symlife.theory.reading.context import Context
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import free_letters

_PHRASE = (
    r"(?:the )?(?:smallest|least|first) (?:(?:whole number|integer|(?:policy )?year|age|duration|term) )?"
    r"(?P<letter>[a-z]) (?:such that|(?:for|at|in) which|with) (?P<formula>.+)"
)
_DENIALS = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}


@extension
@record
class Least(Extension):
    phrases = (_PHRASE,)
    given: Given
    letter: Symbol
    test: tree.Chain

    @classmethod
    def take(cls, statements: list[Statement], about: Sequence[Node]) -> tuple[Self, list[Statement]] | None:
        words = ((one, one.node.words) for one in statements if isinstance(one.node, tree.Assumption))
        found = [(one, match) for one, text in words if (match := re.fullmatch(_PHRASE, text, re.IGNORECASE))]
        if not found:
            return None
        (one, match), *others = found
        test, name = formula_in(one, *match.span("formula")), match["letter"]
        if others:
            raise Meaningless("only one letter may be the least of its kind", text=others[0][0].given.text)
        is_one = isinstance(test, tree.Chain) and [each.sign in _DENIALS for each in test.relations] == [True]
        if not isinstance(test, tree.Chain) or not is_one or name not in free_letters(test):
            raise Meaningless(f"this must be one comparison in {name}", text=one.given.text, span=test.span)
        return cls(one.given, Symbol(name), test), [other for other in statements if other is not one]

    def mentions(self) -> Iterable[Node]:
        return self.test.sides

    def prepare(self, context: Context) -> None:
        context.letters.whole.add(self.letter.name)
        context.letters.nonnegative.add(self.letter.name)

    def complete(self, reader: Reader) -> None:
        test, name, earlier = reader.condition(self.test), self.letter.name, terms.fresh(self.letter.name)
        facts = [test]
        for part in terms.conjuncts(terms.substitute(test, {name: earlier})):
            assert isinstance(part, Compare)
            before = And((compare(earlier, ">=", 0), compare(earlier, "<", Var(name))))
            facts.append(ForAll(earlier, True, before, compare(part.left, _DENIALS[part.sign], part.right)))
        reader.context.facts += [Fact(each, self.given.text) for each in facts]
