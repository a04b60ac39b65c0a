"""The book in proofs/ checks, and would not if any step had a wrong sign."""

import functools
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from symlife.allowance import OutOfWork, allowed
from symlife.checking.questions import Question
from symlife.cli import run
from symlife.documents import check_file
from symlife.errors import SymlifeError
from symlife.notation import to_text, tree
from symlife.theory.givens.statements import read_given

BOOK = Path(__file__).parent.parent / "proofs"
CHAPTERS = sorted(path for path in BOOK.glob("*.md") if path.name != "README.md")
REVERSED = {"<=": ">", ">=": "<"}
ZERO = tree.Number(0)


@functools.cache
def steps_of(chapter):
    return check_file(chapter, timeout=60).steps


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_every_step_has_the_verdict_that_the_book_claims(chapter):
    steps = steps_of(chapter)
    wrong = [
        step
        for step in steps
        if step.verdict not in ([step.expected] if step.expected else ["proved", "given"])
    ]
    assert not [(step.place.line, step.verdict, step.text) for step in wrong]
    assert sum(step.verdict == "proved" for step in steps) >= 15


def sign_changes(node):
    """Every way to change the sign of one side, or of one term of a sum in it."""
    if isinstance(node, tree.Plus):
        for index, term in enumerate(node.terms):
            opposite = term.operand if isinstance(term, tree.Minus) else tree.Minus(term)
            yield tree.Plus((*node.terms[:index], opposite, *node.terms[index + 1 :]))
    elif node != ZERO:
        yield tree.Minus(node)


def spoiled(step, rng):
    if step.relation in REVERSED:
        return tree.Chain((step.left, step.right), (tree.Relation(REVERSED[step.relation]),))
    choices = [(left, step.right) for left in sign_changes(step.left)]
    choices += [(step.left, right) for right in sign_changes(step.right)]
    if ZERO in (step.left, step.right):  # only a term of the other side has a sign that matters
        choices = [sides for sides in choices if any(isinstance(side, tree.Plus) for side in sides)]
    return tree.Chain(rng.choice(choices), (tree.Relation("="),)) if choices else None


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_no_step_survives_a_change_of_sign(chapter):
    rng = random.Random(chapter.name)
    steps = (step for step in steps_of(chapter) if step.verdict == "proved")
    claims = [(step, claim) for step in steps if (claim := spoiled(step, rng))]
    refuted = 0
    for step, claim in claims:
        with suppress(SymlifeError, OutOfWork), allowed(2):
            question = Question(claim, [read_given(text) for text in step.givens], None)
            assert not question.quick_theorem, f"line {step.place.line}: {to_text(claim)}"
            refuted += bool(question.witness)
            assert question.witness or not question.theorem, f"line {step.place.line}: {to_text(claim)}"
    assert refuted >= 0.8 * len(claims)  # so that giving up does not pass


@pytest.mark.parametrize("seed", range(3))
def test_a_wrong_sign_in_the_source_fails_the_command(seed, tmp_path, capsys):
    text = (BOOK / "interest.md").read_text(encoding="utf-8")
    sign = random.Random(seed).choice(list(re.finditer(r"(?<=[\w}]) - (?=[\w\\])", text)))
    (tmp_path / "interest.md").write_text(f"{text[: sign.start()]} + {text[sign.end() :]}", encoding="utf-8")
    assert run(["check", str(tmp_path)]) == 1
    assert "refuted" in capsys.readouterr().out


def test_the_contents_list_every_chapter():
    contents = (BOOK / "README.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"\]\(([\w-]+\.md)\)", contents)) == [path.name for path in CHAPTERS]
