"""Symbols as people type them in a shell: 10p30, 5|5q55, q[60]+5, tpx, S0."""

from __future__ import annotations

import re
from functools import lru_cache

from symlife.errors import Span, Unreadable
from symlife.patterns import regex

_NUMBER = r"\d+(?:\.\d+)?"
_SPAN = rf"(?:{_NUMBER}|\.\d+|[tsuknmrh])"
_SYMBOL = regex(
    rf"""(?P<discount>v(?=[pq]))?(?:(?P<deferred>{_SPAN})\|)?(?P<left>{_SPAN})?
    (?P<name>mu|μ|adue|abar|Abar|ecirc|ering|ä|ā|Ā|e\u030a|e°|ℓ|[pqldeEAaVPmLTKSFf])(?P<prime>')?
    (?:(?:\^?(?P<rank>1))?_(?=[\w.]+:))?
    (?P<age>{_NUMBER}|xy|[xy]|\[(?:{_NUMBER}|[xy])\](?:\+{_SPAN}(?![\w|(.]))?)
    (?::(?P<second>{_SPAN}|y)(?P<angle>[|⌉])?)?
    (?![^\W_]|_)""",
    re.VERBOSE | re.ASCII,
)
_NAMES = {
    **dict.fromkeys(("adue", "ä"), r"\ddot a"),
    **dict.fromkeys(("abar", "ā"), r"\bar a"),
    **dict.fromkeys(("Abar", "Ā"), r"\bar A"),
    **dict.fromkeys(("ecirc", "ering", "e\u030a", "e°"), r"\mathring e"),
    "mu": r"\mu",
}
_NAME_ALONE = regex(r"(?:adue|abar|Abar|ecirc|ering)(?=[_^])")
_FACTOR_OR_DURATION = regex(r"([¼½¾⅓⅔](?=[pq][\dx])|\d\d?(?=[pq]_\{(?:\d+:\d+\}|last)))([pq])")
_POWER = regex(r"\^\{?[\da-z]")
_THOUSANDS = regex(r"[1-9]\d{3,}")
_LIFETIME = regex(r"([TK])_?([xy])(?!\w)|([A-Z]{2,})(?![\w(])")
_TIGHT_SUM = regex(rf"\+{_SPAN}(?![\w|(.])")
_MARK = regex(r"\((?:\d\d?|tau|τ|[jm])\)")
_HEAD_OF_A_SUM = regex(r"(?<![\w^\\])[tsuknmrh][-+]$")
_NUMERATOR = regex(r"(?<![\w.])\d/$")
_SURVIVAL_LAW = regex(r"\s*[SsFf]_?0?\(x\)\s*=")
_LAW = regex(r"\s*(?:mu|μ|[lSsFf]|[pq](?=_))[\w(){}+]*\s*=")


def expand(text: str, start: int, plain: bool) -> tuple[str, int] | None:
    """The LaTeX for the shorthand at `start`, and where it ends. `plain` text has no LaTeX in it."""
    if named := _NAME_ALONE.match(text, start):
        return _NAMES[named[0]], named.end()
    if "\\" not in text and (unclear := _FACTOR_OR_DURATION.match(text, start)):
        ways = f"_{{{unclear[1]}}}{unclear[2]} or {unclear[1]}*{unclear[2]}"
        raise _unclear(f"whether {unclear[1]} is a factor or a duration", unclear.span(), ways)
    plain = plain or _is_mixed(text)
    match = _SYMBOL.match(text, start)
    if not match or (text[start] in "0123456789." and text[start - 1 : start].isalnum()):
        return None
    if match["left"] and not match["deferred"] and _THOUSANDS.fullmatch(match["left"]):
        rest = _SYMBOL.match(text, match.end("left"))  # 1000q60 is a rate per thousand
        found = rest and expand(rest[0], 0, plain=True)
        return (f"{match['left']} {found[0]}", match.end()) if found else None
    if match["left"] == "2" and match["name"] in ("A", "Abar", "Ā") and plain:
        raise _unclear(
            "whether the 2 is a factor or a moment", match.span(), f"2*{match[0][1:]} or ^{match[0]}"
        )
    if not _is_symbol(match, plain) or (match["discount"] and not plain):
        return None
    _refuse_doubt(match)
    before = (f"{match['deferred']}|" if match["deferred"] else "") + (match["left"] or "")
    status = match["age"] + (f":{match['second']}{match['angle'] or ''}" if match["second"] else "")
    name = _NAMES.get(match["name"], match["name"]) + (match["prime"] or "")
    symbol = f"{{}}_{{{before}}}{name}^{{{match['rank'] or ''}}}_{{{status}}}"
    return (match["discount"] or "") + symbol, match.end()


def exponent(text: str, start: int) -> tuple[str, int] | None:
    """The Tx of v^Tx and the NS of p40^NS, of which TeX would raise only the first letter."""
    match = _LIFETIME.match(text, start) if text[start - 1 : start] == "^" else None
    if match and match[1] and "_" in match[0] and text[start - 2 : start - 1] in tuple("pqldAa"):
        return None  # the T of q^T_x is a label
    return match and (f"{{{match[3]}}}" if match[3] else f"{{{match[1]}_{match[2]}}}", match.end())


