"""The only code that can make a proof. Code that works on normal forms has `toolkit` as well."""

from symlife.prover.knowledge import Reason
from symlife.prover.theorems import Prover, Theorem, Value
from symlife.terms import conjuncts

__all__ = ["Prover", "Reason", "Theorem", "Value", "conjuncts"]
