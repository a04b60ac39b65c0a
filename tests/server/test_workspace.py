"""Open documents: what is checked first, what stands while they are typed, and the fixes."""

from pathlib import Path

import pytest

from symlife import check_file
from symlife.allowance import Cancelled
from symlife.fixes import applied, fixes
from symlife.steps import Step
from symlife.workspace import Workspace

TRUE, FALSE = r"{}_tp_x + {}_tq_x = 1", r"{}_2p_x = p_x + p_{x+1}"
NEEDY = r"\bar{A}_x = \frac{i}{\delta} A_x"


def verdicts(workspace, path):
    return [(mark.place.line, str(mark.verdict)) for mark in workspace.marks(path) if isinstance(mark, Step)]


def checked(path, text, folders=()):
    workspace = Workspace(folders)
    workspace.edit(path, text)
    workspace.check(path)
    return workspace


def sections(*formulas):
    return "".join(f"# Part {number}\n\nWe have ${formula}$.\n\n" for number, formula in enumerate(formulas))


def test_the_edited_section_is_checked_first(tmp_path):
    workspace = checked(path := tmp_path / "notes.md", sections("p_x + q_x = 1", TRUE, "a + a = 2a"))
    workspace.edit(path, sections("p_x + q_x = 1", TRUE, FALSE))
    seen = []
    workspace.check(path, lambda files: seen.append(verdicts(workspace, path)) if files else None)
    assert seen[0] == [(3, "proved"), (7, "proved"), (11, "refuted")]


def test_marks_move_with_their_lines_until_they_are_checked_again(tmp_path):
    workspace = checked(path := tmp_path / "notes.md", text := sections(TRUE, TRUE, FALSE))
    workspace.edit(path, text.replace("Part 1\n\nWe have", "Part 1\n\nA\nnew line, and"))
    assert verdicts(workspace, path) == [(3, "proved"), (12, "refuted")]
    assert workspace.marks(path)[-1].extent.end.line == 12


def test_an_edit_cancels_the_check_and_keeps_its_marks_out(tmp_path):
    workspace = Workspace()
    workspace.edit(path := tmp_path / "notes.md", sections(FALSE, FALSE))
    with pytest.raises(Cancelled):
        workspace.check(path, lambda _: workspace.edit(path, "Nothing."))
    assert workspace.marks(path) == []


def test_every_prefix_of_a_document_is_checked(tmp_path):
    text = (
        "\\newcommand{\\s}[1]{p_{#1}}\\section{A}\n\\begin{align*}\\s{x} &= 1 - \\frac{q_x}{1}\\end{align*}"
    )
    workspace, path = Workspace(), tmp_path / "notes.tex"
    for end in range(len(text) + 1):
        workspace.edit(path, text[:end])
        workspace.check(path)
    assert verdicts(workspace, path) == [(2, "proved")]


def test_a_chapter_has_the_verdicts_of_its_book_and_its_unsaved_macros(tmp_path):
    book = (
        "\\documentclass{article}\\newcommand{\\dies}{%s}\n\\begin{document}\\input{parts/one}\\end{document}"
    )
    (tmp_path / "parts").mkdir()
    (main := tmp_path / "main.tex").write_text(book % "q_x")
    (chapter := tmp_path / "parts/one.tex").write_text(text := "So $p_x = 1 - \\dies$.")
    workspace = checked(chapter, text, [tmp_path])
    assert verdicts(workspace, chapter) == [(1, check_file(tmp_path).verdict)] == [(1, "proved")]
    assert workspace.project(chapter) == {main, chapter}
    workspace.edit(main, book % "q_{x+1}")
    workspace.check(main)
    assert verdicts(workspace, chapter) == [(1, "refuted")]
    assert (workspace.close(chapter), workspace.close(main)) == (set(), {main, chapter})


def test_a_chapter_that_is_commented_out_is_checked_alone(tmp_path):
    (tmp_path / "main.tex").write_text(
        "\\documentclass{article}\\begin{document}\n%\\input{one}\n\\end{document}"
    )
    assert verdicts(checked(path := tmp_path / "one.tex", f"So ${FALSE}$."), path) == [(1, "refuted")]


def fixed(path, text, kind):
    step = [mark for mark in checked(path, text).marks(path) if isinstance(mark, Step)][-1]
    text = applied(text, next(fix for fix in fixes(step, text) if fix.kind == kind).edits)
    return text, [verdict for _, verdict in verdicts(checked(path, text), path)]


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("a.tex", "So $TRUE$.\r\nAlso\r\n  \\begin{align*}\r\n CLAIM \r\n\\end{align*}\r\n"),
        ("a.tex", "So $TRUE$ (and $CLAIM$)."),
        ("a.md", "So $TRUE$, and $CLAIM$ too."),
        ("a.md", "So $TRUE$.\n\n> Also\n> $$CLAIM$$\n"),
        ("a.md", "- So $TRUE$.\n- Also\n  $$\n  CLAIM\n  $$\n"),
        ("a.md", "So $TRUE$, and\n$CLAIM$ too."),
        ("a.md", "So $TRUE$.\n\n1. $CLAIM$"),
        ("a.qmd", "So $TRUE$, and $$CLAIM$$"),
    ],
)
def test_a_comment_bears_on_its_own_formula(tmp_path, name, layout):
    text = layout.replace("TRUE", TRUE).replace("CLAIM", NEEDY)
    assumed, after = fixed(tmp_path / name, text, "assume")
    assert (after, "symlife: given UDD" in assumed) == (["proved", "proved"], True)
    assert assumed.count("\r") in (0, assumed.count("\n"))
    assert fixed(tmp_path / name, text, "ignore")[1] == ["proved"]


def test_a_repair_keeps_the_macros(tmp_path):
    text = "\\newcommand{\\s}[2]{{}_{#1}p_{#2}}\n😀 We have $\\s{2}{x} = \\s{1}{x}\\,\\s{1}{x+2}$."
    assert fixed(Path(tmp_path, "a.tex"), text, "repair") == (text.replace("x+2", "x+1"), ["proved"])
