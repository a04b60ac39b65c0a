"""What a letter ranges over: an interval, a list of values or a set of numbers."""

from __future__ import annotations

import re
from dataclasses import replace

from symlife.notation.build import ZERO
from symlife.notation.reading.expressions import ExpressionReader
from symlife.notation.reading.statuses import DURATIONS, is_letter
from symlife.notation.reading.tokens import Token
from symlife.notation.tree import (
    Assumption,
    Chain,
    Dots,
    Either,
    Infinity,
    Items,
    Minus,
    Node,
    Number,
    Relation,
    Symbol,
    Whole,
)
from symlife.notation.vocabulary import QUAD

JOINERS = (",", ";", "and", "for")
ENDS_STATEMENT = frozenset((*JOINERS, "or", "arrow"))


class RangeReader(ExpressionReader):
    def values(self, first: Node, counts: bool = True) -> Node:
        """The 0, 1, 2, ... of `k = 0, 1, 2, ...`."""
        items = [first]
        while (self.token.kind == "," or isinstance(items[-1], Dots)) and self.lists_a_value():
            self.take(",")
            items.append(
                Dots(span=(dots.start, dots.end)) if (dots := self.take("dots")) else self.listed_value()
            )
            if dots := self.take("dots"):
                items.append(Dots(span=(dots.start, dots.end)))
        if len(items) == 2 and not (
            counts and isinstance(first, Number) and items[1] == Number(first.value + 1)
        ):
            self.refuse_decimal_comma(items[1:])
        return first if len(items) == 1 else Items(tuple(items), span=self.since(first.span[0]))

    def listed_value(self) -> Node:
        return (
            self.number() if self.token.kind == "number" and self.peek().kind == "dots" else self.expression()
        )

    def lists_a_value(self) -> bool:
        first = self.at + (self.token.kind == ",")
        if self.tokens[first].kind not in ("number", "letter", "dots", "infinity", r"\frac", "("):
            return False
        for place in self.outer(first):
            token = self.tokens[place]
            if token.kind in ENDS_STATEMENT or (place > first and token.gap >= QUAD):
                break
            if token.kind in ("relation", "in", "not in", "word"):
                return False
        return True

    def refuse_decimal_comma(self, parts: list[Node]) -> None:
        for part in parts:
            start = part.span[0]
            if start >= 2 and re.match(r"\d,\d", self.text[start - 2 : start + 1]):
                hint = "write a decimal with a point, and put a space after a comma that parts two things"
                raise self.error("this comma could be a decimal comma", (start - 1, start), hint)

    def membership(self, members: list[Node], start: int) -> list[Node]:
        """What follows ∈: an interval, a list in braces, or the name of a set of numbers."""
        opening = self.token
        if opening.kind == r"\{":
            values = self.bracketed(lambda: self.values(self.expression()))
            return [self.chain(start, member, "=", values) for member in members]
        if self.take("(", "[", "]"):
            low, high = self.ends_of_interval()
            closing = self.take(")", "]", "[")
            if not closing:
                raise self.unexpected("the end of the interval")
            is_signed = len(members) == 1 and is_letter(members[0], DURATIONS)  # unless it is told otherwise
            below = (
                ()
                if low == Minus(Infinity()) and not is_signed
                else (low, "<=" if opening.kind == "[" else "<")
            )
            above = () if high == Infinity() and below else ("<=" if closing.kind == "]" else "<", high)
            return [self.chain(start, *below, member, *above) for member in members]
        name = self.expect("letter", "an interval or a set").text
        marks = ""
        while self.take("_", "^"):
            marks += "".join(token.text for token in self.tokens[self.at + 1 : self.after(self.at) - 1])
            self.move(self.after(self.at))
        signs = {"": "", "0": "", "+": ">=" if name == "R" else ">", "*": ">", ">0": ">", ">=0": ">="}
        if (
            name not in ("N", "Z", "R")
            or marks not in signs
            or not all(isinstance(m, Symbol) for m in members)
        ):
            raise self.error(
                "this set is not read", self.since(opening.start), "write a range, as in t \\ge 0"
            )
        found: list[Node] = []
        for member in members:
            assert isinstance(member, Symbol)
            if name != "R":
                found.append(Whole(member, span=self.since(start)))
            elif not signs[marks] or member.name in "knm":
                found.append(Assumption(f"{self.source(member.span)} real", span=self.since(start)))
            if name == "Z" and not marks and member.name in "kn":
                found.append(self.chain(start, member, ">", Minus(Infinity(), span=member.span)))
            if signs[marks]:
                found.append(self.chain(start, member, signs[marks], replace(ZERO, span=member.span)))
        return found

    def outside(self, member: Node, start: int) -> Node:
        if self.token.kind not in ("(", "["):
            raise self.unexpected("an interval")
        (inside,) = self.membership([member], start)
        assert isinstance(inside, Chain)
        links = zip(inside.sides, inside.relations, inside.sides[1:], strict=False)
        parts = tuple(
            self.chain(start, high, "<" if sign.sign == "<=" else "<=", low) for low, sign, high in links
        )
        return Either(parts, span=inside.span) if len(parts) > 1 else parts[0]

    def ends_of_interval(self) -> tuple[Node, Node]:
        token = self.token
        if token.kind == "number" and token.text.count(",") == 1 and self.peek().kind in (")", "]", "["):
            low, high = token.text.split(",")  # [20,100] holds no thousands
            comma = token.start + len(low)
            self.tokens[self.at : self.at + 1] = [
                Token("number", low.rstrip("{"), token.start, comma),
                Token(",", ",", comma, comma + 1),
                Token("number", high.lstrip("}"), comma + 1, token.end),
            ]
            self.move(self.at)
        first = self.expression()
        if not self.take(",", ";"):
            raise self.unexpected("a comma")
        return first, self.expression()

    def chain(self, start: int, *parts: Node | str) -> Chain:
        span = self.since(start)
        relations = tuple(Relation(part, span=span) for part in parts if isinstance(part, str))
        return Chain(tuple(part for part in parts if isinstance(part, Node)), relations, span=span)
