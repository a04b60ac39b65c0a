"""How a macro takes its arguments, and the macros of the `actuarialsymbol` and `physics` packages."""

from __future__ import annotations

import re

from symlife.errors import Unreadable
from symlife.notation.reading.macros import DERIVATIVES, PREMIUMS, SYMBOLS, VARYING
from symlife.notation.reading.tokens import Token, spelled
from symlife.notation.size_limits import MAX_NESTING
from symlife.notation.vocabulary import THIN

Tokens = list[Token]

_QUANTITIES = (r"\qty", r"\quantity", r"\eval", r"\evaluated")
_DIFFERENTIALS = (r"\dd", r"\differential")
OF_PACKAGES = frozenset((*DERIVATIVES, *_DIFFERENTIALS, *_QUANTITIES, *SYMBOLS, *VARYING, *PREMIUMS))


class PendingTokens:
    """The tokens that are still to be read, with the next one last."""

    def __init__(self, tokens: Tokens) -> None:
        self.pending = tokens[::-1]
        self.closer = Token("}", "}", 0, 0)  # the last token of the argument that was taken last

    def take(self, kind: str) -> bool:
        found = bool(self.pending) and self.pending[-1].kind == kind
        if found:
            self.pending.pop()
        return found

    def closed(self, opening: Token, opener: str, closer: str) -> Tokens:
        """The tokens up to the closer of `opening`, which is left in `self.closer`."""
        depth = 1
        for index in range(len(self.pending) - 1, -1, -1):
            kind = self.pending[index].kind
            depth += (kind == opener) - (kind == closer)
            if depth > MAX_NESTING:
                raise too_deep(self.pending[index])
            if not depth:
                self.closer, inside = self.pending[index], self.pending[:index:-1]
                del self.pending[index:]
                return inside
        self.pending.clear()
        raise Unreadable(f"this {opener} is never closed", span=(opening.start, opening.end))

    def argument(self, command: Token) -> Tokens:
        if not self.pending or self.pending[-1].kind in ("}", "relation", "&", "_", "^"):
            raise Unreadable(f"{command.text} lacks an argument", span=(command.start, command.end))
        self.closer = first = self.pending.pop()
        if first.kind == "{":
            return self.closed(first, "{", "}")
        if (
            command.kind in (r"\frac", r"\binom", r"\overset")
            and len(first.text) > 1
            and first.text.isdigit()
        ):
            self.pending.append(Token("number", first.text[1:], first.start + 1, first.end))  # \frac12
            return [Token("number", first.text[0], first.start, first.start + 1)]
        return [first]

    def optional(self) -> Tokens:
        return self.in_brackets("[", "]")

    def tight_optional(self) -> Tokens:
        return self.optional() if self.pending and not self.pending[-1].gap else []

    def in_brackets(self, opener: str, closer: str) -> Tokens:
        if self.pending and self.pending[-1].kind == opener:
            return self.closed(self.pending.pop(), opener, closer)
        return []

    def is_next(self, *letters: str) -> bool:
        """Whether the next argument is one of these letters."""
        texts = [token.text for token in self.pending[:-4:-1]]
        return any(texts[:1] == [letter] or texts == ["{", letter, "}"] for letter in letters)

    def fill(self, macro: Token, template: str, arguments: list[Tokens]) -> None:
        """Put the template back on the input, with the arguments in the places of #1, #2 and so on."""
        end = max([macro.end, self.closer.end if any(arguments) else 0])
        filled: Tokens = []
        for index, piece in enumerate(re.split(r"#(\d)", template)):
            filled += arguments[int(piece) - 1] if index % 2 else spelled(piece, macro.start, end)
        self.pending += filled[::-1]
        self.widen(macro.gap)

    def widen(self, gap: int) -> None:
        if self.pending:
            following = self.pending[-1]
            following.gap = (
                following.gap + gap if min(following.gap, gap) >= THIN else max(following.gap, gap)
            )


