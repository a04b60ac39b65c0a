"""Symbols as people type them in a shell: 10p30, 5|5q55, q[60]+5, tpx, S0."""

from __future__ import annotations

import re

from symlife.errors import Unreadable

_NUMBER = r"\d+(?:\.\d+)?"
_SPAN = rf"(?:{_NUMBER}|[tsuknmrh])"
_SYMBOL = re.compile(
    rf"""(?:(?P<deferred>{_SPAN})\|)?(?P<left>{_SPAN})?
    (?P<name>mu|μ|adue|abar|Abar|ecirc|ering|ä|ā|Ā|e\u030a|ℓ|[pqldeEAaVPmLTKSFf])(?P<prime>')?
    (?P<age>{_NUMBER}|xy|[xy]|\[(?:{_NUMBER}|[xy])\](?:\+{_SPAN}(?![\w|(.]))?)
    (?::(?P<second>{_SPAN}|y)(?P<angle>[|⌉])?)?
    (?![^\W_]|_)""",
    re.VERBOSE | re.ASCII,
)
_NAMES = {
    **dict.fromkeys(("adue", "ä"), r"\ddot a"),
    **dict.fromkeys(("abar", "ā"), r"\bar a"),
    **dict.fromkeys(("Abar", "Ā"), r"\bar A"),
    **dict.fromkeys(("ecirc", "ering", "e\u030a"), r"\mathring e"),
    "mu": r"\mu",
}
_TIGHT_SUM = re.compile(rf"\+{_SPAN}(?![\w|(.])")
_LAW = re.compile(r"\s*(?:mu|μ|[lSsFf])[\w()]*\s*=")


def expand(text: str, start: int, plain: bool) -> tuple[str, int] | None:
    """The LaTeX for the shorthand at `start`, and where it ends. `plain` text has no LaTeX in it."""
    match = _SYMBOL.match(text, start)
    if not match or not _is_symbol(match, plain):
        return None
    if match["age"] in ("x", "y") and (rest := _TIGHT_SUM.match(text, match.end())):
        raise Unreadable(
            f"it is not clear whether {rest[0]} belongs to the age",
            span=(start, rest.end()),
            hint=f"write {match['name']}_{{{match['age']}{rest[0]}}}, or put spaces around the +",
        )
    before = (f"{match['deferred']}|" if match["deferred"] else "") + (match["left"] or "")
    status = match["age"] + (f":{match['second']}{match['angle'] or ''}" if match["second"] else "")
    name = _NAMES.get(match["name"], match["name"])
    return f"{{}}_{{{before}}}{name}{match['prime'] or ''}_{{{status}}}", match.end()


def _is_symbol(match: re.Match[str], plain: bool) -> bool:
    name, age, text = match["name"], match["age"], match.string
    if match["left"] and not match["deferred"] and name not in "pqdEV":
        return False
    if age[0] == "[":
        return name not in "EVPSFfTK" or bool(match["left"])
    if age[0].isdigit():
        return name != "E" or bool(match["left"])
    if name in _NAMES or name in "μℓ" or match["deferred"] or (match["left"] and name in "pqEV"):
        return True
    if name in "SFf":
        return text.startswith("(", match.end())
    if plain and name in "pqleTK":
        return True
    # ax is a product in a + ax, and wherever one of its letters also stands alone.
    alone = re.search(rf"(?<![\w\\\u030a])[{name}{age}](?!\w)", text)
    calculus = name == "d" and re.search(r"∫|int|d/d|/dx", text)
    is_law = _LAW.match(text) and not re.search("[pql]x", text.partition("=")[2])
    return not (alone or calculus or is_law or match["left"]) and name in ("pqldAaLmPV" if plain else "pql")
