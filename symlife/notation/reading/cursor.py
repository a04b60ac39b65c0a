"""A place in a list of tokens, and the errors that point at it."""

from __future__ import annotations

import difflib
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TypeVar

from symlife import allowance
from symlife.errors import Span, Unreadable
from symlife.notation import vocabulary
from symlife.notation.reading.tokens import Token
from symlife.notation.tree import Node, Words

T = TypeVar("T")

CLOSERS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}", r"\lfloor": r"\rfloor", r"\lceil": r"\rceil"}
_OPENS = frozenset(("(", "[", r"\{", "{", "cases", "matrix"))
_CLOSES = frozenset((")", "]", r"\}", "}", "end cases"))
_HINTS = {
    r"\pm": "write the two cases as two formulas",
    "±": "write the two cases as two formulas",
    **dict.fromkeys((r"\ll", r"\gg"), "write < or >"),
    r"\propto": "write the constant of proportionality as a letter",
    r"\raisebox": "say what the layout means, as in A^1_{x:\\overline{n}|}",
    "%": "a percentage follows a numeral directly, as in 5%",
    "'": "write a derivative as \\frac{d}{dt}",
    "to": "write a limit as \\lim_{t \\to \\infty}, and an implication as \\Rightarrow",
    ":": "a colon belongs in a subscript, as in A_{x:\\overline{n}|}",
}


class Cursor(ABC):
    """The reader is one object, written in layers: symbols, operators, expressions and statements."""

    def __init__(self, text: str, tokens: list[Token]) -> None:
        self.text = text
        end = len(text.rstrip())
        self.tokens = tokens + [Token("end", "", end, end + 1)] * 8
        self.at = 0
        self.token = self.tokens[0]
        self.depth = 0  # of brackets
        self.bar_closes = False  # whether a | here ends something, rather than opens an absolute value
        self.in_status = False
        self.in_exponent = False

    @abstractmethod
    def expression(self) -> Node: ...

    @abstractmethod
    def term(self) -> Node: ...

    @abstractmethod
    def factor(self) -> Node: ...

    @abstractmethod
    def starts_factor(self) -> bool: ...

    @abstractmethod
    def condition(self) -> Node: ...

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[self.at + ahead]

    def move(self, at: int) -> None:
        self.at, self.token = at, self.tokens[at]

    def advance(self) -> Token:
        token = self.token
        if token.kind != "end":
            self.at += 1
            self.token = self.tokens[self.at]
        return token

    def take(self, *kinds: str) -> Token | None:
        return self.advance() if self.token.kind in kinds else None

    def expect(self, kind: str, what: str = "") -> Token:
        if self.token.kind != kind:
            raise self.unexpected(what or kind)
        return self.advance()

    def since(self, start: int) -> Span:
        return start, max(start, self.tokens[self.at - 1].end)

    def source(self, span: Span) -> str:
        shown = " ".join(self.text[span[0] : span[1]].split())
        return shown if len(shown) <= 40 else shown[:37] + "..."

    def after(self, at: int) -> int:
        """The place after the bracket that closes the one at `at`."""
        depth = 0
        allowance.spend()
        while (kind := self.tokens[at].kind) != "end":
            depth += (kind in _OPENS) - (kind in _CLOSES)
            at += 1
            if depth <= 0:
                break
        return at

    def outer(self, at: int) -> Iterator[int]:
        """The places from `at` to the end of the enclosing bracket, without what stands in inner ones."""
        allowance.spend()
        while (kind := self.tokens[at].kind) != "end" and kind not in _CLOSES:
            yield at
            at = self.after(at) if kind in _OPENS else at + 1

    def encloses_relation(self, at: int) -> bool:
        return any(self.tokens[place].kind in ("relation", "in", "not in") for place in self.outer(at + 1))

    def verbatim(self, start: int) -> Words:
        """All from `start` to here as one name: a symbol of a kind that the tree has no parts for."""
        span = self.since(start)
        return Words(" ".join(self.text[span[0] : span[1]].split()), span=span)

    def skip_scripts(self) -> None:
        while self.token.kind in ("_", "^") and self.token.gap < vocabulary.THIN:
            self.move(self.after(self.at + 1))

    def bracketed(self, read: Callable[[], T], *, bar_closes: bool = False, status: bool = False) -> T:
        """What `read` finds between the bracket that stands here and its partner."""
        if self.token.kind not in CLOSERS:
            raise self.unexpected("a bracket")
        opening = self.advance()
        saved = self.bar_closes, self.in_status
        self.bar_closes, self.in_status = bar_closes, status
        self.depth += 1
        inside = read()
        self.depth -= 1
        self.bar_closes, self.in_status = saved
        if self.token.kind == "end" or (self.token.kind == "relation" and self.never_closed(opening)):
            raise self.error(f"this {opening.text} is never closed", (opening.start, opening.end))
        self.expect(CLOSERS[opening.kind])
        return inside

    def never_closed(self, opening: Token) -> bool:
        return self.tokens[self.after(self.tokens.index(opening)) - 1].kind not in _CLOSES

    def error(self, message: str, span: Span, hint: str = "") -> Unreadable:
        return Unreadable(message, text=self.text, span=span, hint=hint)

    def unexpected(self, wanted: str = "") -> Unreadable:
        token = self.token
        span = (token.start, max(token.end, token.start + 1))
        if token.kind == "bad":
            return self.error(token.text, span, token.note)
        if token.kind == "end":
            return self.error(f"the formula ends where {wanted or 'more'} should follow", span)
        if not token.kind.isprintable():
            return self.error(f"the character U+{ord(token.kind[0]):04X} cannot be read", span)
        found = token.text if token.kind in ("{", "}") else self.source(span)
        if token.kind in _CLOSES and not self.depth:
            return self.error(f"this {found} closes nothing", span)
        if token.kind in _HINTS:
            return self.error(f"{found} cannot be read here", span, _HINTS[token.kind])
        if token.kind == found and found[1:].isalpha() and found not in (r"\rfloor", r"\rceil"):
            return self.error(f"unknown command {found}", span, _command_hint(found))
        return self.error(f"expected {wanted}, but found {found}" if wanted else f"unexpected {found}", span)


def _command_hint(command: str) -> str:
    known = [*vocabulary.LETTERS, *vocabulary.SIGNS, *vocabulary.RELATIONS, *vocabulary.ACCENTS, r"\sqrt"]
    known += [r"\exp", r"\ln", r"\log", r"\left", r"\right"]
    if starts := [name for name in known if len(name) > 2 and command[:-1] == name]:
        return f"did you mean {starts[0]} {command[-1]}?"
    if close := difflib.get_close_matches(command, known, n=1, cutoff=0.8):
        return f"did you mean {close[0]}?"
    return "if it is a macro of your own, define it with \\newcommand or write it out"
