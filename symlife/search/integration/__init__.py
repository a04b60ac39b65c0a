"""Closed forms for integrals and sums."""
