"""What the words around a formula say about it. English, with the commonest French and Spanish."""

from __future__ import annotations

import re
from enum import Enum, auto

from symlife.documents.sentences import FORMULA


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{words})(?!\w)", re.IGNORECASE)


UDD, CFM, SINGLE_UDD, CONSTANT_FORCE = "UDD", "CFM", "UDD in single decrement tables", "constant force"
LAWS = ("De Moivre", "Gompertz", "Makeham", CONSTANT_FORCE)
PARAMETERS = {
    "De Moivre": ("omega",),
    "Gompertz": ("B", "c"),
    "Makeham": ("A", "B", "c"),
    CONSTANT_FORCE: ("mu",),
}
FRACTIONAL = (UDD, CFM, SINGLE_UDD, "Balducci")

_UNIFORM = _any_of(
    r"(?-i:[SM]?UDD|DUD|DUM)|uniform(ly)? distribut\w+ (of (deaths?|decrements?)|(over|between|within"
    r"|across|throughout|in) "
    r"(each|the|a|every|all|integ\w+|whole|consec\w+|its|their)( \w+)? ?(years?|ages?|associated|single"
    r"|multiple))"
    r"|uniform (in|within) (its|their|each|the) (own |associated )*single"
    r"|deaths are (assumed to be )?(uniformly distributed|distributed uniformly)|linear interpolation"
    r"|distribution uniforme des d[ée]c[èe]s|distribuci[óo]n uniforme de (las )?muertes"
)
_CONSTANT = _any_of(
    r"(?-i:CFM|FC)|no age?ing|exponential (case|distribution|model|law|lifetimes?|mortality)"
    r"|exponentially distributed"
    r"|memoryless"
    r"|loi exponentielle|force is constant|mortality is (the same|constant) at (every|all) ages?"
    r"|constant forces?(?! of interest)"
    r"|forces? of (mortality|decrement) (is|are)( \w+){0,3} constant"
    r"|force (de mortalit[ée] )?constante|fuerza (de mortalidad )?constante|exponential interpolation"
)
_YEARLY = _any_of(
    r"(?-i:CFM|FC)|between|within|each year|over the year|fractional|integ(er|ral) ages?|interpolation"
)
_SINGLE = _any_of(r"(?-i:SUDD)|single[- ]decrement|associated single|independent tables?")
_MULTIPLE = _any_of(r"(?-i:MUDD)|(multiple|double|triple)[- ]decrement (table|model)")
_NAMED = {
    "Balducci": _any_of(r"Balducci|hyperbolic (assumption|interpolation)|hypoth[èe]se hyperbolique"),
    "De Moivre": _any_of(r"(?<!generalized )(?<!generalised )(?<!modified )de ?Moivre|(?-i:DML)"),
    "Gompertz": _any_of(r"Gompertz(?![-– ]+Makeham)"),
    "Makeham": _any_of(r"Makeham"),
}
_COUNTS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "double": 2, "triple": 3}
_COUNT = rf"(\d{{1,2}}|{'|'.join(_COUNTS)})"
_SELECT = _any_of(rf"select period (?:of|is) {_COUNT}|{_COUNT}[- ]year select")
_DECREMENTS = _any_of(rf"{_COUNT}[- ](?:decrements?|causes of decrement)")
_DENIED = re.compile(r"\b(not|without|no|nor|unlike|than|sans|pas)\b( \w+){0,3} $", re.IGNORECASE)
_INTEREST = _any_of(
    r"(?:effective |annual )+(?:interest rate|rate of interest) (?:is"
    r"|of) (\d{1,3}(?:\.\d{1,9})? ?%)(?! ?(?:conv|comp))"
    r"|interest (?:rate )?(?:is|of|at) (\d{1,3}(?:\.\d{1,9})? ?%) (?:per year|per annum|p\.a|a year"
    r"|effective)(?! ?(?:conv|comp))"
)
_AT_A_RATE = _any_of(
    r"(?<!convertible )at (\d{1,2}(?:\.\d{1,9})? ?%)(?= ?(?:[,:;]|$|¤|interest(?! conv)|we ))"
)
_SAME_AGE = _any_of(r"(?:of|are|have|both) (?:of )?the same age|equal ages")
_NO_INTEREST = _any_of(
    r"(interest( rate)?|rate of interest) (is|of) (zero|0(?![.,]\d))"
    r"|(zero|no|ignor\w+|without) (interest|discounting)|interest is ignored"
)
_VALUE = re.compile(
    r"(?<![\w^_+*/(-])(?<![-+*/] )([iABcωδ]) ?= ?(\d{0,9}\.?\d{1,12} ?%?)(?=[.,;]?(?: [a-z]{2}|$)|[,;] )"
)
_BOUND = r"(?:[a-z]|\d{1,3})"
_RANGE = re.compile(rf"(?<![\w^_+*/.-])({_BOUND}(?: ?(?:[<>]=?|[≤≥]) ?{_BOUND}){{1,2}})(?![\w^_+*/(-]|\.\d)")
_CONSTANT_VALUE = _any_of(
    r"(?:constant force of mortality (?:of|is|equal to)|force of mortality is (?:a )?constant,? (?:at|of"
    r"|and equal to)"
    r"|force of mortality is(?= [\d.]+ at (?:all|every) age)) (0?\.\d{1,9})"
)
_FORCE_OF_INTEREST = _any_of(r"force of interest (?:of|is|equal to) (0?\.\d{1,9}|\d{1,2}(?:\.\d{1,9})? ?%)")


