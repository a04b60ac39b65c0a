"""The part that a sentence plays, where only its neighbours show it."""

from __future__ import annotations

from itertools import pairwise

from symlife.documents import wording
from symlife.documents.sentences import Passage, Sentence, plain, words_of
from symlife.documents.sources.pieces import Grid, Heading


def with_roles(passages: list[Passage]) -> list[Passage]:
    words = [words_of(passage.parts) if isinstance(passage, Sentence) else "" for passage in passages]
    _mark_problems(passages, words)
    _mark_denials(passages, words)
    for (sentence, _), (later, said) in pairwise(zip(passages, words, strict=True)):
        if isinstance(sentence, Sentence) and isinstance(later, Sentence):
            sentence.is_carried_on = not later.opens_paragraph and bool(wording.CARRIES_ON.match(said))
            sentence.is_denied |= bool(wording.REFERS_BACK.match(said) and wording.DENIES.search(said))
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
            question = passage if wording.ASKS.search(said) else question
        elif not isinstance(passage, Grid):
            question = None


def _mark_denials(passages: list[Passage], words: list[str]) -> None:
    """Formulas are also shown to be rejected: as common errors, or among the choices of a question."""
    gallery = None  # the level of a heading over common errors
    is_choice = False
    for passage, said in zip(passages, words, strict=True):
        if isinstance(passage, Heading) and (gallery is None or passage.level <= gallery):
            gallery = passage.level if wording.GALLERY.search(plain(passage.title.string)) else None
        elif isinstance(passage, Sentence):
            is_choice = is_choice and bool(passage.item or wording.CHOICE.match(said))
            passage.is_denied = gallery is not None or is_choice or bool(wording.DENIES.search(said))
            is_choice |= bool(wording.OFFERS_CHOICES.search(said))
