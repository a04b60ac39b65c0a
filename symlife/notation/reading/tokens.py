"""Text to tokens. What is no token becomes one of the kind "bad", so that the reader can go on after it."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from symlife.errors import Unreadable
from symlife.notation import vocabulary as words
from symlife.notation.reading import shorthand
from symlife.notation.vocabulary import BLANK, QUAD, THIN
from symlife.patterns import regex


@dataclass(slots=True)
class Token:
    """`kind` is "number", "letter", "function", "word", "relation", "arrow", "accent", "bad", or a sign."""

    kind: str
    text: str
    start: int
    end: int
    gap: int = 0  # the space before it
    note: str = ""  # what stands over a relation; the hint of a bad token


_FROM_SCRIPT = {
    ord(small): c for table in (words.SUBSCRIPTS, words.SUPERSCRIPTS) for c, small in table.items()
}
_HIGH = "".join(words.SUPERSCRIPTS.values())

_THIN = r"(?:\\[,; ]|~|[\u2009\u202f])"
_DECIMALS = r"(?:\.(?:(?:\d{3,}|\d\d(?=\\,\d{3}))(?:\\,\d+)+(?![\d^A-Za-z]|\.\d)|\d+))"
_TOKEN = regex(
    rf"""(?P<blank>[ \t\r\n\xa0]+)
    |(?P<number>(?:[1-9]\d{{0,2}}(?:(?:,(?:\\!)?|\{{,\}}|{_THIN}\ ?)\d{{3}})+(?!\d){_DECIMALS}?
        |\d+\{{,\}}\d+|\d+{_DECIMALS}?|{_DECIMALS})(?:(?:e[-+]?|E[-+])\d+(?![\d.]\d|[A-Za-z_^]))?)
    |(?P<letters>[A-Za-z]+)
    |(?P<low>{words.SMALL_SUBSCRIPT}(?:\|(?=[qAaäāĀ]))?)
    |(?P<high>(?:⁽τ⁾|[{_HIGH}]\u0305?)+)
    |(?P<dots>\.\.\.+|(?:\\cdot\ ?){{3,}}(?![a-z])|\.\ \.\ \.|···)
    |(?P<sign>\\[A-Za-z]+|\\.|<==?>|==>|<==|[<>=!:~]=|=[>:]|->|<>|\*\*|.)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_MEANINGS = {
    **{"\\" + spelling: ("function", name) for spelling, name in words.FUNCTIONS.items()},
    **{spelling: (sign, spelling) for spelling, sign in words.SIGNS.items()},
    **{spelling: ("letter", name) for spelling, name in words.LETTERS.items()},
    **{spelling: ("relation", sign) for spelling, sign in words.RELATIONS.items()},
    **{spelling: ("arrow", sign) for spelling, sign in words.ARROWS.items()},
    **{spelling: ("accent", name) for spelling, name in words.ACCENTS.items()},
    "\\sqrt": ("\\sqrt", "\\sqrt"),
    "√": ("function", "sqrt"),
}
_NAMES = {
    **{spelling: ("function", name) for spelling, name in words.FUNCTIONS.items()},
    **{spelling: (kind, spelling) for spelling, kind in words.KEYWORDS.items()},
    **{spelling: ("arrow", sign) for spelling, sign in words.ARROW_WORDS.items()},
    **{name: ("letter", name) for name in (*words.GREEK, *words.PAIRS)},
}
_IN_PROSE = {
    **{spelling: _NAMES[word] for spelling, word in words.IN_OTHER_LANGUAGES.items()},
    **dict.fromkeys(("en otro caso", "otro caso", "caso contrário", "caso contrario"), _NAMES["otherwise"]),
    **{
        spelling: ("function", name)
        for spelling, name in {"pr": "Pr", "s.d.": "SD", "sen": "sin", "máx": "max", "mín": "min"}.items()
    },
    **{unit: ("word", unit) for unit in words.UNITS if not unit.isascii()},
}
_IN_PROSE |= dict.fromkeys(
    ("if and only if", "si y solo si", "si et seulement si", "当且仅当"), _NAMES["iff"]
)
_IN_PROSE["only if"] = _NAMES["implies"]
_MONEY = regex(r"R\\\$|US\\\$|\\text\{ ?(?:Rs\.?|Rp\.?|R\\\$|USD|CHF) ?\}")
_WORD = regex(r" +(?:an? +)?[A-Za-z]{4}")
_SET = regex(r" *(?:[(\[]|[NZR]\b)")
_UPRIGHT = regex(r"\\mathrm\s*\{(?P<name>[A-Za-z]{2,})\}|\\rm\s+(?P<rest>[A-Za-z]{2,})(?=\})")
_LOST_BACKSLASH = regex(r"[\a\b\f\v][a-z]+|\t(?:imes|heta|au|ext|frac|ilde)\b|\r(?:ight|ho)\b")
_PER_ANNUM = regex(r"p\.a\.(?![\w(])")
_EVERY = regex(
    r"(?<!force )(?<!forces )(?:for|at) (?:every|each|all|any) (?:ages? )?(?:(?=[a-z]\b)|(?P<ages>ages?)$)"
)
_TIMES = regex(r" x \d|\dx\d[\d.]*\d")
_ARGUMENT = regex(r"\}\s*(?:[(\[]|\\\{|\\left|\\[bB]ig)")
_AFTER_A_NAME = regex(r"\}(?:[(\[_^}]|\\left|\s*[=+*/]|$)")
_FIGURE = regex(r"(?:\s|\\[,; ]|~)*\d")
_BARRED = regex("(.)\u0305(.)\u0305")
_LAMBERT = r"\operatorname{W}"
_BRACES = regex(r"\\.|[{}]", re.DOTALL)
_OPENING = regex(r"\*?\s*\{")
_TWO_LETTERS = regex(r"(?<![\\\w])[^\W\d_]{2}")
_CALL = regex(rf"\s*(?:{'|'.join(words.FUNCTIONS)})[(\[]")
_JOINERS = "|".join(
    [*(w for w, k in words.KEYWORDS.items() if k in ("and", "or", "for")), *words.ARROW_WORDS]
)
_PROSE = regex(
    rf"(?P<before>(?:[\s,;:.]|(?:{_JOINERS}|all|each|every|any)\b)*+)(?P<words>.*?)"
    rf"(?P<after>(?:[,;:.]|\s(?:{_JOINERS})\b)?\s?[,;:.]?\s?)",
    re.DOTALL | re.IGNORECASE,
)


