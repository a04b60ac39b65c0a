"""Expands an author's macros and includes, and drops comments and verbatim text."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from symlife.documents.sources.text import Text, after_space, argument, join, option
from symlife.patterns import regex
from symlife.records import record

MAX_DEPTH = 60  # of macros within macros, and files within files
# The work of expanding is counted in the characters that it adds, and so many for each macro used.
_WORK_OF_A_USE = 10
_MOST_WORK = 40_000  # for one macro as the author wrote it
_SPARE_WORK = 100_000  # for a whole document, which also has _WORK_PER_CHARACTER
_WORK_PER_CHARACTER = 30
_LITTLE_WORK = 300  # what a macro may still take when the document's share is spent

# Marks left in the expanded text. A source cannot hold them, since control characters are removed on reading.
DIRECTIVE, DIRECTIVE_END, FILE, FILE_END = "\x01", "\x02", "\x03", "\x04"

# We know what these mean, which is more than an author's imitation of their layout would tell us.
_BUILT_IN = regex(
    r"angl[nrk]?|lcroof|actuarialangle|actsymb|prescript|[dt]?frac|left|right|begin|end|item|text|sqrt|sum"
    r"|int"
    r"|(sub)*(section|paragraph)|chapter|part|bar|overline|ddot|mathring"
)
_VERBATIM = regex(
    r"\s*\{(verbatim\*?|Verbatim|lstlisting|minted|comment|alltt|tikzpicture|picture|filecontents\*?"
    r"|Sinput|Soutput|Scode|Shaded|Highlighting|algorithmic|pycode)\}"
)
_ENVIRONMENT = regex(r"\s*\{([^{}]*)\}")
_WITH_COMMENTS = regex(r"\\([A-Za-z@]+)|\\.|%[^\n]*\n?|^<<[^\n]*>>=", re.DOTALL | re.MULTILINE)
_WITHOUT_COMMENTS = regex(r"\\([A-Za-z@]+)|\\.", re.DOTALL)
_DIRECTIVE = regex(r"%+\s*symlife:(.*)")
_PARAMETER = regex(r"\\.|#(#|[1-9])")
_CONDITIONAL = regex(r"\\(if(?!f\b|thenelse)[a-zA-Z@]*|else|fi)(?![A-Za-z])")
_DEF = regex(r"\s*\\([A-Za-z@]+)([^{}\n]{0,80})(?=\{)")
_LET = regex(r"\s*\\([A-Za-z@]+)\s*=?\s*(\\[A-Za-z@]+)")
_COMMENT = regex(r"(?<!\\)%[^\n]*\n?")
_RULE_OVER = regex(r"\\(?:hrule|hline|cline)(?![A-Za-z])|\\overline(?=.*\\vrule)", re.DOTALL)
_RULE_BESIDE = regex(r"\\vrule(?![A-Za-z])|\|")
DEFINITION = regex(r"\\(?:(?:re)?newcommand|providecommand|def|DeclareMathOperator)(?![A-Za-z])")


@record
class Macro:
    body: str
    defaults: tuple[str | None, ...] = ()  # for each parameter; None where it must be passed

    @staticmethod
    def from_body(body: str) -> Macro:
        return Macro(body, (None,) * max(map(int, re.findall(r"#([1-9])", body)), default=0))


@dataclass
class _Frame:
    text: Text
    depth: int
    macro: str = ""  # the macro that this text came from
    file: bool = False
    index: int = 0


class Expander:
    """`fixed` macros outrank the document's own. `load(command, name)` gives a file's text."""

    def __init__(
        self,
        fixed: dict[str, Macro],
        load: Callable[[str, Text], Text | None],
        warn: Callable[[str, int], None],
    ) -> None:
        self.macros = dict(fixed)
        self._fixed, self._load, self._warn = fixed, load, warn
        self._frames: list[_Frame] = []
        self._output: list[Text] = []
        self._spare = _SPARE_WORK
        self._work = 0  # of the outermost macro that is being expanded
        self._outermost = ("", 0, 0)  # its name, the length of the output before it, and where its name ends

    def allow_for(self, characters: int) -> None:
        self._spare += _WORK_PER_CHARACTER * characters

    def expand(self, text: Text, *, comments: bool = True) -> Text:
        if not (comments or "\\" in text.string):
            return text
        pattern = _WITH_COMMENTS if comments else _WITHOUT_COMMENTS
        self._frames, self._output = [_Frame(text, 0)], []
        while self._frames:
            frame = self._frames[-1]
            for match in pattern.finditer(frame.text.string, frame.index):
                if action := self._action(match):
                    self._output.append(frame.text[frame.index : match.start()])
                    frame.index = match.end()
                    action(self, frame, match)
                    break
            else:
                self._output.append(frame.text[frame.index :])
                self._frames.pop()
        return join(self._output)

    def _action(self, match: re.Match[str]) -> Callable[[Expander, _Frame, re.Match[str]], None] | None:
        if name := match[1]:
            if name in ("begin", "end"):
                return Expander._environment if self._is_special(match) else None
            return Expander._use if name in self.macros else _PRIMITIVES.get(name)
        return {"%": Expander._comment, "<": Expander._chunk}.get(match[0][0])

    def _is_special(self, edge: re.Match[str]) -> bool:
        name = _ENVIRONMENT.match(edge.string, edge.end())
        return not name or f"{edge[1]} {name[1]}" in self.macros or bool(_VERBATIM.match(name[0]))

    def _emit(self, frame: _Frame, string: str) -> None:
        self._output.append(frame.text.inserted(string, frame.index - 1))

    def _skip_past(self, frame: _Frame, end: str) -> None:
        found = frame.text.string.find(end, frame.index)
        frame.index = found + len(end) if found >= 0 else len(frame.text)

    def _comment(self, frame: _Frame, match: re.Match[str]) -> None:
        if directive := _DIRECTIVE.match(match.string, match.start(), match.end()):
            self._emit(frame, DIRECTIVE)
            self._output.append(frame.text.group(directive, 1))
            self._emit(frame, DIRECTIVE_END)
        if match.string.startswith(
            "\n", match.end()
        ):  # the blank line after a comment still ends a paragraph
            self._emit(frame, "\n")

    def _chunk(self, frame: _Frame, _: re.Match[str]) -> None:
        self._skip_past(frame, "\n@")

    def _verb(self, frame: _Frame, match: re.Match[str]) -> None:
        frame.index = option(frame.text, frame.index + match.string.startswith("*", frame.index))[1]
        if match[1] == "mintinline":
            self._argument(frame)
        if match.string.startswith("{", frame.index):
            self._argument(frame)
        elif frame.index < len(frame.text):
            frame.index += 1
            self._skip_past(frame, match.string[frame.index - 1])

    def _switched_off(self, frame: _Frame, match: re.Match[str]) -> None:
        depth = 1
        for mark in _CONDITIONAL.finditer(match.string, frame.index):
            depth += mark[1].startswith("if") - (mark[1] == "fi")
            if depth == 0 or (depth == 1 and mark[1] == "else"):
                frame.index = mark.end()
                return
        frame.index = len(frame.text)

    def _environment(self, frame: _Frame, match: re.Match[str]) -> None:
        if match[1] == "begin" and (verbatim := _VERBATIM.match(match.string, frame.index)):
            self._skip_past(frame, f"\\end{{{verbatim[1]}}}")
            if verbatim[1].endswith("picture"):  # its formulas are listed, and its definitions are its own
                self._output.append(frame.text[match.start() : frame.index].sub(_COMMENT, ""))
            return
        name, end = argument(frame.text, frame.index)
        if (key := f"{match[1]} {name.string}") in self.macros:
            frame.index = end
            self._substitute(frame, key, match.start())
        else:
            self._output.append(frame.text.group(match))

    def _argument(self, frame: _Frame) -> Text:
        value, frame.index = argument(frame.text, frame.index)
        return value

    def _option(self, frame: _Frame) -> Text | None:
        value, frame.index = option(frame.text, frame.index)
        return value

    def _use(self, frame: _Frame, match: re.Match[str]) -> None:
        self._substitute(frame, match[1], match.start())

    def _substitute(self, frame: _Frame, name: str, start: int) -> None:
        macro, body = self.macros[name], frame.text.inserted(self.macros[name].body, start)
        values, after_name = [], frame.index
        for default in macro.defaults:
            # A macro at the very end of another takes its arguments from what follows that one.
            unread = (f for f in reversed(self._frames) if after_space(f.text.string, f.index) < len(f.text))
            source = next(unread, frame)
            value = self._argument(source) if default is None else self._option(source)
            values.append(frame.text.inserted(default or "", start) if value is None else value)
        passed = sum(map(len, values))
        slots = [int(slot) for slot in _PARAMETER.findall(macro.body) if slot.isdigit()]
        growth = len(body) + sum(len(values[slot - 1]) for slot in slots if slot <= len(values)) - passed
        if not frame.macro:
            self._work, self._outermost = -_WORK_PER_CHARACTER * passed, (name, len(self._output), after_name)
        work = max(growth, 0) + _WORK_OF_A_USE
        self._work, self._spare = self._work + work, self._spare - work
        if frame.depth >= MAX_DEPTH or self._work > (_MOST_WORK if self._spare > 0 else _LITTLE_WORK):
            self._abandon(frame, start)
            return

        def fill(slot: re.Match[str]) -> Text:
            if slot[1] and slot[1].isdigit() and int(slot[1]) <= len(values):
                value = values[int(slot[1]) - 1]
                spaced = re.search(r"\\[A-Za-z]+$", slot.string[max(0, slot.start() - 30) : slot.start()])
                return _apart(join([body.inserted(" " if spaced else ""), value]))
            return body.inserted("#" if slot[1] == "#" else slot[0])

        self._frames.append(_Frame(_apart(body.sub(_PARAMETER, fill)), frame.depth + 1, name))

    def _abandon(self, frame: _Frame, start: int) -> None:
        """Give up a macro that does not end. It stays unexpanded, so what uses it is unreadable."""
        name, written, after_name = self._outermost
        del self._output[written:]
        self._warn(
            f"the macro \\{name} does not finish expanding, and was left out", frame.text.origin(start)
        )
        self.macros.pop(name, None)
        self._emit(frame, f"\\{name} ")
        while self._frames[-1].macro:
            self._frames.pop()
        self._frames[-1].index = after_name  # its arguments are read as they stand

    def _define(self, name: str, body: str, defaults: tuple[str | None, ...] = ()) -> None:
        if name not in self._fixed and not _BUILT_IN.fullmatch(name):
            body = _COMMENT.sub("", body)
            if len(defaults) in (1, 2) and _draws_an_angle(body):
                body = r"\angl{#1}" if len(defaults) == 1 else r"#1:\angl{#2}"
            self.macros[name] = Macro(body, defaults)

    def _name(self, frame: _Frame) -> str:
        frame.index += frame.text.string.startswith("*", frame.index)
        return self._argument(frame).string.strip().removeprefix("\\")

    def _parameters(self, frame: _Frame, keyed: bool = False) -> tuple[str | None, ...]:
        count, default = self._option(frame), self._option(frame)
        size = int(count.string) if count and re.fullmatch(r"\s*[0-9]\s*", count.string) else 0
        defaults = {} if default is None else {"1": default.string}
        if keyed and default is not None:
            defaults = dict(re.findall(r"([1-9])\s*=?\s*([^,]*)", default.string))
        return tuple(defaults.get(str(number + 1)) for number in range(size))

    def _newcommand(self, frame: _Frame, match: re.Match[str]) -> None:
        name, defaults = self._name(frame), self._parameters(frame, keyed=match[1].endswith("x"))
        body = self._argument(frame).string
        if not (match[1] == "providecommand" and name in self.macros):
            self._define(name, body, defaults)

    def _document_command(self, frame: _Frame, _: re.Match[str]) -> None:
        name, kinds, body = self._name(frame), self._argument(frame).string, self._argument(frame).string
        if re.fullmatch(r"(\s|m|O\{[^{}]*\})*", kinds):
            slots = re.finditer(r"m|O\{([^{}]*)\}", kinds)
            self._define(name, body, tuple(slot[1] for slot in slots))

    def _newenvironment(self, frame: _Frame, _: re.Match[str]) -> None:
        name, defaults = self._name(frame), self._parameters(frame)
        opening, ending = self._argument(frame).string, self._argument(frame).string
        # Any other environment keeps its name, which says whether it is an example or a solution.
        if re.search(r"\\begin\{(align|eq|gather|multline|split|array)|\\\[|\$\$", opening):
            self._define(f"begin {name}", opening, defaults)
            self._define(f"end {name}", ending)

    def _operator(self, frame: _Frame, _: re.Match[str]) -> None:
        name = self._name(frame)
        self._define(name, f"\\operatorname{{{self._argument(frame).string}}}")

    def _delimiters(self, frame: _Frame, _: re.Match[str]) -> None:
        name, left, right = self._name(frame), self._argument(frame).string, self._argument(frame).string
        self._define(name, f"{left} #1{right} ", (None,))

    def _def(self, frame: _Frame, match: re.Match[str]) -> None:
        if head := _DEF.match(match.string, frame.index):
            frame.index = head.end()
            body = self._argument(frame).string
            if re.fullmatch(r"(#[1-9]|\s)*", head[2]):
                self._define(head[1], body, (None,) * head[2].count("#"))

    def _let(self, frame: _Frame, match: re.Match[str]) -> None:
        if names := _LET.match(match.string, frame.index):
            frame.index = names.end()
            old = self.macros.get(names[2][1:], Macro(names[2]))
            self._define(names[1], old.body, old.defaults)

    def _include(self, frame: _Frame, match: re.Match[str]) -> None:
        self._option(frame)
        bare = regex(r" +([\w./-]+)").match(match.string, frame.index)
        names = frame.text.group(bare, 1) if bare else self._argument(frame)
        frame.index = bare.end() if bare else frame.index
        if frame.depth >= MAX_DEPTH:
            self._warn(f"files are included more than {MAX_DEPTH} deep", frame.text.origin(match.start()))
            return
        for name in reversed(names.cut(comma.span() for comma in re.finditer(",", names.string))):
            if text := self._load(match[1], name.strip()):
                marked = join([text.inserted(FILE), text, text.inserted("\n" + FILE_END, len(text))])
                self._frames.append(_Frame(marked, frame.depth + 1, file=True))


def _draws_an_angle(body: str) -> bool:
    """Whether it only puts one rule over its last argument and one to the right of it."""
    over, beside = _RULE_OVER.findall(body), _RULE_BESIDE.findall(body)
    return len(over) == len(beside) == 1 and not re.search(
        r"[_^]|\\vrule.*#|#.*\\h(rule|line)", body, re.DOTALL
    )


def _apart(text: Text) -> Text:
    """With a space after a final command, so that `\\mu` before `t` does not become `\\mut`."""
    if re.search(r"\\[A-Za-z]+$", text.string[-40:]):
        return join([text, text.inserted(" ", len(text))])
    return text


_PRIMITIVES: dict[str, Callable[[Expander, _Frame, re.Match[str]], None]] = {
    name: action
    for names, action in {
        "newcommand renewcommand providecommand DeclareRobustCommand newcommandx": Expander._newcommand,
        "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand": Expander._document_command,
        "newenvironment renewenvironment": Expander._newenvironment,
        "DeclareMathOperator": Expander._operator,
        "DeclarePairedDelimiter": Expander._delimiters,
        "def gdef edef xdef": Expander._def,
        "let": Expander._let,
        "input include subfile usepackage RequirePackage documentclass": Expander._include,
        "verb lstinline mintinline url": Expander._verb,
        "iffalse": Expander._switched_off,
    }.items()
    for name in names.split()
}
