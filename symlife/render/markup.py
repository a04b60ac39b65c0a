"""A page as LaTeX or Markdown, with the comments that let `check` read it back and prove it again."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import assert_never

from symlife.notation import to_latex
from symlife.notation.tree import Node
from symlife.render.actuarialsymbol import in_macros
from symlife.render.aligning import LINE, Layout, aligned
from symlife.render.breaking import lines, width
from symlife.render.escaping import comment_text, latex_text, markdown_text, text_in_maths
from symlife.render.page import Block, Bullets, Givens, Grid, Heading, Item, Page, Paragraph, Picture, Working
from symlife.render.pictures import picture
from symlife.render.seals import sealed
from symlife.render.states import Diagram, in_lines, tikz
from symlife.render.templates import document, has_title
from symlife.steps import Prose, Verdict

_MOST_ROWS_UNBROKEN = 16
_INDENT = 2.6  # em, of a list


def latex(
    page: Page,
    standalone: bool = False,
    *,
    preamble: str = "",
    template: str | None = None,
    actuarialsymbol: bool = False,
) -> str:
    writer = _Latex(in_macros if actuarialsymbol else to_latex)
    if not standalone:
        return writer.page(page, "")
    name = latex_text(page.title)
    title = (
        rf"\begin{{center}}\Large\bfseries {name}\end{{center}}" if name and not has_title(template) else ""
    )
    # A document with nothing in it has no page, and pdflatex then writes no file.
    filler = "" if any(not isinstance(block, Givens) for block in page.blocks) else r"\null"
    return document(writer.page(page, title or filler), name, preamble, template, actuarialsymbol)


def markdown(page: Page, *, directives: bool = True) -> str:
    title = f"# {markdown_text(page.title)}" if page.title and directives else ""
    return _Markdown(directives).page(page, title)


class Markup(ABC):
    """Only working is a claim. The rest of a page stands between `ignore start` and `ignore end`."""

    def __init__(self, maths: Callable[[Node], str] = to_latex) -> None:
        self.layout = Layout(self.words, maths)

    def page(self, page: Page, title: str) -> str:
        opening = self.directives("strict", "ignore start")
        closing = self.directives("ignore end", "strict off", "reset")
        parts = [opening, title, *self.blocks(page.blocks), closing]
        return "\n\n".join(filter(None, parts)) + "\n"

    def blocks(self, blocks: Iterable[Block]) -> Iterator[str]:
        return (part for block in blocks for part in self.block(block))

    def block(self, block: Block) -> Iterator[str]:
        match block:
            case Heading(text, level):
                yield self.heading(self.prose(text), level)
            case Paragraph():
                yield self.paragraph(block)
            case Item():
                yield from self.item(block)
            case Diagram():
                yield self.diagram(block)
            case Picture():
                yield self.picture(block)
            case Bullets(items):
                yield self.bullets([self.prose(item) for item in items]) if items else ""
            case Givens():
                yield from self.givens(block)
            case Working(steps):
                yield self.working(block) if steps else ""
            case Grid(header, rows):
                yield self.grid([[self.prose(cell) for cell in row] for row in (header, *rows)], block)
            case _:
                assert_never(block)

    def givens(self, givens: Givens) -> Iterator[str]:
        reset, table = ["reset"] * givens.afresh, [f"table {sealed(givens.table)}"] if givens.table else []
        yield self.directives(*reset, *table, *(f"given {to_latex(node)}" for node in givens.statements))
        shown = givens.statements if givens.lead else ()
        if len(shown) > 1 and max(width(to_latex(node)) for node in shown) > LINE / 2:
            yield self.paragraph(Paragraph((f"{givens.lead}:",)))
            yield self.bullets(list(map(self.formula, shown)))
        elif shown:
            listed = [part for node in shown for part in ("; ", node)][1:]
            yield self.paragraph(Paragraph((givens.lead, " ", *listed, ".")))

    def paragraph(self, paragraph: Paragraph) -> str:
        lead = self.strong(self.text(paragraph.lead)) if paragraph.lead else ""
        return " ".join(
            filter(None, (lead, self.prose(paragraph.text), self.aside(self.text(paragraph.aside))))
        )

    def strong(self, text: str) -> str:
        return f"**{text}**"

    def aside(self, text: str) -> str:
        return text

    def picture(self, block: Picture) -> str:
        return ""

    def diagram(self, block: Diagram) -> str:
        return self.bullets(list(in_lines(block, self.formula)))

    def working(self, working: Working) -> str:
        failed = [
            step.verdict for step in working.steps if step.verdict in (Verdict.REFUTED, Verdict.CONDITIONAL)
        ]
        before = self.directives("ignore end", *(f"expect {verdict}" for verdict in failed[:1]))
        display = self.display(aligned(working, self.layout))
        return "\n".join(filter(None, (before, display, self.directives("ignore start"))))

    def prose(self, prose: Prose) -> str:
        merged: list[str | Node] = []
        for part in prose:
            if isinstance(part, str) and merged and isinstance(merged[-1], str):
                merged[-1] += part
            elif part != "":
                if isinstance(part, Node) and merged and isinstance(merged[-1], Node):
                    merged.append(" ")  # $a$$b$ would open a display
                merged.append(part)
        return "".join(self.text(part) if isinstance(part, str) else self.formula(part) for part in merged)

    def formula(self, node: Node) -> str:
        return f"${to_latex(node)}$"

    def words(self, prose: Prose) -> str:
        """Return prose as it stands inside a display."""
        pieces = [(False, part) if isinstance(part, str) else (True, to_latex(part)) for part in prose]
        return rf"\text{{{text_in_maths(pieces)}}}"

    @abstractmethod
    def text(self, text: str) -> str: ...

    @abstractmethod
    def item(self, item: Item) -> Iterator[str]: ...

    @abstractmethod
    def directives(self, *directives: str) -> str: ...

    @abstractmethod
    def heading(self, text: str, level: int) -> str: ...

    @abstractmethod
    def bullets(self, items: list[str]) -> str: ...

    @abstractmethod
    def display(self, rows: list[str]) -> str: ...

    @abstractmethod
    def grid(self, rows: list[list[str]], grid: Grid) -> str: ...


class _Latex(Markup):
    def __init__(self, maths: Callable[[Node], str]) -> None:
        self.layout = Layout(self.words, maths, tags=True)

    def page(self, page: Page, title: str) -> str:
        """A display that starts a paragraph would stand under an empty line."""
        return re.sub(r"\n(?=(?:\n(?:%.*)?)*\n\\begin\{align)", "", super().page(page, title))

    def text(self, text: str) -> str:
        return latex_text(text)

    def words(self, prose: Prose) -> str:
        return rf"\text{{{self.prose(prose)}}}"

    def formula(self, node: Node) -> str:
        """TeX breaks no fraction and no bracket, so a wide formula is set in pieces."""
        return " ".join(f"${line}$" for line in lines(node, self.layout.line - _INDENT, self.layout.maths))

    def block(self, block: Block) -> Iterator[str]:
        yield from [r"\newpage"] * (isinstance(block, Heading) and block.fresh_page)
        yield from [r"\nopagebreak"] * (isinstance(block, Paragraph) and bool(block.lead))
        yield from super().block(block)

    def strong(self, text: str) -> str:
        return rf"\textit{{{text}}}"

    def aside(self, text: str) -> str:
        return text and rf"\hspace*{{0pt plus 1filll}}\mbox{{{text}}}"

    def item(self, item: Item) -> Iterator[str]:
        outer = self.layout
        self.layout = replace(outer, line=outer.line - _INDENT)
        first, *others = [*filter(None, self.blocks(item.blocks))] or [""]
        self.layout = outer
        yield rf"\begin{{itemize}}\item[{{{latex_text(item.label)}}}] {first}"
        yield from (*others, r"\end{itemize}")

    def diagram(self, block: Diagram) -> str:
        return tikz(block)

    def picture(self, block: Picture) -> str:
        return picture(block.panels, block.caption, self.prose)

    def directives(self, *directives: str) -> str:
        return "\n".join(f"% symlife: {comment_text(directive)}" for directive in directives)

    def heading(self, text: str, level: int) -> str:
        return rf"\{'sub' * min(level - 1, 2)}section*{{{text}}}"

    def bullets(self, items: list[str]) -> str:
        """A formula that opens an item is set at full size."""
        shown = (re.sub(r"^\$", r"$\\displaystyle ", item) for item in items)
        return "\n".join(
            (r"\begin{itemize}", *(rf"\item[$\bullet$] {item}" for item in shown), r"\end{itemize}")
        )

    def display(self, rows: list[str]) -> str:
        """A page breaks between rows, but leaves neither the first nor the last alone."""
        ends = [r" \\*" if index in (0, len(rows) - 2) else r" \\" for index in range(len(rows) - 1)]
        lines = (row + end for row, end in zip(rows, [*ends, ""], strict=True))
        return "\n".join((r"\begin{align*}", *lines, r"\end{align*}"))

    def grid(self, rows: list[list[str]], grid: Grid) -> str:
        header, *body = (" & ".join(row) + r" \\" for row in rows)
        widths = [
            max(width(cell.replace("$", "")) for cell in column) + 1.1 for column in zip(*rows, strict=True)
        ]
        sides = ["r" if numeric else "l" for numeric in grid.numeric_columns()]
        spread = r"\renewcommand{\arraystretch}{1.25}"
        if sum(widths) > LINE and "l" in sides:
            # The widest column of words wraps in the room that the others leave.
            widest = max(range(len(sides)), key=lambda column: (sides[column] == "l", widths[column]))
            sides[widest] = f"p{{{max(LINE - sum(widths) + widths[widest] - 1.1, 10):.0f}em}}"
        elif sum(widths) > LINE:
            spread += r"\footnotesize\setlength{\tabcolsep}{4pt}"
        if len(body) <= _MOST_ROWS_UNBROKEN:  # a longtable needs a second run to find its widths
            opening = rf"\begin{{center}}{spread}\begin{{tabular}}{{{''.join(sides)}}}"
            rows_ruled = (r"\hline", header, r"\hline", *body, r"\hline")
            return "\n".join((opening, *rows_ruled, r"\end{tabular}\end{center}"))
        opening = rf"\begin{{longtable}}{{{''.join(sides)}}}"
        rules = (r"\hline", header, r"\hline \endhead", r"\hline \endfoot")
        return "\n".join(("{" + spread, opening, *rules, *body, r"\end{longtable}}"))


class _Markdown(Markup):
    def __init__(self, commented: bool) -> None:
        super().__init__()
        self.commented = commented

    def text(self, text: str) -> str:
        return markdown_text(text)

    def item(self, item: Item) -> Iterator[str]:
        return self.blocks(item.run_in())

    def directives(self, *directives: str) -> str:
        return "\n".join(f"<!-- symlife: {comment_text(line)} -->" for line in directives if self.commented)

    def heading(self, text: str, level: int) -> str:
        return f"{'#' * (level + (1 if self.commented else 2))} {text}"

    def bullets(self, items: list[str]) -> str:
        return "\n".join(f"- {item}" for item in items)

    def display(self, rows: list[str]) -> str:
        return "$$\n\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}\n$$"

    def grid(self, rows: list[list[str]], grid: Grid) -> str:
        rule = ["---:" if numeric else "---" for numeric in grid.numeric_columns()]
        # A bar inside a formula would end its cell.
        cells = [[re.sub(r"(?<!\\)\|", r"\\vert ", cell) for cell in row] for row in rows]
        return "\n".join(f"| {' | '.join(row)} |" for row in (cells[0], rule, *cells[1:]))
