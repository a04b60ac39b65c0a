"""Chains of relations, and the commas, conjunctions and arrows that join them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from symlife.errors import Unreadable
from symlife.notation.build import ZERO
from symlife.notation.reading.expansion import expand
from symlife.notation.reading.numerals import with_decimal_points
from symlife.notation.reading.prose import ProseReader
from symlife.notation.reading.ranges import ENDS_STATEMENT, JOINERS, RangeReader
from symlife.notation.reading.statuses import DURATIONS, is_letter
from symlife.notation.reading.tokens import Token, scan
from symlife.notation.size_limits import MAX_LENGTH
from symlife.notation.tree import (
    All,
    Assumption,
    Chain,
    Either,
    Function,
    Implication,
    Items,
    Node,
    Number,
    Relation,
    Symbol,
    Unread,
    Whole,
    walk,
)
from symlife.notation.vocabulary import QUAD
from symlife.patterns import regex

_DIGITS_AND_COMMA = regex(r"\d,\d")
_EITHER_WAY = regex(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![.,]?\d)")
_ITEM = regex(r"\s*\\text(?:bf|rm|it)?\{ ?\(?(?:[a-h]|[ivx]{1,4}|\d)\) ?\}")
_TAG = regex(
    r"(?<=[\w)\]}%,.])\s{0,9}(?:(?:\\q?quad|\\hfill|\\eqno)\s{0,9}){1,9}"
    r"(?:(?:\\[cl]?dots|\.\.\.)\s?){0,9}\((?:\d{1,2}(?:[-.]\d\d?){0,2}[a-z]?|\*+|\\ast|\\star)\)[ .]*$"
)


def parse(text: str, partial: bool = False) -> Node:
    """The tree of a formula, a range or an assumption in words.

    Raises `Unreadable`, which points at the place. With `partial`, a side of a chain that cannot be
    read becomes an `Unread`, and the other sides are kept.
    """
    if len(text) > MAX_LENGTH:
        raise Unreadable(f"a formula may have {MAX_LENGTH:,} characters at most", text=text, span=(0, 1))
    try:
        return _with_decimal_commas(text) or _read(text, partial)
    except Unreadable as error:
        error.text = text
        raise


def expect_one_decimal_mark(texts: list[str]) -> None:
    """Beside 0,05, the 12,345 or 1.500 of another formula may not be what it is elsewhere."""
    doubtful = [
        found for text in texts if (found := _EITHER_WAY.search(text)) and not _with_decimal_commas(text)
    ]
    if doubtful and any(map(_with_decimal_commas, texts)):
        message, hint = (
            "beside a decimal comma, this could be thousands or a decimal",
            "write every decimal with a point",
        )
        raise Unreadable(message, text=doubtful[0].string, span=doubtful[0].span(), hint=hint)


def _with_decimal_commas(text: str) -> Node | None:
    """The tree, if the text can be read with decimal commas and in no other way."""
    if _DIGITS_AND_COMMA.search(text) and (other := with_decimal_points(text)) != text:
        with suppress(Unreadable):
            _read(text, partial=False)
            return None
        with suppress(Unreadable):
            return _read(other, partial=False)
    return None


def _read(text: str, partial: bool) -> Node:
    if tag := text.rstrip(" .").endswith(")") and _TAG.search(text):
        text = text[: tag.start()]
    if item := _ITEM.match(text):
        text = " " * item.end() + text[item.end() :]
    return _Reader(text, expand(scan(text)), partial).formula()


class _Reader(RangeReader, ProseReader):
    def __init__(self, text: str, tokens: list[Token], partial: bool) -> None:
        while tokens and tokens[-1].kind in (".", ",", ";"):
            tokens.pop()
        super().__init__(text, tokens)
        self.partial = partial
        self.last_joiner = ""
        self.has_words = any(token.kind == "word" for token in tokens)

    def formula(self) -> Node:
        if self.token.kind == "end":
            raise self.error("there is no formula here", (0, max(1, len(self.text))))
        opening = self.take("arrow", "to", "and", "for", "given")
        start, statements, arrows = self.token.start, [self.alternatives()], []
        if (
            opening
            and opening.kind in ("for", "given")
            and isinstance(first := statements[0], All)
            and not first.supposed
        ):
            statements[0] = self.after_an_if(first)
        while self.token.kind == "arrow" or (self.token.kind == "to" and self.is_statement(statements[-1])):
            arrow = self.advance()
            sign = arrow.text if arrow.kind == "arrow" else "=>"
            arrows.append(Relation(sign, arrow.note, span=(arrow.start, arrow.end)))
            self.take(",")
            statements.append(_as_conclusions(self.alternatives(), statements[-1]))
            if not self.is_statement(statements[-1]) or not self.is_statement(statements[-2]):
                hint = "write a limit as \\lim_{t \\to \\infty}" if arrow.kind == "to" else ""
                raise self.error("an arrow needs a statement on each side", arrows[-1].span, hint)
        if self.token.kind != "end":
            raise self.unexpected()
        return (
            Implication(tuple(statements), tuple(arrows), span=self.since(start)) if arrows else statements[0]
        )

    def after_an_if(self, statement: All) -> All:
        """In `if A and B, C` the conditions end at the comma. With more commas, they may end at any."""
        parts = statement.parts
        joins = [self.text[one.span[1] : following.span[0]] for one, following in pairwise(parts)]
        count = next((place for place, join in enumerate(joins, 1) if "and" not in join), len(parts) - 1)
        for part in parts[count:-1]:
            if isinstance(part, Chain) and any(isinstance(one, Symbol) and one.sub for one in walk(part)):
                hint = 'put "then" before the claims'
                raise self.error("it is not clear whether this is supposed or claimed", part.span, hint)
        return replace(statement, supposed=tuple(range(count)))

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
        is_loose = self.token.kind == "or" and self.last_joiner not in ("and", r"\land", r"\cap", r"\&", "∩")
        while self.take("or"):
            parts.append(self.conjunction())
        if len(parts) > 1:
            self.refuse_quantities(parts)
            head = parts[0]
            if isinstance(head, All) and is_loose and not any(isinstance(part, All) for part in parts[1:]):
                # The "or" of `A for x < 30 or x > 60` lies within the condition.
                either = Either((head.parts[-1], *parts[1:]), span=self.since(head.parts[-1].span[0]))
                return replace(head, parts=(*head.parts[:-1], either), span=self.since(start))
        return parts[0] if len(parts) == 1 else Either(tuple(parts), span=self.since(start))

    def conjunction(self) -> Node:
        start, parts = self.token.start, self.statement()
        supposed, conjoined, at = list[int](), list[int](), self.at
        while self.joined():
            joiners = self.tokens[at : self.at]
            if any(one.kind in ("for", "given") or one.text in ("where", "with") for one in joiners):
                supposed.append(len(parts))
            elif any(one.kind == "and" for one in joiners):
                conjoined.append(len(parts))
            is_for_all = self.tokens[self.at - 1].text in ("for", "all", "any", r"\forall", "∀")
            following = [self.every(part) if is_for_all else part for part in self.statement()]
            is_listed = [one.kind for one in joiners] == [","] and self.tokens[at + 1].gap < QUAD
            parts = [*parts, *following]
            if is_listed:
                _share_the_bounds(parts, len(parts) - len(following))
            self.last_joiner, at = joiners[-1].text if joiners else "", self.at
        if len(parts) == 1:
            return parts[0]
        if not any(map(self.is_statement, parts)):
            if any(token.kind == "," and not self.tokens[at + 1].gap for at, token in enumerate(self.tokens)):
                self.refuse_decimal_comma(parts)
            return Items(tuple(parts), span=self.since(start))
        self.refuse_quantities(parts)
        return All(tuple(parts), span=self.since(start), supposed=tuple(supposed), conjoined=tuple(conjoined))

    def every(self, part: Node) -> Node:
        """The x of "for all x" ranges over every age."""
        is_variable = is_letter(part, (*"xy", *DURATIONS))
        return self.chain(part.span[0], part, ">=", replace(ZERO, span=part.span)) if is_variable else part

    def joined(self) -> bool:
        """Pass over what joins two statements, and say whether another follows."""
        first = self.at
        if self.token.kind == "." and self.peek().gap:
            self.advance()
        while self.take(*JOINERS, *(":",) * (self.tokens[0].kind == "for")) or (
            not self.depth and self.take("given")
        ):
            if self.token.text in ("all", "any") and self.token.kind == "word":
                self.advance()
        kind = self.token.kind
        if kind in ("arrow", "or", "\\\\", "end cases", "end"):
            return False
        is_apart = self.token.gap >= QUAD and not self.depth and kind != "to"
        return self.at > first or self.starts_remark() or is_apart

    def starts_remark(self) -> bool:
        return self.token.text.startswith("(") and (self.token.kind == "word" or self.encloses_statement())

    def refuse_quantities(self, parts: list[Node]) -> None:
        self.refuse_decimal_comma(parts)
        for part in parts:
            if not self.is_statement(part):
                hint = "join it to the formula with a sign, or leave it out"
                raise self.error(f"{self.source(part.span)} stands alone among statements", part.span, hint)

    def statement(self) -> list[Node]:
        if self.has_words and (said := self.in_words()):
            # Parameters may follow at once, as in Gompertz(B = 0.0003, c = 1.07).
            has_more = (
                self.take(":")
                or self.starts_factor()
                or (self.token.kind == "(" and self.encloses_statement())
            )
            return said + self.statement() if has_more else said
        is_remark = self.token.gap >= QUAD and self.peek().kind == "word" and self.peek(2).kind in (")", "]")
        if self.token.kind in ("(", "[", r"\{") and (is_remark or self.encloses_statement()):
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
        for side in sides[1:-1] if isinstance(sides[0], Symbol) and sides[0].name.isupper() else ():
            if (
                isinstance(side, Function)
                and side.name in ("min", "max")
                and side.span[0] == side.args[0].span[0]
            ):
                raise self.error(
                    "this could join two events", side.span, 'write "and" or "or", or min or max'
                )
        if (
            len(sides) == 2
            and relations[0].sign == "="
            and isinstance(sides[0], Symbol)
            and self.token.kind == ","
        ):
            sides[1] = self.values(sides[1], counts=sides[0].name in "ijknmxtKJ")
            count = len(sides[1].items) if isinstance(sides[1], Items) else 0
            if letters and count == len(letters) + 1 and sides[0].name not in "ijk":
                raise self.error("each letter could have one of these values, or any", sides[1].span)
        span = self.since(start)
        found: list[Node] = [
            Chain((first, *sides[1:]), tuple(relations), span=span) for first in (*letters, sides[0])
        ]
        if isinstance(sides[-1], Items) and self.take("in"):
            self.membership(sides[:1], start)
        return found

    def encloses_statement(self) -> bool:
        following = self.tokens[self.after(self.at)].kind
        return self.encloses_relation(self.at) and following in (
            *ENDS_STATEMENT,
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
            if self.token.kind in (
                *ENDS_STATEMENT,
                "relation",
                "end",
                "in",
                "not in",
                "to",
                ".",
                "word",
                "given",
            ):
                return side
            if self.token.gap >= QUAD or self.starts_remark():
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
            if not next_statement and at > first and (is_apart or token.kind in ENDS_STATEMENT):
                next_statement = at
            at = self.after(at)
        return next_statement if next_statement and token.kind == "relation" else at


def _share_the_bounds(parts: list[Node], place: int) -> None:
    """`0 ≤ s, t ≤ 1` bounds both letters on both sides, and `p, q ≤ 1` is said of both."""
    match parts[place - 1 : place + 1]:
        case [
            Chain((Number() as low, Symbol() as first), (Relation("<" | "<=") as above,)) as one,
            Chain((Symbol() as second, high), (Relation("<" | "<=") as below,)) as two,
        ] if first not in walk(two) and not any(isinstance(part, Symbol) for part in walk(high)):
            parts[place - 1] = replace(one, sides=(low, first, high), relations=(above, below))
            parts[place] = replace(two, sides=(low, second, high), relations=(above, below))
        case [Symbol(sub=Node()) as first, Chain((Symbol(sub=Node()), bound), (sign,)) as two] if (
            sign.sign != "="
        ):
            parts[place - 1] = replace(two, sides=(first, bound))


def _as_conclusions(statement: Node, premise: Node) -> Node:
    """After an arrow, a value for a letter of the premise is concluded. Two for one letter are its roots."""
    if not isinstance(statement, All) or statement.supposed:
        return statement
    solved = {
        place: part.sides[0]
        for place, part in enumerate(statement.parts)
        if isinstance(part, Chain) and part.relations == (Relation("="),) and is_letter(part.sides[0])
        if not isinstance(part.sides[1], Items) and part.sides[0] in walk(premise)
    }
    if len(solved) == len(statement.parts) and len(set(solved.values())) == 1 and not statement.conjoined:
        return Either(statement.parts, span=statement.span)
    return replace(statement, conjoined=(*statement.conjoined, *(place or 1 for place in solved)))
