"""Finds the relation signs of a formula."""

from __future__ import annotations

from symlife.documents.sources.text import Text, outermost
from symlife.patterns import regex

SIGN = (
    r"[=<>≤≥≈≠≡]|:=|\\(?:leq?|geq?|leqslant|geqslant|lt|gt|neq?|approx|approxeq|simeq|cong|equiv|doteq"
    r"|coloneqq"
    r"|triangleq|sim|in|xlongequal)(?![A-Za-z])|\\(?:stackrel|overset|underset)\s*\{(?:[^{}]"
    r"|\{[^{}]*\})*\}\s*\{?\s*(?:=|\\approx)"
)
GAP = r"(?:\s|~|\\[,;:!\s]|\\q?quad(?![A-Za-z])|(?<![}\]])\{\s*\}(?!\s*[_^]))"
OPERATOR = r"[-+*/−×]|\\(?:times|cdot|div)(?![A-Za-z])"
RELATION = regex(SIGN)
_SIGN_OR_BRACKET = regex(
    rf"[=-]>|\\(?:left|right|[bB]igg?[lr]?)\s*[<>]|(?P<sign>[<>!=]=|\\not\s*=|{SIGN})"
    r"|(?P<script>(?:[_^]|\\(?:underset|overset|stackrel|tag|label|ref))\s*\{(?!\s*=))|(?P<group>\{)"
    r"|(?P<bracket>[(\[]|\\\{)|(?P<closing>[)\]}]|\\\})|&|\\(?:[A-Za-z]+|.)"
)
_APPLIED = regex(
    r"(?:(?<![\\A-Za-z])[A-Za-z]+|\\Pr|[}1\])=+*/-]|\\(?:cdot|times|c[au]p))(?:\s|\\[,!]|\\left|\\[bB]igg?l?)*\Z"
)
_REPEATED = regex(r"(?<==)(?:\s|&|\\\\)+=")
STARTS_WITH_RELATION = regex(rf"{GAP}*+(?:{SIGN})")
STARTS_WITH_OPERATOR = regex(rf"{GAP}*+(?:\\left\s*\.\s*)?(?:{OPERATOR})")
_ENDS_OPEN = regex(rf"(?:(?:{SIGN})\}}?|(?<!\^)(?:{OPERATOR})){GAP}*+$")


def has_relation(text: Text) -> bool:
    return next(outermost(RELATION, text.string, brackets=True), None) is not None


def sign_spans(formula: str) -> list[tuple[int, int]]:
    """Where the relation signs are, less those in scripts, in Pr[T > t] and in the conditions of cases."""
    spans: list[tuple[int, int]] = []
    opened: list[tuple[str, int | None]] = []  # each bracket, and the first sign that it hides when it closes
    in_condition = False
    for mark in _SIGN_OR_BRACKET.finditer(formula):
        kind, token = mark.lastgroup, mark[0]
        if kind == "sign":
            if not (in_condition or _REPEATED.match(formula, mark.end())):
                spans.append(mark.span())
        elif kind in ("script", "group", "bracket"):
            is_applied = kind == "bracket" and _APPLIED.search(
                formula, max(0, mark.start() - 30), mark.start()
            )
            opened.append(
                ("(" if kind == "bracket" else "{", len(spans) if kind == "script" or is_applied else None)
            )
        elif kind == "closing":
            while token == "}" and opened and opened[-1][0] != "{":
                opened.pop()
            if opened and (token == "}") == (opened[-1][0] == "{") and (first := opened.pop()[1]) is not None:
                del spans[first:]
        elif token == "&":
            in_condition = (
                formula.rfind("cases}", 0, mark.start()) > formula.rfind("\\end", 0, mark.start()) + 7
            )
        elif token in ("\\\\", "\\end"):
            in_condition = False
    return spans


def signs(formula: Text) -> list[Text]:
    return [formula[start:end] for start, end in sign_spans(formula.string)]


def is_open(text: Text) -> bool:
    """Whether the text ends on a sign or an operator."""
    return bool(_ENDS_OPEN.search(text.string[-80:]))
