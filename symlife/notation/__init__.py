"""Text to a syntax tree that keeps places and the written form, and back. It knows no actuarial fact."""

from symlife.notation.printing.latex import to_latex
from symlife.notation.printing.mathml import to_mathml
from symlife.notation.printing.text import to_text
from symlife.notation.reading.statements import parse

__all__ = ["parse", "to_latex", "to_mathml", "to_text"]
