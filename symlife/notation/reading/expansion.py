"""Macros and decoration, rewritten to a few plain forms.

Afterwards every argument stands in braces, and braces that only group for TeX are gone.
"""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise, takewhile

from symlife.errors import Unreadable
from symlife.notation.reading.macros import MARKS, TEMPLATES
from symlife.notation.reading.packages import OF_PACKAGES, PackageMacros, Tokens, too_deep
from symlife.notation.reading.tokens import Token, spelled
from symlife.notation.size_limits import MAX_NESTING
from symlife.notation.vocabulary import QUAD, THIN
from symlife.patterns import regex

_ARITY = {"_": 1, "^": 1, "accent": 1, r"\angle": 1, r"\rank": 2, r"\frac": 2, r"\binom": 2}
_INFIX = {r"\over": r"\frac", r"\choose": r"\binom", r"\atop": r"\rank"}
_DENIED = {"=": "!=", "<": ">=", ">": "<=", "<=": ">", ">=": "<"}
_CASES = ("cases", "dcases", "rcases")
_MATRICES = ("pmatrix", "bmatrix", "smallmatrix", "psmallmatrix", "bsmallmatrix")
_ROWS = regex("align|split|gather|equation|eqnarray|multline|displaymath|array|matrix|flalign")
_CANCELLED = (r"\cancel", r"\bcancel", r"\xcancel")
_EMPHASIS = (
    r"\boxed",
    r"\Aboxed",
    r"\fbox",
    r"\framebox",
    r"\bbox",
    r"\underbrace",
    r"\overbrace",
    *_CANCELLED,
)
_SIMPLE = frozenset(("letter", "number", "relation", "+", "-", "(", ")", "*", "/", "[", "]", ",", "word"))


_UNITS = {"mu": 1, "pt": 1.8, "px": 1.4, "mm": 5, "cm": 51, "in": 130, "em": 18, "ex": 8}
_LENGTH = regex(rf"(-?\d*\.?\d+)({'|'.join(_UNITS)})")
_ROW_SPACE = regex(rf"\[{_LENGTH.pattern}")


def expand(tokens: Tokens) -> Tokens:
    _pair_delimiters(tokens)
    expanded = _Expander(tokens, 0).run()
    for index, token in enumerate(expanded):
        if token.kind == "(" and token.gap > THIN and _is_a_last_remark(expanded[index + 1 : index + 4]):
            token.gap = QUAD
        elif token.kind == "letter" and token.text in ("Sigma", "Pi", "V", "e"):
            _reconsider(expanded, index)
    return expanded


def _is_a_last_remark(tokens: Tokens) -> bool:
    return [token.kind for token in tokens] == ["word", ")"]


def _pair_delimiters(tokens: Tokens) -> None:
    """\\left| opens an absolute value, and \\left. opens what a bar with bounds will evaluate."""
    unclosed = []
    for index, token in enumerate(tokens[:-1]):
        if token.kind == r"\left":
            unclosed.append(index)
        elif token.kind == r"\right" and unclosed:
            place = unclosed.pop()
            left, opening, closing = tokens[place], tokens[place + 1], tokens[index + 1]
            has_bounds = index + 2 < len(tokens) and tokens[index + 2].kind in ("_", "^")
            if opening.kind == closing.kind == "|":
                left.kind, left.text, opening.kind, closing.kind = "function", "abs", "(", ")"
            elif opening.kind == "." and closing.kind == "|" and has_bounds:
                opening.kind, token.kind = "(", ")"


def _reconsider(tokens: Tokens, index: int) -> None:
    """Letters that only the next tokens explain: the Σ of a sum, the V of 𝕍ar, and e°."""
    token, texts = tokens[index], [following.text for following in tokens[index + 1 : index + 5]]
    if token.text in ("Sigma", "Pi") and texts[:1] == ["_"] and texts[3:] == ["="]:
        token.kind = "sum" if token.text == "Sigma" else "product"
    elif token.text == "V" and (texts[:1] == ["ar"] or texts[:3] in (["a", "r", "("], ["a", "r", "["])):
        end = index + (2 if texts[0] == "ar" else 3)
        tokens[index:end] = [replace(token, kind="function", text="Var", end=tokens[end - 1].end)]
    elif token.text == "e" and texts[:1] == ["°"]:
        tokens[index + 1 : index + 2] = spelled("^{o}", token.end, tokens[index + 1].end)


