"""From a normal form back to a term."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from fractions import Fraction

from symlife import terms
from symlife.prover.kinds import kind
from symlife.prover.polynomials.factoring import common_measure, inverse
from symlife.prover.polynomials.forms import Atom, Form, Monomial, Rational, Stuck, ordered
from symlife.records import record
from symlife.terms import Term


@record
class Normal(Term):
    """A form where a term is asked for."""

    form: Form


Counts = Callable[[Form], bool]  # whether a form is known to be a whole number ≥ 0


def lift(form: Form, counts: Counts | None = None) -> Term:
    """The form must have come from definite integrals and sums, for they are written so again."""
    return _Lifter(form, counts or _plainly_counts, {}).term(form)


def _plainly_counts(form: Form) -> bool:
    return form.constant is not None and form.constant.denominator == 1 and form.constant >= 0


def _joined(joint: type[terms.Add | terms.Mul], parts: list[Term], empty: Term) -> Term:
    return joint(tuple(parts)) if len(parts) > 1 else parts[0] if parts else empty


class _Lifter:
    def __init__(self, whole: Form, counts: Counts, bound: Mapping[Atom, Term]) -> None:
        self.counts, self.bound = counts, bound
        self.ends: dict[tuple[Form, Form], list[Form]] = {}
        for part in ordered(inner for inner in whole.atoms if inner.kind == "primitive"):
            self.ends.setdefault(part.args[1:3], []).append(part.args[3])

    def term(self, form: Form) -> Term:
        rows = sorted(form.terms.items(), key=lambda row: (row[1] < 0, not row[0], repr(row[0])))
        products = [self._product(monomial, c) for monomial, c in rows]
        return _joined(terms.Add, [product for product in products if product is not None], terms.ZERO)

    def _product(self, monomial: Monomial, c: Fraction) -> Term | None:
        factors: list[Term] = []
        powers: dict[Monomial, dict[Form, Rational]] = {}  # 3ˣ·7ˣ/20ˣ is shown as (21/20)ˣ
        for part, exponent in monomial:
            inside = next(iter(part.args[0].terms)) if part.kind == "exp" else ()
            logs = [pair for pair in inside if pair[0].kind == "log"]
            if len(logs) == 1 and logs[0][1] == 1:
                rest = tuple(pair for pair in inside if pair not in logs)
                powers.setdefault(rest, {})[logs[0][0].args[0]] = exponent
            elif part.kind == "exp":
                factors.append(terms.exp(self.term(part.args[0] * exponent)))
            elif (value := self._atom(part)) is terms.ZERO and exponent > 0:
                return None
            else:
                factors.append(value if exponent == 1 else value**exponent)
        for rest, bases in powers.items():
            factors += self._powers(Form({rest: Fraction(1)}), bases)
        return _joined(terms.Mul, [terms.Num(c)] * (c != 1) + factors, terms.ONE)

    def _powers(self, exponent: Form, bases: dict[Form, Rational]) -> list[Term]:
        numbers = {base.offset: e for base, e in bases.items() if base.constant is not None}
        found = [
            self.term(base) ** self.term(exponent * e) for base, e in bases.items() if base.constant is None
        ]
        if numbers:
            unit = common_measure(list(numbers.values()))
            if max(abs(e / unit) for e in numbers.values()) > 200:
                return found + [terms.Num(base) ** self.term(exponent * e) for base, e in numbers.items()]
            ratio = math.prod(base ** int(e / unit) for base, e in numbers.items())
            found.append(terms.term(ratio) ** self.term(exponent * unit))
        return found

    def _atom(self, part: Atom) -> Term:
        match part.kind, part.args:
            case "letter", (name,):
                return self.bound.get(part) or terms.Var(name)
            case "primitive", (bound, body, step, at):
                return self._definite(bound, body, step, at)
            case "total", (bound, body, count):
                index = terms.fresh("j")
                return terms.Sum(index, terms.ONE, self.term(count), self._body(body, bound, index))
        return kind(part).lifted(part, self.term)

    def _body(self, body: Form, bound: Atom, value: Term) -> Term:
        if any(part.kind == "primitive" for part in body.atoms):
            raise Stuck("an integral inside another cannot be written out")
        return _Lifter(body, self.counts, {**self.bound, bound: value}).term(body)

    def _definite(self, bound: Atom, body: Form, step: Form, at: Form) -> Term:
        """G(at), less G at one fixed end, which is ∞ if that is among the ends."""
        ends = sorted(self.ends[body, step], key=lambda end: (not end.infinite, len(end.terms), end.offset))
        if not ends[0].infinite and step:
            ends = [end for end in ends if self.counts((at - end) * inverse(step))]
            ends = [end for end in ends if all(self.counts((other - end) * inverse(step)) for other in ends)]
            partners = (other for other in self.ends[body, step] if other != at)
            if not ends or (
                ends[0] == at and not any(self.counts((o - at) * inverse(step)) for o in partners)
            ):
                raise Stuck("the ends of a sum cannot be put in order")
        if len(self.ends[body, step]) < 2:
            raise Stuck("an integral has only one end")
        if at == ends[0]:
            return terms.ZERO
        lower, upper = (at, ends[0]) if ends[0].infinite else (ends[0], at)
        if step:
            last = upper if upper.infinite else (upper - lower) * inverse(step) - 1
            start, stride = self.term(lower), self.term(step)
            value = terms.summation(0, self.term(last), lambda k: self._body(body, bound, start + stride * k))
        else:
            value = terms.integral(self.term(lower), self.term(upper), lambda u: self._body(body, bound, u))
        return -value if ends[0].infinite else value
