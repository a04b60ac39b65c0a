"""A letter and its scripts: which are its own, and which belong to the next symbol."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial

from symlife.notation.reading.superscripts import AGED, USUAL_POWERS, Slots, SuperscriptReader
from symlife.notation.tree import (
    Angle,
    Joint,
    Node,
    Number,
    Plus,
    Power,
    Symbol,
    Words,
    walk,
)
from symlife.notation.vocabulary import BLANK, THIN

_TAKES_LEFT = frozenset("pqdEVLAaPmeW")


class SymbolReader(SuperscriptReader):
    def symbol(self) -> Node:
        """A symbol, under its power if it has one."""
        start, slots = self.token.start, self.left_scripts()
        if self.token.kind == "(" and not (self.varying() or self.is_dependent()) and self.is_compound():
            self.move(self.after(self.at))  # a symbol such as (Ga)_x, which the tree has no parts for
            self.skip_scripts()
            return self.verbatim(start)
        is_dependent = self.is_dependent()
        self.nucleus(slots, start)
        superscripts = self.right_scripts(slots)
        if is_dependent:
            slots["upper"] = self.decrement(superscripts.pop(0)) if superscripts else Symbol("tau")
        exponent, resume = None, self.at
        for place in superscripts:
            self.move(place)
            if exponent is not None:
                hint = "write (a^b)^c or a^{b^c}"
                raise self.error("a second exponent needs brackets", (self.token.start, self.token.end), hint)
            exponent = self.superscript(slots)
        self.move(resume)
        symbol = Symbol(**self.as_usual(slots), span=self.since(start))
        return symbol if exponent is None else Power(symbol, exponent, span=symbol.span)

    def as_usual(self, slots: Slots) -> Slots:
        """The usual symbol in place of one that only some countries or older books have."""
        name, accent, sub = slots["name"], slots.get("accent"), slots.get("sub")
        if name == "F" and accent == "bar" and self.token.kind == "(":
            slots.update(name="S", accent="")
        elif name == "e" and accent in ("dot", "bar") and _is_of_an_age(sub):
            slots["accent"] = "ring"
        elif name == "v" and isinstance(sub, Number) and sub.places and not accent:
            slots["rate"] = slots.pop("sub")
        elif name == "e" and accent == "ring" and sub and "left" in slots and "deferred" not in slots:
            term = slots.pop("left")
            slots["sub"] = Joint((sub, Angle(term, span=term.span)), span=sub.span)
        elif name in ("E", "p", "q") and isinstance(sub, Joint) and "left" not in slots:
            is_usual = not accent and self.token.kind != "(" and (name == "E" or "," in self.source(sub.span))
            match sub.parts:
                case (Symbol() | Number() | Plus() as age, Angle(term)) if is_usual:
                    slots.update(sub=age, left=term)
        return slots

    def is_dependent(self) -> bool:
        """Whether the British (aq), (ap), (al), (ad), (am) or (aμ) of a multiple decrement table is here."""
        texts = [token.text for token in self.tokens[self.at : self.at + 5]]
        return (
            texts[:2] == ["(", "a"] and texts[2] in (*"qpldm", "mu") and texts[3:] in ([")", "_"], [")", "^"])
        )

    def decrement(self, place: int) -> Node:
        resume, inside = self.at, self.tokens[place + 1 : self.after(place) - 1]
        if inside[1:] and all(token.kind == "letter" for token in inside):
            return Words("".join(token.text for token in inside), span=(inside[0].start, inside[-1].end))
        self.move(place)
        cause = self.bracketed(self.expression)
        self.move(resume)
        return cause

    def with_its_rate(self, node: Node) -> Node:
        """The symbol with the rate that follows it, as in A_x @ 4%."""
        if isinstance(node, Power):
            return replace(node, base=self.with_its_rate(node.base), span=self.since(node.span[0]))
        sign = self.advance()
        if not isinstance(node, Symbol) or node.rate:
            hint = "it follows one symbol, as in A_x @ 4\\%"
            raise self.error("this rate of interest belongs to no symbol", (sign.start, sign.end), hint)
        return replace(node, rate=self.rate(), span=self.since(node.span[0]))

    def is_compound(self) -> bool:
        if self.token.kind != "(" or self.peek().text not in ("I", "D", "G", "bar", "a"):
            return False
        end = self.after(self.at)
        marks = (self.tokens[end].kind, self.tokens[self.after(end + 1)].kind)
        if (marks[0] != "_" and marks != ("^", "_")) or self.tokens[end].gap:
            return False
        inside = [self.tokens[place] for place in self.outer(self.at + 1)]
        return not any(token.kind in ("+", "-") for token in inside) and inside[-1].kind in ("letter", "{")

    def left_scripts(self) -> Slots:
        slots: Slots = {}
        while self.token.kind in ("_", "^") or (self.token.kind == "|" and "left" in slots):
            mark = self.advance()
            if mark.kind == "|" and "deferred" not in slots:
                slots["deferred"] = slots.pop("left")
            elif mark.kind == "^" and self.peek().kind == "star" and self.peek(2).kind == "}":
                slots["label"] = "*"
                self.move(self.at + 3)
            elif mark.kind == "^" and self.peek().text in (r"\circ", "o") and self.peek(3).text == "e":
                slots["accent"] = "ring"
                self.move(self.at + 3)
            elif mark.kind == "^" and "moment" not in slots:
                slots["moment"] = self.bracketed(self.expression)
            elif mark.kind == "_" and "left" not in slots:
                self.bracketed(lambda: self.duration(slots), bar_closes=True)
            else:
                raise self.error("a symbol has one left script of each kind", (mark.start, mark.end))
        return slots

    def duration(self, slots: Slots) -> None:
        """The n of ₙ, |n and /n is a term, and that of n| and n/ a deferral."""
        end = self.after(self.at - 1) - 1
        if self.tokens[end - 1].kind == "/":
            self.tokens[end - 1].kind = "|"
        self.take("|", "/")
        slots["left"] = self.expression()
        if "left" in slots and "deferred" not in slots and self.take("|"):
            slots["deferred"] = slots.pop("left")
            if self.token.kind == "_":
                self.advance()
                slots["left"] = self.bracketed(self.expression)
            elif self.token.kind != "}":
                slots["left"] = self.expression()

    def nucleus(self, slots: Slots, start: int) -> None:
        if self.is_bare_trend():
            slots["varying"] = self.advance().text
        if varying := self.varying():
            slots.update(varying[0])
            self.move(varying[1])
        elif self.is_dependent():
            slots["name"] = self.peek(2).text
            self.move(self.at + 4)
        elif accent := self.take("accent"):
            inside = self.bracketed(self.symbol)
            if not isinstance(inside, Symbol) or inside.accent:
                raise self.error("an accent belongs over one letter", self.since(accent.start))
            slots.update({key: value for key, value in vars(inside).items() if value and key != "span"})
            slots["accent"] = accent.text
        else:
            if self.token.kind != "letter" and self.at and self.tokens[self.at - 1].kind == "}":
                hint = "a script belongs on a letter, or before one as in {}_tp_x"
                raise self.error("this script belongs to no letter", self.since(start), hint)
            slots["name"] = self.expect("letter", "a letter").text

    def is_bare_trend(self) -> bool:
        """The I of IA_x and the D of DA^1_{x:n|}, written without their brackets."""
        if self.token.text not in ("I", "D") or self.peek().gap:
            return False
        end = self.after(self.at + 2) if self.peek().kind == "accent" else self.at + 2
        letter = self.tokens[end - 1 - (self.peek().kind == "accent")]
        marks = ("_", "^") if self.token.text == "I" else ("^",)
        return (
            letter.text in ("A", "a") and self.tokens[end].kind in marks and self.tokens[end + 2].text != "2"
        )

    def varying(self) -> tuple[Slots, int] | None:
        """The (IA), (Dä) or (ĪĀ) that starts here, and the place after it."""
        if self.token.kind != "(" or self.peek().text not in ("I", "D", "bar"):
            return None
        end = self.after(self.at)
        shape = [token.text for token in self.tokens[self.at + 1 : end - 1]]
        steps: Node | None = None
        if shape[1:4] == ["^", "{", "("] and shape[5:7] == [")", "}"]:
            mark, shape = self.peek(5), shape[:1] + shape[7:]
            if mark.kind != "letter" and not (mark.text.isdigit() and len(mark.text) < 5):
                return None
            span = (mark.start, mark.end)
            steps = (
                Symbol(mark.text, span=span)
                if mark.kind == "letter"
                else Number(Fraction(mark.text), span=span)
            )
        if shape[:2] == ["bar", "{"] and len(shape) == 5:  # one bar over both letters
            shape = ["bar", shape[2], "bar", shape[3]]
        shape = [text for text in shape if text not in ("{", "}")]
        bar = shape.pop(0) if shape[:1] == ["bar"] else ""
        accent = shape.pop(1) if len(shape) == 3 and shape[1] in ("bar", "ddot") else ""
        is_shaped = len(shape) == 2 and shape[0] in ("I", "D") and shape[1] in ("A", "a", "s")
        if is_shaped and self.tokens[end - 1].kind == ")" and self.tokens[end].kind in ("_", "^"):
            return {"name": shape[1], "varying": shape[0] + bar, "accent": accent, "steps": steps}, end
        return None

    def right_scripts(self, slots: Slots) -> list[int]:
        """Read the subscript and primes. The superscripts depend on them, so only their places are taken."""
        superscripts: list[int] = []
        while True:
            kind = self.token.kind
            if kind == "'":
                self.advance()
                slots["primes"] = slots.get("primes", 0) + 1
            elif kind not in ("_", "^") or self.starts_next_symbol(slots, bool(superscripts)):
                return superscripts
            elif kind == "^":
                superscripts.append(self.at + 1)
                self.move(self.after(self.at + 1))
            elif "sub" in slots:
                hint = "write {} before a left subscript, as in {}_tp_x"
                raise self.error("a second subscript", (self.token.start, self.token.end), hint)
            else:
                self.advance()
                read = partial(self.status, of_lives=slots["name"] in AGED)
                outer, self.rate_below = self.rate_below, None
                slots["sub"] = self.bracketed(read, bar_closes=True, status=True)
                slots["rate"], self.rate_below = self.rate_below, outer

    def letter_after_scripts(self) -> int | None:
        """The place of the letter that the scripts standing here would belong to as left scripts."""
        at = self.at
        for _ in range(3):
            if self.tokens[at].kind in ("_", "^") and (at == self.at or self.tokens[at].gap < THIN + 1):
                at = self.after(at + 1)
                at += self.tokens[at].kind == "|"
        if self.tokens[at].kind == "(" and self.tokens[at + 1].text in ("I", "D", "bar"):
            return at
        at += 2 * (self.tokens[at].kind == "accent")
        return at if self.tokens[at].kind == "letter" else None

    def starts_next_symbol(self, slots: Slots, has_superscript: bool) -> bool:
        """Whether the script here is a left script of the next symbol, as in `v^t _tp_x`."""
        mark, name = self.token, slots["name"]
        if not (mark.gap or has_superscript or "sub" in slots or name in USUAL_POWERS):
            return False
        if mark.kind == "^" and not mark.gap:
            return False
        place = self.letter_after_scripts()
        if place is None:
            return False
        following = self.tokens[place]
        if mark.gap >= THIN:
            return mark.kind == "_" or self.peek(2).kind not in ("(", "'")
        tight = not following.gap and not self.tokens[place + 1].gap
        if mark.kind == "^":
            return tight and following.text in "Aa" and self.peek(2).text == "2" and self.spaced_only_before()
        if following.text not in _TAKES_LEFT and following.kind != "(":
            return False
        if "sub" in slots:
            return True
        if self.after(self.at + 1) < place and self.tokens[self.after(self.at + 1)].kind == "^":
            return False
        if has_superscript and name in "ve" and not slots.get("accent"):
            return (
                following.text in "pqEV"
                and self.peek(2).text not in ("x", "[")
                and self.tokens[self.at - 2].text not in ("o", "0", r"\circ")
            )
        if name in USUAL_POWERS and self.peek(2).text == name:
            return True
        is_aged = name in AGED and name not in "sSP" and (name != "d" or self.peek(2).text in "xy")
        return self.spaced_only_before() and not is_aged and not self.tokens[place + 1].gap

    def spaced_only_before(self) -> bool:
        return self.token.gap == BLANK and self.text[self.token.end : self.token.end + 1] != " "


def _is_of_an_age(subscript: Node | None) -> bool:
    return subscript is not None and any(
        part == Symbol("x") or isinstance(part, Number) for part in walk(subscript)
    )
