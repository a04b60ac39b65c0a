"""The marks that LaTeX and Markdown share: formulas, directives and paragraph breaks."""

from __future__ import annotations

import re
from collections.abc import Iterator

from symlife.documents.sources.macros import DIRECTIVE, DIRECTIVE_END
from symlife.documents.sources.pieces import Directive, Formula, Piece
from symlife.documents.sources.text import Text

MAX_FORMULA = 20_000  # characters; a formula that is not closed by then was never opened
_MAX_TEXT_IN_FORMULA = 1000

DISPLAYS = (
    r"(?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|dmath|IEEEeqnarray"
    r"|aligned)\*?"
)
OPENING = rf"(?P<math>\$\$?|\\\[|\\\(|\\ensuremath\s*\{{|\\begin\s*\{{(?P<display>{DISPLAYS})\}})"
COMMENT = rf"{DIRECTIVE}(?P<directive>[^{DIRECTIVE_END}]*){DIRECTIVE_END}"

_COMMENT = re.compile(COMMENT)
_INSIDE = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\ensuremath\s*\{|\\.|\$\$?|[{}]|\n[ \t]*\n", re.DOTALL)


def formula_at(text: Text, opening: re.Match[str]) -> tuple[Formula, int] | None:
    """The formula that `opening` starts, and where reading goes on; None if it is never closed."""
    mark = opening["math"]
    ending = {"$": "$", "$$": "$$", "\\[": "\\]", "\\(": "\\)"}.get(mark, "}")
    if opening["display"]:
        ending = f"\\end{{{opening['display']}}}"
    display = ending not in ("$", "\\)", "}")
    depth, unbalanced = 0, None
    for match in _INSIDE.finditer(text.string, opening.end(), opening.end() + MAX_FORMULA):
        token = match[0].replace(" ", "")
        if unbalanced and match.start() > unbalanced[1] + _MAX_TEXT_IN_FORMULA:
            break
        if token == mark.replace(" ", "") != ending and not (ending == "}" and depth < 3):
            break  # it opens again, so it was never closed
        if token == ending or (token, ending) == ("$$", "$"):
            end = match.start() + 1 if ending == "$" else match.end()
            found = Formula(text[opening.end() : match.start()], display), end
            if depth <= 0 or display:
                return found
            unbalanced = unbalanced or found  # a $ inside \text{...}, unless a brace was left open
        elif token.startswith("\n") and not display:
            break
        depth += (token in ("{", "\\ensuremath{")) - (token == "}")
    return unbalanced


def with_directives(formula: Formula) -> Iterator[Piece]:
    """The directives written inside a formula, and then the formula without them."""
    for match in _COMMENT.finditer(formula.text.string):
        yield Directive(formula.text.group(match, "directive").strip())
    yield Formula(formula.text.sub(_COMMENT, " "), formula.display)
