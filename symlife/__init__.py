"""Symbolic derivation and verification for actuarial mathematics."""
