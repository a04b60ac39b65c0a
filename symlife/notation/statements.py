"""Chains of relations, ranges, assumptions in words, and what joins them."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import takewhile

from symlife.errors import Unreadable
from symlife.notation.build import ZERO
from symlife.notation.expressions import ExpressionReader
from symlife.notation.limits import MAX_LENGTH
from symlife.notation.macros import expand
from symlife.notation.statuses import is_letter
from symlife.notation.tokens import Token, scan
from symlife.notation.tree import (
    All,
    Assumption,
    Chain,
    Dots,
    Either,
    Implication,
    Infinity,
    Items,
    Minus,
    Node,
    Number,
    Relation,
    Symbol,
    Unread,
    Whole,
    Words,
)
from symlife.notation.vocabulary import QUAD, UNITS

_JOINERS = (",", ";", "and", "for")
_ENDS_STATEMENT = frozenset((*_JOINERS, "or", "arrow"))
_WHOLE = re.compile(r"(?:(?:is|are) )?(?:an? )?(?:whole(?: numbers?)?|integers?|integral)", re.IGNORECASE)
_PROSE_KINDS = frozenset(("word", "letter", "number", "-", "'", "and", "for", "given", ".", "%", "last"))


_ARITHMETIC = frozenset(("+", "*", "star", "/", r"\frac", "bad", "integral", "sum"))


def parse(text: str, partial: bool = False) -> Node:
    """The tree of a formula, a range or an assumption in words.

    Raises `Unreadable`, which points at the place. With `partial`, a side of a chain that cannot be
    read becomes an `Unread`, and the other sides are kept.
    """
    if len(text) > MAX_LENGTH:
        raise Unreadable(f"a formula may have {MAX_LENGTH:,} characters at most", text=text, span=(0, 1))
    try:
        return _Reader(text, expand(scan(text)), partial).formula()
    except Unreadable as error:
        error.text = text
        raise


class _Reader(ExpressionReader):
    def __init__(self, text: str, tokens: list[Token], partial: bool) -> None:
        while tokens and tokens[-1].kind in (".", ",", ";"):
            tokens.pop()
        super().__init__(text, tokens)
        self.partial = partial
        self.has_words = any(token.kind == "word" for token in tokens)

    def formula(self) -> Node:
        if self.token.kind == "end":
            raise self.error("there is no formula here", (0, max(1, len(self.text))))
        self.take("arrow", "to", "and", "for")
        start, statements, arrows = self.token.start, [self.alternatives()], []
        while self.token.kind == "arrow" or (self.token.kind == "to" and self.is_statement(statements[-1])):
            arrow = self.advance()
            sign = arrow.text if arrow.kind == "arrow" else "=>"
            arrows.append(Relation(sign, arrow.note, span=(arrow.start, arrow.end)))
            self.take(",")
            statements.append(self.alternatives())
            if not self.is_statement(statements[-1]) or not self.is_statement(statements[-2]):
                hint = "write a limit as \\lim_{t \\to \\infty}" if arrow.kind == "to" else ""
                raise self.error("an arrow needs a statement on each side", arrows[-1].span, hint)
        if self.token.kind != "end":
            raise self.unexpected()
        return (
            Implication(tuple(statements), tuple(arrows), span=self.since(start)) if arrows else statements[0]
        )

    @staticmethod
    def is_statement(node: Node) -> bool:
        return isinstance(node, Chain | All | Either | Assumption | Whole)

    def condition(self) -> Node:
        saved, self.partial = self.partial, False
        try:
            return self.alternatives()
        finally:
            self.partial = saved

    def alternatives(self) -> Node:
        start, parts = self.token.start, [self.conjunction()]
        while self.take("or"):
            parts.append(self.conjunction())
        if len(parts) > 1:
            self.refuse_quantities(parts)
        return parts[0] if len(parts) == 1 else Either(tuple(parts), span=self.since(start))

    def conjunction(self) -> Node:
        start, parts = self.token.start, self.statement()
        while self.joined():
            parts += self.statement()
        if len(parts) == 1:
            return parts[0]
        if not any(map(self.is_statement, parts)):
            if any(token.kind == "," and not self.tokens[at + 1].gap for at, token in enumerate(self.tokens)):
                self.refuse_decimal_comma(parts)
            return Items(tuple(parts), span=self.since(start))
        self.refuse_quantities(parts)
        return All(tuple(parts), span=self.since(start))

    def joined(self) -> bool:
        """Pass over what joins two statements, and say whether another follows."""
        first = self.at
        if self.token.kind == "." and self.peek().gap:
            self.advance()
        while self.take(*_JOINERS):
            if self.token.text in ("all", "any") and self.token.kind == "word":
                self.advance()
        kind = self.token.kind
        if kind in ("arrow", "or", "\\\\", "end cases", "end"):
            return False
        is_remark = self.token.text.startswith("(") and (kind == "word" or self.encloses_statement())
        return self.at > first or is_remark or (self.token.gap >= QUAD and not self.depth and kind != "to")

    def refuse_quantities(self, parts: list[Node]) -> None:
        self.refuse_decimal_comma(parts)
        for part in parts:
            if not self.is_statement(part):
                hint = "join it to the formula with a sign, or leave it out"
                raise self.error(f"{self.source(part.span)} stands alone among statements", part.span, hint)

    def refuse_decimal_comma(self, parts: list[Node]) -> None:
        for part in parts:
            start = part.span[0]
            if start >= 2 and re.match(r"\d,\d", self.text[start - 2 : start + 1]):
                hint = "write a decimal with a point, and put a space after a comma that parts two things"
                raise self.error("this comma could be a decimal comma", (start - 1, start), hint)

    def statement(self) -> list[Node]:
        if self.has_words and (said := self.in_words()):
            return said
        if self.token.kind in ("(", "[", r"\{") and self.encloses_statement():
            inside = self.bracketed(self.condition)
            return list(inside.parts) if isinstance(inside, All) else [inside]
        start, letters = self.token.start, self.listed_letters()
        sides, relations = [self.side()], []
        if self.take("in"):
            return self.membership([*letters, sides[0]], start)
        if not letters and self.take("not in"):
            return [self.outside(sides[0], start)]
        while sign := self.take("relation"):
            relations.append(Relation(sign.text, sign.note, span=(sign.start, sign.end)))
            if self.token.kind == "relation" and self.token.text == sign.text and self.token.gap:
                again = self.advance()  # a sign that is repeated at the start of the next row
                relations[-1] = Relation(sign.text, sign.note or again.note, span=(again.start, again.end))
            sides.append(
                self.distribution() if sign.text == "~" and self.token.kind == "word" else self.side()
            )
        if not relations:
            return sides
        if (
            len(sides) == 2
            and relations[0].sign == "="
            and isinstance(sides[0], Symbol)
            and self.token.kind == ","
        ):
            sides[1] = self.values(sides[1], counts=sides[0].name in "ijknmxtKJ")
        span = self.since(start)
        found: list[Node] = [
            Chain((first, *sides[1:]), tuple(relations), span=span) for first in (*letters, sides[0])
        ]
        if isinstance(sides[-1], Items) and self.take("in"):
            self.membership(sides[:1], start)
        return found

    def distribution(self) -> Words:
        start = self.advance().start
        if self.token.kind in ("(", "["):
            self.move(self.after(self.at))
        span = self.since(start)
        return Words(_plain(self.text[span[0] : span[1]]), span=span)

    def encloses_statement(self) -> bool:
        following = self.tokens[self.after(self.at)].kind
        return self.encloses_relation(self.at) and following in (
            *_ENDS_STATEMENT,
            "end",
            ")",
            "]",
            r"\}",
            "|",
        )

    def listed_letters(self) -> list[Node]:
        """The x and t of `x, t, u > 0`."""
        at = self.at
        while self.tokens[at].kind == "letter" and self.tokens[at + 1].kind == "," and at < self.at + 20:
            at += 2
        if self.tokens[at].kind != "letter" or self.tokens[at + 1].kind not in ("relation", "in"):
            return []
        if at > self.at >= 3 and self.tokens[self.at - 3].kind == "relation":
            return []
        letters: list[Node] = [Symbol(t.text, span=(t.start, t.end)) for t in self.tokens[self.at : at : 2]]
        self.move(at)
        return letters

    def side(self) -> Node:
        if not self.partial:
            return self.expression()
        first, state = self.at, (self.depth, self.nesting, self.bar_closes, self.in_status, self.in_exponent)
        try:
            side = self.expression()
            if self.token.kind in (*_ENDS_STATEMENT, "relation", "end", "in", "to", ".", "word"):
                return side
            if self.token.gap >= QUAD:
                return side
            raise self.unexpected()
        except Unreadable as error:
            self.depth, self.nesting, self.bar_closes, self.in_status, self.in_exponent = state
            end = self.end_of_side(first)
            if self.tokens[end].kind != "relation" and (
                not first or self.tokens[first - 1].kind != "relation"
            ):
                raise
            self.move(end)
            start = min(self.tokens[first].start, len(self.text))
            span = self.since(start) if end > first else (start, start)
            return Unread(error.message, error.hint, error.span or span, span=span)

    def end_of_side(self, first: int) -> int:
        """Where the side that starts at `first` ends: at a relation, or where the next statement starts."""
        at, next_statement = first, 0
        while (token := self.tokens[at]).kind not in ("relation", "arrow", "end"):
            is_apart = token.gap >= QUAD and token.kind not in ("+", "-", "*")
            if not next_statement and at > first and (is_apart or token.kind in _ENDS_STATEMENT):
                next_statement = at
            at = self.after(at)
        return next_statement if next_statement and token.kind == "relation" else at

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
            if token.kind in _ENDS_STATEMENT or (place > first and token.gap >= QUAD):
                break
            if token.kind in ("relation", "in", "word"):
                return False
        return True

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
            below = () if low == Minus(Infinity()) else (low, "<=" if opening.kind == "[" else "<")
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
            if signs[marks]:
                found.append(self.chain(start, member, signs[marks], replace(ZERO, span=member.span)))
        return found or [
            Assumption(f"{self.source(member.span)} real", span=self.since(start)) for member in members
        ]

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

    def in_words(self) -> list[Node]:
        """The assumption that starts here, if words do: `UDD`, `x whole`, `Gompertz(B = 0.0003, c = 1.07)`."""
        places = self.prose()
        run = self.tokens[places.start : places.stop]
        outer = [self.tokens[place] for place in takewhile(places.__contains__, self.outer(self.at))]
        said = [token for token in outer if token.kind == "word" and not UNITS.issuperset(token.text.split())]
        if not said:
            return []
        span = (run[0].start, max(token.end for token in run))
        self.move(places.stop)
        letters = [Symbol(t.text, span=(t.start, t.end)) for t in run if t.kind == "letter" and t.text != "a"]
        if letters and _WHOLE.fullmatch(" ".join(token.text for token in said)):
            return [Whole(letter, span=span) for letter in letters]
        words = run[0].text if len(run) == 1 else _plain(self.text[span[0] : span[1]])
        found: list[Node] = [Assumption(words, span=span)]
        if self.token.kind == "(" and self.encloses_statement():
            return found + self.statement()
        if self.take(":") or (self.token.kind not in _ENDS_STATEMENT and self.starts_factor()):
            return found + self.statement()
        return found

    def sets_parameter(self, place: int) -> bool:
        return self.tokens[place].kind == "letter" and self.tokens[place + 1].kind in ("relation", "in")

    def prose(self) -> range:
        """The places of the words that start here. They stop before a formula that follows them."""
        first = end = before_formula = self.at
        only_words = is_prose = True
        for place in self.outer(first):
            token, previous = self.tokens[place], self.tokens[place - 1]
            if token.kind in (",", ";", ":", "arrow", "|", "&", "\\\\") or (
                place > first and token.gap >= QUAD
            ):
                break
            if token.kind in ("relation", "in") and not (only_words and place - first >= 2):
                return range(first, before_formula)  # but `select period = 3` is all words
            if token.kind == "(" and place > first and self.encloses_relation(place):
                return range(first, place if previous.kind == "word" else before_formula)
            if token.kind in _ARITHMETIC:
                has_relation = any(self.tokens[later].kind == "relation" for later in self.outer(place))
                return range(first, before_formula if has_relation else first)
            follows_word = place > first and previous.kind == "word" and token.gap
            if is_prose and (
                token.kind in ("and", "for", "or") or (follows_word and self.sets_parameter(place))
            ):
                before_formula = place
            only_words = only_words and token.kind == "word"
            is_prose = is_prose and token.kind in _PROSE_KINDS
            end = self.after(place)
        return range(first, end)


def _plain(source: str) -> str:
    return " ".join(re.sub(r"\\text\w*\{|\\mbox\{|(?<!\w)[{}]|\}(?=\s|$)|\$|\\[,; ]", " ", source).split())