def scan(text: str) -> list[Token]:
    if lost := _LOST_BACKSLASH.search(text):
        hint = 'in Python, write LaTeX in a raw string: r"\\frac{1}{2}"'
        raise Unreadable("a backslash has become a control character", span=lost.span(), hint=hint)
    scanner = _Scanner(text)
    scanner.mathematics(0, len(text))
    return scanner.tokens


def spelled(latex: str, start: int, end: int) -> list[Token]:
    """The tokens of `latex`, standing for what the author wrote from `start` to `end`."""
    scanner = _Scanner(latex, shorthand=False)
    scanner.mathematics(0, len(latex))
    for token in scanner.tokens:
        token.start, token.end = start, end
    return scanner.tokens


class _Scanner:
    def __init__(self, text: str, shorthand: bool = True) -> None:
        self.text = text
        self.plain = "\\" not in text and "{" not in text
        self.shorthand = shorthand
        self.tokens: list[Token] = []
        self.gap = 0

    def add(self, kind: str, text: str, start: int, end: int, note: str = "") -> None:
        self.tokens.append(Token(kind, text, start, end, self.gap, note))
        self.gap = 0

    def add_spelled(self, latex: str, start: int, end: int) -> None:
        tokens = spelled(latex, start, end)
        tokens[0].gap, self.gap = self.gap, 0
        self.tokens += tokens

    def mathematics(self, at: int, end: int) -> None:
        text = self.text
        while match := _TOKEN.match(text, at, end):
            group, found, start, at = match.lastgroup, match[0], at, match.end()
            if group == "blank":
                self.gap = self.gap or BLANK
            elif (
                found[0] in "RU\\"
                and (money := _MONEY.match(text, start, end))
                and _FIGURE.match(text, money.end())
            ):
                at = money.end()
            elif (
                found == "x"
                and self.tokens
                and self.tokens[-1].kind == "number"
                and _TIMES.match(text, start - 1, end)
            ):
                self.add("*", found, start, at)
            elif group == "dots":
                self.add("dots", "...", start, at)
            elif found == "p" and self.gap and (yearly := _PER_ANNUM.match(text, start, end)):
                self.add("word", "per annum", start, at := yearly.end())
            elif group == "letters" and self.tokens and (every := _EVERY.match(text, start, end)):
                self.add("for", "for", start, at := every.end())
                if every["ages"]:
                    self.add("letter", "x", *every.span("ages"))
            elif group in ("low", "high"):
                self.small_script("_" if group == "low" else "^", found, start, at)
            elif (group != "sign" or found in "μℓäāĀ¼½¾⅓⅔") and (stop := self.symbol(start, at)):
                at = stop
            elif group == "number":
                self.add("number", found, start, at)
            elif group == "letters":
                at = self.letters(found, start, at)
            elif found in ("\\mathrm", "\\rm") and (name := _UPRIGHT.match(text, start, end)):
                at = self.upright(name)
            elif text.startswith(_LAMBERT, start):
                self.add("function", "LambertW", start, at := start + len(_LAMBERT))
            elif found in words.TEXT_COMMANDS:
                at = self.text_command(start, at, end)
            else:
                self.sign(found, start, at)

    def in_script(self) -> bool:
        return bool(self.tokens) and self.tokens[-1].kind in ("_", "^")

    def symbol(self, start: int, end: int) -> int:
        """Read the shorthand that starts here, and return its end, or 0 if there is none."""
        if not self.shorthand:
            return 0
        try:
            if self.in_script():
                shorthand.refuse_tight_sum(self.text, start, self.plain)
                found = shorthand.exponent(self.text, start) if self.plain else None
            else:
                found = shorthand.expand(self.text, start, self.plain)
        except Unreadable as error:
            start, end = error.span or (start, end)
            self.add("bad", error.message, start, end, error.hint)
            return end
        if found:
            self.add_spelled(found[0], start, found[1])
        return found[1] if found else 0

    def small_script(self, mark: str, found: str, start: int, end: int) -> None:
        if self.gap:
            self.gap = max(self.gap, THIN)
        spelt = _BARRED.sub(r"\\overline{\1\2}", found.translate(_FROM_SCRIPT))
        self.add_spelled(f"{mark}{{{spelt}}}", start, end)

    def letters(self, run: str, start: int, end: int) -> int:
        if len(run) == 1:
            self.add("letter", run, start, end)
        elif run == "if" and self.text.startswith(" and only if", end):
            self.add(*_NAMES["iff"], start, end := end + len(" and only if"))
        elif run in ("Tx", "Ty") and not self.in_script() and not self.text.startswith("_", end):
            self.add_spelled(f"T_{run[1]}", start, end)
        elif run in _NAMES and self.is_name(run, end):
            self.add(*_NAMES[run], start, end)
        elif self.in_script() and self.plain and run == "xy":
            self.add_spelled("{xy}", start, end)
        elif self.in_script():
            self.add("letter", run[0], start, start + 1)
            return start + 1
        elif run == "in" and self.gap and _SET.match(self.text, end) and not self.follows_word():
            self.add("in", run, start, end)
        elif _is_word(run) or (
            run in words.LITTLE_WORDS and (self.follows_word() or _WORD.match(self.text, end))
        ):
            self.add("word", run, start, end)
        else:
            self.factors(run, start)
        return end

    def factors(self, run: str, start: int) -> None:
        try:
            if self.shorthand:
                shorthand.refuse_run(run, start, self.text)
        except Unreadable as error:
            self.add("bad", error.message, start, start + len(run), error.hint)
            return
        for place, letter in enumerate(run, start):
            self.add("letter", letter, place, place + 1)

    def is_name(self, run: str, end: int) -> bool:
        """Re^{bx} is R times a power of e, and in LaTeX xi is x times i."""
        if run in ("Re", "Im", "Ei", "sd", "SD", "Std", "Esp"):
            return self.text.startswith(("(", "[", "\\left"), end)
        if run in words.PAIRS:
            return not self.in_script() and [token.kind for token in self.tokens[-2:]] not in (
                ["^", "{"],
                ["_", "{"],
            )
        return self.plain or not (self.in_script() or run in ("pi", "xi", "nu", "oo", "inf"))

    def follows_word(self) -> bool:
        return bool(self.gap and self.tokens) and self.tokens[-1].kind == "word"

    def sign(self, found: str, start: int, end: int) -> None:
        if found in words.SPACES:
            self.gap += words.SPACES[found] - (self.gap == BLANK)
        elif found == "!=" and not self.gap and self.may_be_a_factorial():
            self.add("bad", "this could be a factorial or ≠", start, end, "write n! = or n != with a space")
        elif found in words.SILENT:
            pass
        elif not found.isascii() and found not in _MEANINGS:
            self.unusual(found, start, end)
        elif unicodedata.combining(found[0]) and self.tokens and self.tokens[-1].kind == "letter":
            letter = self.tokens.pop()
            self.tokens += [Token("accent", words.ACCENTS[found], letter.start, end, letter.gap), letter]
            letter.gap, letter.end = 0, end
        else:
            self.add(*_MEANINGS.get(found, (found, found)), start, end)

    def may_be_a_factorial(self) -> bool:
        before = self.tokens[-1].kind if self.tokens else ""
        return before in ("number", ")") or (
            before == "letter" and bool(re.search(r"(?<!\\)!(?!=)", self.text))
        )

    def unusual(self, character: str, start: int, end: int) -> None:
        """ä is an a with an accent, 𝑥 is an x, and ½ is a fraction."""
        parts = unicodedata.normalize("NFKD", character)
        if character in "ℒ𝒟":
            self.add_spelled(f"\\script {parts}", start, end)
        elif "⁄" in parts and not parts.endswith("⁄"):
            self.add_spelled("\\frac{{{}}}{{{}}}".format(*parts.split("⁄")), start, end)
        elif (
            parts != character
            and (parts[0].isalpha() or parts[0] in "=+-()<>,")
            and _is_letterlike(character)
        ):
            self.add_spelled(parts, start, end)
        else:
            self.add(character, character, start, end)

    def upright(self, match: re.Match[str]) -> int:
        """Upright letters spell a name: \\mathrm{WL} is no product."""
        start, end = match.span("name" if match["name"] else "rest")
        self.add("{", "{", match.start(), start)
        self.prose(start, end)
        self.add("}", "}", end, match.end())
        return match.end()

    def text_command(self, start: int, at: int, end: int) -> int:
        opening = _OPENING.match(self.text, at, end)
        if not opening:
            return at
        depth = 1
        for brace in _BRACES.finditer(self.text, opening.end(), end):
            depth += (brace[0] == "{") - (brace[0] == "}")
            if not depth:
                break
        else:
            self.add("bad", "this { is never closed", opening.end() - 1, opening.end())
            return end
        at, content = opening.end(), self.text[opening.end() : brace.start()]
        if (
            content.count("\\text") + content.count("box") + content.count("\\emph") + content.count("\\op")
            > 8
        ):
            self.add("bad", "text is nested too deeply here", start, brace.end())
            return brace.end()
        first = len(self.tokens)
        self.add("{", "{", start, at)
        for index, piece in enumerate(re.split(r"(?<!\\)\$", content)):
            has_words = _TWO_LETTERS.search(piece) and not _CALL.match(piece)
            is_prose = index % 2 == 0 and (has_words or self.in_prose(at, at + len(piece)))
            (self.prose if is_prose else self.mathematics)(at, at + len(piece))
            at += len(piece) + 1
        if len(self.tokens) == first + 1:
            self.gap += self.tokens.pop().gap + 6 * bool(content)
        else:
            self.add("}", "}", brace.start(), brace.end())
        return brace.end()

    def prose(self, start: int, end: int) -> None:
        """Words, and the commas and conjunctions at either end of them."""
        if known := self.in_prose(start, end):
            self.add(*known, start, end)
            return
        match = _PROSE.fullmatch(self.text, start, end)
        assert match
        self.joiners(*match.span("before"))
        said = " ".join(match["words"].split())
        if said in _NAMES and said != "inf":
            self.add(*_NAMES[said], *match.span("words"))
        elif re.fullmatch("d[a-z]", said):
            self.mathematics(*match.span("words"))
        elif said:
            self.gap = QUAD if said.startswith("(") and match["before"] else self.gap
            self.add("word", said, *match.span("words"))
        self.joiners(*match.span("after"))

    def in_prose(self, start: int, end: int) -> tuple[str, str] | None:
        """What a word is that only prose has, unless it may be a label or a letter here."""
        text = self.text[start:end]
        found = _IN_PROSE.get(word := text.strip(" ,（）"))
        if not found or found[0] == "function":
            return found if _ARGUMENT.match(self.text, end) else None
        if len(word) == 1 and word.isascii():
            return found if f" {word} " in text else None
        is_a_name = word == text and found[0] in ("for", "and", "or") and _AFTER_A_NAME.match(self.text, end)
        return None if is_a_name else found

    def joiners(self, start: int, end: int) -> None:
        for match in regex(r"[,;.]|\w+|\s").finditer(self.text, start, end):
            found = match[0].lower()
            if found.isspace():
                self.gap = self.gap or BLANK
            elif found in _NAMES or not found.isalpha():
                self.add(*_NAMES.get(found, (found, found)), *match.span())


def _is_letterlike(character: str) -> bool:
    return not unicodedata.decomposition(character).startswith(("<su", "<compat", "<circle", "<square"))


def _is_word(run: str) -> bool:
    """Bcx is a product of three letters, and `premium` is not."""
    if run in words.SHORT_WORDS or run in words.UNITS or (len(run) >= 3 and run.isupper()):
        return True
    if run in ("sec", "csc", "cot", "sgn", "mod", "pow", "gcd", "lcm"):  # functions that are not read
        return True
    if run[:-1] in ("ln", "log", "exp", "mu", "sin", "cos"):  # lnx is no product, and may not be ln x
        return True
    return len(run) >= 4 and any(vowel in run[:-1] for vowel in "aeiouAEIOU")
