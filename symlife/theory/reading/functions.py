"""Ordinary functions, in terms of the few that the kernel knows."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial, reduce

from symlife.notation import tree
from symlife.notation.tree import Node
from symlife.terms import MINUS_ONE, ONE, TRUE, ZERO, Cases, Num, Term, call, compare, exp, floor, log, term
from symlife.theory.reading.algebra import expand, tidy, whole_number

_HALF = Fraction(1, 2)
_KNOWN_TO_THE_KERNEL = {
    1: ("exp", "log", "abs", "floor", "sin", "cos", "atan", "gamma", "E1", "erfc", "erfcinv", "LambertW"),
    2: ("uppergamma", "zeta", "polygamma"),
    3: ("lerchphi",),
}
_IMAGINARY_UNIT = tree.Function("sqrt", (tree.Minus(tree.Number(Fraction(1))),))


def _factorial(n: Term) -> Term:
    return call("gamma", n + 1)


def _root(z: Term, n: Term) -> Term:
    """An odd root of a negative number is real."""
    if (whole_number(n) or 0) % 2 == 0 or (isinstance(z, Num) and z.value >= 0):
        return z ** (1 / n)
    return Cases(((compare(z, ">=", 0), z ** (1 / n)), (TRUE, -((-z) ** (1 / n)))))


# By name and number of arguments.
_FUNCTIONS: dict[tuple[str, int], Callable[..., Term]] = {
    **{(name, count): partial(call, name) for count, names in _KNOWN_TO_THE_KERNEL.items() for name in names},
    ("log", 2): lambda z, base: log(z) / log(base),
    ("sqrt", 1): lambda z: z**_HALF,
    ("root", 2): _root,
    ("ceiling", 1): lambda z: -floor(-z),
    ("factorial", 1): _factorial,
    ("binomial", 2): lambda n, k: _factorial(n) / (_factorial(k) * _factorial(n - k)),
    ("tan", 1): lambda z: call("sin", z) / call("cos", z),
    ("sinh", 1): lambda z: (exp(z) - exp(-z)) / 2,
    ("cosh", 1): lambda z: (exp(z) + exp(-z)) / 2,
    ("tanh", 1): lambda z: (exp(2 * z) - 1) / (exp(2 * z) + 1),
    ("lowergamma", 2): lambda a, z: call("gamma", a) - call("uppergamma", a, z),
    ("Ei", 1): lambda z: -call("E1", -z),
    ("erf", 1): lambda z: 1 - call("erfc", z),
    ("Phi", 1): lambda z: 1 - call("erfc", z / term(2) ** _HALF) / 2,
    ("Phiinv", 1): lambda p: term(2) ** _HALF * call("erfcinv", 2 * (1 - p)),
    ("zeta", 1): lambda s: call("zeta", s, 1),
}


def applied(node: tree.Function, read: Callable[[Node], Term]) -> Term | None:
    match node.name, node.args:
        case "hyper", (tree.Items(upper), tree.Items(lower), z):
            known = 1 <= len(lower) <= 4 and len(upper) - len(lower) in (0, 1)
            return call(f"hyp{len(upper)}f{len(lower)}", *map(read, (*upper, *lower, z))) if known else None
        case "meijerg", (tree.Items(()), tree.Items(upper), tree.Items((zero, *lower)), tree.Items(()), z):
            return _integro_exponential(list(map(read, upper)), list(map(read, (zero, *lower))), read(z))
        case "LambertW", (z, branch) if tidy(read(branch)) == MINUS_ONE:
            return call("LambertWm1", read(z))
        case "Im", (tree.Function("polygamma", (order, point)),) if read(order) == ZERO:
            if parts := _imaginary_and_real(point, read):
                return call("imdigamma", *parts)
        case "Im", (tree.Times((tree.Function("exp", (turn,)), tree.Function("E1", (point,)))),):
            parts, angle = _imaginary_and_real(point, read), _imaginary_and_real(turn, read)
            if parts and angle == (parts[0], ZERO):
                return call("imE1", *parts)
    if any(isinstance(arg, tree.Items) for arg in node.args):
        return None
    name, args = node.name, list(map(read, node.args))
    if name in ("min", "max") and len(args) > 1:
        return reduce(partial(call, name), args)
    function = _FUNCTIONS.get((name, len(args)))
    return function(*args) if function else None


def _imaginary_and_real(point: Node, read: Callable[[Node], Term]) -> tuple[Term, Term] | None:
    *real, imaginary = point.terms if isinstance(point, tree.Plus) else (point,)
    *size, unit = imaginary.factors if isinstance(imaginary, tree.Times) else (imaginary,)
    if unit != _IMAGINARY_UNIT:
        return None
    return read(tree.Times(tuple(size))) if size else ONE, read(tree.Plus(tuple(real))) if real else ZERO


def _integro_exponential(upper: list[Term], lower: list[Term], z: Term) -> Term | None:
    """Milgram's E_s^j(z) is the one Meijer G-function that is read."""
    if not upper or len(lower) != len(upper) + 1 or lower[0] != ZERO:
        return None
    s = upper[0]
    if any(expand(a - s) != ZERO or expand(b + 1 - s) != ZERO for a, b in zip(upper, lower[1:], strict=True)):
        return None
    return call("integroexp", len(upper) - 1, s, z)


def written(name: str, args: tuple[Term, ...], spell: Callable[[Term], Node]) -> Node:
    """The way back, from one of the kernel's functions to a formula."""
    spelled = tuple(map(spell, args))
    if name.startswith("hyp"):
        upper = int(name[3])
        return tree.Function(
            "hyper", (tree.Items(spelled[:upper]), tree.Items(spelled[upper:-1]), spelled[-1])
        )
    if name == "integroexp":
        count, none = (whole_number(args[0]) or 0) + 1, tree.Items(())
        lower = tree.Items((spell(ZERO), *(spell(tidy(args[1] - 1)),) * count))
        return tree.Function("meijerg", (none, tree.Items(spelled[1:2] * count), lower, none, spelled[2]))
    if name == "LambertWm1":
        return tree.Function("LambertW", (*spelled, spell(MINUS_ONE)))
    if name == "zeta" and args[1] == ONE:
        return tree.Function(name, spelled[:1])
    if name in ("imdigamma", "imE1"):
        imaginary = tree.Times((spelled[0], _IMAGINARY_UNIT))
        point = imaginary if args[1] == ZERO else tree.Plus((spelled[1], imaginary))
        turned = tree.Times((tree.Function("exp", (imaginary,)), tree.Function("E1", (point,))))
        return tree.Function(
            "Im", (turned if name == "imE1" else tree.Function("polygamma", (spell(ZERO), point)),)
        )
    return tree.Function(name, spelled)
