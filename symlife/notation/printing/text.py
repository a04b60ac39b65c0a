"""A tree as Unicode text for a terminal: ₁₀p₃₀ = ℓ₄₀/ℓ₃₀. It can be typed back in."""

from __future__ import annotations

import re
import unicodedata

from symlife.errors import printable
from symlife.notation import tree as t
from symlife.notation.printing.hazards import starts_with_numeral
from symlife.notation.printing.printer import Printer
from symlife.notation.reading.statuses import is_letter
from symlife.notation.tree import Node
from symlife.notation.vocabulary import GREEK, SMALL_SUBSCRIPT, SUBSCRIPTS, SUPERSCRIPTS
from symlife.patterns import regex

_ACCENTS = {
    "bar": "\u0304",
    "ddot": "\u0308",
    "ring": "\u030a",
    "hat": "\u0302",
    "tilde": "\u0303",
    "dot": "\u0307",
}


_OVERLINE = "\u0305"
_SMALL_STATUS = regex(SMALL_SUBSCRIPT)


def to_text(node: Node) -> str:
    return _Text().show(node).strip()


def _subscript(text: str) -> str:
    small = "".join(SUBSCRIPTS.get(character, character) for character in text.replace("−", "-"))
    if not text or _SMALL_STATUS.fullmatch(small):
        return small
    return f"_{text}" if len(text) == 1 else f"_{{{text}}}"


def _superscript(text: str) -> str:
    plain = text.replace("−", "-")
    if all(character in SUPERSCRIPTS for character in plain.replace(_OVERLINE, "")) or text == "(τ)":
        return "".join(SUPERSCRIPTS.get(character, character) for character in plain)
    if len(text) == 1 or re.fullmatch(r"\([^()]*\)", text):
        return "^" + text
    return f"^{{{text}}}" if re.fullmatch(r"[A-Za-z]+|.*[,*ℓ\\].*|.·", text) else f"^({text})"


class _Text(Printer):
    def stacks(self) -> bool:
        return False

    def sign(self, sign: str) -> str:
        sign = ":=" if sign == "≔" else sign
        return f"{sign} " if sign in ",;" else sign if self.small else f" {sign} "

    def mark(self, sign: str) -> str:
        return sign

    def letter(self, name: str, accent: str = "") -> str:
        if accent == "script":
            return {"L": "ℒ", "D": "𝒟"}.get(name, name)
        character = "ℓ" if name == "l" else GREEK.get(name) or printable(name)
        return unicodedata.normalize("NFC", character + _ACCENTS.get(accent, ""))

    def numeral(self, digits: str) -> str:
        return digits

    def words(self, text: str) -> str:
        return printable(text)

    def name(self, name: str) -> str:
        return name

    def fenced(self, inside: str, opening: str = "(", closing: str = ")") -> str:
        return f"abs({inside})" if opening == "|" and "|" in inside else opening + inside + closing

    def scripts(self, base: str, sub: str = "", sup: str = "", primes: int = 0) -> str:
        low, high = _subscript(sub), _superscript(sup)
        if primes and base in ("S", "F", "f") and not sup:
            return base + low + "′" * primes
        return base + "′" * primes + (high + low if sup == "1" and ":" in sub else low + high)

    def left_scripts(self, base: str, sub: str, sup: str) -> str:
        low = "|".join(_subscript(part) for part in sub.split("|"))
        return _superscript(sup) + (f"_{{{sub}}}" if "_" in low else low) + base

    def stacked(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def radical(self, inside: Node, index: Node | None) -> str:
        if index is not None:
            return f"root({self.listed((inside, index))})"
        return f"√({self.show(inside)})" if not isinstance(inside, t.Number) else "√" + self.show(inside)

    def over(self, base: str, mark: str) -> str:
        is_atom = re.fullmatch(r"\w|[\d.]+|\[\w+\]|.*⌉", base)
        return (base if is_atom else f"({base})") + _superscript(mark)

    def noted(self, sign: str, note: str) -> str:
        return self.sign(sign)  # there is no room over a sign

    def angle(self, term: str) -> str:
        return f"{term}⌉"

    def last(self, parts: str) -> str:
        return f"last({parts})"

    def cases(self, rows: list[tuple[str, str]]) -> str:
        shown = (f"{value} {when}" if when == "otherwise" else f"{value} if {when}" for value, when in rows)
        return "{" + "; ".join(shown) + "}"

    def barred(self, label: str) -> str:
        is_small = len(label) == 2 and all(state in SUPERSCRIPTS for state in label)
        return "".join(state + _OVERLINE for state in label) if is_small else rf"\overline{{{label}}}"

    def matrix(self, lines: list[list[str]]) -> str:
        return "[" + "; ".join(map(", ".join, lines)) + "]"

    def space(self, wide: bool = False) -> str:
        return " "

    def between(self, left: Node, right: Node, printed: tuple[str, str]) -> str:
        before, after = printed
        if starts_with_numeral(right):
            return self.sign("×") if starts_with_numeral(left) else "·"
        base = right.base if isinstance(right, t.Power) else right
        if isinstance(left, t.Number) and (after[0] == "(" or (is_letter(base) and after[0] not in "eE")):
            return ""
        return "" if before[0] == after[0] == "(" and before[-1] == ")" else "·"
