"""From the evaluator's forms back to terms."""

from __future__ import annotations

from collections.abc import Mapping

from symlife.kernel import terms
from symlife.kernel.enclosure.forms import Atom, Form, Symbol, exponent_of
from symlife.kernel.terms import Term


def lift(form: Form, names: Mapping[Symbol, Term] | None = None) -> Term:
    if form.rational is not None:
        return terms.Num(form.rational)
    parts: list[Term] = []
    for part, c in form.terms.items():
        factors = [terms.term(c)] if c != 1 or not part else []
        for atom, e in sorted(part, key=lambda factor: repr(factor[0])):
            if atom.kind != "exp":
                factors.append(_atom(atom, names) if e == 1 else _atom(atom, names) ** e)
        if (exponent := exponent_of(part)).terms:
            factors.append(terms.exp(lift(exponent, names)))
        parts.append(factors[0] if len(factors) == 1 else terms.Mul(tuple(factors)))
    return parts[0] if len(parts) == 1 else terms.Add(tuple(parts))


def _atom(atom: Atom, names: Mapping[Symbol, Term] | None) -> Term:
    if isinstance(atom, Symbol):
        return (names or {}).get(atom, terms.Var(f"t#{atom.name}"))
    args = [lift(arg, names) for arg in atom.args]
    if atom.kind in ("integral", "series"):
        variable, body, lower, upper, *_ = *args, terms.INFINITY
        assert isinstance(variable, terms.Var)
        return (terms.Integral if atom.kind == "integral" else terms.Sum)(variable, lower, upper, body)
    return args[0] if atom.kind == "base" else terms.PI if atom.kind == "pi" else terms.call(atom.kind, *args)
