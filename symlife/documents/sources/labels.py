"""The names and numbers of equations, and the citations of them."""

from __future__ import annotations

import re

from symlife.documents.sources.text import Text, join
from symlife.patterns import regex

NUMBER = r"\d{1,2}(?:\.\d{1,3}){0,2}[a-z]?|[ivx]{1,4}|\*{1,3}|\\star|\\ast|\\dagger"
_WIDE = r"\\q?quad|\\hfill|\\l?eqno|\\hspace\*?\{[^{}]*\}|&|(?:\\[ ;]\s?|~){3}|\\[cl]?dots|\.{3}|-{2}"
# A number that the author set by hand at the end of a row. After a minus or a row of dots, only (3) will do.
WRITTEN_NUMBER = regex(
    rf"(?:{_WIDE})(?:{_WIDE}|\\[,;: ]|[\s~.-]){{0,60}}+(?:\\(?:text\w*|mbox)\s*\{{\s*)?"
    rf"\((?!0\.)(?P<name>{NUMBER})\)(?:\s*\}})?(?=[\s.,]*(?:\Z|\\\\|\\end\b))"
)
_LABEL = regex(
    r"\\label\s*\{([^{}]*)\}|\\tag\*?\s*\{\s*\(?([^{}()]*?)\)?\s*\}|\\tag\s*(\d)|\(\\?#(eq:[\w:-]*)\)"
)
_CITATION = regex(
    r"\\(?:eqref|[cCv]?ref|autoref)\*?\s*\{([^{}]*)\}|\\@ref\(([^()\s]*)\)|(?<![\w\\])@(eq-[\w-]*\w)"
    r"|\{(?:eq|math:numref)\}`([^`\n]*)`"
)


def labels_in(formula: Text) -> list[Text]:
    r"""The name in each `\label` or `\tag`, and each number such as (3) at the end of a row."""
    matches = [*_LABEL.finditer(formula.string)]
    if "(" in formula.string:
        matches += WRITTEN_NUMBER.finditer(formula.string)
    return [formula.group(match, match.lastindex or 0).strip() for match in matches]


def with_plain_citations(text: Text) -> Text:
    r"""The text with every way of citing an equation written as `\ref{name}`."""

    def plain(match: re.Match[str]) -> Text:
        names = match[match.lastindex or 0].split(",")
        return join([text.inserted(rf"\ref{{{name.strip()}}}", match.start()) for name in names])

    return text.sub(_CITATION, plain) if re.search(r"ref|@eq|\{eq\}", text.string) else text
