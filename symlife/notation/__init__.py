"""Text to a syntax tree that keeps places and the written form, and back. It knows no actuarial fact."""

from symlife.notation.latex import to_latex
from symlife.notation.mathml import to_mathml
from symlife.notation.statements import parse
from symlife.notation.text import to_text

__all__ = ["parse", "to_latex", "to_mathml", "to_text"]
