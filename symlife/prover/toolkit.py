"""Normal forms and their algebra, for code that proposes or explains. Nothing here makes a theorem."""

from symlife.prover import algebra
from symlife.prover.calculus import definite, derivatives, recurrences
from symlife.prover.calculus.definite import extended_sum
from symlife.prover.calculus.derivatives import derivative
from symlife.prover.calculus.limits import limit
from symlife.prover.calculus.special_functions import HYPERGEOMETRIC, hypergeometric
from symlife.prover.hypotheses import cases, facts
from symlife.prover.hypotheses.cases import Case, Outcome, Path
from symlife.prover.hypotheses.facts import Contradiction
from symlife.prover.lifting import Normal, lift
from symlife.prover.normalising import holds, normalise
from symlife.prover.order import constants, inequalities, signs
from symlife.prover.polynomials import forms
from symlife.prover.polynomials.factoring import (
    Factors,
    cancel,
    exp,
    exponent_of,
    factor,
    inverse,
    is_zero,
    primitive_part,
    reduced,
)
from symlife.prover.polynomials.forms import (
    INFINITE,
    ONE,
    ZERO,
    Atom,
    Form,
    Monomial,
    Split,
    Stuck,
    Undefined,
    add,
    atom,
    fresh_letter,
    letter,
    multiply,
    number,
    ordered,
    term,
)
from symlife.prover.polynomials.sign_sets import (
    ANY,
    NONNEGATIVE,
    NONPOSITIVE,
    NOUGHT,
    POSITIVE,
    RELATIONS,
    Signs,
)
from symlife.prover.scope import Scope
from symlife.terms import conjuncts

__all__ = [
    "ANY",
    "HYPERGEOMETRIC",
    "INFINITE",
    "NONNEGATIVE",
    "NONPOSITIVE",
    "NOUGHT",
    "ONE",
    "POSITIVE",
    "RELATIONS",
    "ZERO",
    "Atom",
    "Case",
    "Contradiction",
    "Factors",
    "Form",
    "Monomial",
    "Normal",
    "Outcome",
    "Path",
    "Scope",
    "Signs",
    "Split",
    "Stuck",
    "Undefined",
    "add",
    "algebra",
    "atom",
    "cancel",
    "cases",
    "conjuncts",
    "constants",
    "definite",
    "derivative",
    "derivatives",
    "exp",
    "exponent_of",
    "extended_sum",
    "factor",
    "facts",
    "forms",
    "fresh_letter",
    "holds",
    "hypergeometric",
    "inequalities",
    "inverse",
    "is_zero",
    "letter",
    "lift",
    "limit",
    "multiply",
    "normalise",
    "number",
    "ordered",
    "primitive_part",
    "recurrences",
    "reduced",
    "signs",
    "term",
]
