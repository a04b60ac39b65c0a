"""Subscripts: ages, select ages, terms certain, and the statuses made of them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from symlife.notation.reading.cursor import Cursor
from symlife.notation.tree import (
    Angle,
    Function,
    Items,
    Joint,
    Labelled,
    Last,
    Minus,
    Node,
    Number,
    Plus,
    Power,
    Ranked,
    Reversion,
    Select,
    Symbol,
    Times,
    Words,
    walk,
)

LIVES = frozenset("xyzw")
DURATIONS = frozenset("tsurhknm")
_STATUSES = (Angle, Ranked, Last, Select, Labelled)


def is_letter(node: Node | None, names: Iterable[str] | None = None) -> bool:
    """Whether the node is a bare letter, and one of `names` if those are given."""
    if not isinstance(node, Symbol) or (names is not None and node.name not in tuple(names)):
        return False
    return node.sub is None and node == Symbol(node.name)


class StatusReader(Cursor):
    rate_below: Node | None = None  # the rate that follows an angle in the subscript being read
    in_rate = False

    def rate(self) -> Node:
        """The 4% or j after an @."""
        saved, self.in_rate = self.in_rate, True
        sign, rate = self.take("-"), self.factor()
        self.in_rate = saved
        if isinstance(rate, Number) and self.token.kind == "letter" and not self.token.gap:
            span = (rate.span[0], self.token.end)
            raise self.error("it is not clear where this rate ends", span, "put it in brackets, as in @ (2i)")
        return Minus(rate, span=self.since(sign.start)) if sign else rate

    def named_rate(self) -> Node:
        """The 5% of i = 5%, or a rate that stands alone."""
        if self.token.text == "i" and self.peek().text == "=":
            self.move(self.at + 2)
        return self.expression()

    def rate_after_a_term(self) -> bool:
        """Take the rate that fills the rest of the subscript, if one does."""
        first = self.at + (self.token.kind in (",", ";"))
        rest = [self.tokens[place] for place in self.outer(first)]
        if not rest or any(one.kind in (":", "|", "@", "^", r"\angle") or one.text in LIVES for one in rest):
            return False
        if first > self.at and not any(one.text == "i" or "." in one.text or one.kind == "%" for one in rest):
            return False
        self.move(first)
        rate = self.named_rate()
        self.rate_below = None if is_letter(rate, ("i", "delta")) else rate  # these are meant anyway
        return True

    def status(self, of_lives: bool) -> Node:
        """The inside of a subscript. Only on an actuarial letter (`of_lives`) is xy two lives."""
        start = self.token.start
        first = self.joint(of_lives)
        if self.take("|"):
            return Reversion(first, self.joint(of_lives), span=self.since(start))
        return first

    def joint(self, of_lives: bool) -> Node:
        start, parts, commas = self.token.start, self.parts(of_lives), False
        while separator := self.take(":", ",", ";"):
            self.take(":", "|")  # x::n and x:|n are slips with one reading
            commas = commas or separator.kind != ":"
            parts += self.parts(of_lives)
        span = self.since(start)
        if len(parts) == 1:
            return parts[0]
        if commas and (is_letter(parts[-1], "t") or not (of_lives and all(map(_could_be_life, parts)))):
            return Items(tuple(parts), span=span)
        if of_lives and _is_duration(parts[-1]):
            parts[-1] = Angle(parts[-1], span=parts[-1].span)
        elif of_lives and isinstance(parts[-1], Number) and is_letter(parts[0]):
            age, term = self.source(parts[0].span), self.source(parts[-1].span)
            hint = f"for a term write {age}:\\overline{{{term}}}|, and for a second life a letter"
            raise self.error(f"it is not clear whether {term} is a term or a second life", span, hint)
        return Joint(tuple(parts), span=span)

    def parts(self, of_lives: bool) -> list[Node]:
        if star := self.take("star"):
            return [Words("*", span=(star.start, star.end))]
        if self.token.kind == r"\angle" or self.token.text == "bar":
            place, node = self.at, self.status_mark()
            if isinstance(node, Angle):
                self.take("|", r"\rceil")
                if self.rate_after_a_term():
                    return [node]
            self.move(place)
        node = self.expression()
        if (
            of_lives
            and isinstance(node, Function)
            and node.name in ("min", "max")
            and all(is_letter(part, LIVES) for part in node.args)
        ):
            return list(node.args) if node.name == "min" else [Last(node.args, span=node.span)]
        is_rate = self.peek().text == "i" or "." in self.peek().text or self.peek(2).kind == "%"
        ends_term = self.token.kind == "|" and (self.peek().kind in ("}", ":", "^") or (is_rate and of_lives))
        if (ends_term or self.token.kind == r"\rceil") and not isinstance(node, Angle):
            self.advance()
            node = Angle(node, span=self.since(node.span[0]))
            if self.take("^"):
                node = Power(node, self.bracketed(self.expression), span=self.since(node.span[0]))
            elif self.rate_after_a_term():
                return [node]
        factors = node.factors if isinstance(node, Times) else (node,)
        if self.take("@"):
            self.rate_below = self.rate()
        elif len(factors) == 2 and isinstance(factors[0], Angle) and _could_be_rate(factors[1]):
            is_usual = is_letter(factors[1], ("i", "delta"))  # the rate that is meant anyway
            self.rate_below = None if is_usual else factors[1]
            return [factors[0]]
        factors = tuple(_labelled(_ranked(factor)) for factor in factors) if of_lives else factors
        if all(isinstance(part, _STATUSES) or (of_lives and is_letter(part, LIVES)) for part in factors):
            return list(factors)
        if of_lives and isinstance(node, Plus) and isinstance(life := _labelled(node.terms[0]), Labelled):
            return [replace(life, part=replace(node, terms=(life.part, *node.terms[1:])), span=node.span)]
        if isinstance(node, Plus) and isinstance(first := node.terms[0], Ranked):
            node = replace(first, part=replace(node, terms=(first.part, *node.terms[1:])), span=node.span)
        self.refuse_loose_parts(node.part if isinstance(node, Ranked) else node, of_lives)
        return [factors[0] if len(factors) == 1 and not isinstance(node, Ranked) else node]

    def refuse_loose_parts(self, node: Node, of_lives: bool) -> None:
        for part in node.terms if isinstance(node, Plus) else (node,):
            factors = part.factors if isinstance(part, Times) else ()

            has_life = of_lives and any(is_letter(factor, "xy") for factor in factors[1:])
            if (
                (has_life and not isinstance(factors[0], Number))
                or any(isinstance(factor, _STATUSES) for factor in factors)
                or (part is not node and isinstance(part, Angle | Ranked | Last))
            ):
                hint = "part them with colons, as in x+t:y+t"
                raise self.error("the parts of this status run together", node.span, hint)

    def status_mark(self) -> Node:
        """A part of a status that starts with a mark of its own."""
        token = self.token
        if token.kind == "[":
            return Select(self.bracketed(self.expression), span=self.since(token.start))
        self.advance()
        if token.kind == r"\angle":
            term = self.bracketed(self.expression, bar_closes=True)
            return Angle(term, span=self.since(token.start))
        if token.kind == r"\rank":
            rank = self.bracketed(self.expression)
            if not (isinstance(rank, Number) and rank.value in range(1, 10)):
                raise self.error("only a numeral can stand over a part of a status", rank.span)
            part = self.bracketed(lambda: self.joint(True), bar_closes=True, status=True)
            if isinstance(part, Joint) and len(part.parts) == 2 and isinstance(part.parts[1], Angle):
                hint = "write \\overset{1}{x}:\\overline{n}| for a term insurance"
                raise self.error("it is not clear which part the numeral stands over", part.span, hint)
            return Ranked(int(rank.value), part, span=self.since(token.start))
        inside = self.bracketed(lambda: self.joint(True), bar_closes=True, status=True)
        if isinstance(inside, Joint):
            return Last(inside.parts, span=self.since(token.start))
        if not isinstance(inside, Angle):
            closed = self.take("|", r"\rceil")
            if not closed and is_letter(inside, LIVES):
                raise self.error("a bar over one life has no meaning", self.since(token.start))
        return Angle(inside.term if isinstance(inside, Angle) else inside, span=self.since(token.start))


def _ranked(node: Node) -> Node:
    """The x^1 of a subscript."""
    if isinstance(node, Power) and isinstance(node.exponent, Number) and node.exponent.value in (1, 2, 3):
        base = node.base
        if isinstance(base, Times) and all(is_letter(life, LIVES) for life in base.factors):
            base = Joint(base.factors, span=base.span)
        first = base.terms[0] if isinstance(base, Plus) else base
        if (
            isinstance(first, (*_STATUSES, Joint, Number))
            or is_letter(first, LIVES)
            or node.exponent.value == 1
        ):
            return Ranked(int(node.exponent.value), base, span=node.span)
    return node


def _labelled(node: Node) -> Node:
    """The 65^m and the x^{NS} of a subscript."""
    if not isinstance(node, Power):
        return node
    parts = node.exponent.factors if isinstance(node.exponent, Times) else (node.exponent,)
    names = (
        part.text if isinstance(part, Words) else part.name if isinstance(part, Symbol) else ""
        for part in parts
    )
    label, first = "".join(names), node.base.terms[0] if isinstance(node.base, Plus) else node.base
    is_age = isinstance(first, Number | Select) or is_letter(first, LIVES)
    is_plain = all(is_letter(part) or isinstance(part, Words) for part in parts)
    return (
        Labelled(label, node.base, span=node.span)
        if is_age and is_plain and label not in tuple("tsurhkn")
        else node
    )


def _could_be_rate(node: Node) -> bool:
    return isinstance(node, Number | Symbol) and not is_letter(node, LIVES)


def _could_be_life(node: Node) -> bool:
    return not (isinstance(node, Symbol) and node.name.isupper())


def _is_duration(node: Node) -> bool:
    """The n of x:n is a term even where its angle was left out, for no life is called n."""
    if isinstance(node, _STATUSES):
        return False
    first = node.terms[0] if isinstance(node, Plus) else node
    return is_letter(first, "nmkt") and not any(is_letter(part, LIVES) for part in walk(node))
