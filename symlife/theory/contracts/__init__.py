"""Insurances, annuities, premiums and policy values."""
