"""Pages in each format: users' text stays text, and what LaTeX we write compiles inside the margins."""

import shutil
import subprocess

import pytest

from symlife import render
from symlife.notation import parse
from symlife.render.breaking import lines
from symlife.render.page import Bullets, Givens, Grid, Heading, Page, Paragraph, Working
from symlife.steps import Step

AWKWARD = r"50% of A&B_1 #2 \input{secret} $x$ ~^ <b>[a](b) *é ß μ ≤ ₅p 漢 " + "\x1b[31m"


def step(left, right, reason="", sign="="):
    return Step(parse(left) if left else None, sign, parse(right), reason=(reason,) if reason else ())


LONG_SUM = " + ".join(rf"0.9{k}1234 \cdot {{}}_{{{k}}}p_{{60}}" for k in range(1, 25))
PAGE = Page(
    AWKWARD,
    (
        Heading((AWKWARD,)),
        Givens((parse("q_x = 0.1"), parse("UDD"))),
        Paragraph((AWKWARD, parse("q_x"))),
        Bullets(((AWKWARD,), ("[first]",))),
        Working(
            (step("{}_2p_x", "p_x p_{x+1}", AWKWARD), step("", "6/7"), step("", "0.857", sign="approx")), True
        ),
        Working(
            (step("e_{60}", LONG_SUM, "a reason that is long " * 9), step("", rf"\frac{{{LONG_SUM}}}{{q_x}}"))
        ),
        Working((step(LONG_SUM, rf"\exp\left(-\left({LONG_SUM}\right)\right)"),), boxed=True),
        Grid((("x",), (AWKWARD,)), ((("1",), (parse("{}_{1|2}q_x"),)),)),
    ),
)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_and_stays_inside_the_margins(tmp_path):
    (tmp_path / "page.tex").write_text(render.latex(PAGE, standalone=True), encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout


def test_text_is_never_markup():
    latex, markdown, text = render.latex(PAGE), render.markdown(PAGE), render.text(PAGE)
    assert r"\input" not in latex
    assert r"50\% of A\&B\_1 \#2 \textbackslash{}input\{secret\}" in latex
    assert "<b>" not in markdown
    assert r"&lt;b&gt;\[a\](b) \*é" in markdown
    assert "\x1b" not in latex + markdown + text


def test_terminal_text_fits_its_width():
    assert max(map(render.terminal.columns, render.text(PAGE).splitlines())) <= 100


def test_a_chain_is_aligned_with_its_reasons_beside_it():
    working = Working((step("a", "b + c", "first"), step("b + c", "d", "second"), step("ef", "g")))
    assert render.text(Page("", (working,))).splitlines() == [
        "    a = b + c   [first]",
        "      = d       [second]",
        "  e·f = g",
    ]


def test_the_answer_is_boxed_with_its_decimal():
    assert r"= \boxed{\frac{6}{7} \approx 0.857}" in render.latex(PAGE)


def test_givens_with_no_lead_are_stated_only_to_the_checker():
    page = Page("", (Givens((parse("q_x = 0.1"),), lead=""),))
    assert render.text(page) == ""
    assert [line for line in render.latex(page).splitlines() if "0.1" in line] == [
        "% symlife: given q_x = 0.1"
    ]


def test_a_line_may_break_after_one_wide_fraction():
    wide = r"\frac{a_1 + a_2 + a_3 + a_4 + a_5 + a_6 + a_7 + a_8}{b}"
    assert lines(parse(f"{wide} - {wide}"), 25) == [wide, f"- {wide}"]
