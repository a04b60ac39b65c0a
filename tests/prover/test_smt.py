"""What is put to z3 must be work that z3 counts, or no allowance and no clock could stop it."""

from fractions import Fraction

import pytest

from symlife.prover.order.smt import _Encoding
from symlife.prover.polynomials.forms import add, atom, number, term
from symlife.prover.scope import Scope


@pytest.mark.parametrize(("primes", "degree", "equations"), [((2, 3), 2, 2), ((2, 3, 5, 7), 8, 0)])
def test_many_roots_of_constants_are_only_enclosed(primes, degree, equations):
    form = add(term({atom("base", number(prime)): Fraction(1, degree)}) for prime in primes)
    encoding = _Encoding([form], Scope())
    encoding.form(form)
    assert sum(row.startswith("(= ") for row in encoding.constraints) == equations
    assert sum(row.startswith("(<= ") for row in encoding.constraints) >= len(primes)
