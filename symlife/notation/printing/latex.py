"""A tree as LaTeX that needs only amsmath and amssymb."""

from __future__ import annotations

import re

from symlife.notation import tree as t
from symlife.notation.printing.hazards import could_take_arguments, starts_with_numeral
from symlife.notation.printing.printer import Printer
from symlife.notation.reading.statuses import is_letter
from symlife.notation.tree import Node
from symlife.notation.vocabulary import GREEK
from symlife.patterns import regex

_SIGNS = {
    "−": "-",
    "%": r"\%",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "≔": ":=",
    "∼": r"\sim",
    "∈": r"\in",
    "⇒": r"\implies",
    "⇔": r"\iff",
    "⇐": r"\impliedby",
    "→": r"\to",
    "∞": r"\infty",
    "ℕ": r"\mathbb{N}",
    "⋯": r"\cdots",
    "…": r"\ldots",
    "∫": r"\int",
    "∑": r"\sum",
    "∏": r"\prod",
    "×": r"\times",
    "·": r"\cdot",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "⌈": r"\lceil",
    "⌉": r"\rceil",
}
_ACCENTS = {"ring": "mathring", "script": "mathcal"}
_BUILT_IN = ("exp", "ln", "min", "max", "sin", "cos", "tan", "arctan", "sinh", "cosh", "tanh", "lim", "Pr")
_ESCAPES = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{
        sign: rf"\ensuremath{{{latex}}}"
        for sign, latex in {**_SIGNS, "\\": r"\backslash", "~": r"\sim"}.items()
        if sign != "%"
    },
    **{sign: rf"\ensuremath{{{sign}}}" for sign in "<>|"},
    **{character: rf"\ensuremath{{\{name}}}" for name, character in GREEK.items()},
    "^": r"\ensuremath{\wedge}",
}
_ENDS_RAISED = regex(r"\^(?:\w|\{[^{}]*(?:\{[^{}]*\})?\})$")
_TALL = regex(r"\\(?:frac|int|sum|prod|begin|left|binom|lim)(?![a-z])")
# A command ends in this mark until we know whether a letter follows it.
_END = "\0"


def to_latex(node: Node, printer: LatexPrinter | None = None) -> str:
    shown = (printer or LatexPrinter()).show(node)
    return re.sub(_END + "(?=[A-Za-z0-9])", " ", shown).replace(_END, "").strip()


def _command(latex: str) -> str:
    return latex + _END if latex[0] == "\\" and latex[-1].isalpha() else latex


def _argument(latex: str) -> str:
    return latex if len(latex) == 1 and latex.isalnum() else f"{{{latex}}}"


