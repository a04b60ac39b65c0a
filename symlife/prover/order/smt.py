"""Polynomial inequalities in atoms, decided by z3. Its effort is counted in steps, so it is repeatable."""

from __future__ import annotations

import math
import threading
from fractions import Fraction
from typing import Any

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
_MOST_ATOMS = 40
_MOST_DEGREE = 12  # a higher power is an unknown of its own


def impossible(system: list[Row], scope: Scope, nonzero: tuple[Form, ...] = ()) -> bool:
    """Whether no real values of the atoms satisfy the rows."""
    import z3

    system = system + list(axioms.tangents(row.form for row in system))
    atoms = frozenset[Atom]().union(*(row.form.atoms for row in system))
    linear = all(is_linear(row.form) for row in system)
    if len(atoms) > _MOST_ATOMS and not linear:
        return False
    nonzero += tuple(
        form for form, allowed in scope.known.items() if allowed == NONZERO and form.atoms <= atoms
    )
    forms = [*(row.form for row in system), *nonzero]
    encoding = _Encoding(z3, forms + [part.args[0] for part in atoms if part.kind == "base"], scope)
    goals = [encoding.form(form) > 0 if strict else encoding.form(form) >= 0 for form, strict in system]
    goals += [encoding.form(form) != 0 for form in nonzero]
    solver = z3.SolverFor("QF_LRA" if linear and not nonzero else "QF_NRA", ctx=encoding.context)
    solver.set("rlimit", _STEPS)
    solver.set("timeout", max(1, int(1000 * min(clock_left(), _A_DAY)) + 1))
    solver.add(*goals, *encoding.constraints)
    # z3 takes over Ctrl-C while it runs, which only the main thread may let it do.
    solver.set("ctrl_c", threading.current_thread() is threading.main_thread())
    answer = solver.check()
    if answer == z3.unknown and "keyboard" in solver.reason_unknown():
        raise KeyboardInterrupt
    look_at_clock()
    spend(_START + solver.statistics().get_key_value("rlimit count") // _STEPS_A_UNIT)
    return bool(answer == z3.unsat)


class _Encoding:
    """One real for each atom, or for a root of it. Nothing is divided, since z3 gives x/0 a value."""

    def __init__(self, z3: Any, forms: list[Form], scope: Scope) -> None:
        self.z3, self.scope, self.context = z3, scope, z3.Context()  # one shared context is not thread-safe
        self.constraints: list[Any] = []
        self.reals: dict[tuple[Atom, Rational], Any] = {}
        exponents: dict[Atom, list[Rational]] = {}
        for pair in (pair for form in forms for monomial in form.terms for pair in monomial):
            exponents.setdefault(pair[0], [] if pair[0].kind == "exp" else [1]).append(pair[1])
        self.units = {part: common_measure(exponents[part]) for part in ordered(exponents)}
        for part in self.units:
            if part.kind == "base":
                self.constraints.append(self.power(part, 1) == self.form(part.args[0]))

    def number(self, value: Fraction) -> Any:
        return self.z3.RealVal(f"{value.numerator}/{value.denominator}", self.context)

    def form(self, form: Form) -> Any:
        products = (
            math.prod((self.power(*pair) for pair in monomial), start=self.number(c))
            for monomial, c in form.terms.items()
        )
        return sum(products, self.number(Fraction(0)))

    def power(self, part: Atom, exponent: Rational) -> Any:
        unit = self.units[part]
        count = int(exponent / unit)
        if abs(count) > _MOST_DEGREE:
            return self.real(part, exponent)
        root = self.real(part, unit if count > 0 else -unit)
        return math.prod([root] * (abs(count) - 1), start=root)

    def real(self, part: Atom, exponent: Rational) -> Any:
        if (part, exponent) in self.reals:
            return self.reals[part, exponent]
        real = self.reals[part, exponent] = self.z3.Real(f"z{len(self.reals)}", self.context)
        known = power_signs(self.scope.sign(part.args[0] if part.kind == "base" else part.form), exponent)
        self.constraints += [
            [real != 0, real <= 0, real >= 0][sign] for sign in (0, 1, -1) if sign not in known
        ]
        if exponent == -self.units[part]:
            self.constraints.append(real * self.real(part, -exponent) == 1)
        if signs.is_numeric(part) and (ends := constants.bounds(term({part: exponent}))):
            self.constraints += [real >= self.number(ends[0]), real <= self.number(ends[1])]
        return real
