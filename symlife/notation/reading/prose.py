"""Assumptions in words: where they end, and what is left of them without their LaTeX."""

from __future__ import annotations

import re
from itertools import takewhile

from symlife.notation.reading.expressions import ExpressionReader
from symlife.notation.tree import (
    Assumption,
    Node,
    Symbol,
    Whole,
    Words,
)
from symlife.notation.vocabulary import QUAD, UNITS
from symlife.patterns import regex

_WHOLE = regex(r"(?:(?:is|are) )?(?:an? )?(?:whole(?: numbers?)?|integers?|integral)", re.IGNORECASE)
_TURNS_A_CONDITION = regex(r"\b(?:only|except|unless|not|never|but|fails|false)\b", re.IGNORECASE)
_PROSE_KINDS = frozenset(("word", "letter", "number", "-", "'", "and", "for", "given", ".", "%", "last"))
_ARITHMETIC = frozenset(("+", "*", "star", "/", r"\frac", "bad", "integral", "sum"))


class ProseReader(ExpressionReader):
    def in_words(self) -> list[Node]:
        """The assumption that starts here, if words do: `UDD`, `2 decrements`, `x whole`."""
        places = self.prose()
        run = self.tokens[places.start : places.stop]
        outer = [self.tokens[place] for place in takewhile(places.__contains__, self.outer(self.at))]
        said = [token for token in outer if token.kind == "word" and not UNITS.issuperset(token.text.split())]
        if not said:
            return []
        span = (run[0].start, max(token.end for token in run))
        self.move(places.stop)
        if (
            self.token.kind in ("for", "given") or self.token.text in ("where", "with")
        ) and _TURNS_A_CONDITION.search(said[-1].text):
            raise self.error("these words may change the condition that follows", span, 'write "if", ⇒ or ⇔')
        letters = [Symbol(t.text, span=(t.start, t.end)) for t in run if t.kind == "letter" and t.text != "a"]
        if letters and _WHOLE.fullmatch(" ".join(token.text for token in said)):
            return [Whole(letter, span=span) for letter in letters]
        words = run[0].text if len(run) == 1 else _plain(self.text[span[0] : span[1]])
        words = re.sub(r"^\(([^()]+)\)$", r"\1", words)
        return [Assumption(words, span=span)]

    def prose(self) -> range:
        """The places of the words that start here. They stop before a formula that follows them."""
        first = end = before_formula = self.at
        only_words = is_prose = True
        for place in self.outer(first):
            token, previous = self.tokens[place], self.tokens[place - 1]
            if token.kind in (",", ";", ":", "arrow", "|", "&", "\\\\") or (
                place > first and token.gap >= QUAD
            ):
                break
            if token.kind in ("relation", "in") and not (only_words and place - first >= 2):
                return range(first, before_formula)  # but `select period = 3` is all words
            if token.kind == "(" and place > first and self.encloses_relation(place):
                return range(first, place if previous.kind == "word" else before_formula)
            if (
                token.kind == token.text
                and token.text[1:].isalpha()
                and token.text.startswith("\\")
                and place == first
            ):
                break  # an unknown command is no word
            if token.kind in _ARITHMETIC:
                has_relation = any(self.tokens[later].kind == "relation" for later in self.outer(place))
                return range(first, before_formula if has_relation else first)
            follows_word = place > first and previous.kind == "word" and token.gap
            if is_prose and (
                token.kind in ("and", "for", "or") or (follows_word and self.sets_parameter(place))
            ):
                before_formula = place
            only_words = only_words and token.kind == "word"
            is_prose = is_prose and token.kind in _PROSE_KINDS
            end = self.after(place)
        return range(first, end)

    def sets_parameter(self, place: int) -> bool:
        """Whether the letter here is the ω of `De Moivre ω = 100`. After a \\text it may be a factor."""
        is_set = self.tokens[place].kind == "letter" and self.tokens[place + 1].kind in ("relation", "in")
        return is_set and not self.text.endswith("}", 0, self.tokens[place - 1].end)

    def distribution(self) -> Words:
        start = self.advance().start
        if self.token.kind in ("(", "["):
            self.move(self.after(self.at))
        span = self.since(start)
        return Words(_plain(self.text[span[0] : span[1]]), span=span)


def _plain(source: str) -> str:
    return " ".join(re.sub(r"\\text\w*\{|\\mbox\{|(?<!\w)[{}]|\}(?=\s|$)|\$|\\[,; ]", " ", source).split())
