"""The givens that words state: named assumptions and methods, rates, ranges, ages and tables."""

from __future__ import annotations

import re
from functools import cache

from symlife.documents.prose.phrases import alternatives, captured, pattern, says
from symlife.patterns import regex

UDD, CFM, SINGLE_UDD, CONSTANT_FORCE = "UDD", "CFM", "UDD in single decrement tables", "constant force"
FRACTIONAL = (UDD, CFM, SINGLE_UDD, "Balducci")
LAW_PARAMETERS = {
    "De Moivre": ("omega",),
    "Gompertz": ("B", "c"),
    "Makeham": ("A", "B", "c"),
    CONSTANT_FORCE: ("mu",),
}
LAWS = tuple(LAW_PARAMETERS)
STANDARD_RATES = {"SULT": "0.05", "ILT": "0.06"}  # at which each table's columns are printed

_NAMES = {"balducci": "Balducci", "de_moivre": "De Moivre", "gompertz": "Gompertz", "makeham": "Makeham"}
_VALUE = regex(
    r"(?<![\w^_+*/(-])(?<![-+*/] )([iABcωδ]) ?= ?(\d{0,9}\.?\d{1,12} ?%?)(?=[.,;]?(?: [a-z]{2}|$)|[,;] )"
)
_BOUND = r"(?:[a-z]|\d{1,3})"
_RANGE = regex(rf"(?<![\w^_+*/.-])({_BOUND}(?: ?(?:[<>]=?|[≤≥]) ?{_BOUND}){{1,2}})(?![\w^_+*/(-]|\.\d)")


@cache
def _negated() -> re.Pattern[str]:
    return regex(rf"\b{alternatives('negation')}\b( \w+){{0,3}} $", re.IGNORECASE)


def _affirms(name: str, words: str) -> bool:
    before = (words[max(0, match.start() - 50) : match.start()] for match in pattern(name).finditer(words))
    return any(not _negated().search(part) for part in before)


def assumptions(words: str, *, yearly: bool = False) -> list[tuple[str, ...]]:
    """The givens that the words name, each as its possible meanings with the likeliest first.

    `yearly` says that the passage is about what happens between whole ages.
    """
    found: list[tuple[str, ...]] = []
    if _affirms("udd", words):
        is_single, is_multiple = _affirms("single_tables", words), _affirms("multiple_table", words)
        found.append((SINGLE_UDD,) if is_single else (UDD,) if is_multiple else (UDD, SINGLE_UDD))
    if _affirms("constant_force", words):
        found.append(_constant_force(words, yearly))
    found += [(given,) for name, given in _NAMES.items() if _affirms(name, words)]
    found += [(f"select period {count}",) for count in _counts("select_period", words)[:1]]
    return found + [(f"{count} decrements",) for count in _counts("decrements", words)[:1]]


def _constant_force(words: str, yearly: bool) -> tuple[str, ...]:
    if says("at_all_ages", words):
        return (CONSTANT_FORCE,)
    if says("within_each_year", words):
        return (CFM,)
    return (CFM, CONSTANT_FORCE) if yearly or says("names_cfm", words) else (CONSTANT_FORCE, CFM)


def _counts(name: str, words: str) -> list[str]:
    spelt = (
        count if count.isdecimal() else next((digit for digit in "12345" if says(digit, count)), "")
        for count in captured(name, words)
    )
    return list(filter(None, spelt))


def ranges(words: str) -> list[str]:
    """Ranges that were typed as words, as in "for u > t"."""
    return _RANGE.findall(words)


def values(words: str) -> list[tuple[str, str]]:
    """The rates and parameters that the words give, each with its value."""
    found = [("y", "x")] if says("same_age", words) else []
    found += [("i", "0")] if says("no_interest", words) else []
    if any(map(str.isdecimal, words)):
        letters = {"interest_rate": "i", "force_of_interest": r"\delta", "force_of_mortality": r"\mu_x"}
        found += [(letter, value) for name, letter in letters.items() for value in captured(name, words)]
        found += _VALUE.findall(words)
    return [(letter, value.replace("%", r"\%")) for letter, value in found]


def select_period(prose: str) -> list[str]:
    """What a select period that is a letter means: the select table joins the ultimate one there."""
    return [f"l_{{[x]+{name}}} = l_{{x+{name}}}" for name in captured("select_period_letter", prose)]


def method(words: str) -> str:
    """The method of approximation that the words name."""
    found = pattern("method").search(words)
    return found[0] if found else ""


def ages(words: str) -> list[int]:
    """The ages of the lives that the words speak of."""
    return [age for age in map(int, captured("age", words)) if age >= 10]


def standard_tables(words: str) -> tuple[str, ...]:
    return tuple(name for name in STANDARD_RATES if says(name, words))


def unread_model(words: str, *, is_title: bool = False) -> str:
    """The words that name a model which no given states, and under which a false identity may hold."""
    found = pattern("unread_model").search(words)
    if found:
        found = pattern("unread_model").search(
            pattern("constant_force").sub("", pattern("udd").sub("", words))
        )
    if is_title and not found:
        found = pattern("unread_model_in_title").search(words)
    return found[0] if found else ""