class _Expander(PackageMacros):
    def __init__(self, tokens: Tokens, depth: int, in_script: bool = False) -> None:
        if depth > MAX_NESTING and tokens:
            raise too_deep(tokens[0])
        super().__init__(tokens)
        self.depth = depth
        self.in_script = in_script
        self.done: Tokens = []
        self.environments: list[bool] = []  # whether each one that is open has rows of its own

    def run(self) -> Tokens:
        pending, done = self.pending, self.done
        while pending:
            token = pending.pop()
            if token.kind in _SIMPLE:
                done.append(token)
                continue
            try:
                self.rewrite(token)
            except Unreadable as error:
                if error.message == too_deep(token).message:
                    raise
                done.append(Token("bad", error.message, *(error.span or (0, 0)), note=error.hint))
        return _infix_fraction(done)

    def rewrite(self, token: Token) -> None:
        kind = token.kind
        if kind in _ARITY:
            self.with_arguments(token)
        elif kind == "{":
            self.group(token, self.closed(token, "{", "}"))
        elif kind in (r"\mathcal", r"\mathscr") and self.is_next("L", "D"):
            self.fill(token, r"\script{#1}", [self.argument(token)])
        elif kind in TEMPLATES:
            count, template = TEMPLATES[kind]
            if count:  # as in \tag*{1} and \color[rgb]{0,0,1}
                self.take("star")
                self.optional()
            self.fill(token, template, [self.argument(token) for _ in range(count)])
        elif kind in OF_PACKAGES:
            self.package_macro(token)
        elif kind in (r"\left", r"\right"):
            self.widen(token.gap)
            if not self.take(".") and self.pending:
                self.pending[-1].start = token.start
        elif kind in (r"\overset", r"\stackrel", r"\accentset", r"\underset"):
            self.stacked(token)
        elif kind in _EMPHASIS:
            self.emphasis(token)
        elif kind in (r"\begin", r"\end"):
            self.environment(token)
        elif kind in ("&", "\\\\"):
            self.alignment(token)
        elif kind == r"\sqrt":
            index = self.optional()
            inside = self.in_brackets("(", ")") or self.argument(token)  # whoever types \sqrt(9) means √9
            self.fill(token, "root{#1, #2}" if index else "sqrt{#1}", [inside, index])
        elif kind == r"\enclose":
            shape = _name(self.argument(token))
            self.fill(token, r"\angle" if shape in ("actuarial", "topright", "top,right") else r"\boxed", [])
        elif kind in (r"\hspace", r"\kern", r"\mkern", r"\hskip", r"\mspace"):
            self.space(token)
        elif kind == r"\not" and self.pending and self.pending[-1].text in _DENIED:
            self.pending[-1].text = _DENIED[self.pending[-1].text]
        else:
            self.done.append(token)

    def with_arguments(self, command: Token) -> None:
        arguments = [token for _ in range(_ARITY[command.kind]) for token in self.expanded_argument(command)]
        if command.kind in ("_", "^") and len(arguments) == 2:
            self.widen(command.gap)  # the empty script of {}_{}p_x
        else:
            self.done += [command, *arguments]

    def expanded_argument(self, command: Token) -> Tokens:
        is_script = command.kind in ("_", "^")
        first = self.pending[-1] if self.pending else command
        if not self.pending:
            inside = self.argument(command)
        elif is_script and first.kind == "(":
            inside = self.closed(self.pending.pop(), "(", ")")
            inside = [first, *inside, self.closer] if command.kind == "^" else inside
        elif is_script and first.kind == "[":
            inside = [first, *self.optional(), self.closer]
        elif command.kind == "^" and first.kind == "-" and len(self.pending) > 1:
            inside = self.signed_exponent()
        elif first.kind in _ARITY or first.kind in TEMPLATES or first.kind in (r"\sqrt", r"\enclose"):
            inside = self.command_with_arguments()
        else:
            inside = self.argument(command)
            if command.kind == "^" and first.kind == "number" and "." in first.text:
                self.refuse_tight_factor(first)
        end = self.closer.end
        if len(inside) != 1 or inside[0].kind not in _SIMPLE:
            inside = _Expander(inside, self.depth + 1, is_script or self.in_script).run()
        return [Token("{", "{", first.start, first.start), *inside, Token("}", "}", end - 1, end)]

    def signed_exponent(self) -> Tokens:
        sign, self.closer = self.pending.pop(), self.pending.pop()
        inside = [sign, first := self.closer]
        if first.kind in ("(", "{"):
            inside += [*self.closed(first, first.kind, ")" if first.kind == "(" else "}"), self.closer]
        self.refuse_tight_factor(sign)
        return inside

    def refuse_tight_factor(self, first: Token) -> None:
        if self.pending and not self.pending[-1].gap and self.pending[-1].kind in ("letter", "_"):
            raise Unreadable(
                "it is not clear where this exponent ends",
                span=(first.start, self.pending[-1].end),
                hint="put the exponent in brackets, as in e^(-0.02*t)",
            )

    def command_with_arguments(self) -> Tokens:
        """The argument of x^\\frac12 or of x_\\mathrm{max}, which TeX accepts without braces."""
        self.closer = command = self.pending.pop()
        taken = [command]
        count = TEMPLATES.get(command.kind, (2 if command.kind == r"\enclose" else 1,))[0]
        for _ in range(_ARITY.get(command.kind, count)):
            taken += _braced(self.argument(command), command.start, self.closer.end)
        return taken

    def group(self, opening: Token, inside: Tokens, brackets_a_sum: bool = False) -> None:
        closer = self.closer
        inside = _Expander(inside, self.depth + 1, self.in_script).run()
        if not inside:
            is_script = bool(self.pending) and self.pending[-1].kind in ("_", "^")
            self.widen(opening.gap + closer.gap)
            self.widen(THIN * is_script)
            return
        before = self.done[-1].kind if self.done else ""
        after = self.pending[-1].kind if self.pending else ""
        outer = _outer_kinds(inside)
        if "for" in outer and not outer.isdisjoint((";", "otherwise")) and _starts_with_value(inside):
            rows = [replace(token, kind="\\\\") if token.kind == ";" else token for token in inside]
            self.done += [replace(opening, kind="cases"), *rows, replace(closer, kind="end cases")]
            return
        is_sum = not outer.isdisjoint("+-") and "relation" not in outer
        is_operand = before == "function" or (before == "/" and len(inside) > 1)
        is_base = (
            after == "^" and "^" in outer and inside[0].kind not in ("^", "_") and not self.mark_follows()
        )
        if is_operand or is_base or (is_sum and (brackets_a_sum or after in ("/", "^"))):
            self.done += [opening, *inside, closer]
            return
        first = inside[0]
        first.gap = max(first.gap, opening.gap, THIN * (first.kind in ("_", "^")))
        if "relation" not in outer:  # so that a span takes in the whole of \mathrm{E}
            first.start, inside[-1].end = min(first.start, opening.start), max(inside[-1].end, closer.end)
        self.done += inside
        self.widen(closer.gap)

    def mark_follows(self) -> bool:
        """Whether the scripts that come next go on with one symbol, as in {i^*}^{(m)} and {A^{(m)}}^1_x."""
        following = self.pending[-6:-1]
        return any(token.kind == "(" for token in following[-3:]) or any(t.kind == "_" for t in following)

    def stacked(self, macro: Token) -> None:
        over = self.argument(macro)
        is_relation = bool(self.pending) and self.pending[-1].kind == "relation"
        base = [self.pending.pop()] if is_relation else self.argument(macro)
        span = (macro.start, self.closer.end)
        said = _name(_Expander(over, self.depth + 1).run())
        base = _Expander(base, self.depth + 1, in_script=True).run()
        kind = base[0].kind if base else ""
        if len(base) == 1 and kind in ("relation", "arrow"):
            is_definition = base[0].text == "=" and said.lower() in ("def", "delta")
            sign, note = (":=", "") if is_definition else (base[0].text, said)
            end = max(span[1], base[0].end)
            self.done.append(
                replace(base[0], text=sign, start=macro.start, end=end, gap=macro.gap, note=note)
            )
        elif kind in ("sum", "product", "integral", "limit"):
            self.fill(macro, "#1_{#2}" if macro.kind == r"\underset" else "#1^{#2}", [base, over])
        elif macro.kind == r"\underset" and any(token.kind == "word" for token in over):
            self.fill(macro, r"\boxed{#1}", [base])  # a remark
        elif macro.kind == r"\underset":
            raise Unreadable("a mark under a symbol is not read", span=span)
        else:
            accent = MARKS.get(re.sub("[ _]", "", said))
            self.fill(macro, accent + "{#2}" if accent else r"\rank{#1}{#2}", [over, base])

    def emphasis(self, macro: Token) -> None:
        self.optional()
        inside = self.argument(macro)
        closer = self.closer
        if macro.kind in _CANCELLED and self.pending and self.pending[-1].kind in ("_", "^", "number"):
            hint = "leave out what was cancelled"
            raise Unreadable(
                "what follows this could take its place", span=(macro.start, closer.end), hint=hint
            )
        if macro.kind.endswith("brace") and self.take("_" if macro.kind == r"\underbrace" else "^"):
            self.expanded_argument(replace(macro, kind="_"))  # the label under or over the brace
        self.closer = Token("}", "}", closer.start, closer.end)
        self.group(Token("{", "{", macro.start, macro.end, macro.gap), inside, brackets_a_sum=True)

    def environment(self, token: Token) -> None:
        name = _name(self.argument(token))
        end = self.closer.end
        if token.kind == r"\end":
            if self.environments and self.environments.pop():
                self.done.append(Token("end cases", r"\end", token.start, end))
            return
        is_bracketed = (
            name in ("array", "matrix") and bool(self.done) and self.done[-1].kind in ("(", "[", "|")
        )
        is_matrix = name in _MATRICES or (is_bracketed and (self.done[-1].kind != "|" or name == "matrix"))
        if not is_matrix and (is_bracketed or (name.rstrip("*") not in _CASES and not _ROWS.match(name))):
            what = "a determinant" if is_bracketed or "matrix" in name else f"the environment {name}"
            raise Unreadable(f"{what} is not read", span=(token.start, end))
        if name.startswith(("array", "alignat", "alignedat")):
            self.argument(token)
        if is_matrix:
            self.environments.append(True)
            self.done.append(Token("matrix", r"\begin", token.start, end, token.gap))
            return
        after_brace = bool(self.done) and self.done[-1].kind == r"\{"
        self.environments.append(after_brace or name.rstrip("*") in _CASES)
        if self.environments[-1]:
            start = self.done.pop().start if after_brace and name not in _CASES else token.start
            self.done.append(Token("cases", r"\begin", start, end, token.gap))

    def alignment(self, token: Token) -> None:
        if token.kind != "&" and _ROW_SPACE.match(_name(self.pending[:-7:-1])):
            self.optional()
        if self.environments and self.environments[-1]:
            self.done.append(token)
        elif self.in_script and token.kind != "&":
            is_rank = [done.kind for done in self.done] == ["number"]
            self.done.append(Token(r"\atop" if is_rank else ",", ",", token.start, token.end))
        elif token.kind != "&" and self.row_has_its_own_left_side():
            self.done.append(Token(",", ",", token.start, token.end))
            self.widen(QUAD)
        else:
            self.widen(max(token.gap, 0 if token.kind == "&" and not self.take("&") else QUAD))

    def row_has_its_own_left_side(self) -> bool:
        """A row such as `-b &= c` starts an equation, where `&- b = c` goes on with the last side."""
        kinds = [
            token.kind for token in takewhile(lambda token: token.kind != "\\\\", reversed(self.pending))
        ]
        is_aligned = ("&", "relation") in pairwise(kinds) and any(one.kind == "relation" for one in self.done)
        return kinds[:1] in (["+"], ["-"]) and is_aligned and "relation" not in kinds[: kinds.index("&")]

    def space(self, macro: Token) -> None:
        self.take("star")
        if macro.kind.endswith("space"):
            length = _name(self.argument(macro))
        else:
            length = ""
            while self.pending and len(length) < 12 and not _LENGTH.fullmatch(length):
                length += self.pending.pop().text
        match = _LENGTH.fullmatch(length)
        if not match:
            raise Unreadable(f"{macro.text} needs a length", span=(macro.start, macro.end))
        self.widen(macro.gap)
        self.widen(round(max(0.0, min(float(match[1]) * _UNITS[match[2]], QUAD))))


