"""Pages of mathematics as terminal text, Markdown and LaTeX. Nothing here computes."""

from symlife.render.markup import latex, markdown
from symlife.render.terminal import text

__all__ = ["latex", "markdown", "text"]
