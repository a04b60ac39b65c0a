"""From a statement and its givens to a verdict for each step."""
