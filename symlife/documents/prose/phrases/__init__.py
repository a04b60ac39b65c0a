"""The phrases of every language in this folder, as patterns. `en.toml` says what each is for."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from pathlib import Path

from symlife.patterns import regex

FORMULA = "¤"  # stands for a formula in a sentence's words

_IN_A_WORD = "(?-i:[A-Za-zÀ-ÿ0-9_])"  # not \w, since Chinese puts no space between words
_CAPTURES = {
    "<rate>": r"(\d{1,3}(?:\.\d{1,9})? ?%)",
    "<force>": r"(0?\.\d{1,9}|\d{1,2}(?:\.\d{1,9})? ?%)",
    "<letter>": r"\$([a-z])\$",
    "<symbol>": r"\$([^$=]{1,30})\$",
    "<age>": r"(\d{1,3})",
    "<count>": r"(\d{1,2}|[^\W\d_]{3,6})",
}
_PLAIN_GROUP = regex(r"(?<!\\)\((?!\?)")


@cache
def _phrases() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for file in sorted(Path(__file__).parent.glob("*.toml")):
        for name, phrases in tomllib.loads(file.read_text(encoding="utf-8")).items():
            found.setdefault(name, []).extend(phrases)
    return found


def alternatives(name: str) -> str:
    """The phrases as one group of a pattern, in which only <rate> and its like capture."""
    joined = _PLAIN_GROUP.sub("(?:", "|".join(_phrases()[name]))
    for mark, capture in _CAPTURES.items():
        joined = joined.replace(mark, capture)
    return f"(?:{joined})"


def whole_words(source: str) -> str:
    return f"(?<!{_IN_A_WORD}){source}(?!{_IN_A_WORD})"


@cache
def pattern(name: str) -> re.Pattern[str]:
    """A pattern for any of the phrases, as whole words and in either case."""
    return regex(whole_words(alternatives(name)), re.IGNORECASE)


def says(name: str, words: str) -> bool:
    return pattern(name).search(words) is not None


def opens_with(name: str, words: str) -> bool:
    return pattern(name).match(words) is not None


def captured(name: str, words: str) -> list[str]:
    """The rate, age or count in each of the phrases that the words hold."""
    return [match[match.lastindex] for match in pattern(name).finditer(words) if match.lastindex]
