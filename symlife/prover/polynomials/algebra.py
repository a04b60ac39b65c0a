"""The former place of `symlife.prover.algebra`."""

from symlife.prover.algebra import *  # noqa: F403
