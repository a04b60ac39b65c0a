"""A report of steps whose verdicts are set by hand, so that only its presentation is tested."""

import json
from dataclasses import replace

from symlife import Report, Step, Verdict
from symlife.notation import parse
from symlife.steps import Counterexample, Place, Proof

SOURCE = r"    E[K_x] = \sum_{k=0}^{\infty} {}_kp_x"
WRONG = Step(
    *(parse("E[K_x]"), "=", parse(r"\sum_{k=0}^{\infty} {}_kp_x"), Verdict.REFUTED),
    reason=("the right side is larger by 1",),
    text=SOURCE.strip(),
    place=Place("notes.tex", 41, 12, source=SOURCE),
    counterexample=Counterexample((parse("p_x = 0.5"),), (parse("x = 0"),), "1", "2"),
    help=("it is proved if the sum starts at ", parse("k = 1")),
)
RIGHT = Step(
    *(parse("{}_tq_x"), "=", parse(r"t\,q_x"), Verdict.PROVED),
    text=r"{}_tq_x = t\,q_x <script>alert(1)</script>",
    place=Place("notes.tex", 7, 9, source=r"{}_tq_x = t\,q_x"),
    givens=("UDD",),
    origins=(Place("notes.tex", 3),),
    conditions=(parse("l_x > 0"),),
    proof=Proof("by the definitions", lines=(Step(parse("{}_tq_x"), "=", parse(r"\frac{t d_x}{l_x}")),)),
)
REPORT = Report((RIGHT, WRONG), files=("notes.tex",), skipped=3, readings=("x is a whole age",))


def test_a_document_shows_its_problems_and_one_summary_line():
    assert str(REPORT).splitlines() == [
        "notes.tex:41:12: refuted",
        r"   E[K_x] = \sum_{k=0}^{\infty} {}_kp_x",
        "          ^ the right side is larger by 1",
        "   counterexample: pₓ = 0.5 at x = 0 gives 1 on the left, 2 on the right",
        "   help: it is proved if the sum starts at k = 1",
        "",
        "2 steps in 1 file: 1 refuted, 1 proved",
    ]


def test_verbose_shows_every_step_after_the_problems_with_what_it_used():
    text = REPORT.text(verbose=True)
    assert text.index("41:12: refuted") < text.index("7:9: proved")
    for part in ("using: UDD (line 3)", "where: ℓₓ > 0", "read as: x is a whole age", "by the definitions"):
        assert part in text
    assert "\x1b" not in text
    assert "\x1b[1;31mrefuted" in REPORT.text(colour=True)


def test_the_verdict_is_the_worst_unless_it_was_expected():
    assert REPORT.verdict == "refuted"
    assert Report(()).verdict == "given"
    assert Report((RIGHT, replace(WRONG, expected=Verdict.REFUTED))).verdict == "proved"
    missed = Report((replace(RIGHT, expected=Verdict.REFUTED),), files=("notes.tex",))
    assert missed.verdict == "refuted"
    assert "proved, but expected to be refuted" in str(missed)


def test_reports_are_joined():
    joined = Report.joined([REPORT, Report((WRONG,), files=("b.md", "notes.tex"), skipped=1)])
    assert (joined.counts["refuted"], joined.files, joined.skipped) == (2, ("notes.tex", "b.md"), 4)


def test_json():
    right, wrong = json.loads(json.dumps(REPORT.to_dict()))["steps"]
    assert [wrong[key] for key in ("file", "line", "column", "verdict")] == ["notes.tex", 41, 12, "refuted"]
    assert wrong["counterexample"] == {"model": ["p_x = 0.5"], "values": ["x = 0"], "left": "1", "right": "2"}
    assert right["givens"][0]["place"]["line"] == 3


def test_an_annotation_is_one_line_whatever_the_text():
    step = replace(WRONG, text="100%\n::error::no", place=Place("a,b:c.tex", 4, 2))
    first, _summary = Report((step, RIGHT), files=("a",)).annotations().splitlines()
    assert first.startswith("::error title=symlife%3A refuted,file=a%2Cb%3Ac.tex,line=4,col=2::100%25 ")


def test_a_proof_in_latex_has_its_givens_lines_and_conditions():
    latex = Report((replace(RIGHT, place=Place()),), givens=(parse("UDD"),)).latex()
    for part in ("% symlife: given", "Proof. By the definitions.", r"\frac{t", "This holds wherever"):
        assert part in latex
