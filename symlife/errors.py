"""The errors that users see."""

from __future__ import annotations

import os

Span = tuple[int, int]


class SymlifeError(Exception):
    """Bad input. `span` is the offending range of characters in `text`, where there is one."""

    def __init__(self, message: str, *, text: str = "", span: Span | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.text = text
        self.span = span
        self.hint = hint

    def __str__(self) -> str:
        lines = [self.message]
        if self.text and self.span:
            lines += ["   " + line for line in excerpt(self.text, self.span)]
        if self.hint:
            lines.append(f"   help: {self.hint}")
        return "\n".join(printable(line) for line in lines)


class Unreadable(SymlifeError):
    """Text that is not a formula."""


class Meaningless(SymlifeError):
    """A formula that was read, with a symbol that the theory does not define."""


class Inconsistent(SymlifeError):
    """Givens that no survival model satisfies. `givens` holds the text of those that clash."""

    def __init__(self, message: str, givens: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.givens = givens


def faults() -> tuple[type[Exception], ...]:
    """What to catch so that a bug of ours costs one step, and not the whole run. Nothing, when debugging."""
    return () if os.environ.get("SYMLIFE_DEBUG") else (Exception,)


def fault_text(error: Exception) -> str:
    return f"a fault in symlife, {printable(repr(error))[:200]}; set SYMLIFE_DEBUG=1 to see where"


def printable(text: str) -> str:
    """Users' text with control characters replaced, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else " " if c.isspace() else "\ufffd" for c in text)


def excerpt(text: str, span: Span, width: int = 100) -> tuple[str, str]:
    """The line of `text` in which `span` starts, cut to `width`, and the carets to go under it."""
    start = min(span[0], len(text))
    first = text.rfind("\n", 0, start) + 1
    last = text.find("\n", start)
    line, column = text[first : last if last >= 0 else None], start - first
    skipped = max(0, column - width // 2) if len(line) > width else 0
    opening = "..." if skipped else ""
    shown = opening + line[skipped : skipped + width] + ("..." if len(line) > skipped + width else "")
    column += len(opening) - skipped
    return shown, " " * column + "^" * max(1, min(span[1] - start, len(shown) - column))
