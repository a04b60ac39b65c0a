"""A tree as MathML Core, which browsers set without a script."""

from __future__ import annotations

from html import escape

from symlife.errors import printable
from symlife.notation import tree as t
from symlife.notation.printing.hazards import starts_with_numeral
from symlife.notation.printing.printer import Printer
from symlife.notation.tree import Node
from symlife.notation.vocabulary import GREEK

_ACCENTS = {"bar": "¯", "ddot": "¨", "ring": "˚", "hat": "^", "tilde": "~", "dot": "˙"}
_RULE = "0.06em solid"


def to_mathml(node: Node, display: bool = False) -> str:
    mode = "block" if display else "inline"
    return f'<math xmlns="http://www.w3.org/1998/Math/MathML" display="{mode}">{_MathML().show(node)}</math>'


def _element(tag: str, *children: str) -> str:
    return f"<{tag}>{''.join(f'<mrow>{child}</mrow>' for child in children)}</{tag}>"


class _MathML(Printer):
    def sign(self, sign: str) -> str:
        if self.small or sign == "|":
            space = "0" if self.small else "0.28em"
            return f'<mo lspace="{space}" rspace="{space}" stretchy="false">{escape(sign)}</mo>'
        return f"<mo>{escape(sign)}</mo>"

    def mark(self, sign: str) -> str:
        if sign in "∫∑∏":
            return f"<mo>{sign}</mo>"
        return f'<mo lspace="0" rspace="0" stretchy="false">{escape(sign)}</mo>'

    def letter(self, name: str, accent: str = "") -> str:
        if accent == "script":
            return f'<mi mathvariant="script">{escape(printable(name))}</mi>'
        upright = ' mathvariant="normal"' if name in GREEK and name[0].isupper() else ""
        letter = f"<mi{upright}>{'ℓ' if name == 'l' else GREEK.get(name) or escape(printable(name))}</mi>"
        if not accent:
            return letter
        mark = f'<mo stretchy="false" style="padding-bottom:0.1em">{_ACCENTS[accent]}</mo>'
        return f'<mover accent="true">{letter}{mark}</mover>'

    def numeral(self, digits: str) -> str:
        return f"<mn>{digits}</mn>"

    def words(self, text: str) -> str:
        return f"<mtext>{escape(printable(text)).replace(' ', '&#160;')}</mtext>"

    def name(self, name: str) -> str:
        return f"<mi>{escape(name)}</mi>"

    def after_name(self) -> str:
        return self.space()

    def fenced(self, inside: str, opening: str = "(", closing: str = ")") -> str:
        is_tall = any(tag in inside for tag in ("<mfrac", "<mtable", "∫", "∑", "∏"))
        start = f'<mo stretchy="{str(is_tall).lower()}" lspace="0" rspace="0">'
        return f"<mrow>{start}{opening}</mo>{inside}{start}{closing}</mo></mrow>"

    def scripts(self, base: str, sub: str = "", sup: str = "", primes: int = 0) -> str:
        sup = self.mark("′") * primes + sup
        tag = "msubsup" if sub and sup else "msub" if sub else "msup"
        return _element(tag, base, *filter(None, (sub, sup))) if sub or sup else base

    def left_scripts(self, base: str, sub: str, sup: str) -> str:
        return self.scripts("<mspace></mspace>", sub, sup) + base

    def large(self, sign: str, below: str, above: str) -> str:
        return _element("munderover", sign, below, above) + self.space()

    def stacked(self, top: str, bottom: str) -> str:
        return _element("mfrac", top, bottom)

    def radical(self, inside: Node, index: Node | None) -> str:
        if index is None:
            return _element("msqrt", self.show(inside))
        return _element("mroot", self.show(inside), self.script(index))

    def over(self, base: str, mark: str) -> str:
        return _element("mover", base, mark)

    def noted(self, sign: str, note: str) -> str:
        return self.over(self.sign(sign), self.words(note))

    def angle(self, term: str) -> str:
        return f'<mrow style="border-top:{_RULE};border-right:{_RULE};padding:0.1em 0.1em 0 0">{term}</mrow>'

    def last(self, parts: str) -> str:
        return f'<mrow style="border-top:{_RULE};padding-top:0.1em">{parts}</mrow>'

    def cases(self, rows: list[tuple[str, str]]) -> str:
        cells = ("".join(f'<mtd style="text-align:left">{cell}</mtd>' for cell in row) for row in rows)
        return f"<mrow><mo>{{</mo><mtable>{''.join(f'<mtr>{row}</mtr>' for row in cells)}</mtable></mrow>"

    def matrix(self, lines: list[list[str]]) -> str:
        rows = ("".join(f"<mtd>{cell}</mtd>" for cell in line) for line in lines)
        return self.fenced(f"<mtable>{''.join(f'<mtr>{row}</mtr>' for row in rows)}</mtable>")

    def space(self, wide: bool = False) -> str:
        return f'<mspace width="{1 if wide else 0.167}em"></mspace>'

    def between(self, left: Node, right: Node, printed: tuple[str, str]) -> str:
        if starts_with_numeral(right) or (isinstance(left, t.Number) and isinstance(right, t.Quotient)):
            return self.sign("×")
        return "" if self.small else self.space()
