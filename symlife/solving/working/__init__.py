"""Worked solutions, found by search over a library of formulas."""
