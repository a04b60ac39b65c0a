"""Survival models: laws, fractional ages, select lives, decrements and statuses."""
