"""Numerals: thousands, decimals, percentages, powers of ten and recurring digits."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction

from symlife.notation import build
from symlife.notation.reading.cursor import Cursor
from symlife.notation.reading.tokens import Token
from symlife.notation.size_limits import MAX_DIGITS
from symlife.notation.tree import (
    Node,
    Number,
    Quotient,
)
from symlife.notation.vocabulary import THIN, UNITS
from symlife.patterns import regex

_SHORT_UNITS = ("month", "week", "day")
_RUNS_ON = regex(r"(?P<power>\.?[eE]-\d+(?=[A-Za-z])|\.[eE][-+]\d)|(?:[kKmM]|bn)\b")  # 1e-3x, and $2M
_IN_STEPS = regex(r"\.\.\d+|\(\d+\)\d+(?![\w.^])")  # 60..65 and 60(1)65
_SEPARATORS = regex(r"\\.|[^\d.]")


_WITH_A_COMMA = regex(r"(?<![\d,.])(\d{1,3}(?:\.\d{3})+|\d+),(\d+)(?![,.]?\d)")
_GROUPED = regex(r"(?<![\d.])[1-9]\d{0,2}(?:\.\d{3})+(?!\d)")
_TWO_AGES = regex(r"[A-Za-z]\}?_\{\d\d,[1-9]\d\}")
_NO_PAIR = regex(r"\s*(?:[-+*/^%]|\\(?:%|cdot|times))|[)\]}]\s*\^")


def with_decimal_points(text: str) -> str:
    """The text with 1.000,25 as 1,000.25, if its commas can all be decimal ones and one is hardly a list."""
    found = list(_WITH_A_COMMA.finditer(text))

    def is_a_decimal(one: re.Match[str]) -> bool:
        before = text[: one.start()].rstrip()
        is_listed = before.endswith(("(", "[", "\\{")) or re.search(
            r"(?<![\w}])[hijkmnrstuxyJK]\s*=$", before
        )
        is_thousands = len(one[2]) == 3 and one[1] != "0" and len(one[1]) < 4
        is_no_pair = re.match(r"0\d|\d{4}", one[2]) or _NO_PAIR.match(text, one.end())
        return not is_thousands and bool(not is_listed or is_no_pair)

    if not any(map(is_a_decimal, found)) or any(one[2] == "000" for one in found) or _TWO_AGES.search(text):
        return text
    groups = _GROUPED.findall(text)
    if groups and not any(one.endswith("00") or one.count(".") > 1 or f"{one}," in text for one in groups):
        return text
    if re.search(r"\.\d", _GROUPED.sub("", text)):
        return text
    marked = _WITH_A_COMMA.sub("\\1\0\\2", text)
    return _GROUPED.sub(lambda one: one[0].replace(".", ","), marked).replace("\0", ".")


class NumeralReader(Cursor):
    def number(self) -> Node:
        token = self.advance()
        span = (token.start, token.end)
        if self.token.kind in (".", "accent") and (recurring := self.recurring(token)):
            return recurring
        if steps := _IN_STEPS.match(self.text, token.end):
            raise self.error("this could be a range", (token.start, steps.end()), "write 60, 61, \\ldots, 65")
        doubt = _RUNS_ON.match(self.text, token.end)
        if doubt and (doubt["power"] or self.text.endswith(("$", "£", "€"), 0, token.start)):
            hint = "write it out, and a product with *"
            raise self.error("it is not clear where this number ends", (token.start, doubt.end()), hint)
        if token.text.isdigit() and len(token.text) <= MAX_DIGITS and self.token.kind != "%":
            return Number(Fraction(int(token.text)), span=span)
        if self.may_be_a_list(token):
            hint = "put a space after each comma of a list, or write the number without commas"
            raise self.error("this could be one number or a list", span, hint)
        if re.fullmatch(r"\d+e[-+]1", token.text):
            raise self.error("this e could be Euler's number or a power of ten", span, "write 2 e + 1, or 20")
        mantissa, _, exponent = token.text.lower().partition("e")
        if re.fullmatch(r"0\{,\}\d+|\d+\{,\}(?:\d\d?|\d{4,})|\d{4,}\{,\}\d+", mantissa):
            mantissa = mantissa.replace("{,}", ".")
        whole, _, decimals = _SEPARATORS.sub("", mantissa).partition(".")
        if len(whole + decimals) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
            raise self.error(f"a number may have {MAX_DIGITS} digits at most", span)
        places = len(decimals) - int(exponent or 0) + self.places_of_a_percentage()
        return Number(
            int(whole + decimals) / Fraction(10) ** places, max(places, 0), span=self.since(token.start)
        )

    def places_of_a_percentage(self) -> int:
        sign = self.take("%")
        return 0 if not sign else 2 if sign.text.endswith("%") else 3

    def cut_off(self, number: Node) -> Node:
        """The dots of 0.3333… stand for more digits."""
        is_long = isinstance(number, Number) and number.places > 1 and self.token.kind == "dots"
        is_last = self.peek().kind in ("end", "relation", ")", "}") and not self.token.gap
        if is_long and is_last and self.tokens[self.at - 2].kind in ("relation", "end", "(", "{"):
            self.advance()
        return number

    def may_be_a_list(self, numeral: Token) -> bool:
        """Whether the 50,100,150 that was just read stands where a list of ages or durations could."""
        if not re.fullmatch(r"\d{1,3}(?:,[1-9]\d\d)+", numeral.text):
            return False
        before = self.tokens[max(self.at - 3, 0) : self.at - 1]
        groups = list(map(int, numeral.text.split(",")))
        if self.in_status or (groups != sorted(set(groups)) and len(groups) < 3):
            return self.in_status
        if self.token.kind == "," and not self.peek().gap and self.peek().kind in ("number", "dots"):
            return True
        if before and (before[-1].kind == r"\{" or (before[-1].kind == "," and not numeral.gap)):
            return self.token.kind in (",", r"\}", ")", "end")
        letters = "ijkmtsuxy" + "n" * (len(groups) > 2)
        is_alone = self.at == 3 or self.tokens[self.at - 4].kind in (",", ";", "and", "for")
        return (
            [token.kind for token in before] == ["letter", "relation"]
            and before[0].text in letters
            and is_alone
        )

    def units(self, quantity: Node) -> Node:
        """The quantity in years, where the units after it say that it is not."""
        start, said = self.token.start, list[str]()
        while self.token.kind == "word" and UNITS.issuperset(self.token.text.split()):
            said += self.advance().text.split()
        unit = next((word.removesuffix("s") for word in said if word.removesuffix("s") in _SHORT_UNITS), "")
        if not unit:
            return quantity
        words = [
            word.removesuffix("s")
            for token in self.tokens
            if token.kind == "word"
            for word in token.text.split()
        ]
        others = {*_SHORT_UNITS, "year", "yr", "annum"}.intersection(words) - {unit}
        on_every_side = words.count(unit) > sum(token.kind == "relation" for token in self.tokens)
        is_a_rate = "per" in said and self.tokens[0].text in ("i", "d", "delta", "q", "p", "mu")
        if not others and ("per" in said or on_every_side) and not is_a_rate:
            return quantity
        if unit == "month" and "per" not in words and others <= {"year", "yr"} and others:
            return Quotient(quantity, Number(Fraction(12)), span=self.since(quantity.span[0]))
        raise self.error(
            f"the other quantities may not be in {unit}s", self.since(start), "write it in years"
        )

    def recurring(self, numeral: Token) -> Node | None:
        """0.1\\overline{6} is 1/6."""
        at = self.at + (self.token.kind == ".")
        accent, _, period, _ = self.tokens[at : at + 4]
        digits = numeral.text + "." * (at - self.at)
        if (
            accent.text not in ("bar", "dot")
            or not period.text.isdigit()
            or not re.fullmatch(r"\d{,30}\.\d{,30}", digits)
        ):
            return None
        self.move(at + 3)
        self.expect("}")
        tail = Fraction(int(period.text[:30]), 10 ** len(period.text[:30]) - 1) / 10 ** len(
            digits.partition(".")[2]
        )
        return replace(build.number(Fraction(f"0{digits}0") + tail), span=self.since(numeral.start))

    def refuse_loose_number(self) -> None:
        """A numeral is a factor only where it cannot be part of what stands before it."""
        token, previous = self.token, self.tokens[self.at - 1]
        span = (previous.start, token.end)
        if previous.kind == "infinity" and token.kind in ("letter", "accent"):
            raise self.error("∞ is no factor", span, "a duration is a left subscript, as in {}_\\infty q_x")
        if token.kind == previous.kind == "number":
            hint = "write a product as 2 \\times 3, and thousands as 10,000"
            raise self.error("two numbers stand side by side", span, hint)
        if token.kind == "number" and previous.kind == "letter" and token.gap < THIN:
            letter, numeral = previous.text, token.text
            hint = f"write {letter}_{{{numeral}}}, {letter}^{{{numeral}}} or a product with *"
            raise self.error("a number stands straight after a letter", span, hint)
        if token.kind == r"\frac" and previous.text.isdigit() and token.gap < THIN:
            parts = self.tokens[self.at + 1 : self.at + 7]
            if re.fullmatch(r"\{\d+\}\{\d+\}", "".join(part.text for part in parts)):
                span = (previous.start, parts[-1].end)
                raise self.error(
                    "this could be a mixed number or a product", span, "put + or \\times between them"
                )
