"""The marks that LaTeX and Markdown share: formulas, directives and struck-out text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from symlife.documents.sources.cells import array_in
from symlife.documents.sources.labels import labels_in
from symlife.documents.sources.macros import DIRECTIVE, DIRECTIVE_END
from symlife.documents.sources.pieces import CODE, Directive, Formula, Piece
from symlife.documents.sources.text import Text
from symlife.patterns import regex

MAX_FORMULA = 20_000  # characters; a formula that is not closed by then was never opened
_MAX_TEXT_IN_FORMULA = 1000

DISPLAYS = (
    r"(?:equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|math|dmath|IEEEeqnarray"
    r"|aligned|gathered|split)\*?"
)
OPENING = rf"(?P<math>\$\$?|\\\[|\\\(|\\ensuremath\s*\{{|\\begin\s*\{{(?P<display>{DISPLAYS})\}})"
COMMENT = rf"{DIRECTIVE}(?P<directive>[^{DIRECTIVE_END}]*){DIRECTIVE_END}"

_COMMENT = regex(COMMENT)
_INSIDE = regex(r"\\(?:begin|end)\s*\{[^{}]*\}|\\ensuremath\s*\{|\\.|\$\$?|[{}]|\n[ \t]*\n", re.DOTALL)
_GROUP = regex(r"\{[^{}]*\}")
_PROSE = regex(
    r"(?<![\\\w])[^\W\d_]{2,}(?:[,.:;]? +[^\W\d_]{2,}){2}|(?<!\\)\$|^\s*(?:#+ |```|\\(?:sub)*section)"
    r"|^[^\W\d_]{3,}(?: [^\W\d_]+)*[.,:]? *\n\s*\Z",
    re.MULTILINE,
)
_CODE = regex(rf"{CODE}|\\(?:Sexpr|rinline|pyc?|sage)\s*\{{|\{{\{{<")


def holds_prose(string: str) -> bool:
    """Whether what follows a `$$` is running text, so that the `$$` was never closed."""
    for _ in range(3):
        string = _GROUP.sub("0", string)
    return bool(_PROSE.search(string))


def formula_at(text: Text, opening: re.Match[str]) -> tuple[Formula, int] | None:
    """The formula that `opening` starts, and where reading goes on; None if it is never closed."""
    mark = opening["math"]
    ending = {"$": "$", "$$": "$$", "\\[": "\\]", "\\(": "\\)"}.get(mark, "}")
    if opening["display"]:
        ending = f"\\end{{{opening['display']}}}"
    display, mark = ending not in ("$", "\\)", "}"), mark.replace(" ", "")
    depth, unbalanced, is_broken = 0, None, False
    for match in _INSIDE.finditer(text.string, opening.end(), opening.end() + MAX_FORMULA):
        token = match[0].replace(" ", "")
        if unbalanced and match.start() > unbalanced[1] + _MAX_TEXT_IN_FORMULA:
            break
        if token == mark != ending and not (ending == "}" and depth < 3):
            break  # it opens again, so it was never closed
        if token == ending or (token, ending) == ("$$", "$"):
            inside = text[opening.end() : match.start()]
            if is_broken and ending == "$$" and holds_prose(inside.string):
                break
            end = match.start() + 1 if ending == "$" else match.end()
            found = Formula(inside, display, text.origin(opening.start())), end
            if depth <= 0 or display:
                return found
            unbalanced = unbalanced or found  # a $ inside \text{...}, unless a brace was left open
        elif token.startswith("\n"):
            if not display:
                break
            is_broken = True
        depth += (token in ("{", "\\ensuremath{")) - (token == "}")
    return unbalanced


def unpacked(formula: Formula) -> Iterator[Piece]:
    """The directives and the table that are written inside a formula, and then the formula."""
    text = formula.text
    for match in _COMMENT.finditer(text.string):
        yield Directive(text.group(match, "directive").strip())
    text = text.sub(_COMMENT, " ")
    unread = "it holds inline code" if _CODE.search(text.string) else ""
    if not unread and (grid := array_in(text)):
        yield grid
    yield Formula(text, formula.display, formula.opening, unread, (*formula.labels, *labels_in(text)))


def set_aside(pieces: Iterable[Piece], reason: str) -> Iterator[Formula]:
    """The formulas of text that the author does not put forward."""
    return (replace(piece, unread=reason) for piece in pieces if isinstance(piece, Formula))
