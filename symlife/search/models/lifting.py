"""From the evaluator's forms back to terms, as a person would write them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction

from symlife import terms
from symlife.refuter.enclosure import decimal
from symlife.refuter.enclosure.forms import Atom, Form, Monomial, Symbol, exponent_of
from symlife.terms import Term

Names = Mapping[Symbol, Term]


def lift(form: Form, names: Names | None = None) -> Term:
    if form.rational is not None:
        return terms.Num(form.rational)
    logarithms, rest = _logarithms(form)
    parts = [_product(c, part, names or {}) for part, c in rest.items()]
    parts += [lift(weight, names) * terms.log(number) for weight, number in logarithms]
    return parts[0] if len(parts) == 1 else terms.Add(tuple(parts))


def _logarithms(form: Form) -> tuple[list[tuple[Form, Fraction]], dict[Monomial, Fraction]]:
    """2t ln 3 − t ln 10 is t ln 0.9: each weight with its number, and the other terms."""
    groups: dict[Monomial, dict[Fraction, Fraction]] = {}
    rest = {}
    for part, c in form.terms.items():
        logs = [(a, e) for a, e in part if a.kind == "log" and a.args[0].rational]
        if len(logs) == 1 and logs[0][1] == 1:
            groups.setdefault(part - {logs[0]}, {})[Fraction(logs[0][0].args[0].rational or 1)] = c
        else:
            rest[part] = c
    joined = []
    for part, powers in groups.items():
        unit = _unit(list(powers.values()))
        if max(abs(c / unit) for c in powers.values()) < 200:
            number = math.prod((prime ** int(c / unit) for prime, c in powers.items()), start=Fraction(1))
            joined.append((Form({part: unit}), number) if number > 1 else (Form({part: -unit}), 1 / number))
        else:
            joined += [(Form({part: c}), prime) for prime, c in powers.items()]
    return joined, rest


def _unit(numbers: list[Fraction]) -> Fraction:
    """The largest number of which all are whole multiples."""
    return Fraction(math.gcd(*(c.numerator for c in numbers)), math.lcm(*(c.denominator for c in numbers)))


def _product(c: Fraction, part: Monomial, names: Names) -> Term:
    factors = []
    for atom, e in sorted(part, key=lambda factor: repr(factor[0])):
        if atom.kind == "base" and isinstance(e, int) and e < 0:  # 1/(10 − x), and not 0.1/(1 − x/10)
            unit = _unit(list(atom.args[0].terms.values()))
            atom, c = Atom("base", atom.args[0] / unit), c * unit**e
        if atom.kind != "exp":
            factors.append(_atom(atom, names) if e == 1 else _atom(atom, names) ** e)
    powers, rest = _logarithms(exponent_of(part))
    for weight, number in powers:  # 0.9ᵗ, but 2⁻ᵗ
        falling = number.denominator > 1 and min(weight.terms.values()) < 0
        factors.append(
            terms.term(1 / number if falling else number) ** lift(-weight if falling else weight, names)
        )
    if rest:
        factors.append(terms.exp(lift(Form(rest), names)))
    return factors[0] if len(factors) == 1 and c == 1 else terms.Mul((terms.term(c), *factors))


def _atom(atom: Atom, names: Names) -> Term:
    if isinstance(atom, Symbol):
        if atom.bounds and atom not in names:
            return terms.term(Fraction(decimal(atom.bounds[0], 10)))
        return names.get(atom, terms.Var(f"t#{atom.name}"))
    args = [lift(arg, names) for arg in atom.args]
    if atom.kind in ("integral", "series"):
        variable, body, lower, upper, *_ = *args, terms.INFINITY
        assert isinstance(variable, terms.Var)
        return (terms.Integral if atom.kind == "integral" else terms.Sum)(variable, lower, upper, body)
    if atom.kind == "pi":
        return terms.PI
    return args[0] if atom.kind == "base" else terms.call(atom.kind, *args)