def _name(tokens: Tokens) -> str:
    """The text of an argument that is no mathematics."""
    kept = [token for token in tokens if token.kind not in ("{", "}") and token.kind not in TEMPLATES]
    return "".join(" " * bool(token.gap and index) + token.text for index, token in enumerate(kept))


def _starts_with_value(tokens: Tokens) -> bool:
    """Whether these are cases in a line: {0.01 if x < 60; 0.02 otherwise}."""
    kinds = [token.kind for token in tokens]
    return kinds[0] not in (";", "for") and "relation" not in _outer_kinds(tokens[: kinds.index("for")])


def _braced(tokens: Tokens, start: int, end: int) -> Tokens:
    return [Token("{", "{", start, start), *tokens, Token("}", "}", end, end)]


def _outer_kinds(tokens: Tokens) -> set[str]:
    """The kinds of token that stand outside all brackets, but for a leading sign."""
    kinds, depth = set(), 0
    for index, token in enumerate(tokens):
        depth += (token.kind in ("{", "(", "[", r"\{")) - (token.kind in ("}", ")", "]", r"\}"))
        if not depth and (index or token.kind not in ("+", "-")):
            kinds.add(token.kind)
    return kinds


def _infix_fraction(tokens: Tokens) -> Tokens:
    """a \\over b, n \\choose k, and 1 \\atop x."""
    for index, token in enumerate(tokens):
        if token.kind in _INFIX:
            start, end = tokens[0].start, tokens[-1].end
            command = Token(_INFIX[token.kind], token.text, start, start)
            return [
                command,
                *_braced(tokens[:index], start, token.start),
                *_braced(tokens[index + 1 :], token.end, end),
            ]
    return tokens
