"""How wide a formula will be when typeset, and where to break one that is too wide. Widths are in em."""

from __future__ import annotations

import re
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from symlife.notation import to_latex
from symlife.notation.tree import Function, Minus, Node, Number, Power, Quotient, Symbol, Times, map_children
from symlife.patterns import regex
from symlife.records import record

_TOKEN = regex(
    r"\\(?:begin|end)\{\w+\*?\}|\\(?:left|right)(?![a-z])(?:\\[a-zA-Z]+|\\?.)|\\[a-zA-Z]+|\\?.", re.S
)
_SYMBOL_MACRO = regex(r"\\(?:[AaEsldpqPV]x|eringx|actsymb)")
_SCRIPT = 0.78
_SIGNS = {"+", "-", r"\times", r"\cdot"}
_RELATIONS = {"=", "<", ">", r"\le", r"\ge", r"\ne", r"\leq", r"\geq", r"\approx", r"\to"}
_FRACTIONS = {r"\frac", r"\dfrac", r"\tfrac", r"\binom"}
_LARGE = {r"\sum": 1.7, r"\prod": 1.5, r"\lim": 1.6}  # their limits stand above and below
_WIDTHS = {
    **dict.fromkeys(_SIGNS, 1.23),
    **dict.fromkeys(_RELATIONS, 1.34),
    **dict.fromkeys("()[]", 0.4),
    **dict.fromkeys(".,|:'/", 0.35),
    **dict.fromkeys((r"\exp", r"\log", r"\min", r"\max", r"\sin", r"\cos", r"\Pr"), 1.8),
    **dict.fromkeys((r"\,", r"\;", "\\ "), 0.25),
    **dict.fromkeys((" ", r"\!", r"\bar", r"\ddot", r"\mathring", r"\hat", r"\overline", r"\mathrm"), 0.0),
    **dict.fromkeys((r"\text", r"\operatorname", r"\displaystyle", r"\boxed"), 0.0),
    r"\int": 1.2,
    r"\sqrt": 1.0,
    r"\infty": 1.0,
    r"\quad": 1.0,
    r"\qquad": 2.0,
    r"\ln": 1.1,
    "m": 0.88,
}


@record
class _Atom:
    """What a line cannot be broken inside: a token with its arguments and scripts."""

    head: str
    source: str
    width: float


@lru_cache(maxsize=4096)
def width(latex: str) -> float:
    return sum(atom.width for atom in _atoms(_TOKEN.findall(latex)[::-1]))


def lines(node: Node, room: float, maths: Callable[[Node], str] = to_latex) -> list[str]:
    """The formula as LaTeX, in lines of at most `room` where that can be done.

    Each line after the first starts with its sign.
    """
    latex = maths(node)
    if width(latex) <= room:
        return [latex]
    atoms = _atoms(_TOKEN.findall(maths(_unstacked(node, room)))[::-1])
    pieces = []
    while (cut := _best_cut(atoms, room)) is not None:
        pieces.append(atoms[:cut])
        atoms = atoms[cut:]
        if atoms[0].head in (r"\,", r"\cdot"):
            atoms = atoms[1:]
        if atoms[0].head not in _SIGNS:
            atoms = [_Atom(r"\times", r"\times ", _WIDTHS[r"\times"]), *atoms]
    return [_balanced(piece) for piece in (*pieces, atoms)]


def _unstacked(node: Node, room: float) -> Node:
    """Fractions, roots and exponents cannot be broken, so one that is too wide is written on the line."""
    if width(to_latex(node)) <= room or isinstance(node, Symbol):
        return node
    match node:
        case Function("sqrt", (inside,)):
            return Power(_unstacked(inside, room), Quotient(Number(Fraction(1)), Number(Fraction(2))))
        case Power(Symbol("e", sub=None), exponent):
            return Function("exp", (_unstacked(exponent, room),))
    if not isinstance(node, Quotient):
        return map_children(node, lambda child: _unstacked(child, room))
    top, bottom, one = _unstacked(node.top, room), _unstacked(node.bottom, room), Number(Fraction(1))
    if width(to_latex(bottom)) <= room - 1:
        return Times((Quotient(one, bottom), top))
    inverse = Power(bottom, Minus(one))
    return inverse if top == one else Times((top, inverse))


def _best_cut(atoms: list[_Atom], room: float) -> int | None:
    """The break that is least deep in brackets and fills the line best, if one is needed and exists."""
    if sum(atom.width for atom in atoms) <= room:
        return None
    best, filled, depth = None, 0.0, 0
    for index, atom in enumerate(atoms):
        if filled > room and best:
            break
        if (index > 1 or filled > room / 4) and (penalty := _penalty(atoms, index)) is not None:
            cost = depth + penalty + 3 * (1 - filled / room) ** 2
            best = min(best or (cost, index), (cost, index))
        depth += _opens(atom) - _closes(atom)
        filled += atom.width
    return best and best[1]


