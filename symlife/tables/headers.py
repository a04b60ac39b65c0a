"""What the title of a column says that it holds."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace

_AGE = re.compile(
    r"(?:exact|attained|att|issue|iss|entry|select|selection|integer|single|current)?"
    r"(?:ages?|alter|edad|eta|idade|leeftijd|wiek|vek|alder)"
    r"(?:at(?:issue|entry|selection)|interval|group|in|last|nearest|birthday|exact|years?|yrs?|x)*|x|xyears"
)
_PHRASES = {
    "q": r"(?:annual)?(?:probabilityof(?:dying|death)|deathprob|probofdeath|sterbewahrscheinlichkeit).*"
    r"|quotientdemortalite"
    r"|mortality(?:rates?|probability)?|rates?ofmortality",
    "p": r"probabilityofsurviv(?:al|ing)|survivalprobability",
    "l": r"(?:numberof|number|noof)?(?:survivors|surviving|lives|living|alive|uberlebende|survivants).*",
    "d": r"(?:numberof|number|noof)?(?:deaths|dying).*",
}
_CAUSE = re.compile(
    r"(?:death|withdraw|lapse|surrender|retire|disab|illhealth|illness|sick|accident|marriage|transfer|other)\w*"
)
_SERVICE = {"wx": "withdrawal", "ix": "ill health", "rx": "retirement"}  # a pension scheme's service table
_UNUSED = re.compile(
    r"[TCDMNRS]x?|\d*(?:[aem]|mu|μ)[o0]?x?|x\+\d+|.*(?:expect|personyears|exposure|central|error).*"
    r"|(?:me|se|sd|var|ci|lower|upper)[lqdp]x"
)
_PER = re.compile(
    r"(?:per|pour) ?(?P<words>cent|mille|thousand)|(?P<sign>[%‰])"
    r"|(?:per ?|pour ?|[x×*] ?|^(?=[\d,. ]+[*×·]? ?q))(?P<number>1(?:[,. ]?0){2,6})(?!\d)[ *×·]*",
    re.IGNORECASE,
)
_SCALES = {"cent": 100, "%": 100, "mille": 1000, "thousand": 1000, "‰": 1000}
_ULTIMATE = re.compile(r"ult(?:imate)?|(?:durations?|dur|years?)?\d{1,2}(?:\+|andover)")


@dataclass(frozen=True)
class Role:
    """`kind` is "age", "l", "d", "q", "p", "L" (lives or years lived), "unused", or "" if it is not known."""

    kind: str = ""
    group: str = ""  # the "male" of "qx male"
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


def role(title: str) -> Role:
    text = unicodedata.normalize("NFKD", _PER.sub(" ", title[:200]))
    text = re.sub(r"[\u0300-\u036f$\\{}*#]|\(\s*\)", "", text.replace(r"\ell", "l").replace(r"\tau", "τ"))
    text = text.replace("−", "-").replace("–", "-").replace("′", "'").replace("’", "'").strip()
    found = _symbol(text) or _words(text) or _labelled(text) or Role(group=title)
    return replace(found, per=per(title))


def _symbol(text: str) -> Role | None:
    """q_x, l(x), q[x]+1, q_{[x-1]+1}, l_{x+2}, d_x^{(2)}, (ad)_x^w and their plainer spellings."""
    bare = re.sub(r"[\s_.]", "", text)
    bare = re.sub(r"^\(a([ldq])\)", r"\1", re.sub(r"^[1n](?=[ldqpLQ])", "", bare))
    bare = re.sub(r"\(([xX][^()]*|\[[^()]*)\)", r"\1", bare)
    if not (match := re.fullmatch(r"([ldqpIiLDQP])('?)(.*)", bare)):
        return None
    letter, rest = match[1], match[3].lower()
    kind = {"I": "l", "L": "L"}.get(letter, letter.lower())
    if kind == "i":
        return None
    if re.fullmatch(r"x?(?:\^?\(?(?:τ|tau|total)\)?x?)?", rest):
        return Role("unused" if letter == "D" else kind)  # D is a commutation function
    if later := re.fullmatch(r"x\+(\d\d?)", rest):
        return Role(kind.lower(), select=True, offset=int(later[1]))
    if select := re.fullmatch(r"\[x(?:-(\d\d?))?\](?:\+(\d\d?))?", rest):
        back, duration = int(select[1] or 0), int(select[2] or 0)
        return Role(kind.lower(), select=True, duration=duration, offset=duration - back)
    cause = re.fullmatch(r"x?('?)(?:\^?\((\w+)\)|\^(\w+?)|(?<=x)(\d)|(\d))x?", rest)
    if cause and (kind == "d" or (kind == "q" and (cause[2] or cause[3]))):
        name = next(filter(None, cause.groups()[1:]))
        return Role(kind, cause=name, independent=bool(match[2] or cause[1]))
    return None


def _words(text: str) -> Role | None:
    bare = re.sub(r"[^\w+]|_", "", text)
    lower = bare.lower()
    if _AGE.fullmatch(lower):
        return Role("age")
    if re.fullmatch(r"S_?0?\(x\)", text):
        return Role("L")
    if _ULTIMATE.fullmatch(lower):
        return Role(select=True, offset=None)
    if duration := re.fullmatch(r"(?:durations?|dur|policyyear|year|select|t)?(\d\d?)", lower):
        return Role(select=True, duration=int(duration[1]), offset=None)
    if _UNUSED.fullmatch(bare) or _UNUSED.fullmatch(lower):
        return Role("unused")
    if lower in _SERVICE:
        return Role("d", cause=_SERVICE[lower])
    if _symbol_among(text):
        return None
    if kind := next((kind for kind, phrase in _PHRASES.items() if re.fullmatch(phrase, lower)), None):
        return Role(kind, group=" ".join(re.findall(r"(?:fe)?males?|(?:wo)?men", lower)))
    return Role(cause=text) if _CAUSE.fullmatch(lower) and "rate" not in lower else None


def _symbol_among(text: str) -> re.Match[str] | None:
    return re.search(r"(?<![^\W_])([ldqp])(?:[_ ]?x|\(x\)|(?=[_ ]))(?![^\W_]|[+^])", text, re.IGNORECASE)


def _labelled(text: str) -> Role | None:
    """A symbol with a word or two beside it: "qx male", "Survivors (lx)", "q_withdrawal"."""
    if not (match := _symbol_among(text)):
        return None
    kind = match[1] if match[1] == "L" else match[1].lower()
    label = " ".join(re.findall(r"[^\W_]+", f"{text[: match.start()]} {text[match.end() :]}"))
    bare = label.replace(" ", "").lower()
    if re.fullmatch(_PHRASES[kind.lower()], bare) and not (kind == "d" and bare == "death"):
        return Role(kind.lower())
    if kind in "dq" and _CAUSE.fullmatch(bare):
        return Role(kind, cause=label)
    return Role(kind, group=label)