def refuse_tight_sum(text: str, start: int, plain: bool) -> None:
    """In `l_x+1 = l_x - d_x` the spacing says one thing, and the rules of TeX another."""
    rest = _TIGHT_SUM.match(text, start + 1)
    if (
        plain
        and rest
        and text[start - 1 : start + 1] == "_x"
        and " " in text
        and text[rest.end() :][:1] != "/"
    ):
        raise _unclear(
            f"whether {rest[0]} belongs to the age",
            (start, rest.end()),
            f"{text[start - 2 : start]}{{x{rest[0]}}} or {text[start - 2 : start]}x + {rest[0][1:]}",
        )


def refuse_run(run: str, start: int, text: str) -> None:
    """The letters of qxqy are hardly four factors."""
    if "\\" not in text and len(run) > 2 and re.search("[pqlAa]x|[pq]y", run):
        raise _unclear("where these symbols end", (start, start + len(run)), "* or a space between them")


def _refuse_doubt(match: re.Match[str]) -> None:
    text, (start, end), name = match.string, match.span(), match["name"]
    if (
        name not in "TK"
        and match["age"] in ("x", "y")
        and not match["second"]
        and (rest := _TIGHT_SUM.match(text, end))
    ):
        ways = f"{name}_{{{match['age']}{rest[0]}}} or {match[0]} + {rest[0][1:]}"
        raise _unclear(f"whether {rest[0]} belongs to the age", (start, rest.end()), ways)
    if match["second"] and match["second"][0].isdigit() and not match["angle"]:
        ways = f"{match[0]}| for a term, or {name}_{{{match['age']}:{match['second']}}} for two lives"
        raise _unclear(f"whether {match['second']} is a term or a second life", match.span(), ways)
    if name == "E" and re.fullmatch(r"[\d.]+E[1-9]", match[0]):
        ways = f"{match[0].replace('E', 'e')} or _{{{match['left']}}}E_{match['age']}"
        raise _unclear("whether this is a number or a pure endowment", match.span(), ways)
    if name not in ("mu", "μ", *"SFf") and (mark := _MARK.match(text, end)):
        raise _unclear(f"what {mark[0]} is", mark.span(), f"{match[0]}^{mark[0]} or {match[0]}*{mark[0]}")
    if (match["left"] or match["deferred"]) and (
        head := _HEAD_OF_A_SUM.search(text, max(start - 2, 0), start)
    ):
        before = (f"{match['deferred']}|" if match["deferred"] else "") + (match["left"] or "")
        ways = f"_{{{head[0]}{before}}}{name}_{{{match['age']}}} or {head[0][0]} {head[0][1]} {match[0]}"
        raise _unclear(f"whether {head[0]} belongs to the duration", (head.start(), end), ways)
    if (match["left"] or "").isdigit() and (top := _NUMERATOR.search(text, max(start - 3, 0), start)):
        ways = f"_{{{top[0]}{match['left']}}}{match[0][len(match['left']) :]} or {top[0]}({match[0]})"
        raise _unclear("whether the duration is a fraction", (top.start(), end), ways)


def _unclear(what: str, span: Span, ways: str) -> Unreadable:
    return Unreadable(f"it is not clear {what}", span=span, hint=f"write {ways}")


@lru_cache(maxsize=1)
def _is_mixed(text: str) -> bool:
    """Braces are the only way to write the age x + 1, and do not make the rest LaTeX."""
    return "\\" not in text and bool(re.search(r"(?:[pqldeAaä]|adue|bar|ecirc)(?:\^1)?_\{", text))


@lru_cache(maxsize=1)
def _lone_letters(text: str) -> frozenset[str]:
    """Those that stand by themselves, and not as an age or as a function of one."""
    text = re.sub(r"_\{[^{}]*\}|(?<=\w)\[x\]|(?<![\w)])[pq]\(x[^()]*\)", "_", text)
    return frozenset(re.findall(r"(?<![\w\\\u030a])[A-Za-z](?![\w'])", text))


@lru_cache(maxsize=1)
def _has_products(text: str) -> bool:
    return bool(re.search(r"(?<![A-Za-z])[bcBCk]x(?!\w)", text))


def _is_symbol(match: re.Match[str], plain: bool) -> bool:
    name, age, text = match["name"], match["age"], match.string
    if match["left"] and not match["deferred"] and name not in "pqdEV":
        return False
    if age[0] == "[":
        return name not in "EVPSFfTK" or bool(match["left"])
    if age[0].isdigit():
        return name != "E" or bool(match["left"])
    if (
        name in _NAMES
        or name in "μℓ"
        or match["second"]
        or match["deferred"]
        or (match["left"] and name in "pqEV")
    ):
        return True
    if name in "SFf":
        return text.startswith("(", match.end())
    is_parameter = name in "pq" and (_SURVIVAL_LAW.match(text) or _lone_letters(text) & {"p", "q"})
    if is_parameter or (plain and name in "pqleTK"):
        return not is_parameter
    # ax is a product in a + ax, and wherever one of its letters also stands alone.
    alone = not {name, age}.isdisjoint(_lone_letters(text))
    calculus = name == "d" and any(sign in text for sign in ("∫", "int", "/d"))
    is_polynomial = _POWER.match(text, match.end()) or _has_products(text)
    is_law = _LAW.match(text) and not any(rate in text.partition("=")[2] for rate in ("px", "qx", "lx"))
    return not (alone or calculus or is_law or is_polynomial or match["left"]) and name in (
        "pqldAaLmPV" if plain else "pqlTK"
    )
