"""The only code that can make a proof or a counterexample."""
