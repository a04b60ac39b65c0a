"""Random variables, and their probabilities and moments."""