def _penalty(atoms: list[_Atom], index: int) -> float | None:
    """The cost of a break before this atom, or None where there can be none."""
    before, atom = atoms[index - 1], atoms[index]
    if _opens(before) or before.head in {*_SIGNS, *_RELATIONS, *_LARGE, ",", r"\int"}:
        return None
    if atom.head in ("+", "-"):
        return 0.0
    if atom.head in _SIGNS:
        return 0.6
    ends_factor = _closes(before) or before.head in _FRACTIONS
    if atom.head == r"\," and index + 1 < len(atoms):
        differential = atoms[index + 1].source.strip() in ("d", r"\mathrm")
        return None if differential or (_opens(atoms[index + 1]) and not ends_factor) else 0.8
    return 0.8 if ends_factor and (_opens(atom) or atom.head in (*_FRACTIONS, r"\exp")) else None


def _opens(atom: _Atom) -> bool:
    return atom.head in ("(", "[", r"\{") or atom.head.startswith(r"\left")


def _closes(atom: _Atom) -> bool:
    return atom.head in (")", "]", r"\}") or atom.head.startswith(r"\right")


def _balanced(atoms: list[_Atom]) -> str:
    """`\\left` and `\\right` must pair within a line, so those that do not get a fixed size."""
    sources, unclosed = [atom.source for atom in atoms], []
    for index, atom in enumerate(atoms):
        if atom.head.startswith(r"\left"):
            unclosed.append(index)
        elif atom.head.startswith(r"\right"):
            if unclosed:
                unclosed.pop()
            else:
                sources[index] = atom.source.replace(r"\right", r"\Bigr", 1)
    for index in unclosed:
        sources[index] = sources[index].replace(r"\left", r"\Bigl", 1)
    return "".join(sources).strip()


def _atoms(stack: list[str], end: str = "") -> list[_Atom]:
    """Take atoms off a reversed list of tokens, up to the token that starts with `end`."""
    atoms = []
    while stack and not (end and stack[-1].startswith(end)):
        atom = _nucleus(stack)
        source, scripts = atom.source, 0.0
        while stack and stack[-1] in ("_", "^", " "):
            source += (mark := stack.pop())
            if mark != " " and stack:
                script = _nucleus(stack)
                source += script.source
                # Signs have no space around them in a script.
                tight = script.width - 0.42 * len(re.findall("[-+=]", script.source))
                scripts = max(scripts, _SCRIPT * tight + 0.05)
        total = max(atom.width, scripts) if atom.head in _LARGE else atom.width + scripts
        atoms.append(_Atom(atom.head, source, total))
    return atoms


def _nucleus(stack: list[str]) -> _Atom:
    head = stack.pop()
    if head == "{" or head.startswith(r"\begin"):
        inside = _atoms(stack, "}" if head == "{" else r"\end")
        source = head + "".join(atom.source for atom in inside) + (stack.pop() if stack else "")
        return _Atom(head, source, sum(a.width for a in inside) if head == "{" else _rows_width(inside))
    if _SYMBOL_MACRO.fullmatch(head):
        return _with_arguments(head, stack)
    if head in _FRACTIONS and len(stack) > 1:
        top, bottom = _nucleus(stack), _nucleus(stack)
        return _Atom(head, head + top.source + bottom.source, max(top.width, bottom.width) + 0.25)
    if head.startswith((r"\left", r"\right")):
        return _Atom(head, head, 0.75)
    usual = 0.5 if head.isdigit() else 0.8 if head.isupper() else 0.58
    return _Atom(head, head, _LARGE.get(head) or _WIDTHS.get(head, usual))


def _with_arguments(macro: str, stack: list[str]) -> _Atom:
    """Take a symbol of `actuarialsymbol`, whose arguments are its scripts."""
    source, total = macro, 0.8
    while stack and stack[-1] in ("*", "[", "{"):
        if stack[-1] == "[":
            stack.pop()
            inside = _atoms(stack, "]")
            source += f"[{''.join(atom.source for atom in inside)}{stack.pop() if stack else ''}"
        else:
            inside = [_nucleus(stack)]
            source += inside[0].source
        total += _SCRIPT * sum(atom.width for atom in inside if atom.head != "*")
    return _Atom(macro, source, total)


def _rows_width(atoms: list[_Atom]) -> float:
    """The sum of the widest cell of each column, and the space around them."""
    columns: dict[int, float] = {}
    column, cell = 0, 0.0
    for atom in atoms:
        if atom.head in ("&", "\\\\"):
            column, cell = column + 1 if atom.head == "&" else 0, 0.0
        else:
            cell += atom.width
            columns[column] = max(columns.get(column, 0.0), cell)
    return sum(columns.values()) + len(columns)
