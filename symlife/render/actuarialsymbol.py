"""Formulas in the macros of the LaTeX package `actuarialsymbol`."""

from __future__ import annotations

from dataclasses import replace

from symlife.notation import tree
from symlife.notation.printing.latex import LatexPrinter, to_latex
from symlife.notation.tree import Node, Symbol

# The package's own names for a letter with its accent. Any other is set by \actsymb.
_MACROS = {
    ("A", ""): r"\Ax",
    ("A", "bar"): r"\Ax*",
    ("a", ""): r"\ax",
    ("a", "bar"): r"\ax*",
    ("a", "ddot"): r"\ax**",
    ("s", ""): r"\sx",
    ("s", "bar"): r"\sx*",
    ("s", "ddot"): r"\sx**",
    ("e", "ring"): r"\eringx",
    **{(letter, ""): rf"\{letter}x" for letter in "ldpqEPV"},
}


def in_macros(node: Node) -> str:
    return to_latex(node, _Printer())


class _Printer(LatexPrinter):
    def symbol(self, node: Symbol, exponent: str = "") -> str:
        scripts = Symbol(node.name, node.sub, node.left, node.deferred, node.moment, node.upper)
        has_more = node != replace(scripts, accent=node.accent, varying=node.varying)
        macro = None if node.varying else _MACROS.get((node.name, node.accent))
        if node.sub is None or has_more or not (macro or node.left or node.varying):
            return super().symbol(node, exponent)
        left = (f"{self.script(node.deferred)}|" if node.deferred else "") + self.script(node.left)
        options = [left, self.script(node.moment)][: 2 if node.moment else 1 if left else 0]
        letter = (
            ""
            if macro
            else f"{{{super().symbol(Symbol(node.name, accent=node.accent, varying=node.varying))}}}"
        )
        upper = _option(f"({self.script(node.upper)})") if node.upper else ""
        printed = (macro or r"\actsymb") + "".join(map(_option, options)) + letter
        printed += f"{{{self.script(node.sub)}}}{upper}"
        return f"{{{printed}}}^{{{exponent}}}" if exponent else printed

    def status(self, node: Node) -> str:
        match node:
            case tree.Joint((tree.Ranked(1, age), tree.Angle(term))):
                return rf"\term{{{self.show(age)}}}{{{self.show(term)}}}"
            case tree.Ranked(rank, part):
                return rf"\nthtop{{{rank}}}{{{self.show(part)}}}"
            case tree.Last(parts):
                return rf"\joint{{{self.show(tree.Joint(parts))}}}"
        return super().status(node)

    def angle(self, term: str) -> str:
        return rf"\angl{{{term}}}"

    def between(self, left: Node, right: Node, printed: tuple[str, str]) -> str:
        """A square bracket straight after a macro would be taken for its last option."""
        return super().between(left, right, printed) or (r"\," if printed[1].startswith("[") else "")


def _option(text: str) -> str:
    return f"[{{{text}}}]" if "]" in text else f"[{text}]"
