"""A page as HTML in which the formulas are LaTeX for MathJax, as learning platforms take it."""

from __future__ import annotations

import html
import re
from collections.abc import Iterable, Iterator

from symlife.errors import printable
from symlife.notation import to_latex
from symlife.notation.tree import Node
from symlife.render.markup import Markup
from symlife.render.page import Block, Grid, Item, Paragraph


def html_with_maths(blocks: Iterable[Block]) -> str:
    return "\n".join(filter(None, _Html().blocks(blocks)))


class _Html(Markup):
    def text(self, text: str) -> str:
        """MathJax looks for no delimiter across two elements, so a user's \\( and $$ stay text."""
        return re.sub(r"[\\$]", r"<span>\g<0></span>", html.escape(printable(text)))

    def formula(self, node: Node) -> str:
        return rf"\({html.escape(to_latex(node), quote=False)}\)"

    def paragraph(self, paragraph: Paragraph) -> str:
        return f"<p>{super().paragraph(paragraph)}</p>"

    def strong(self, text: str) -> str:
        return f"<em>{text}</em>"

    def directives(self, *directives: str) -> str:
        return ""

    def heading(self, text: str, level: int) -> str:
        return f"<h{level + 2}>{text}</h{level + 2}>"

    def item(self, item: Item) -> Iterator[str]:
        return self.blocks(item.run_in())

    def bullets(self, items: list[str]) -> str:
        return f"<ul>{''.join(f'<li>{item}</li>' for item in items)}</ul>"

    def display(self, rows: list[str]) -> str:
        body = html.escape(r" \\ ".join(rows), quote=False)
        return rf"<p>\[\begin{{aligned}} {body} \end{{aligned}}\]</p>"

    def grid(self, rows: list[list[str]], grid: Grid) -> str:
        tags = ["th", *["td"] * len(grid.rows)]
        cells = (
            "".join(f'<{tag} style="padding: 0 0.8em; text-align: right">{cell}</{tag}>' for cell in row)
            for tag, row in zip(tags, rows, strict=True)
        )
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"
