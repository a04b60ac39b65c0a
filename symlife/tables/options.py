"""The choices that settle what a file leaves open."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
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
        return Options(**{name: value or getattr(other, name) for name, value in vars(self).items()})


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


_SEXES = {"males": "male", "men": "male", "females": "female", "women": "female"}