class LatexPrinter(Printer):
    def sign(self, sign: str) -> str:
        latex = _command(r"\mid" if sign == "|" else _SIGNS.get(sign, sign))
        return f"{latex} " if sign in ",;" else latex if self.small else f" {latex} "

    def mark(self, sign: str) -> str:
        return _command(_SIGNS.get(sign, sign))

    def letter(self, name: str, accent: str = "") -> str:
        if name in GREEK or name == "l":
            latex = _command("\\" + ("ell" if name == "l" else name))
        else:
            latex = name if len(name) == 1 and name.isascii() and name.isalpha() else self.words(name)
        return rf"\{_ACCENTS.get(accent, accent)}{{{latex}}}" if accent else latex

    def numeral(self, digits: str) -> str:
        whole, point, decimals = digits.partition(".")
        if 4 < len(whole) < 16 and not self.small:
            whole = f"{int(whole):,}".replace(",", "{,}")
        return whole + point + decimals

    def words(self, text: str) -> str:
        shown = (_ESCAPES.get(c) or (c if c.isascii() and c.isprintable() else "?") for c in text)
        return rf"\text{{{''.join(shown)}}}"

    def name(self, name: str) -> str:
        if name in _BUILT_IN:
            return _command("\\" + name)
        return rf"\operatorname{{{name.removeprefix('Lambert')}}}"

    def fenced(self, inside: str, opening: str = "(", closing: str = ")") -> str:
        left, right = self.mark(opening), self.mark(closing)
        if _TALL.search(inside) or opening == "|":
            return rf"\left{left}{inside}\right{right}"
        return left + inside + right

    def scripts(self, base: str, sub: str = "", sup: str = "", primes: int = 0) -> str:
        if sup and _ENDS_RAISED.search(base):
            base = f"{{{base}}}"
        if primes and sup:
            sup, primes = (r"\prime" + _END) * primes + sup, 0
        return (
            base
            + "'" * primes
            + (f"_{_argument(sub)}" if sub else "")
            + (f"^{_argument(sup)}" if sup else "")
        )

    def left_scripts(self, base: str, sub: str, sup: str) -> str:
        return "{}" + (f"^{_argument(sup)}" if sup else "") + (f"_{_argument(sub)}" if sub else "") + base

    def stacked(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def radical(self, inside: Node, index: Node | None) -> str:
        return rf"\sqrt{f'[{{{self.script(index)}}}]' if index else ''}{{{self.show(inside)}}}"

    def over(self, base: str, mark: str) -> str:
        return rf"\overset{{{mark}}}{{{base}}}"

    def noted(self, sign: str, note: str) -> str:
        return f" {self.over(self.mark(sign), self.words(note))} "

    def angle(self, term: str) -> str:
        return rf"\overline{{{term}}}|"

    def last(self, parts: str) -> str:
        return rf"\overline{{{parts}}}"

    def cases(self, rows: list[tuple[str, str]]) -> str:
        return r"\begin{cases} " + r" \\ ".join(f"{value} & {when}" for value, when in rows) + r" \end{cases}"

    def matrix(self, lines: list[list[str]]) -> str:
        return r"\begin{pmatrix} " + r" \\ ".join(map(" & ".join, lines)) + r" \end{pmatrix}"

    def space(self, wide: bool = False) -> str:
        return r" \quad " if wide else r"\,"

    def function(self, name: str, args: tuple[Node, ...]) -> str:
        if name == "binomial":
            return rf"\binom{{{self.show(args[0])}}}{{{self.show(args[1])}}}"
        return super().function(name, args)

    def rows_of_parameters(self, point: Node, upper: t.Items, lower: t.Items) -> str:
        rows = r" \\ ".join(self.show(row) if row.items else "-" for row in (upper, lower))
        return rf"\left({self.show(point)} \,\middle|\, \begin{{matrix}} {rows} \end{{matrix}}\right)"

    def between(self, left: Node, right: Node, printed: tuple[str, str]) -> str:
        before, after = printed
        is_numeric_fraction = isinstance(right, t.Quotient) and starts_with_numeral(right.top)
        if starts_with_numeral(right) or (isinstance(left, t.Number) and is_numeric_fraction):
            return self.sign("×" if starts_with_numeral(left) or isinstance(left, t.Quotient) else "·")
        if isinstance(left, t.Words | t.Cases) or isinstance(right, t.Words | t.Cases):
            return self.sign("×")
        if is_letter(left, "E"):
            return self.sign("·")
        if isinstance(left, t.Dots) or isinstance(right, t.Dots):
            return " "
        if after.startswith(("(", r"\left(", "[", r"\left[", r"\left|")):
            if isinstance(left, t.Symbol) and not left.args and left.name in ("SFf" if left.sub else "EVPI"):
                return self.sign("·")
            return r"\," if could_take_arguments(left, right) or after.startswith(r"\left|") else ""
        if is_letter(left, "d") and after[0] in "txsu" and not self.small:
            return self.sign("·")
        base = right.base if isinstance(right, t.Power) else right
        if isinstance(left, t.Number):
            return r"\," if not is_letter(base) and isinstance(base, t.Symbol | t.Function) else ""
        if is_letter(left) and is_letter(base) and not is_letter(left, ("d", "Delta")):
            return "" if _reads_as_product(before, after) else r"\,"
        return " " if isinstance(right, t.BigOperator | t.Limit) else r"\,"


def _reads_as_product(before: str, after: str) -> bool:
    """Bc and at can stand close. Other runs of letters might spell a word or a shorthand."""
    if before[0] == "\\" or after[0] == "\\":
        return True
    return before in "abcABCk" and after[0] in "cetx" and before + after[0] not in ("ce", "cc")
