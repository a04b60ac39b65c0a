"""The comments by which an author overrides what would be picked up: `% symlife: given UDD`."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from symlife.documents.context import Context, Fact, Source
from symlife.documents.prose.sentences import Sentence
from symlife.documents.sources.directives import table_of
from symlife.documents.sources.pieces import Directive, Formula, Words
from symlife.documents.sources.text import SourceMap
from symlife.errors import SymlifeError
from symlife.steps import Place, Step, Verdict
from symlife.theory.givens.statements import read_given

_NAMES = "given, table, reset, ignore, ignore start, ignore end, ignore file, expect, strict and strict off"


@dataclass
class Switches:
    """What the comments so far ask for."""

    strict: bool = False
    ignoring: bool = False
    ignore_next: bool = False
    expected: Verdict | None = None

    def obey(self, directive: Directive, place: Place, context: Context) -> None:
        """Raises SymlifeError for a comment that cannot be obeyed."""
        comment = directive.text.string
        match comment.split():
            case ["given", _, *_]:
                for text in filter(str.strip, re.split(r"(?<!\\);", comment.removeprefix("given"))):
                    context.scope.facts.append(Fact(read_given(text.strip(), place), Source.DECLARED))
            case ["table", _, *_]:
                scope = context.scope
                try:
                    scope.table, scope.lacks_table = table_of(directive, scope.table), False
                except SymlifeError:  # what follows may rest on it, and so is not refuted
                    scope.lacks_table, scope.unread_model = True, "its table"
                    raise
            case ["reset"]:
                context.reset()
            case ["ignore"]:
                self.ignore_next = True
            case ["ignore", "start" | "end" | "file" as extent]:
                self.ignoring = extent != "end"
            case ["strict"] | ["strict", "off"]:
                self.strict = comment == "strict"
            case ["expect", verdict] if verdict in list(Verdict):
                self.expected = Verdict(verdict)
            case _:
                raise SymlifeError(f"there is no directive {comment!r}", hint=f"the directives are {_NAMES}")


def with_expectation(steps: list[Step], expected: Verdict | None) -> list[Step]:
    """The expectation is about the worst step: a chain shown for its mistake may have sound steps too."""
    if not expected or not steps:
        return steps
    worst = max(steps, key=lambda step: (step.verdict == expected, list(Verdict).index(step.verdict)))
    return [
        replace(step, expected=expected) if expected == step.verdict or step is worst else step
        for step in steps
    ]


def comments_first(sentence: Sentence, atlas: SourceMap) -> list[Words | Formula | Directive]:
    """`ignore` and `expect` at the end of a formula's line are about that formula."""
    parts = list(sentence.parts)
    for index, part in enumerate(parts):
        if isinstance(part, Directive) and index:
            place = atlas.place(part.text.origin())
            for earlier in reversed(range(index)):
                text = parts[earlier].text
                if (
                    isinstance(parts[earlier], Formula)
                    and atlas.place(text.origin(len(text))).line == place.line
                ):
                    parts.insert(earlier, parts.pop(index))
                    break
    return parts