def assumptions(words: str, *, yearly: bool = False) -> list[tuple[str, ...]]:
    """The givens that the words name, each as its possible meanings with the likeliest first."""
    found: list[tuple[str, ...]] = []

    def names(pattern: re.Pattern[str]) -> bool:
        return any(
            not _DENIED.search(words[max(0, m.start() - 50) : m.start()]) for m in pattern.finditer(words)
        )

    if names(_UNIFORM):
        found.append((SINGLE_UDD,) if names(_SINGLE) else (UDD,) if names(_MULTIPLE) else (UDD, SINGLE_UDD))
    if names(_CONSTANT):
        found.append((CFM, CONSTANT_FORCE) if yearly or _YEARLY.search(words) else (CONSTANT_FORCE, CFM))
    found += [(name,) for name, pattern in _NAMED.items() if names(pattern)]
    if select := _SELECT.search(words):
        found.append((f"select period {_COUNTS.get((count := select[1] or select[2]).lower(), count)}",))
    if causes := _DECREMENTS.search(words):
        found.append((f"{_COUNTS.get(causes[1].lower(), causes[1])} decrements",))
    return found


def ranges(words: str) -> list[str]:
    """Ranges that were typed as words, as in "for u > t"."""
    return _RANGE.findall(words)


def values(words: str) -> list[tuple[str, str]]:
    """The rates and parameters that the words give, each with its value."""
    rates = [("i", match[1] or match[2]) for match in _INTEREST.finditer(words)]
    rates += [("i", rate) for rate in _AT_A_RATE.findall(words)]
    rates += [("\\delta", rate) for rate in _FORCE_OF_INTEREST.findall(words)]
    rates += [("y", "x")] if _SAME_AGE.search(words) else []
    rates += [("i", "0")] if _NO_INTEREST.search(words) else []
    rates += [("\\mu_x", value) for value in _CONSTANT_VALUE.findall(words)]
    return [(letter, value.replace("%", r"\%")) for letter, value in rates + _VALUE.findall(words)]


class Mood(Enum):
    """How a sentence puts a formula forward."""

    PLAIN = auto()
    SUPPOSED = auto()
    CONDITION = auto()  # supposed for this sentence only
    DEFINED = auto()
    CONCLUDED = auto()


