"""The former home of `calculations`."""

from symlife.solving.working.calculations import verifier as StepVerifier
from symlife.solving.working.calculations import working

__all__ = ["StepVerifier", "working"]
