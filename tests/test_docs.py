"""Runs the examples of the README and the manual, and the notebooks.

In a page, a `pycon` block is a doctest, and a `console` block holds `$ symlife` commands with their
output, in which `...` stands for any text. A `python` block must run. A block whose opening fence
has `title="name"` is first saved as that file. `$ echo $?` shows the last exit status.
"""

import contextlib
import doctest
import io
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path
from unittest import mock

import nbclient
import nbformat
import pytest

from symlife.cli import run
from symlife.theory.reading import register

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="([\w.-]+)")?\n(.*?)^```$', re.MULTILINE | re.DOTALL)
LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def has_examples(page):
    return any(language in ("pycon", "python", "console") for language, _, _ in blocks(page))


def run_console(block):
    status = None
    for command, expected in re.findall(
        r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.replace("\\\n ", " "), re.MULTILINE
    ):
        program, *arguments = shlex.split(command, comments=True)
        if command == "echo $?":
            assert status == int(expected)
        elif program == "symlife" and (shutil.which("pdflatex") or ".pdf" not in command):
            with contextlib.redirect_stdout(output := io.StringIO()), contextlib.redirect_stderr(output):
                status = run(arguments)
            same = doctest.OutputChecker().check_output(expected, output.getvalue(), LOOSELY)
            assert same, f"$ {command}\n{output.getvalue()}"


@pytest.fixture
def own_symbols():
    """A symbol that a page defines is forgotten after it."""
    import_module("symlife.theory.glossary")
    with mock.patch.dict(register.ENTRIES):
        yield


@pytest.mark.usefixtures("own_symbols")
@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_of_a_page(page, tmp_path, monkeypatch):
    for folder in ("examples", "proofs"):
        if (ROOT / folder).is_dir():
            shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    names = {"__name__": page.stem}
    for language, title, block in blocks(page):
        if title:
            Path(title).write_text(block, encoding="utf-8")
        elif language == "console":
            run_console(block)
        elif language == "python":
            exec(block, names)
        elif language == "pycon":
            test, failures = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0), []
            doctest.DocTestRunner(verbose=False, optionflags=LOOSELY).run(
                test, out=failures.append, clear_globs=False
            )
            assert not failures, "".join(failures)
            names = test.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    targets = re.findall(r"\]\((?!\w+:)([\w./-]+)(?:#[\w-]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def shown(notebook):
    """The text of each cell's output, and whether it has a picture."""
    return [
        (
            "".join(
                output.get("text") or output.data.get("text/markdown") or output.data["text/plain"]
                for output in cell.outputs
            ),
            any("image/png" in output.get("data", ()) for output in cell.outputs),
        )
        for cell in notebook.cells
        if cell.cell_type == "code"
    ]


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name)
def test_a_notebook_gives_its_stored_output(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    stored = shown(notebook)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=300)
    assert shown(notebook) == stored, f"to store the new output: jupyter execute --inplace {path}"