class PackageMacros(PendingTokens):
    def package_macro(self, token: Token) -> None:
        kind = token.kind
        if kind in DERIVATIVES:
            self.derivative(token)
        elif kind in _DIFFERENTIALS:
            self.fill(token, "d^{#1}", [self.tight_optional()])
        elif kind in _QUANTITIES:
            self.quantity(token)
        elif kind in SYMBOLS:
            self.actuarial_symbol(token)
        elif kind in VARYING:
            trend, letter = VARYING[kind]
            self.fill(token, f"({trend} {self.starred_accent()}{letter})", [])
        elif kind in PREMIUMS:
            accent, left, moment = self.starred_accent(), self.optional(), self.optional()
            benefit = self.argument(token)
            parts = [left, moment, benefit, self.tight_optional()]
            self.fill(token, f"{{}}_{{#1}}^{{#2}}{accent}{PREMIUMS[kind]}^{{#4}}(#3)", parts)

    def starred_accent(self) -> str:
        """One star is a bar, and two (which were scanned as a power sign) are the double dot."""
        if self.pending and self.pending[-1].text == "**":
            self.pending.pop()
            return r"\ddot "
        return r"\bar " if self.take("star") else ""

    def actuarial_symbol(self, macro: Token) -> None:
        accent = self.starred_accent()
        left, moment = self.optional(), self.optional()
        premium = [] if SYMBOLS[macro.kind] else self.optional()
        letter = spelled(SYMBOLS[macro.kind], macro.start, macro.end) or self.argument(macro)
        parts = [left, moment, letter, self.argument(macro), self.tight_optional(), premium]
        self.fill(macro, "{}_{#1}^{#2}" + ("#6^{#5}(#3_{#4})" if premium else accent + "#3_{#4}^{#5}"), parts)

    def derivative(self, macro: Token) -> None:
        """As the physics package has them: \\dv[n]{f}{x}, \\dv{x}, \\dv{x}(f) and \\pdv{f}{x}{y}."""
        self.take("star")
        order, first = self.optional(), self.argument(macro)
        second = self.argument(macro) if self.group_follows() else []
        is_mixed = second and "p" in macro.kind and self.group_follows()
        if (is_mixed and order) or (second and self.pending and self.pending[-1].kind == "("):
            what = "order" if is_mixed else "bracket after it"
            message, hint = f"{macro.text} does not print the {what}", "write the derivative with \\frac"
            raise Unreadable(message, span=(macro.start, self.closer.end), hint=hint)
        if is_mixed:
            self.fill(macro, r"(\frac{d}{d#2}\frac{d#1}{d#3})", [first, second, self.argument(macro)])
        elif second:
            self.fill(macro, r"\frac{d^{#3}\,#1}{d#2^{#3}}", [first, second, order])
        elif inside := self.in_brackets("(", ")"):
            self.fill(macro, r"\frac{d^{#3}\,(#1)}{d#2^{#3}}", [inside, first, order])
        else:
            self.fill(macro, r"\frac{d^{#2}}{d#1^{#2}}", [first, order])

    def group_follows(self) -> bool:
        return len(self.pending) > 1 and self.pending[-1].kind == "{" and self.pending[-2].kind != "}"

    def quantity(self, macro: Token) -> None:
        """\\qty only sizes the brackets that follow, and \\eval{F}_a^b is [F] from a to b."""
        self.take("star")
        if self.pending and self.pending[-1].kind == "{":
            inside = self.argument(macro)
            if macro.kind.startswith(r"\q") and self.pending and self.pending[-1].kind == "{":
                raise Unreadable("a quantity with a unit is not read", span=(macro.start, self.closer.end))
            self.fill(macro, "(#1)", [inside])
        elif macro.kind.startswith(r"\eval") and self.pending and self.pending[-1].kind in ("(", "["):
            opening = self.pending.pop()
            self.fill(macro, "(#1)", [self.closed(opening, "", "|")])
        elif macro.kind.startswith(r"\eval"):
            self.fill(macro, "|", [])
        else:
            self.widen(macro.gap)


def too_deep(token: Token) -> Unreadable:
    return Unreadable(
        "the formula is nested too deeply",
        span=(token.start, token.end),
        hint=f"give a name to a part of it: {MAX_NESTING} levels are the most that is read",
    )
