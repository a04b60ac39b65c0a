"""The particulars of a contract, and the scanner that reads them from words. No word is passed over."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from symlife.errors import Meaningless, Span, Unreadable
from symlife.notation import build, parse, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.records import record
from symlife.theory.givens.extensions import formula_in
from symlife.theory.givens.statements import Statement

_NUMERALS = "one two three four five six seven eight nine ten".split()  # noqa: SIM905
_COUNTS = {word: n for n, word in enumerate(_NUMERALS, 1)} | {"fifteen": 15, "twenty": 20, "thirty": 30}
A_YEAR = {"annual": 1, "yearly": 1, "semi-annual": 2, "semiannual": 2, "half-yearly": 2, "quarterly": 4}
A_YEAR |= {"monthly": 12, "weekly": 52, "year": 1, "annum": 1, "half-year": 2, "quarter": 4, "month": 12}
_IN_FORMULAS = r"min|max|exp|ln|log|floor|sqrt|delta|omega|mu|pi|alpha|beta|theta|if|otherwise|else"
_WORD = rf"(?-i:(?!(?:{_IN_FORMULAS})\b)[A-Za-z][a-z]+\b)"

# What the patterns below are written with. Whatever is in brackets is hidden from them.
_PARTS = {
    "COUNT": rf"(?:\d+(?:\.\d+)?|{'|'.join(_COUNTS)}|[a-z]\b|\(\0+\))",
    "OFTEN": r"(?:(?:semi-?)?annual(?:ly)?|(?:half-)?yearly|quarterly|monthly|weekly|continuous(?:ly)?"
    r"|(?:\d+|[a-z])(?:-?thly| times (?:a|per) year))",
    "AMOUNT": rf"(?<![a-z])(?!\s|{_WORD})(?:(?!,\s|;|\.$|\s(?:{_WORD}|a (?:year|month|quarter))).)+",
    "LIFE": r"(?:\(\0+\)|\[\0+\](?: ?\+ ?\w+)?|\d+|[xy]\b)",
    "AGED": r"(?:an? )?(?P<select>select )?(?:life|person|man|woman|male|female|individual|policyholder)s?,? "
    r"(?:(?:now |currently )?aged?|of age) (?:exactly )?",
    "PAID": r"(?:(?:is |are )?(?:payable|paid|due|incurred) )?",
    "IS": r" ?(?:of\b|is\b|are\b|equals?(?: to)?|=|:)? ?",
}


def _pattern(source: str) -> re.Pattern[str]:
    written = re.sub("|".join(_PARTS), lambda name: _PARTS[name[0]], source)
    return regex(rf"(?:{written})(?![a-z])", re.IGNORECASE)


@record
class Stated:
    """One particular, and the words that state it."""

    value: Node | str
    text: str
    span: Span = field(compare=False)

    def refused(self, reason: str, hint: str = "") -> Meaningless:
        return Meaningless(reason, text=self.text, span=self.span, hint=hint)


@dataclass
class Expense:
    name: str  # "initial", "renewal", "claim", or "" for every year
    words: Stated
    parts: list[tuple[Node, str]] = field(default_factory=list)  # each amount, and what it is a share of
    years: tuple[Node, Node | None] | None = None  # the first and the last policy year
    continuous: bool = False
    recurs: bool = field(default=False, compare=False)  # the words say "each year"
    in_arrear: bool = False
    on_death: bool = False  # at the end of the year of death too
    is_closed: bool = field(default=False, compare=False)  # its years followed its amounts

    def limit(self, first: Node, last: Node | None) -> None:
        if self.years not in (None, (first, last)):
            raise self.words.refused(
                "these expenses are given two ranges of years", "state each in a given of its own"
            )
        self.years, self.is_closed = (first, last), bool(self.parts)


@dataclass
class Particulars:
    stated: dict[str, Stated] = field(default_factory=dict)
    expenses: list[Expense] = field(default_factory=list)

    def set(self, what: str, new: Stated) -> None:
        earlier = self.stated.setdefault(what, new)
        if what == "kind" and earlier.text.lower() != new.text.lower():
            raise new.refused(
                "this is a second contract", f'the givens may state one, and "{earlier.text}" does'
            )
        if earlier.value != new.value:
            shown = earlier.value if isinstance(earlier.value, str) else to_text(earlier.value)
            hint = f'"{earlier.text}" makes it {shown}'
            raise new.refused(f"the contract's {what} is stated twice, in two ways", hint)

    def word(self, what: str) -> str:
        return found.value if (found := self.stated.get(what)) and isinstance(found.value, str) else ""

    def node(self, what: str) -> Node | None:
        return found.value if (found := self.stated.get(what)) and isinstance(found.value, Node) else None


def _masked(words: str) -> str:
    """The words with all that is inside brackets hidden, and as long as they were."""
    shown, depth = [], 0
    for character in words:
        depth -= character in ")]}" and depth > 0
        shown.append("\0" if depth else character)
        depth += character in "([{"
    return re.sub(r"\\begin\{\0+\}.*\\end\{\0+\}", lambda cases: "\0" * len(cases[0]), "".join(shown))


class Scanner:
    """Reads one given from left to right. What "payable monthly" is about depends on the phrase before it."""

    def __init__(self, particulars: Particulars, statement: Statement) -> None:
        assert isinstance(statement.node, tree.Assumption)
        self.particulars, self.statement, self.words = particulars, statement, statement.node.words
        self.subject, self.years_covered = "benefit", 0
        self.match: re.Match[str]

    def run(self) -> None:
        masked, at = _masked(self.words), 0
        while (at := _GAP.match(masked, at).end()) < len(masked):  # type: ignore[union-attr]
            usable = [rule for rule in _RULES if self.subject in rule[1] or not rule[1]]
            usable.sort(key=lambda rule: not (rule[1] and self.subject.startswith("stepped")))
            found = next(((match, act) for rule, _, act in usable if (match := rule.match(masked, at))), None)
            if not found:
                end = regex(r"[^,;]*").match(masked, at).end()  # type: ignore[union-attr]
                hint = "docs/contracts.md lists the phrases, such as 20-year term insurance of 1000 on (40)"
                raise self.stated("", (at, end)).refused("these words of a contract are not understood", hint)
            self.match, at = found[0], found[0].end()
            found[1](self)

    def stated(self, value: Node | str, span: Span | None = None) -> Stated:
        text, (start, end) = self.statement.given.text, span or self.match.span()
        if (offset := text.find(self.words)) < 0:
            return Stated(value, self.words, (start, end))
        return Stated(value, text, (offset + start, offset + end))

    def set(self, what: str, value: Node | str) -> None:
        self.particulars.set(what, self.stated(value))

    def has(self, group: str) -> str:
        return (self.match.groupdict().get(group) or "").lower()

    def formula(self, group: str = "amount") -> Node:
        if (word := self.has(group)) in _COUNTS:
            return build.number(_COUNTS[word])
        start, end = self.match.span(group)
        found = formula_in(self.statement, start + (word[0] in "$£€") + 2 * word.startswith("\\$"), end)
        if any(isinstance(part, tree.Words | tree.Assumption) for part in tree.walk(found)) or isinstance(
            found, tree.Chain | tree.All
        ):
            raise self.stated("", (start, end)).refused(
                "this is not an amount", "write a number or a formula"
            )
        return found

    def often(self) -> Node | str:
        word = self.has("often")
        if word.startswith("continuous"):
            return "continuous"
        if count := A_YEAR.get(word) or A_YEAR.get(word.removesuffix("ly")):
            return build.number(count)
        if (times := parse(re.sub(r"-?thly| times.*", "", word))) == build.ZERO:
            raise self.stated("").refused("there must be at least one payment a year")
        return times

    def life(self, group: str) -> Node:
        start, end = self.match.span(group)
        text = self.words[start:end]
        text = text[1:-1] if text[0] == "(" else text
        try:
            symbol = parse(f"A_{{[{text}]}}" if self.has("select") and text[0] != "[" else f"A_{{{text}}}")
        except Unreadable:
            symbol = build.ZERO
        if not isinstance(symbol, Symbol) or not symbol.sub or tree.Angle in map(type, tree.walk(symbol)):
            raise self.stated("", (start, end)).refused("this is not a life", "write (40), [40] or (40:50)")
        return symbol.sub

    @property
    def expense(self) -> Expense:
        return self.particulars.expenses[-1]


_Action = Callable[[Scanner], None]
_RULES: list[tuple[re.Pattern[str], tuple[str, ...], _Action]] = []
_GAP = regex(
    r"(?:[\s,;:.]|(?:with|where|and|plus|an?(?= )|the|special|level|fully(?! (?:disc|cont))|policy"
    r"|contract|that|which|is|are|has)\b(?!-))*",
    re.IGNORECASE,
)


def phrase(source: str, *after: str) -> Callable[[_Action], _Action]:
    """Register a phrase. With `after`, it is read only when one of these is being described."""

    def register(action: _Action) -> _Action:
        _RULES.append((_pattern(source), after, action))
        return action

    return register


def setting(source: str, what: str, value: str = "", *after: str, subject: str = "") -> None:
    """A phrase that sets one particular: to a word, or else to the count or the amount in it."""

    @phrase(source, *after)
    def action(scanner: Scanner) -> None:
        scanner.set(what, value or scanner.formula())
        scanner.subject = subject or scanner.subject
