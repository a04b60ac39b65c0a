"""From givens to an answer and its worked solution."""