_MOODS = {
    Mood.SUPPOSED: (
        r"let|suppos\w+|assum(?:e|es|ed|ing)|(?<!been )given(?! by)|consider|such that|for which|at which"
        r"|set(?:ting)?|put|take|subject to"
        r"|soit|soient|posons|on pose|sea|dado|satisf(?:y|ies|ying)|solv(?:es?|ing)|requir\w+"
    ),
    Mood.CONDITION: r"if|iff|when(?:ever)?|provided|unless|in case|si|lorsque|quand|cuando",
    Mood.DEFINED: (
        r"defin\w+|d[ée]fini\w*|(?:re)?d[ée]not\w+|where|with(?= ?¤)|où|donde|notation|writing|abbreviat\w+"
    ),
    Mood.CONCLUDED: (
        r"then|so|thus|hence|therefore|we (?:have|get|obtain|find|see)|gives?|giving|yields?|implies"
        r"|it follows"
        r"|show|prove|becomes?|alors|donc|ainsi|on (?:a|obtient|trouve)|entonces|answer"
    ),
}
_CUE = re.compile(
    rf"(?<!\w)(?:{'|'.join(f'(?P<{mood.name}>{words})' for mood, words in _MOODS.items())})(?!\w)", re.I
)


def mood(before: str) -> Mood:
    """The mood of a formula, from the last cue in the words of its sentence that come before it."""
    cues = list(_CUE.finditer(before))
    if not cues:
        return Mood.PLAIN
    found, between = Mood[cues[-1].lastgroup or ""], before[cues[-1].end() :]
    if found in (Mood.SUPPOSED, Mood.CONDITION):
        listed = re.fullmatch(rf"[^,{FORMULA}]*({FORMULA}[\s,;]*(and|et|y|or|for|that)?\s*)*", between)
        if not listed or (assumptions(between) and FORMULA not in between and not between.endswith("and")):
            return Mood.CONCLUDED if "," in between or FORMULA not in between else Mood.PLAIN
    return Mood.PLAIN if found is Mood.DEFINED and len(between) > 120 else found


