"""Polynomial inequalities in atoms, decided by z3. Its effort is counted in steps, so it is repeatable."""

from __future__ import annotations

import math
import threading
from fractions import Fraction

from symlife.allowance import clock_left, look_at_clock, spend
from symlife.prover.order import axioms, constants, signs
from symlife.prover.polynomials.factoring import common_measure
from symlife.prover.polynomials.forms import Atom, Form, Rational, is_linear, ordered, term
from symlife.prover.polynomials.sign_sets import NONZERO, Row, power_signs
from symlife.prover.scope import Scope

_STEPS = 60_000  # a step costs more the longer the search has run, and proofs are found early
_STEPS_A_UNIT = 30
_START = 100  # units, for building the solver
_A_DAY = 86_400
_MOST_BITS = 10_000  # in a coefficient
_MOST_ATOMS = 40
_MOST_DEGREE = 12  # a higher power is an unknown of its own


def impossible(system: list[Row], scope: Scope, nonzero: tuple[Form, ...] = ()) -> bool:
    """Whether no real values of the atoms satisfy the rows."""
    system = system + list(axioms.tangents(row.form for row in system))
    atoms = frozenset[Atom]().union(*(row.form.atoms for row in system))
    linear = all(is_linear(row.form) for row in system)
    if len(atoms) > _MOST_ATOMS and not linear:
        return False
    if any(row.form.bits > _MOST_BITS for row in system):
        return False
    import z3

    nonzero += tuple(
        form for form, allowed in scope.known.items() if allowed == NONZERO and form.atoms <= atoms
    )
    forms = [*(row.form for row in system), *nonzero]
    encoding = _Encoding(forms + [part.args[0] for part in ordered(atoms) if part.kind == "base"], scope)
    goals = [f"({'>' if strict else '>='} {encoding.form(form)} 0.0)" for form, strict in system]
    goals += [f"(distinct {encoding.form(form)} 0.0)" for form in nonzero]
    context = z3.Context()  # one shared context is not thread-safe
    solver = z3.SolverFor("QF_LRA" if linear and not nonzero else "QF_NRA", ctx=context)
    solver.set("rlimit", _STEPS)
    solver.set("timeout", max(1, int(1000 * min(clock_left(), _A_DAY)) + 1))
    declarations = (f"(declare-const {name} Real)" for name in encoding.reals.values())
    solver.from_string("".join([*declarations, *(f"(assert {row})" for row in goals + encoding.constraints)]))
    # z3 takes over Ctrl-C while it runs, which only the main thread may let it do.
    solver.set("ctrl_c", threading.current_thread() is threading.main_thread())
    answer = solver.check()
    if answer == z3.unknown and "keyboard" in solver.reason_unknown():
        raise KeyboardInterrupt
    look_at_clock()
    spend(_START + solver.statistics().get_key_value("rlimit count") // _STEPS_A_UNIT)
    return bool(answer == z3.unsat)


def _number(value: Fraction) -> str:
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {size})" if value < 0 else size


class _Encoding:
    """SMT-LIB text, with one real for each atom or for a root of it. None divides: z3 gives x/0 a value."""

    def __init__(self, forms: list[Form], scope: Scope) -> None:
        self.scope = scope
        self.constraints: list[str] = []
        self.reals: dict[tuple[Atom, Rational], str] = {}
        exponents: dict[Atom, list[Rational]] = {}
        for pair in (pair for form in forms for monomial in form.terms for pair in monomial):
            exponents.setdefault(pair[0], [] if pair[0].kind == "exp" else [1]).append(pair[1])
        self.units = {part: common_measure(exponents[part]) for part in ordered(exponents)}
        # z3 does not count its work on algebraic numbers, so several roots of constants are only enclosed.
        degree = math.prod(
            unit.denominator for part, unit in self.units.items() if part.kind == "base" and part.numeric
        )
        for part in self.units:
            if part.kind == "base" and not (part.numeric and degree > _MOST_DEGREE):
                self.constraints.append(f"(= {self.power(part, 1)} {self.form(part.args[0])})")

    def form(self, form: Form) -> str:
        products = (
            " ".join([_number(c), *(self.power(*pair) for pair in monomial)])
            for monomial, c in form.terms.items()
        )
        return f"(+ 0.0 0.0 {' '.join(f'(* 1.0 {product})' for product in products)})"

    def power(self, part: Atom, exponent: Rational) -> str:
        unit = self.units[part]
        count = int(exponent / unit)
        if abs(count) > _MOST_DEGREE:
            return self.real(part, exponent)
        return f"(* 1.0 {' '.join([self.real(part, unit if count > 0 else -unit)] * abs(count))})"

    def real(self, part: Atom, exponent: Rational) -> str:
        if (part, exponent) in self.reals:
            return self.reals[part, exponent]
        real = self.reals[part, exponent] = f"z{len(self.reals)}"
        known = power_signs(self.scope.sign(part.args[0] if part.kind == "base" else part.form), exponent)
        self.constraints += [
            f"({['distinct', '<=', '>='][sign]} {real} 0.0)" for sign in (0, 1, -1) if sign not in known
        ]
        if exponent == -self.units[part]:
            self.constraints.append(f"(= (* {real} {self.real(part, -exponent)}) 1.0)")
        if signs.is_numeric(part) and (ends := constants.bounds(term({part: exponent}))):
            self.constraints.append(f"(<= {_number(ends[0])} {real} {_number(ends[1])})")
        return real
