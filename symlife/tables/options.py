"""The choices that settle what a file leaves open."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from shlex import quote
from urllib.parse import parse_qsl, urlencode

from symlife.errors import SymlifeError

LAYOUTS = ("issue", "attained")


@dataclass(frozen=True)
class Options:
    where: tuple[tuple[str, str], ...] = ()
    column: str = ""
    sheet: str = ""
    layout: str = ""
    per: int | None = None

    def __post_init__(self) -> None:
        if self.layout and self.layout not in LAYOUTS:
            raise SymlifeError(f"the layout is 'issue' or 'attained', not {self.layout!r}")
        if self.per is not None and not (isinstance(self.per, int) and self.per > 0):
            raise SymlifeError(f"'per' is a positive whole number such as 1000, not {self.per!r}")

    @classmethod
    def from_query(cls, query: str) -> Options:
        pairs = dict(parse_qsl(query))
        column, sheet, layout, per = (pairs.pop(name, "") for name in ("column", "sheet", "layout", "per"))
        if per and not (per.isdecimal() and len(per) < 10):
            raise SymlifeError(f"'per' is a positive whole number such as 1000, not {per!r}")
        return cls(tuple(pairs.items()), column, sheet, layout, int(per) if per else None)

    def query(self) -> str:
        """The options as they follow a table's name: `?Year=2019&column=qx`."""
        pairs = [
            *self.where,
            *((name, value) for name, value in vars(self).items() if name != "where" and value),
        ]
        return f"?{urlencode(pairs)}" if pairs else ""

    def over(self, other: Options) -> Options:
        """These options, and the other's where these are silent."""
        options = Options(**{name: value or getattr(other, name) for name, value in vars(self).items()})
        named = {folded(key) for key, _ in self.where}
        return replace(
            options, where=(*(pair for pair in other.where if folded(pair[0]) not in named), *self.where)
        )

    def answered(self, option: str, choice: str) -> Options:
        """These options, with one of the choices that an error listed."""
        key, _, value = choice.partition("=")
        return Options.from_query(urlencode([(key, value) if option == "where" else (option, choice)])).over(
            self
        )


class Ambiguous(SymlifeError):
    """A file that can be read in several ways. Each choice is a value for the option."""

    def __init__(self, message: str, option: str, choices: Sequence[str], hint: str = "") -> None:
        self.option, self.choices, self.own_hint = option, tuple(dict.fromkeys(choices)), hint
        flags = [flag(option, choice) for choice in self.choices[: 1 if len(self.choices) > 4 else 4]]
        how = "say" if len(self.choices) == 1 else "choose one with"
        super().__init__(message, hint=hint or f"{how} {' or '.join(flags)}")

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Ambiguous, (self.message, self.option, self.choices, self.own_hint)


def flag(name: str, value: object) -> str:
    """An option as it is typed, for a hint."""
    return f"--{name} {quote(str(value))}"


def some(choices: Iterable[object], most: int = 8) -> str:
    items = [shortened(str(choice)) for choice in choices]
    return ", ".join(items if len(items) <= most else [*items[: most - 2], "…", items[-1]])


def shortened(text: str, most: int = 90) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def folded(text: str) -> str:
    """A name without its case, spaces and punctuation, and with one spelling for each sex."""
    name = "".join(c for c in text.casefold() if c.isalnum())
    return _SEXES.get(name, name)


def words(text: str) -> list[str]:
    return re.findall(r"#\d+|\d+(?:[-–/]\d+)*|[^\W_]+(?:-[^\W\d_]+)*", text)


def picked(wanted: str, names: Sequence[str]) -> list[str]:
    """The names that are the same as `wanted`, or else those that have all its words."""
    letters = {word.lower() for name in names for word in words(name) if len(word) == 1}

    def spelt(text: str) -> str:
        """Beside an H for hombres, M is for mujeres."""
        return text.lower() if len(text) == 1 and "h" in letters else folded(text)

    own = set(map(spelt, words(wanted)))
    same = [name for name in names if name == wanted] or [
        name for name in names if spelt(name) == spelt(wanted)
    ]
    return same or [name for name in names if own and own <= set(map(spelt, words(name)))]


_SEXES = {
    word: sex
    for sex, spellings in {
        "male": "males men man m männer männlich hommes homme hombres varones homens maschi mannen män"
        " masculin menn mænd mężczyźni muži 男 男性 남자",
        "female": "females women woman f frauen weiblich femmes femme mujeres mulheres femmine vrouwen"
        " féminin kvinnor kvinner kvinder kobiety ženy 女 女性 여자",
    }.items()
    for word in spellings.split()
}
