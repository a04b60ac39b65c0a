"""Which superscripts are marks on a symbol, as in q^{(j)}, A^1 and V^g, and which are powers."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from symlife.notation.reading.statuses import StatusReader, is_letter
from symlife.notation.reading.tokens import Token
from symlife.notation.tree import (
    Angle,
    Infinity,
    Joint,
    Minus,
    Node,
    Number,
    Quotient,
    Ranked,
    Symbol,
    Words,
    walk,
)
from symlife.notation.vocabulary import THIN
from symlife.patterns import regex

# Letters whose subscript is an age or a status.
AGED = frozenset(
    ("p", "q", "l", "d", "mu", "e", "m", "L", "A", "a", "E", "P", "V", "T", "K", "s", "S", "F", "f")
)
_RATES = frozenset(("p", "q", "l", "d", "mu", "e", "m", "A", "a"))
USUAL_POWERS = frozenset("tsurhknc")
_LABELS = ("ns", "new", "std", "sub", "sm")  # these hold letters that are usually powers
_TOTALS = ("T", "tot", "total", "all")  # other ways to write (τ)
_OF_STATES = ("p", "q", "mu", "a", "A")
_STATES = regex(r"[\dijk]{2}|[A-Z]{2}")
_MARKS_AND_LABEL = regex(
    rf"""(?P<rank>1)??(?P<upper>\((?:\d+|[a-z]|tau)\))?
    (?:\\bar\{{(?P<stays>{_STATES.pattern})\}}|(?P<label>{_STATES.pattern}|[A-Za-z]+))
    (?(upper)|(?P<after>\((?:\d+|[a-z]|tau)\))?)""",
    re.VERBOSE,
)

Slots = dict[str, Any]


class SuperscriptReader(StatusReader):
    def superscript(self, slots: Slots) -> Node | None:
        """Put the superscript that starts here into the slots, or return it if it is a power."""
        first, end = self.at + 1, self.after(self.at) - 1
        inside = self.tokens[first:end]
        for token in inside if slots["name"] in AGED and slots["name"] != "e" else ():
            if (
                token.kind == "function"
                and token.text == "SD"
                and all(one.kind not in ("(", "[") for one in inside)
            ):
                token.kind = "word"  # a pair of states
        if inside and (
            inside[0].kind == "@" or (inside[-1].kind == "%" and slots["name"] in "aAs" and "sub" in slots)
        ):
            self.move(first)
            self.take("@")
            slots["rate"] = self.named_rate()
            self.expect("}")
            return None
        marks = 0
        while marks < len(inside) and inside[marks].kind in ("'", "star"):
            marks += 1
        if not inside or self.tokens[end].kind != "}":
            return self.bracketed(self.expression)  # unbalanced, which this will report
        is_starred = any(token.kind == "star" for token in inside[:marks])
        if (
            is_starred
            and [token.kind for token in inside[marks:]] in ([], ["number"])
            and (marks == len(inside) or "sub" not in slots)
        ):
            slots["label"] = "*" * marks
            self.move(first + marks)
            return self.expression() if inside[marks:] else None
        if inside[-1].kind == "'" and inside[marks:] and inside[marks].kind == "(" and inside[-2].kind == ")":
            slots["primes"] = slots.get("primes", 0) + 1
            inside = inside[:-1]
        if marks:
            slots["primes"] = slots.get("primes", 0) + marks
            inside = inside[marks:]
        if not inside or self.mark_on_symbol(slots, inside, first + marks):
            return None
        if marks:
            raise self.error("a power of a primed symbol needs brackets", (inside[0].start, inside[-1].end))
        saved, self.in_exponent = self.in_exponent, True
        exponent = self.bracketed(self.expression)
        self.in_exponent = saved
        return exponent

    def mark_on_symbol(self, slots: Slots, inside: list[Token], place: int) -> bool:
        """Put the mark that these tokens spell into the slots, and say whether they spell one."""
        name, sub, first = slots["name"], slots.get("sub"), inside[0]
        single = first.text if len(inside) == 1 else ""
        has_age = sub is not None or self.tokens[place + len(inside) + 1].kind == "("
        if name == "e" and single and (first.kind == "circle" or (has_age and single in ("o", "0"))):
            slots["accent"] = "ring"
            return True
        if name in ("e", "v") and sub is None and not slots.get("accent"):
            return False
        if first.kind in ("[", r"\{") and name in _RATES and len(inside) == 3 and "sub" in slots:
            raise self.error(
                "this mark is not read", (first.start, inside[-1].end), "write a power without brackets"
            )
        if name == "C" and sub is not None and len(inside) == 1 and (first.text.isdigit() or single in "nkr"):
            message, hint = (
                "this could be a binomial coefficient or a power",
                "write \\binom{n}{k} or (C_x)^n",
            )
            if isinstance(sub, Number) or is_letter(sub, "nkr"):
                raise self.error(message, (first.start, first.end), hint)
        if name in _OF_STATES and (
            pair := _pair_of_states(inside, is_bare="sub" not in slots and name != "mu")
        ):
            slots.update(label=pair, stays=first.kind == "accent")
            return True
        if name in AGED and self.labelled(slots, inside, place):
            return True
        if first.kind == "(" and self.after(place) == place + len(inside):
            return "upper" not in slots and self.upper(slots, inside, place)
        is_rate = name in _RATES and (has_age or "left" in slots)
        is_total = single == "tau" and (is_rate or name in ("mu", *"pqlLTD"))
        if is_total or (single in ("i", "j") and is_rate and (name != "p" or "left" in slots)):
            slots["upper"] = Symbol(single, span=(first.start, first.end))
            return True
        if single in ("1", "2", "3") and isinstance(sub, Joint):
            return self.rank(slots, sub, first)
        if single == "1" and is_rate and name in ("q", "mu", "d", "A"):
            hint = "write q_x^{(1)} for a decrement, and A^1_{x:\\overline{n}|} for a term insurance"
            raise self.error("this 1 can hardly be a power", (first.start, first.end), hint)
        if name in AGED and sub is not None and self.two_marks(slots, inside, place):
            return True
        if is_rate and single in {*USUAL_POWERS, "m", "a", "b"}:
            # q_x^s is the rate of smokers, unless s is a quantity of the formula.
            is_usual = single in "tk" or (name == "p" and single in USUAL_POWERS and "left" not in slots)
            is_label = not (is_usual or self.is_quantity(single))
        else:
            is_label = _is_label(slots, inside, is_rate)
        if is_label:
            slots["label"] = "".join(token.text for token in inside)
        return is_label

    def labelled(self, slots: Slots, inside: list[Token], place: int) -> bool:
        """A label under a bar, or beside another mark: ^{\\overline{00}}, ^{(12)01} and ^{1\\,S}."""
        marks = [token for token in inside if token.kind != ","]
        if marks[1:] and marks[-1].text == "1" and marks[0].text.isupper():
            marks = [marks[-1], *marks[:-1]]
        shape = "".join(token.text if token.kind != "accent" else f"\\{token.text}" for token in marks)
        found = _MARKS_AND_LABEL.fullmatch(shape)
        if not found or not (found["stays"] or found["rank"] or found["upper"] or found["after"]):
            return False
        label = found["stays"] or found["label"]
        if found["rank"] and not (isinstance(slots.get("sub"), Joint) and marks[0].text == "1"):
            return False
        if label.islower() and not (_STATES.fullmatch(label) or label in (*_LABELS, "m", "f")):
            return False
        if found["rank"] and not self.rank(slots, slots["sub"], marks[0]):
            return False
        if found["upper"] or found["after"]:
            at = next(index for index, token in enumerate(inside) if token.kind == "(")
            if not self.upper(slots, inside[at : at + 3], place + at):
                return False
        slots.update(label=label, stays=bool(found["stays"]))
        return True

    def is_quantity(self, letter: str) -> bool:
        """Whether the letter stands anywhere in the formula but as a superscript or under a subscript."""
        return any(
            token.text == letter
            and self.tokens[at + 1].kind != "_"
            and (self.tokens[at - 2].kind not in ("^", "accent") or self.tokens[at - 3].kind == ")")
            and self.tokens[at - 3].kind != "^"
            for at, token in enumerate(self.tokens)
        )

    def two_marks(self, slots: Slots, inside: list[Token], place: int) -> bool:
        """The 1 and the (m) of A^{1(m)}_{x:n|}, in either order."""
        marks = [token for token in inside if token.kind not in (",", "^", "{", "}")]
        kinds = [token.kind for token in marks]
        if len(marks) != 4 or (kinds[1::2] != ["(", ")"] and kinds[0:3:2] != ["(", ")"]):
            return False
        other, bracket = (marks[0], marks[1:]) if kinds[1] == "(" else (marks[3], marks[:3])
        if other.kind == "-":
            return False
        if other.text == "1" and isinstance(slots["sub"], Joint) and self.rank(slots, slots["sub"], other):
            return self.upper(slots, bracket, place + inside.index(bracket[0]))
        span = (inside[0].start, inside[-1].end)
        raise self.error(
            "this superscript is not read", span, "write a power of a marked symbol as (q_x^{(1)})^2"
        )

    def upper(self, slots: Slots, inside: list[Token], place: int) -> bool:
        """^{(m)} is a mark, and ^{(t-s)} a power."""
        content = inside[1:-1]
        span = (inside[0].end, inside[-1].start)
        is_frequency = slots["name"] in ("i", "a", "A", "s") and {token.text for token in content} - {
            "n",
            "k",
        } == {"m"}
        if (
            len(content) > 1
            and not is_frequency
            and all(token.kind == "letter" and len(token.text) == 1 for token in content)
        ):
            if slots["name"] not in _RATES or {token.text for token in content} <= USUAL_POWERS:
                return False
            word = "".join(token.text for token in content)
            slots["upper"] = Symbol("tau", span=span) if word in _TOTALS else Words(word, span=span)
            return True
        if len(content) > 7 or (slots["name"] in "cxt" and "sub" not in slots):
            return False
        resume = self.at
        self.move(place)
        mark = self.bracketed(self.expression)
        self.move(resume)
        is_interest = slots["name"] in "id" and "sub" not in slots and isinstance(mark, Quotient | Number)
        is_all_but = (
            "sub" in slots
            and isinstance(mark, Minus)
            and (
                is_letter(mark.operand, "ij")
                or (slots["name"] in ("q", "mu") and isinstance(mark.operand, Number))
            )
        )
        is_whole = isinstance(mark, Number) and not mark.places
        is_plain = is_whole or is_letter(mark) or isinstance(mark, Words | Infinity)
        if is_plain or is_interest or is_all_but or _is_counted(slots, mark):
            word = mark.text if isinstance(mark, Words) else "T" * is_letter(mark, "T")
            is_total = slots["name"] in _RATES and word in _TOTALS
            slots["upper"] = Symbol("tau", span=mark.span) if is_total else mark
        return "upper" in slots

    def rank(self, slots: Slots, status: Joint, numeral: Token) -> bool:
        """The 1 of A^1_{x:n|} stands over the first part, unless space pushes it over the last."""
        rank, span = int(numeral.text), (numeral.start, numeral.end)
        has_term = any(isinstance(part, Angle) for part in status.parts)
        if any(isinstance(part, Ranked) for part in status.parts) or rank > len(status.parts):
            return False
        if rank > 1 and ((has_term and len(status.parts) == 2) or slots["name"] not in ("A", "q", "mu")):
            return False
        over = f"\\overset{{{rank}}}{{x}}"
        if rank > 1 and slots["name"] == "A" and numeral.start > status.span[0]:
            hint = f"write (A_{{xy}})^{rank} for a power, or A_{{{over}y}} for the order of deaths"
            raise self.error(f"it is not clear whether this {rank} is a power", span, hint)
        is_last = numeral.gap > 2 * THIN or self.text[status.span[1] : numeral.start].count("{}") == 1
        if numeral.gap > THIN + 1 and (len(status.parts) > 2 or (numeral.gap < 3 * THIN and not has_term)):
            hint = f"put it over its part, as in A_{{{over}:\\overline{{n}}|}}"
            raise self.error(f"it is not clear which part the {rank} stands over", span, hint)
        parts, index = list(status.parts), int(is_last)
        in_doubt = THIN + 1 < numeral.gap < 3 * THIN
        parts[index] = Ranked(rank, parts[index], span=parts[index].span, in_doubt=in_doubt)
        slots["sub"] = replace(status, parts=tuple(parts))
        return True


def _pair_of_states(inside: list[Token], is_bare: bool) -> str:
    """The label of ^{0,1}, ^{0 \\to 1} and ^{(01)}, and of ^{0\\bullet}, which is every way out."""
    spelling = {"to": ",", "*": ".", "accent": "\\"}
    text = "".join(spelling.get(token.kind, token.text) for token in inside)
    text = text[2:-1] if text.startswith("\\{") and inside[0].text == "bar" else text
    if re.fullmatch(r"\((?:0\d|ij)\)", text) and not is_bare:
        return text[1:-1]
    if is_bare:
        return text if text in ("ij", "jk", "ik", "kj", "ji") else ""
    if found := re.fullmatch(r"(\d\d?|[ijkl]),(\d\d?|[ijkl])", text):
        return text if len(text) > 3 or text[0] != "0" else found[1] + found[2]
    return text if re.fullmatch(r"[\dijkl]\.|[\dijkl]l|l[\dijk]", text) else ""


def _is_counted(slots: Slots, mark: Node) -> bool:
    """The 2m of ä^{(2m)} is a frequency, and the j + 1 of q^{(j+1)} a decrement."""
    name, names = slots["name"], {part.name for part in walk(mark) if isinstance(part, Symbol)}
    if "sub" not in slots:
        return name in ("i", "d", "P", "V", "K") and (names == {"p"} or names - {"n", "k"} == {"m"})
    if name in ("a", "A", "s", "P", "V", "K") or slots.get("accent") == "ring":
        return True
    return name in _RATES and bool(names) and names <= ({"m"} if name == "e" else {"i", "j"})


def _is_label(slots: Slots, inside: list[Token], is_rate: bool) -> bool:
    """The g of V^g, the NS of mu^{NS} and the 01 of p^{01} are labels."""
    name, text = slots["name"], "".join(token.text for token in inside)
    kinds = {token.kind for token in inside}
    if kinds == {"word"} or text in ("+", "-"):
        return True
    if len(inside) == 1 and re.fullmatch(r"\d\d", text):
        return text[0] == "0" or name == "mu" or (is_rate and (name in ("A", "a") or "left" in slots))
    if (is_rate or name == "mu") and re.fullmatch(r"0[a-z]|1k|\d[ij]|[ijk]\d|[ijk][ijk]", text):
        return True
    if kinds != {"letter"} or len(text) != len(inside):
        return False
    if name == "E" and "sub" in slots and (text != "c" or "left" in slots):
        return text[0].isupper() or text in (*_LABELS, "m", "f")
    if name in ("P", "V", "L"):
        return len(text) > 1 or text in "gne" or text.isupper()
    if name in "TKSFfsDNCMR" and "sub" in slots and (text.isupper() or text in _LABELS):
        return text not in ("T", "K", "N") and not isinstance(slots["sub"], Angle)
    if is_rate:
        return text[0].isupper() or text in _LABELS or USUAL_POWERS.isdisjoint(text)
    return (name == "mu" and text.isupper()) or (name == "E" and text == "c" and "left" not in slots)
