"""A letter and its halo: which scripts are its own, and which of them are powers."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from symlife.notation.statuses import LIVES, StatusReader, is_letter
from symlife.notation.tokens import Token
from symlife.notation.tree import (
    Angle,
    Infinity,
    Joint,
    Minus,
    Node,
    Number,
    Power,
    Quotient,
    Ranked,
    Symbol,
    Words,
)
from symlife.notation.vocabulary import BLANK, THIN

# Letters whose subscript is an age or a status.
AGED = frozenset(
    ("p", "q", "l", "d", "mu", "e", "m", "L", "A", "a", "E", "P", "V", "T", "K", "s", "S", "F", "f")
)
_TAKES_LEFT = frozenset("pqdEVLAaPmeW")
_RATES = frozenset(("p", "q", "l", "d", "mu", "e", "m", "A", "a"))
_USUAL_POWERS = frozenset("tsurhknc")

Halo = dict[str, Any]


class SymbolReader(StatusReader):
    def symbol(self) -> Node:
        """A symbol, under its power if it has one."""
        start, halo = self.token.start, self.left_scripts()
        if self.is_foreign():
            self.move(self.after(self.at + (self.token.kind == "accent")))
            self.skip_scripts()
            return self.verbatim(start)
        self.nucleus(halo, start)
        superscripts = self.right_scripts(halo)
        exponent, resume = None, self.at
        for place in superscripts:
            self.move(place)
            if exponent is not None:
                hint = "write (a^b)^c or a^{b^c}"
                raise self.error("a second exponent needs brackets", (self.token.start, self.token.end), hint)
            exponent = self.superscript(halo)
        self.move(resume)
        symbol = Symbol(**halo, span=self.since(start))
        return symbol if exponent is None else Power(symbol, exponent, span=symbol.span)

    def is_foreign(self) -> bool:
        """Whether the symbol here is (I^{(m)}A)_x, has a rate of its own, or is the p of staying in a state."""
        at = self.after(self.at + (self.token.kind == "accent"))
        if self.token.kind == "(" and not self.varying():
            return self.is_compound()
        while self.tokens[at].kind in ("_", "^") and self.tokens[at].gap < THIN:
            end = self.after(at + 1)
            if self.tokens[at].kind == "^" and self.tokens[at + 2].text == "bar":
                if end == at + 8 or self.tokens[at + 4].kind == "number":
                    return self.tokens[self.at].text in ("p", "bar", "a") and "_" in self.text
            elif self.tokens[at].kind == "_" and end > at + 6 and self.has_rate(at + 2, end - 1):
                return True
            at = end
        return False

    def has_rate(self, first: int, end: int) -> bool:
        """Whether something other than i or δ follows the angle in this subscript."""
        for place in self.outer(first):
            if self.tokens[place].kind == r"\angle" or self.tokens[place].text == "bar":
                rest = self.after(place + 1)
                is_angle = self.tokens[place].kind == r"\angle" or "|" in (
                    self.tokens[rest - 2].kind,
                    self.tokens[rest].kind,
                )
                rest += self.tokens[rest].kind == "|"
                is_usual = rest + 1 == end and self.tokens[rest].text in ("i", "delta")
                if is_angle and self.tokens[rest].kind in ("number", "letter", "@") and not is_usual:
                    return self.tokens[rest].text not in LIVES
        return False

    def is_compound(self) -> bool:
        if self.token.kind != "(" or self.peek().text not in ("I", "D", "G", "bar", "a"):
            return False
        end = self.after(self.at)
        marks = (self.tokens[end].kind, self.tokens[self.after(end + 1)].kind)
        if (marks[0] != "_" and marks != ("^", "_")) or self.tokens[end].gap:
            return False
        inside = [self.tokens[place] for place in self.outer(self.at + 1)]
        if len(inside) == 2 and inside[0].text == "a":
            span = (self.token.start, self.tokens[end - 1].end)
            raise self.error(
                f"the symbol {self.source(span)} is not read", span, "write (aq)_x^d as q_x^{(d)}"
            )
        return not any(token.kind in ("+", "-") for token in inside) and inside[-1].kind in ("letter", "{")

    def left_scripts(self) -> Halo:
        halo: Halo = {}
        while self.token.kind in ("_", "^") or (self.token.kind == "|" and "left" in halo):
            mark = self.advance()
            if mark.kind == "|" and "deferred" not in halo:
                halo["deferred"] = halo.pop("left")
            elif mark.kind == "^" and "moment" not in halo:
                halo["moment"] = self.bracketed(self.expression)
            elif mark.kind == "_" and "left" not in halo:
                self.bracketed(lambda: self.duration(halo), bar_closes=True)
            else:
                raise self.error("a symbol has one left script of each kind", (mark.start, mark.end))
        return halo

    def duration(self, halo: Halo) -> None:
        if self.token.kind != "|":
            halo["left"] = self.expression()
        if "left" in halo and "deferred" not in halo and self.take("|"):
            halo["deferred"] = halo.pop("left")
            if self.token.kind == "_":
                self.advance()
                halo["left"] = self.bracketed(self.expression)
            elif self.token.kind != "}":
                halo["left"] = self.expression()

    def nucleus(self, halo: Halo, start: int) -> None:
        if self.is_bare_trend():
            halo["varying"] = self.advance().text
        if varying := self.varying():
            halo.update(varying[0])
            self.move(varying[1])
        elif accent := self.take("accent"):
            inside = self.bracketed(self.symbol)
            if not isinstance(inside, Symbol) or inside.accent:
                raise self.error("an accent belongs over one letter", self.since(accent.start))
            halo.update({key: value for key, value in vars(inside).items() if value and key != "span"})
            halo["accent"] = accent.text
        else:
            if self.token.kind != "letter" and self.at and self.tokens[self.at - 1].kind == "}":
                hint = "a script belongs on a letter, or before one as in {}_tp_x"
                raise self.error("this script belongs to no letter", self.since(start), hint)
            halo["name"] = self.expect("letter", "a letter").text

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

    def varying(self) -> tuple[Halo, int] | None:
        """The (IA), (Dä) or (ĪĀ) that starts here, and the place after it."""
        if self.token.kind != "(" or self.peek().text not in ("I", "D", "bar"):
            return None
        end = self.after(self.at)
        shape = [token.text for token in self.tokens[self.at + 1 : end - 1]]
        if shape[:2] == ["bar", "{"] and len(shape) == 5:  # one bar over both letters
            shape = ["bar", shape[2], "bar", shape[3]]
        shape = [text for text in shape if text not in ("{", "}")]
        bar = shape.pop(0) if shape[:1] == ["bar"] else ""
        accent = shape.pop(1) if len(shape) == 3 and shape[1] in ("bar", "ddot") else ""
        if len(shape) == 2 and shape[0] in ("I", "D") and shape[1] in ("A", "a", "s"):
            if self.tokens[end].kind in ("_", "^") and self.tokens[end - 1].kind == ")":
                return {"name": shape[1], "varying": shape[0] + bar, "accent": accent}, end
        return None

    def right_scripts(self, halo: Halo) -> list[int]:
        """Read the subscript and primes. Return the places of the superscripts, whose sense depends on them."""
        superscripts: list[int] = []
        while True:
            kind = self.token.kind
            if kind == "'":
                self.advance()
                halo["primes"] = halo.get("primes", 0) + 1
            elif kind not in ("_", "^") or self.starts_next_symbol(halo, bool(superscripts)):
                return superscripts
            elif kind == "^":
                superscripts.append(self.at + 1)
                self.move(self.after(self.at + 1))
            elif "sub" in halo:
                hint = "write {} before a left subscript, as in {}_tp_x"
                raise self.error("a second subscript", (self.token.start, self.token.end), hint)
            else:
                self.advance()
                of_lives = halo["name"] in AGED
                halo["sub"] = self.bracketed(lambda: self.status(of_lives), bar_closes=True, status=True)  # noqa: B023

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

    def starts_next_symbol(self, halo: Halo, has_superscript: bool) -> bool:
        """Whether the script here is a left script of the next symbol, as in `v^t _tp_x`."""
        mark, name = self.token, halo["name"]
        if not (mark.gap or has_superscript or "sub" in halo or name in _USUAL_POWERS):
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
        if "sub" in halo:
            return True
        if self.after(self.at + 1) < place and self.tokens[self.after(self.at + 1)].kind == "^":
            return False
        if has_superscript and name in "ve" and not halo.get("accent"):
            return (
                following.text in "pqEV"
                and self.peek(2).text not in ("x", "[")
                and self.tokens[self.at - 2].text not in ("o", "0", r"\circ")
            )
        if name in _USUAL_POWERS and self.peek(2).text == name:
            return True
        is_aged = name in AGED and name not in "sSP" and (name != "d" or self.peek(2).text in "xy")
        return mark.gap == BLANK and not is_aged and not self.tokens[place + 1].gap

    def spaced_only_before(self) -> bool:
        return self.token.gap == BLANK and self.text[self.token.end : self.token.end + 1] != " "

    def superscript(self, halo: Halo) -> Node | None:
        """Put the superscript that starts here into the halo, or return it if it is a power."""
        first, end = self.at + 1, self.after(self.at) - 1
        inside = self.tokens[first:end]
        marks = 0
        while marks < len(inside) and inside[marks].kind in ("'", "star"):
            marks += 1
        if not inside or self.tokens[end].kind != "}":
            return self.bracketed(self.expression)  # unbalanced, which this will report
        if marks == len(inside) and any(token.kind == "star" for token in inside):
            halo["label"] = "*" * marks
            return None
        if inside[-1].kind == "'" and inside[marks:] and inside[marks].kind == "(" and inside[-2].kind == ")":
            halo["primes"] = halo.get("primes", 0) + 1
            inside = inside[:-1]
        if marks:
            halo["primes"] = halo.get("primes", 0) + marks
            inside = inside[marks:]
        if not inside or self.halo_mark(halo, inside, first + marks):
            return None
        if marks:
            raise self.error("a power of a primed symbol needs brackets", (inside[0].start, inside[-1].end))
        saved, self.in_exponent = self.in_exponent, True
        exponent = self.bracketed(self.expression)
        self.in_exponent = saved
        return exponent

    def halo_mark(self, halo: Halo, inside: list[Token], place: int) -> bool:
        name, sub, first = halo["name"], halo.get("sub"), inside[0]
        is_single = len(inside) == 1
        if name in "ev" and sub is None and not halo.get("accent"):
            if name == "v" or not is_single or first.kind != "circle":
                return False
        if name == "e" and is_single and (first.kind == "circle" or first.text in ("o", "0")):
            halo["accent"] = "ring"
            return True
        if first.kind == "(" and self.after(place) == place + len(inside):
            return "upper" not in halo and self.upper(halo, inside, place)
        has_age = sub is not None or "left" in halo or self.tokens[place + len(inside) + 1].kind == "("
        is_rate = name in _RATES and has_age
        if is_single and first.kind == "letter" and (is_rate or name in "pqlLTD" or name == "mu"):
            is_index = first.text in ("i", "j") and is_rate and (name != "p" or "left" in halo)
            if first.text == "tau" or is_index:
                halo["upper"] = Symbol(first.text, span=(first.start, first.end))
                return True
        if is_single and first.text in ("1", "2", "3") and isinstance(sub, Joint):
            return self.rank(halo, sub, first)
        if is_single and first.text == "1" and is_rate and name in ("q", "mu", "d", "A"):
            hint = "write q_x^{(1)} for a decrement, and A^1_{x:\\overline{n}|} for a term insurance"
            raise self.error("this 1 can hardly be a power", (first.start, first.end), hint)
        if name in AGED and sub is not None and self.two_marks(halo, inside, place):
            return True
        if is_single and is_rate and first.text in _USUAL_POWERS | {"m", "a", "b"}:
            # q_x^s is the rate of smokers, unless s is a quantity of the formula.
            is_power = first.text in "tk" or (
                name == "p" and first.text in _USUAL_POWERS and "left" not in halo
            )
            if is_power or self.is_quantity(first.text):
                return False
            halo["label"] = first.text
            return True
        if label := _label(halo, inside, is_rate):
            halo["label"] = label
        return bool(label)

    def is_quantity(self, letter: str) -> bool:
        """Whether the letter stands anywhere in the formula but as a superscript or under a subscript."""
        return any(
            token.text == letter
            and self.tokens[at + 1].kind != "_"
            and self.tokens[at - 2].kind not in ("^", "accent")
            and self.tokens[at - 3].kind != "^"
            for at, token in enumerate(self.tokens)
        )

    def two_marks(self, halo: Halo, inside: list[Token], place: int) -> bool:
        """The 1 and the (m) of A^{1(m)}_{x:n|}, in either order."""
        marks = [token for token in inside if token.kind not in (",", "^", "{", "}")]
        kinds = [token.kind for token in marks]
        if len(marks) != 4 or (kinds[1::2] != ["(", ")"] and kinds[0:3:2] != ["(", ")"]):
            return False
        other, bracket = (marks[0], marks[1:]) if kinds[1] == "(" else (marks[3], marks[:3])
        if other.kind == "-":
            return False
        if other.text == "1" and isinstance(halo["sub"], Joint) and self.rank(halo, halo["sub"], other):
            return self.upper(halo, bracket, place + inside.index(bracket[0]))
        span = (inside[0].start, inside[-1].end)
        raise self.error(
            "this superscript is not read", span, "write a power of a marked symbol as (q_x^{(1)})^2"
        )

    def upper(self, halo: Halo, inside: list[Token], place: int) -> bool:
        """^{(m)} is a mark, and ^{(t-s)} a power."""
        content = inside[1:-1]
        span = (inside[0].end, inside[-1].start)
        if len(content) > 1 and all(token.kind == "letter" and len(token.text) == 1 for token in content):
            if halo["name"] not in _RATES or {token.text for token in content} <= _USUAL_POWERS:
                return False
            halo["upper"] = Words("".join(token.text for token in content), span=span)
            return True
        if halo["name"] in "cxt" and "sub" not in halo:
            return False
        resume = self.at
        self.move(place)
        mark = self.bracketed(self.expression)
        self.move(resume)
        is_interest = halo["name"] in "id" and "sub" not in halo and isinstance(mark, Quotient)
        is_complement = (
            isinstance(mark, Minus) and isinstance(mark.operand, Symbol) and mark.operand.name in "ij"
        )
        is_whole = isinstance(mark, Number) and not mark.places
        if (
            is_whole
            or is_letter(mark)
            or isinstance(mark, Words | Infinity)
            or is_interest
            or (is_complement and "sub" in halo)
        ):
            halo["upper"] = mark
        return "upper" in halo

    def rank(self, halo: Halo, status: Joint, numeral: Token) -> bool:
        """The 1 of A^1_{x:n|} stands over the first part, unless space pushes it over the last."""
        rank, span = int(numeral.text), (numeral.start, numeral.end)
        has_term = any(isinstance(part, Angle) for part in status.parts)
        if any(isinstance(part, Ranked) for part in status.parts) or rank > len(status.parts):
            return False
        if rank > 1 and ((has_term and len(status.parts) == 2) or halo["name"] not in ("A", "q", "mu")):
            return False
        over = f"\\overset{{{rank}}}{{x}}"
        if rank > 1 and halo["name"] == "A" and numeral.start > status.span[0]:
            hint = f"write (A_{{xy}})^{rank} for a power, or A_{{{over}y}} for the order of deaths"
            raise self.error(f"it is not clear whether this {rank} is a power", span, hint)
        if THIN + 1 < numeral.gap < 3 * THIN or (numeral.gap >= 3 * THIN and len(status.parts) > 2):
            hint = f"put it over its part, as in A_{{{over}:\\overline{{n}}|}}"
            raise self.error(f"it is not clear which part the {rank} stands over", span, hint)
        parts, index = list(status.parts), int(numeral.gap >= 3 * THIN)
        parts[index] = Ranked(rank, parts[index], span=parts[index].span)
        halo["sub"] = replace(status, parts=tuple(parts))
        return True


def _label(halo: Halo, inside: list[Token], is_rate: bool) -> str:
    """The g of V^g, the NS of mu^{NS} or the 01 of p^{01}, and nothing if this is a power."""
    name, text = halo["name"], "".join(token.text for token in inside)
    kinds = {token.kind for token in inside}
    if kinds == {"word"} or (kinds <= {"+", "-"} and len(text) == 1):
        return text
    if kinds == {"number"} and len(inside) == 1 and len(text) == 2 and text.isdigit():
        is_transition = name == "mu" or (is_rate and (name in "Aa" or "left" in halo))
        return text if text[0] == "0" or is_transition else ""
    if (is_rate or name == "mu") and re.fullmatch(r"0[a-z]|1[ijk]|[ijk]\d|[ij][ijk]|k[ij]", text):
        return text
    if kinds != {"letter"} or len(text) != len(inside):
        return ""
    if name in "PVL":
        return text if len(text) > 1 or text in "gne" or text.isupper() else ""
    if (is_rate and text[0].isupper()) or (name == "E" and "left" not in halo and text == "c"):
        return text
    return (
        text
        if (is_rate and (text in ("ns", "new", "std", "sub", "sm") or not set(text) & _USUAL_POWERS))
        or (name == "mu" and text.isupper())
        else ""
    )
