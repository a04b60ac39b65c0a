"""Every formula is found, at its true place, and nothing else is taken for one."""

import io
import json

import pytest

from symlife import SymlifeError, check_file

TRUE, FALSE = r"p_x + q_x = 1", r"{}_2p_x = p_x + p_{x+1}"


def places(report):
    return [(step.place.line, step.place.column, str(step.verdict)) for step in report.steps]


@pytest.mark.parametrize("name", ["notes.tex", "notes.md", "notes.qmd", "notes.Rmd"])
@pytest.mark.parametrize(
    "wrapping",
    [
        "$@$",
        "$$@$$",
        r"\(@\)",
        r"\[@\]",
        r"\begin{equation}@\label{sum}\end{equation}",
        r"\begin{align*}@,\end{align*}",
        r"\begin{gather}\boxed{@}\tag{3}\end{gather}",
        r"$$\begin{aligned}@.\end{aligned}$$",
        r"\[\begin{array}{rcl}@\end{array}\]",
        r"\[\textcolor{red}{@}\]",
    ],
)
def test_a_step_is_placed_at_its_sign(checked, name, wrapping):
    line = "It is clear that " + wrapping.replace("@", TRUE)
    assert places(checked(f"Title\n\n{line}\n", name)) == [(3, line.index("=") + 1, "proved")]


def test_latex_comments_and_verbatim_text_are_skipped(checked):
    report = checked(
        rf"""
        % ${FALSE}$
        \verb|${FALSE}$| costs 5\% or \$3.
        \begin{{verbatim}}
        ${FALSE}$
        \end{{verbatim}}
        \iffalse ${FALSE}$ \fi
        \[ p_x + q_x % = 2
           = 1 \]
        \end{{document}}
        ${FALSE}$
        """,
        "notes.tex",
    )
    assert places(report) == [(8, 4, "proved")]


def test_markdown_code_comments_and_money_are_skipped(checked):
    report = checked(
        f"""
        ---
        title: "${FALSE}$"
        ---
        ```{{r}}
        table$age = other${FALSE}$
        ```
        Type `${FALSE}$` <!-- ${FALSE}$ --> here.

            ${FALSE}$

        It pays $100 at the end of the year, and ${TRUE}$.

        !!! note

            ${TRUE}$

        > ```math
        > {TRUE}
        > ```
        """
    )
    assert [(line, verdict) for line, _, verdict in places(report)] == [(n, "proved") for n in (11, 15, 18)]


def test_a_notebook_step_has_its_cell(checked):
    cells = [
        {"cell_type": "code", "source": [f"'${FALSE}$'"]},
        {"cell_type": "markdown", "source": ["# Sums\n", "\n", f"${FALSE}$"]},
    ]
    (step,) = checked(json.dumps({"cells": cells}), "notes.ipynb").steps
    assert (step.place.cell, step.place.line, step.place.column, step.verdict) == (2, 3, 10, "refuted")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(checked, encoding, newline):
    assert places(checked(f"Décès{newline}é ${TRUE}${newline}".encode(encoding))) == [(2, 14, "proved")]


@pytest.mark.parametrize(
    "definition, use",
    [
        (r"\newcommand{\surv}[2]{{}_{#1}p_{#2}}", r"\surv{t}{x}"),
        (r"\newcommand\surv[2][t]{{}_{#1}p_{#2}}", r"\surv x"),
        (r"\def\surv#1#2{{}_{#1}p_{#2}}", r"\surv tx"),
        (r"\newcommand{\inner}[2]{{}_{#1}p_{#2}}\newcommand{\surv}{\inner{t}}", r"\surv{x}"),
        (r"\NewDocumentCommand{\surv}{O{t} m}{{}_{#1}p_{#2}}", r"\surv{x}"),
        (r"\newcommand{\old}{{}_tp_x}\let\surv\old", r"\surv"),
        (r"\newcommand{\surv}[2]{\raisebox{-0.5ex}{$\scriptstyle #1$}\mbox{\it p}_{#2}}", r"\surv{t}{x}"),
    ],
)
def test_macros(checked, definition, use):
    line = rf"\[ {use} = 1 - {{}}_tq_x \]"
    assert places(checked(f"{definition}\n{line}", "notes.tex")) == [(2, line.index("=") + 1, "proved")]


def test_macros_may_open_and_close_a_display(checked):
    text = (
        r"\newcommand{\be}{\begin{eqnarray*}}\newcommand{\ee}{\end{eqnarray*}}"
        "\n"
        r"\be p_x &=& 1 - q_x \ee"
    )
    assert places(checked(text, "notes.tex")) == [(2, 10, "proved")]


def test_macros_in_markdown(verdicts):
    assert verdicts(r"$\newcommand{\dies}{q_x}$ Then $\dies = 1 - p_x$.") == ["proved"]


def test_included_files_are_checked_once_with_the_macros_of_the_whole(write):
    write("style.sty", r"\newcommand{\dies}{q_x}")
    chapter = write("chapters/one.tex", "\n".join(["One", r"$\dies = 1 - p_x$"]))
    main = write(
        "main.tex",
        r"\documentclass{book}\usepackage{style}\begin{document}\input{chapters/one}\end{document}",
    )
    for path in (main, chapter, main.parent):
        (step,) = check_file(path).steps
        assert (step.place.file, step.place.line, step.verdict) == (str(chapter), 2, "proved")


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(f"\\section{{Sums}}\n${TRUE}$ % ${FALSE}$"))
    (step,) = check_file("-").steps
    assert (step.place.file, step.place.line, step.verdict) == ("<stdin>", 2, "proved")


def test_jobs_give_the_same_report_and_progress_counts_up(write):
    path = write("notes.md", "".join(f"# Part {n}\n\n${TRUE}$\n\n${FALSE}$\n\n" for n in range(3)))
    calls = []
    assert (
        check_file(path, jobs=2, progress=lambda *call: calls.append(call)).to_dict()
        == check_file(path).to_dict()
    )
    assert calls == [(1, 3), (2, 3), (3, 3)]


def test_settings(write):
    write(
        "pyproject.toml",
        r"""
        [tool.symlife]
        given = ["UDD"]
        exclude = ["drafts"]
        macros = { half = '{}_{0.5}q_{#1}' }
        """,
    )
    write("drafts/old.md", f"${FALSE}$")
    path = write("notes.tex", r"\newcommand{\half}[1]{\drawn{#1}} $\half{x} = q_x/2$")
    (step,) = check_file(path.parent).steps
    assert (step.verdict, step.givens, step.origins) == ("proved", ("UDD",), (None,))


@pytest.mark.parametrize(
    "name, contents, message",
    [
        ("symlife.toml", "given = 3", "given must be a list of strings"),
        ("symlife.toml", "givens = []", "no setting 'givens'"),
        ("symlife.toml", "given = [", "cannot read the settings"),
        ("broken.ipynb", '{"cells": [', "not a notebook"),
        ("broken.ipynb", "[]", "not a Jupyter notebook"),
        ("picture.md", b"\x89PNG\0\0", "not a text file"),
    ],
)
def test_bad_files_are_named(write, name, contents, message):
    write("notes.md", f"${TRUE}$")
    with pytest.raises(SymlifeError, match=f"{name}.*{message}"):
        check_file(write(name, contents).parent)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(SymlifeError, match=r"cannot read .*absent\.tex"):
        check_file(tmp_path / "absent.tex")
