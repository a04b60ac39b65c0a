"""Givens in words: UDD, 2 decrements, select period 3, the name of a law."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction

from symlife.errors import Inconsistent, Meaningless
from symlife.notation import parse, tree
from symlife.patterns import regex
from symlife.theory.givens.statements import Given, Kind, Statement, read_given, statements
from symlife.theory.models.fractional import BALDUCCI, CFM, UDD, UDD_IN_SINGLE_TABLES
from symlife.theory.models.named_laws import LAWS, NamedLaw
from symlife.theory.reading.survey import free_letters

DECREMENTS, SELECT_PERIOD = "the number of decrements", "the select period"
FRACTIONAL_AGES, CONSTANT_FORCE = "fractional ages", "constant force"
INDEPENDENCE = "T and J independent"
OPAQUE = "opaque symbols"
MOST_DECREMENTS = 50
_FILLERS = frozenset(
    {"the", "a", "an", "of", "is", "are", "law", "model", "assumption", "assume", "under", "year"}
)
_NUMERALS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "double": 2, "triple": 3}


def _key(words: str) -> str:
    """The words without case, punctuation, plurals or fillers."""
    found = re.findall(r"\d+(?:\.\d+)?|[a-z]+", re.sub(r"['’]s\b", "", words.lower()))
    singular = (word.removesuffix("s") for word in found if word not in _FILLERS)
    return " ".join(str(_NUMERALS.get(word, word)) for word in singular if word not in _FILLERS)


_FRACTIONAL = {
    _key(spelling): name
    for name, spellings in {
        UDD: (
            "uniform distribution of deaths",
            "deaths uniformly distributed",
            "linear interpolation",
            "UDD in multiple decrement table",
            "MUDD",
        ),
        CFM: (
            "constant force of mortality",
            "constant force between whole ages",
            "constant force between integer ages",
            "constant force within each year",
            "constant force within each year of age",
            "CF",
        ),
        BALDUCCI: ("hyperbolic",),
        UDD_IN_SINGLE_TABLES: ("UDD in associated single decrement tables", "UDD in single tables", "SUDD"),
    }.items()
    for spelling in (name, *spellings)
}
_LAWS = {_key(spelling): law for law in LAWS for spelling in (law.name, *law.aliases)}
_FORCE = "(?:force(?: mortality)?|hazard(?: rate)?|mortality|mu(?: x)?)"
_MOVING = "(?:(?:non )?(?:in|de)creasing|rising|falling)"
_TREND = regex(f"{_FORCE} {_MOVING}|{_MOVING} {_FORCE}")
_CHANGES_THE_SENSE = regex(r"[¬≠!~/<>]|(?<!\w)[-−]\s*\d|\\(?:neg|not|lnot)\b")
_STANDING = {_key(words) for words in ("independent", "independent lives", "lives independent")}


def is_independence(words: str) -> bool:
    return re.fullmatch(r"(t( x)? and [ji]( x)?|[ji]( x)? and t( x)?) independent", _key(words)) is not None


@dataclass
class Assumptions:
    """What the givens in words declare. Each setting is a value with the text of its given."""

    settings: dict[str, tuple[str | Fraction, str]] = field(default_factory=dict)
    real: list[tree.Node] = field(default_factory=list)  # letters that are neither whole nor signed
    laws: list[tuple[NamedLaw, Given]] = field(default_factory=list)

    def value(self, what: str) -> str | Fraction:
        return self.settings.get(what, ("", ""))[0]

    @property
    def fractional(self) -> str:
        return str(self.value(FRACTIONAL_AGES))

    def source(self, what: str) -> str:
        return self.settings[what][1]

    def take(self, statement: Statement) -> Iterator[Statement]:
        """Record a statement in words, and yield the formulas that it stands for."""
        assert isinstance(statement.node, tree.Assumption)
        words, given = statement.node.words, statement.given
        name, _, values = words.partition("(")
        key = _key(words)
        if _CHANGES_THE_SENSE.search(name):
            raise _unknown(statement, f'"{words}" is not an assumption that is known')
        ages = tuple(one.node for one in given.statements if _bounds_the_age(one))
        if ages and (key in _FRACTIONAL or _LAWS.get(_key(name)) is LAWS[0]):
            hint = "state the formula instead, as in {}_tq_x = t q_x, 0 \\le t \\le 1, x \\ge 60"
            raise Meaningless(f"{words} is read for all ages or for none", span=ages[0].span, hint=hint)
        if key in _FRACTIONAL:
            self.declare(FRACTIONAL_AGES, _FRACTIONAL[key], given.text)
        elif count := re.fullmatch(r"(\d{1,9}) (?:decrement|cause)(?: table)?", key):
            if not 1 <= int(count[1]) <= MOST_DECREMENTS:
                raise _unknown(statement, f"the number of decrements must be from 1 to {MOST_DECREMENTS}")
            self.declare(DECREMENTS, Fraction(count[1]), given.text)
        elif period := re.fullmatch(r"select period ([\d.]{1,9})|([\d.]{1,9}) select period", key):
            self.declare(SELECT_PERIOD, Fraction(period[1] or period[2]), given.text)
        elif is_independence(words):
            self.declare(INDEPENDENCE, INDEPENDENCE, given.text)
        elif key == _key(OPAQUE):
            self.declare(OPAQUE, OPAQUE, given.text)
        elif _TREND.fullmatch(key):
            sign = "\\ge" if re.search("non decreasing|(?<!non )increasing|rising", key) else "\\le"
            yield from statements(Given(given.text, parse(rf"\frac{{d}}{{dx}} \mu_x {sign} 0"), given.place))
        elif real := re.fullmatch(r"(\S+)(?: is)?(?: an?)? real(?: number)?", words):
            self.real.append(read_given(real[1]).node)
        elif _key(name) in _LAWS:
            for one in self._law(_LAWS[_key(name)], values.rstrip().removesuffix(")"), given):
                yield self._within(one, ages)
        elif key not in _STANDING:
            raise _unknown(statement, f'"{words}" is not an assumption that is known')

    @staticmethod
    def _within(statement: Statement, ages: tuple[tree.Node, ...]) -> Statement:
        if not ages or not statement.alone.variables:
            return statement
        if statement.alone.variables != ("x",):
            raise Meaningless("this law is read for all ages or for none", span=ages[0].span)
        return replace(statement, ranges=(*statement.ranges, *ages))

    def _law(self, law: NamedLaw, values: str, given: Given) -> Iterator[Statement]:
        self.laws.append((law, given))
        if law is LAWS[0]:
            self.declare(CONSTANT_FORCE, law.name, given.text)
        texts = [*(law.givens if law is not LAWS[0] else ()), *([values] if values.strip() else [])]
        for text in texts:
            yield from statements(Given(given.text, read_given(text).node, given.place))

    def declare(self, what: str, value: str | Fraction, given: str) -> None:
        earlier, source = self.settings.setdefault(what, (value, given))
        if earlier != value:
            raise Inconsistent(f"the givens disagree about {what}", (source, given))


def _bounds_the_age(statement: Statement) -> bool:
    """Is it a range such as x ≥ 60, which limits an assumption that it stands beside?"""
    figures = any(isinstance(part, tree.Number) and part.value for part in tree.walk(statement.node))
    return statement.kind == Kind.RANGE and figures and free_letters(statement.node) == {"x"}


def _unknown(statement: Statement, message: str) -> Meaningless:
    assert isinstance(statement.node, tree.Assumption)
    names = [UDD, CFM, BALDUCCI, UDD_IN_SINGLE_TABLES, INDEPENDENCE, *(law.name for law in LAWS)]
    close = difflib.get_close_matches(statement.node.words[:100], names, n=1)
    usual = "the usual ones are UDD, CFM, Balducci, 2 decrements, select period 3, and names of laws"
    hint = f'did you mean "{close[0]}"?' if close else usual
    return Meaningless(message, text=statement.given.text, span=statement.node.span, hint=hint)
