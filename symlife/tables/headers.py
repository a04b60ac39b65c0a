"""What the title of a column says that it holds."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from symlife.patterns import regex

_AGE = regex(
    r"(?:exact|attained|att|issue|iss|entry|select|selection|integer|single|current|genaues|vollendetes)?"
    r"(?:ages?|alter|edad(?:es)?|eta|idades?|leeftijd|wiek|vek|alder|ika|возраст|年齢|年龄|연령)"
    r"(?:at(?:issue|entry|selection)|interval|g(?:rou|r)p(?:start)?|class|in|last|nearest|birthday"
    r"|exact[aeo]?s?|from|start|revolu|years?|yrs?|jahren?|x|xn)*|x|xyears|a[nl]b"
)
_PHRASES = {
    "q": r"(?:annual)?(?:probabilit(?:y|ies)of(?:dying|death)|deathprob|probofdeath"
    r"|probdeath|deathprop|sterbewahrscheinlichkeit"
    r"|(?:quotients?|probabilites?)de(?:mortalite|deces)|probabilidade?s?de(?:muerte|morte|fallec|morir)"
    r"|probabilitadimorte|riesgodemuerte|sterftekans).*"
    r"|mortality(?:rates?|probability)?|rates?ofmortality",
    "m": r"(?:central|agespecific)(?:death|mortality)?rates?.*|deathrate",
    "p": r"probabilityofsurviv(?:al|ing)|survivalprobability|probsurv",
    "e": r".*(?:expect|lebenserwartung|esperan[cz]|lifeexp).*",
    "l": r"(?:numberof|number|noof)?(?:survivors|surviving|lives|living|alive"
    r"|uberlebende|survivants|supervivientes|sopravviventi).*",
    "d": r"(?:numberof|number|noof)?(?:deaths|dying).*",
}
_CAUSE = regex(
    r"(?:death|withdraw|lapse|surrender|retire|disab|illhealth|illness|sick|accident|marriage|transfer|other)"
    r"(?!\w*(?:pro[bp]|per\d|\dk))\w*"
)
_SERVICE = {"wx": "withdrawal", "ix": "ill health", "rx": "retirement"}  # a pension scheme's service table
_UNUSED = regex(
    r"[CDMNRS]x?|[n\d]*(?:ax|(?:mu|μ)x?)|n|age(?:to|end|grpspan)|x\+\d+|.*(?:personyears|pyliv|population|exposure|error|improvement|confidence).*"
    r"|(?:me|se|sd|var|ci|lower|upper)[lqdp]x"
)
_PER = regex(
    r"(?:per|pour) ?(?P<words>cent|mille|thousand)|(?<!\d)(?<!\d )(?P<sign>[%‰])"
    r"|(?:per ?|pour ?|[x×*] ?|^(?=[\d,. ]+[*×·]? ?q))(?P<number>1(?:[,. ]?0){2,6})(?!\d)[ *×·]*",
    re.IGNORECASE,
)
_SCALES = {"cent": 100, "%": 100, "mille": 1000, "thousand": 1000, "‰": 1000}
_SYMBOL_AMONG = regex(
    r"(?<![^\W_])(?<!')n?(?P<letter>[ldqpLQP]|[meT](?=\(?x))"
    r"(?:(?P<age>_?[xXy]| ?\( ?[xXy](?:, ?(?:[nN]|x ?\+ ?1))? ?\))"
    r"|(?<=[ldq])(?=_)|(?<=[lq])(?= |\Z))(?![^\W\d_]|[+^])"
)
_ULTIMATE = regex(r"ult(?:imate)?|(?:durations?|dur|years?)?\d{1,2}(?:\+|andover)")


@dataclass(frozen=True)
class ColumnRole:
    """`kind` is "age", "l", "d", "q", "p", "m", "T", "e", "L" (lives or years lived), "unused" or "text".

    It is empty if it is not known.
    """

    kind: str = ""
    rest: str = ""  # the "male" of "qx male"
    is_symbol: bool = False  # its title has the symbol, and not only words
    is_female: bool = False  # the y of q_y
    partner: int | None = None  # where only its numbers gave its kind, the column of ℓ that they agree with
    cause: str = ""  # the 2 of d^(2)
    independent: bool = False  # the prime of q′
    select: bool = False
    duration: int | None = None  # None for the ultimate column of a select table
    offset: int | None = 0  # attained age less the row's age; None where that depends on the layout
    per: int | None = None


def per(text: str) -> int | None:
    """The 1000 of "rates per 1,000" or "1000 qx"."""
    if not (match := _PER.search(text)):
        return None
    if match["number"]:
        return int(re.sub(r"\D", "", match["number"]))
    return _SCALES[(match["words"] or match["sign"]).lower()]


@lru_cache(maxsize=4096)
def role(title: str) -> ColumnRole:
    text = unicodedata.normalize("NFKD", _PER.sub(" ", title[:200]))
    text = re.sub(r"[\u0300-\u036f$\\{}*#]|\(\s*\)", "", text.replace(r"\ell", "l").replace(r"\tau", "τ"))
    text = text.replace("−", "-").replace("–", "-").replace("′", "'").replace("’", "'").strip()
    if found := _symbol(text):
        found = replace(found, is_symbol=True)
    found = found or _words(text) or _labelled(text) or ColumnRole()
    return replace(found, per=per(title))


def _symbol(text: str) -> ColumnRole | None:
    """q_x, l(x), q[x]+1, q_{[x-1]+1}, l_{x+2}, d_x^{(2)}, (ad)_x^w and their plainer spellings."""
    bare = re.sub(r"[\s_.]", "", text)
    bare = re.sub(r"^\(a([ldq])\)", r"\1", re.sub(r"^[1n](?=[ldqpLQ])", "", bare))
    bare = re.sub(r"\(([xXy][^()]*|\[[^()]*)\)", r"\1", bare)
    bare = re.sub(r"(?i)x,(?:x\+)?[1n]$", "x", bare)
    if other := re.fullmatch(r"n?([mM])x|n?(m)|([Te])(?:[o0°]|\^[o0])?x?[o0°]?|(E)[xX]", bare):
        return (
            ColumnRole("m" if other[1] or other[2] else other[3] or "e")
            if bare not in ("m", "Mx", "Ex")
            else None
        )
    if not (match := re.fullmatch(r"([ldqpIiLDQP])('?)(.*)", bare)):
        return None
    letter, rest = match[1], match[3].lower()
    kind = {"I": "l", "L": "L"}.get(letter, letter.lower())
    if kind == "i":
        return None
    if re.fullmatch(r"x?(?:\^?\(?(?:τ|tau|total)\)?x?)?", rest):
        return ColumnRole("unused" if letter == "D" else kind)  # D is a commutation function
    if rest == "y":
        return ColumnRole(kind, is_female=True)
    if later := re.fullmatch(r"x\+(\d\d?)", rest):
        return ColumnRole(kind.lower(), select=True, offset=int(later[1]))
    if select := re.fullmatch(r"\[x(?:-(\d\d?))?\](?:\+(\d\d?))?", rest):
        back, duration = int(select[1] or 0), int(select[2] or 0)
        return ColumnRole(kind.lower(), select=True, duration=duration, offset=duration - back)
    cause = re.fullmatch(r"x?('?)(?:\^?\((\w+)\)|\^(\w+?)|(?<=x)(\d)|(\d))x?", rest)
    if (
        cause
        and not re.fullmatch(r"\d{4}", cause[2] or "")
        and (kind == "d" or (kind == "q" and (cause[2] or cause[3])))
    ):
        name = next(filter(None, cause.groups()[1:]))
        return ColumnRole(kind, cause=name, independent=bool(match[2] or cause[1]))
    return None


def _words(text: str) -> ColumnRole | None:
    bare = re.sub(r"[^\w+]|_", "", text)
    lower = bare.lower()
    if _AGE.fullmatch(lower) or _AGE.fullmatch(re.sub(r"\([^()]*\)|[\W_]", "", text).lower()):
        return ColumnRole("age")
    if re.fullmatch(r"S_?0?\(x\)", text):
        return ColumnRole("l", is_symbol=True)
    if _ULTIMATE.fullmatch(lower):
        return ColumnRole(select=True, offset=None)
    if duration := re.fullmatch(r"(?:durations?|dur|policyyear|year|select|t)?(\d\d?)", lower):
        return ColumnRole(select=True, duration=int(duration[1]), offset=None)
    if (
        _UNUSED.fullmatch(bare)
        or _UNUSED.fullmatch(lower)
        or re.search(r"(?:projection|reduction)(?:scale|factor)", lower)
    ):
        return ColumnRole("unused")
    if lower in _SERVICE:
        return ColumnRole("d", cause=_SERVICE[lower])
    if _symbol_among(text):
        return None
    unsexed = re.sub(r"^(?:fe)?males?|(?:fe)?males?$", "", lower)
    if kind := next((kind for kind, phrase in _PHRASES.items() if re.fullmatch(phrase, unsexed)), None):
        return ColumnRole(kind)
    return ColumnRole(cause=text) if _CAUSE.fullmatch(lower) and "rate" not in lower else None


def _symbol_among(text: str) -> re.Match[str] | None:
    """The symbol with its age, or else a bare letter."""
    found = list(_SYMBOL_AMONG.finditer(text))
    return next((match for match in found if match["age"]), found[0] if found else None)


def _labelled(text: str) -> ColumnRole | None:
    """A symbol with words beside it: "qx male", "Survivors (lx)", "q_withdrawal", "qx(2015)"."""
    if not (match := _symbol_among(text)):
        return None
    letter = match["letter"]
    kind = letter if letter in "LT" else letter.lower()
    label = f"{text[: match.start()]} {text[match.end() :]}".strip()
    bare = re.sub(r"[\W_]", "", label).lower()
    if (kind in "dq" and _CAUSE.fullmatch(bare) and not re.fullmatch(_PHRASES[kind], bare)) or (
        kind,
        bare,
    ) == ("d", "death"):
        return ColumnRole(kind, cause=" ".join(re.findall(r"[^\W_]+", label)), is_symbol=True)
    return ColumnRole(kind, rest=label, is_symbol=True, is_female="y" in (match["age"] or ""))