_LABEL_END = r"(?:\s*#?[A-Z]?[\d.]*\d[a-z]?)?\s*(?:$|[.:()\[—–-])"
_EXAMPLE = (
    r"examples?|exemples?|ejemplos?|exercises?|exercices?|ejercicios?|questions?|problems?|probl[èe]me"
    r"|problema"
)
_RESULT = r"theorem|th[ée]or[èe]me|proposition|lemma|corollary|definition|d[ée]finition|remark"
_SOLUTION = r"solutions?|soluci[óo]n|answers?|r[ée]ponse|proof|preuve|d[ée]monstration"
EXAMPLE = re.compile(
    rf"(?<![a-z])({_EXAMPLE}|exam|exr|exm|exo|prob|homework|quiz|ex)(?![a-z])|example|exercise", re.I
)
SOLUTION = re.compile(
    rf"\W*(?:(?:div )?\W*(?:{_SOLUTION}|soln?|calculate|compute|hint)|.{{0,12}}you are given)(?![a-z])", re.I
)
LABEL = re.compile(
    rf"(?:(?:\w+ ){{0,3}}?(?=\w+\W*(?:\d|$))|worked )?(?P<kind>{_EXAMPLE}|{_RESULT}|{_SOLUTION}){_LABEL_END}",
    re.I,
)
SETS_A_PROBLEM = _any_of(
    r"(you are|we are|you're) (also )?(given|told)|^given(?= ?(?:¤|:|$|that |the following|an? ))"
    r"|^for an? .* given|on vous donne"
)
SETS_ANOTHER = _any_of(r"(you are|we are|you're) given(?! that ¤,)|on vous donne")
CHANGES_THE_PROBLEM = re.compile(
    r"((now|next|again),? )?(suppose|assume|consider|if|for an?|an? \w+|given)\b", re.I
)
STANDARD_TABLE = _any_of(r"(?-i:SULT|SUSM)|standard\s+ultimate\s+(life\s+table|survival\s+model)")
INDEPENDENT_RATES = _any_of(r"(independent|absolute)\s+(rates?|probabilit\w+)")
FRACTIONS = _any_of(r"fraction\w+|non-?integ\w+|interpolation|life tables?")
ASKS = re.compile(
    r"(^|[,)] )(calculate|compute|find|determine|evaluate|what is|calcule[rz]?|trouve[rz])\b", re.I
)
STANDING = _any_of(
    r"assum(e|ed|ption is made)|suppose|throughout|from now on|henceforth|in this (section|chapter)|supposons"
)
DENIES = _any_of(
    r"wrong(ly)?|incorrect(ly)?|false"
    r"|(is|are|does|do)(n't| not) (true|hold|equal|valid|correct|the case|write|imply)"
    r"|not (true|necessarily)|disprove|tempt\w+|erroneous\w*|misconception|fallacy|which of the following"
    r"|whether"
    r"|mistake (is|would be) to|mistaken(ly)?|never write|faux|fausse|falso"
    r"|(students|people|candidates|many) (\w+ )?(write|claim|think|believe)|^(does|is it|can we|could|why)"
)
GALLERY = _any_of(
    r"(common|typical|frequent|classic) (errors?|mistakes?)|pitfalls?|misconceptions?|true or false"
)
OFFERS_CHOICES = _any_of(r"^which|which of the|true or false|(find|spot) the (error|mistake)s?")
CHOICE = re.compile(r"\(?([A-E]|[IV]{1,3})[.)]? ")
REFERS_BACK = re.compile(r"((but|however|of course),? )?(this|that|it|these|both)\b", re.I)
CARRIES_ON = re.compile(
    r"(then|so|thus|hence|therefore|it follows|this gives|also|similarly|likewise|donc|alors)\b", re.I
)
HEDGES = _any_of(
    r"if|when(ever)?|under|assum\w+|suppos\w+|special case|in (this|that|the) case|provided|only|approx\w*"
    r"|roughly"
    r"|estimat\w+|small|infinitesimal\w*|si|lorsque|sous|hypoth[èe]se|cuando|bajo"
)
# Models that we cannot read from their names, under which a formula may hold that is false in general.
_UNREAD_MODEL = _any_of(
    r"Weibull|Pareto|Perks|logistic|beta|exponential\w*|exponentielle|uniform\w*|geometric|Woolhouse"
    r"|trapez\w+"
    r"|claims? acceleration|common shock|copula|(?<!in)dependent (lives|lifetimes)|choc commun|Markov"
    r"|multi(ple)?[- ]state"
    r"|extra (risk|mortality)|rated|rating|stationary|Lee[-– ]+Carter|improvement|Kaplan|Nelson|estimat\w+"
    r"|(end|beginning|start|middle) of (the|each) year of age|yield curve|spot rates?|variable interest"
    r"|middle of the year|mid-?year|no deaths|nobody dies|only at the (end|beginning|start)"
)
CONDITIONS_ON_SURVIVAL = _any_of(
    r"(given that|conditional(ly)? on|conditioned on|sachant que)[^.]{0,40}?(surviv\w+|alive|in force)"
)
# Signs that an example holds more than one model, so that its figures need not agree.
SEVERAL_MODELS = _any_of(
    r"(non-?)?smokers?|(fe)?males?|other|extra|additional|limiting age|twice|half as|higher|lower|wom[ae]n"
    r"|wife|revised|instead|chang(e|ed|es)|new|another|different"
    r"|incorrect\w*|error"
    r"|increased|decreased|reduced|doubled|substandard|impaired|second (life|model|group|table)|groups"
    r"|classes|types"
    r"|rated|recalculat\w+|repeat|actual|otherwise|respectively|each of|(?<!mortality )rates of interest"
    r"|fumeurs?"
)


def unread_model(words: str, *, is_title: bool = False) -> str:
    """The word that names such a model, if there is one."""
    rest = _CONSTANT.sub("", _UNIFORM.sub("", words))
    found = _UNREAD_MODEL.search(rest) or (
        re.search(r"(?i)approximat\w+|\bcase\b", rest) if is_title else None
    )
    return found[0] if found else ""
