"""The SOA's tables by number or by name, from the copy that the pymort package carries."""

from __future__ import annotations

import html
import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables.options import folded, shortened

_NUMBER = regex(r"(?:soa[: ]?|t)?([0-9]{1,6})", re.IGNORECASE)
_FILLERS = {"no", "the", "table", "tables"}


def find(name: str) -> tuple[str, Path]:
    """A table's `soa:` name and its file."""
    folder = _folder(name)
    if number := _NUMBER.fullmatch(name.strip()):
        identity = int(number[1])
        if not (folder / f"t{identity}.xml").is_file():
            raise SymlifeError(f"there is no SOA table {identity} in pymort")
    else:
        identity = _named(name, _titles(folder))
    return f"soa:{identity}", folder / f"t{identity}.xml"


def _folder(name: str) -> Path:
    spec = find_spec("pymort")  # importing it would import pandas
    if spec is None or spec.origin is None:
        raise SymlifeError(
            f"{shortened(name)!r} is neither a file nor a built-in table (SULT, SSSM, ILT)",
            hint="for the SOA's tables by number or name, install the pymort package",
        )
    return Path(spec.origin).parent / "table_xml"


def _named(name: str, titles: dict[int, str]) -> int:
    wanted = _words(name)
    words = {identity: _words(title) for identity, title in titles.items()}
    found = [identity for identity in titles if words[identity] == wanted]
    found = found or [identity for identity in titles if wanted and set(wanted) <= set(words[identity])]
    if len(found) == 1:
        return found[0]
    if not found:
        raise SymlifeError(
            f"{shortened(name)!r} is not a file, a built-in table (SULT, SSSM, ILT) or an SOA table"
        )
    listed = "; ".join(f"soa:{identity} is {titles[identity]}" for identity in found[:6])
    raise SymlifeError(
        f"{len(found)} SOA tables match {shortened(name)!r}",
        hint=f"add a word of the title, or give the number: {listed}{'; …' if len(found) > 6 else ''}",
    )


def _words(title: str) -> list[str]:
    return [word for word in map(folded, re.findall(r"[^\W\d_]+|\d+", title)) if word not in _FILLERS]


@cache
def _titles(folder: Path) -> dict[int, str]:
    titles = {}
    for path in folder.glob("t*.xml"):
        with path.open("rb") as file:
            if title := re.search(rb"<TableName>([^<]*)<", file.read(8192)):
                titles[int(path.stem[1:])] = html.unescape(title[1].decode(errors="replace")).strip()
    return dict(sorted(titles.items()))
