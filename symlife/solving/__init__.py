"""From givens to an answer and its worked solution."""

from symlife.solving.answer import Answer, solve

__all__ = ["Answer", "solve"]
