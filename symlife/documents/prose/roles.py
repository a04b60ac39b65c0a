"""The part that a formula plays in its sentence, and a sentence or a title in its passage."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import cache
from itertools import pairwise

from symlife.documents.prose.assumptions import assumptions
from symlife.documents.prose.phrases import FORMULA, alternatives, opens_with, pattern, says, whole_words
from symlife.documents.prose.sentences import Passage, Sentence, plain
from symlife.documents.sources.pieces import Grid, Heading
from symlife.patterns import regex

_CHOICE = regex(r"\(?([A-E]|[IV]{1,3})[.)]? ")
_LABEL_END = r"(?:\s*#?[A-Z]?[\d.]*\d[a-z]?)?\s*(?:$|[¤.:()\[—–-])"
_REACH = 120  # characters, from a word of defining to its formula


class Role(Enum):
    """How a sentence puts a formula forward."""

    UNKNOWN = auto()
    SUPPOSED = auto()
    CONDITION = auto()  # supposed for this sentence only
    DEFINED = auto()
    CONCLUDED = auto()


@cache
def _cue() -> re.Pattern[str]:
    cues = (
        f"(?P<{role.name}>{alternatives(role.name.lower())})" for role in Role if role is not Role.UNKNOWN
    )
    return regex(whole_words(f"(?:{'|'.join(cues)})"), re.IGNORECASE)


@cache
def _list_of_formulas() -> re.Pattern[str]:
    return regex(rf"[^,{FORMULA}]*({FORMULA}[\s,;]*{alternatives('conjunction')}?\s*)*")


def role_after(before: str) -> Role:
    """The role of a formula, from the last cue in the words of its sentence that come before it."""
    cues = list(_cue().finditer(f"{before} {FORMULA}")) if before else []
    if not cues:
        return Role.UNKNOWN
    found, between = Role[cues[-1].lastgroup or ""], before[cues[-1].end() :]
    if found in (Role.SUPPOSED, Role.CONDITION):
        between = pattern("for_all").sub("", between)
        is_named = FORMULA not in between and not between.endswith("and") and assumptions(between)
        if is_named or not _list_of_formulas().fullmatch(between):  # what was supposed has been said
            return Role.CONCLUDED if "," in between or FORMULA not in between else Role.UNKNOWN
    is_over = len(between) > _REACH or (
        FORMULA in between and "," in between and not _list_of_formulas().fullmatch(between)
    )
    return Role.UNKNOWN if found is Role.DEFINED and is_over else found


@cache
def _titles() -> dict[str, re.Pattern[str]]:
    example, solution = alternatives("example"), alternatives("solution")
    kinds = f"{example}|{alternatives('result')}|{solution}"
    patterns = {
        "example": rf"(?<![a-z])(?:{example}|{alternatives('example_block')})(?![a-z])|example|exercise",
        "solution": rf"\W*(?:(?:div )?\W*(?:{solution}|{alternatives('solution_block')})"
        rf"|.{{0,12}}{alternatives('sets_another')})(?![a-z])",
        "label": rf"(?:(?:\w+ ){{0,3}}?(?=\w+\W*(?:\d|$))|worked )?(?P<kind>{kinds}){_LABEL_END}",
    }
    return {name: regex(source, re.IGNORECASE) for name, source in patterns.items()}


def names_an_example(title: str) -> bool:
    return _titles()["example"].search(title) is not None


def names_a_solution(title: str) -> bool:
    return _titles()["solution"].match(title) is not None


def label_of(words: str) -> str:
    """The "Example 2." or "Solution" with which the words start, if they do."""
    label = _titles()["label"].match(words)
    return "" if not label else label["kind"] if names_a_solution(label["kind"]) else label[0]


def with_roles(passages: list[Passage]) -> list[Passage]:
    words = [passage.words if isinstance(passage, Sentence) else "" for passage in passages]
    _mark_problems(passages, words)
    _mark_denials(passages, words)
    for (sentence, _), (later, said) in pairwise(zip(passages, words, strict=True)):
        if isinstance(sentence, Sentence) and isinstance(later, Sentence):
            sentence.is_carried_on = not later.opens_paragraph and opens_with("carries_on", said)
            sentence.is_denied |= opens_with("refers_back", said) and says("denies", said)
    return passages


def _mark_problems(passages: list[Passage], words: list[str]) -> None:
    """What leads up to a question, in its paragraph or in a list before it, is the problem's data."""
    question: Sentence | None = None
    later: Sentence | None = None
    for passage, said in zip(reversed(passages), reversed(words), strict=True):
        if isinstance(passage, Sentence):
            # A question's data may stand in a list above it, or in the item of which it is a part.
            is_listed = (
                question is not None
                and passage.item > 0
                and (not question.item or passage.item < question.item)
            )
            if later and later.opens_paragraph and not is_listed:
                question = None
            passage.sets_a_problem, later = question is not None, passage
            question = passage if says("asks", said) else question
        elif not isinstance(passage, Grid):
            question = None


def _mark_denials(passages: list[Passage], words: list[str]) -> None:
    """Formulas are also shown to be rejected: as common errors, or among the choices of a question."""
    gallery = None  # the level of a heading over common errors
    is_choice = False
    for passage, said in zip(passages, words, strict=True):
        if isinstance(passage, Heading) and (gallery is None or passage.level <= gallery):
            gallery = passage.level if says("gallery", plain(passage.title.string)) else None
        elif isinstance(passage, Sentence):
            is_choice = is_choice and bool(passage.item or _CHOICE.match(said))
            passage.is_denied = gallery is not None or is_choice or says("denies", said)
            is_choice |= says("offers_choices", said) or says("gallery", said)
