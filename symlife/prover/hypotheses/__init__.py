"""What is learnt from the givens."""
