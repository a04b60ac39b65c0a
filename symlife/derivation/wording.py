"""What a worked derivation says of its results."""

from __future__ import annotations

from collections.abc import Iterable

from symlife import terms
from symlife.notation import parse, tree
from symlife.notation.tree import Node
from symlife.prover.toolkit import HYPERGEOMETRIC
from symlife.steps import Prose
from symlife.theory.spelling import spell

NO_CLOSED_FORM: Prose = ("No closed form was found, so this is the defining integral or sum.",)
NUMERICAL: Prose = ("No closed form was found, so the number is computed; its digits are correct.",)

_Z = terms.Var("z")

# For each special function: how it is written, its name, and its definition.
_SPECIAL = {
    "gamma": (r"\Gamma(s)", "the gamma function", r"\int_0^\infty u^{s-1} e^{-u}\,du"),
    "uppergamma": (
        r"\Gamma(s, z)",
        "the upper incomplete gamma function",
        r"\int_z^\infty u^{s-1} e^{-u}\,du",
    ),
    "E1": (r"E_1(z)", "the exponential integral", r"\int_z^\infty \frac{e^{-u}}{u}\,du"),
    "erfc": (
        r"\operatorname{erfc}(z)",
        "the complementary error function",
        r"\frac{2}{\sqrt{\pi}} \int_z^\infty e^{-u^2}\,du",
    ),
    "zeta": (r"\zeta(s, a)", "the Hurwitz zeta function", r"\sum_{k=0}^\infty (k + a)^{-s}"),
    "lerchphi": (r"\Phi(z, s, a)", "the Lerch transcendent", r"\sum_{k=0}^\infty z^k (k + a)^{-s}"),
}


def joined(formulas: Iterable[Node], between: str) -> Prose:
    return tuple(part for formula in formulas for part in (between, formula))[1:]


def _note(name: str) -> Prose:
    if special := _SPECIAL.get("E1" if name == "imE1" else name):
        notation, words, definition = special
        return parse(notation), f" is {words}, ", parse(definition), "."
    if name == "hyp2f1":
        symbol = spell(terms.call(name, *map(terms.Var, "abcz")))
        return symbol, " is Gauss's hypergeometric function."
    if name in HYPERGEOMETRIC:
        symbol = spell(terms.call(name, *map(terms.Var, "abcdfghmn"[: sum(HYPERGEOMETRIC[name])] + "z")))
        return symbol, " is a generalised hypergeometric function."
    if name in ("polygamma", "imdigamma"):
        return (
            tree.Symbol("psi"),
            " is the digamma function, the derivative of ",
            parse(r"\ln \Gamma(z)"),
            ".",
        )
    if name.startswith("LambertW"):
        root = "the root" if name == "LambertW" else "here the root below −1"
        return spell(terms.call(name, _Z)), f" is Lambert's function, {root} of ", parse("w e^w = z"), "."
    if name == "erfcinv":
        return spell(terms.call(name, _Z)), " is the inverse of the complementary error function."
    if name == "integroexp":
        symbol = spell(terms.call(name, 1, terms.Var("s"), _Z))
        return symbol, " is Meijer's G-function, here ", parse(r"\int_1^\infty u^{-s} e^{-zu} \ln u\,du"), "."
    return ()


def special_functions(value: terms.Term) -> tuple[Prose, ...]:
    """A sentence for each special function in the term."""
    names = sorted({part.name for part in terms.walk(value) if isinstance(part, terms.Call)})
    return tuple(filter(None, dict.fromkeys(map(_note, names))))
