"""`check` while an author works: findings as they come, --watch and --diff."""

import shutil
import subprocess
from pathlib import Path

import pytest

import symlife
from symlife import documents
from symlife.cli import run, watching

MISTAKE = r"So $E[K_x] = \sum_{k=0}^\infty {}_kp_x$."
MENDED = MISTAKE.replace("k=0", "k=1")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_a_mistake_is_printed_before_the_rest_is_checked(capsys, monkeypatch):
    Path("a.md").write_text("# A\n\nSo $\\bar{A}_x = \\frac{i}{\\delta} A_x$.\n\n# B\n\n" + MISTAKE)
    whole, findings, early = symlife.check_file("a.md").text(), documents.findings, []

    def spied(*arguments, **options):
        yield from findings(*arguments, **options)
        early.append(capsys.readouterr().out)

    monkeypatch.setattr(documents, "findings", spied)
    assert run(["check", "a.md"]) == 1
    assert early[0].startswith("a.md:7:12: refuted")
    assert early[0] + capsys.readouterr().out == whole + "\n"


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize(
    ("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("cp1252", "\r\n"), ("utf-8", "")]
)
def test_the_patch_applies_and_changes_nothing_else(capsysbinary, encoding, ending):
    (notes := Path("my notes.tex")).write_bytes(f"Voilà. {MISTAKE}{ending}".encode(encoding))
    assert run(["check", ".", "--diff"]) == 1
    subprocess.run(
        ["git", "-c", "core.autocrlf=false", "apply"], input=capsysbinary.readouterr().out, check=True
    )
    assert notes.read_bytes() == f"Voilà. {MENDED}{ending}".encode(encoding)
    assert (run(["check", ".", "--diff"]), capsysbinary.readouterr().out) == (0, b"")


def test_a_mistake_that_the_patch_leaves_is_named(capsys):
    cell = MISTAKE.replace("\\", "\\\\")
    Path("a.ipynb").write_text(f'{{"cells": [{{"cell_type": "markdown", "source": "{cell}"}}]}}')
    assert run(["check", "a.ipynb", "--diff"]) == 1
    assert capsys.readouterr() == (
        "",
        "a.ipynb:cell 1:1:12: refuted, and not in the patch: it is in a notebook\n",
    )


def test_watch_follows_includes_and_outlives_an_error(capsys, monkeypatch):
    Path("parts").mkdir()
    Path("main.tex").write_text(r"\input{parts/one}")
    Path("parts/one.tex").write_text(MISTAKE)
    saves = [("symlife.toml", "givn = []"), ("symlife.toml", ""), ("parts/one.tex", f"{MENDED}\n")]
    outputs = []

    def save_the_next(_seconds):
        if "watching" in (printed := "".join(capsys.readouterr())):
            outputs.append(printed)
            if not saves:
                raise KeyboardInterrupt
            name, text = saves.pop(0)
            Path(name).write_text(text)

    monkeypatch.setattr(watching, "sleep", save_the_next)
    assert run(["check", "main.tex", "--watch"]) == 130
    assert ["1 refuted" in outputs[0], "givn" in outputs[1], "1 refuted" in outputs[2]] == [True] * 3
    assert "1 proved" in outputs[3]
