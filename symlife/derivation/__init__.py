"""Closed forms and validity of a survival model."""
