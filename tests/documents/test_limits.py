"""No document crashes the reader, hangs it, or makes it read outside its project."""

import json
import os
import random

import pytest

from symlife import SymlifeError, check_file
from symlife.documents.sources.files import MAX_TEXT

TRUE = r"$p_x + q_x = 1$"


@pytest.mark.parametrize(
    "definitions",
    [
        r"\newcommand{\loopy}{\loopy}",
        r"\def\loopy{\other x}\def\other{\loopy\loopy}",
        r"\def\grow#1{\grow{#1#1#1#1}}\def\loopy{\grow{x}}",
        "".join(
            rf"\def\m{a}{{" + rf"\m{b}" * 9 + "}" for a, b in zip("abcdefghij", "bcdefghijk", strict=True)
        )
        + r"\def\mk{x}\def\loopy{\ma}",
    ],
)
def test_a_macro_that_does_not_end_spoils_only_its_own_formula(checked, definitions):
    report = checked(f"{definitions}\n$p_x = \\loopy$\n\n{TRUE}", "notes.tex")
    assert [str(step.verdict) for step in report.steps] == ["unreadable", "proved"]
    assert "notes.tex:2: the macro" in report.notes[0]


def test_files_that_include_each_other_are_read_once(write):
    write("a.tex", r"\input{b}" + TRUE)
    path = write("b.tex", r"\input{a}" + TRUE)
    for report in (check_file(path), check_file(path.parent)):
        assert len(report.steps) == 2
        assert "includes itself" in report.notes[0]


@pytest.mark.parametrize("name", ["../private", "ABSOLUTE", "link"])
def test_nothing_outside_the_project_is_read(write, tmp_path, name):
    (outside := tmp_path / "private.tex").write_text(TRUE)
    path = write("notes.tex", rf"\input{{{name.replace('ABSOLUTE', str(outside))}}}")
    (path.parent / "link.tex").symlink_to(outside)
    report = check_file(path)
    assert not report.steps
    assert "outside the project" in report.notes[0]


def test_a_file_that_is_no_table_is_not_quoted(checked, tmp_path):
    (tmp_path / "private.csv").write_text("x,lx\n0,secret\n")
    (step,) = checked("<!-- symlife: table ../private.csv -->").steps
    assert step.verdict == "unreadable"
    assert "secret" not in repr(step)


def test_a_file_that_is_too_large_is_refused(checked):
    with pytest.raises(SymlifeError, match="limit of 10 MB"):
        checked(b" " * (MAX_TEXT + 1))


@pytest.mark.parametrize("name", ["notes.tex", "notes.md"])
@pytest.mark.parametrize(
    "mark", ["{", "[", "$", "`", r"\[", r"\begin{align}", r"\section{", "$p_x=(", "<!--", "|1"]
)
def test_ten_thousand_open_marks(checked, name, mark):
    assert checked(TRUE + "\n\n" + mark * 10_000, name).steps[0].verdict == "proved"


MARKS = r"""
    $ $ $ $$ $$ \[ \] \( \) { } [ ] ( ) & &= \\ = = = < \le + - , . ; % # #1 ^ _ ' | ` ``` ~ \ \, * ** > :::
    p_x q_x {}_tp_x tq_x \mu_{x+t} l_{40} q_{40} S_0(t) e_x A_x P i t 0 1 0.5 10,000 μ ≤ \frac \int_0^t \sum
    \begin{align*} \end{align*} \begin{cases} \end{cases} \begin{tabular}{cc} \end{tabular} \item \quad
    \begin{example} \end{example} \begin{proof} \end{proof} \section{ \text{ \boxed{ \implies \verb \iffalse
    \newcommand{\a}[1]{ \def\b \let\a\b \a \b \input{notes} \usepackage \stackrel{UDD}{=} \raisebox \color
    """
PHRASES = (
    "\n@\n\n@\n# @\n- @\t@ @\x01@\x03@Example 1. @Solution. @ You are given: @ if @ UDD @ Gompertz @ where "
    "@ i = 5% @\n% symlife: @<!-- symlife: @-->@given @strict@ignore@$q_{40} = 0.1$@$\\mu_x = 0.02$"
    "@$p_x = 1 - q_x$@$0 \\le t \\le 1$@\n|x|$q_x$|\n|40|0.1|\n"
)
FRAGMENTS = MARKS.split() + PHRASES.split("@")


def test_fuzz(write):
    """SYMLIFE_FUZZ=100000 makes it a long run."""
    for seed in range(int(os.environ.get("SYMLIFE_FUZZ", 300))):
        chance = random.Random(seed)
        text = chance.choice(["", " "]).join(chance.choices(FRAGMENTS, k=chance.randint(1, 40)))
        name = chance.choice(["notes.tex", "notes.md", "notes.ipynb"])
        contents = (
            json.dumps({"cells": [{"cell_type": "markdown", "source": text}]}) if "ipynb" in name else text
        )
        path = write(name, contents.encode())
        steps = check_file(path, timeout=1).steps
        path.unlink()
        for step in steps:
            assert 1 <= step.place.line <= text.count("\n") + 1, seed
            assert 1 <= step.place.column <= len(step.place.source) + 1, seed
