"""The machinery that takes a syntax tree to a term."""
