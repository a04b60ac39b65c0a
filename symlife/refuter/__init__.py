"""The only code that can make a counterexample. It has its own arithmetic, so it tests the prover."""
