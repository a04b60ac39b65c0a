"""The command line, as it is typed: formats, files and exit statuses."""

import io
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from symlife.cli import progress, run

TRUE, CONDITIONAL = "tpx + tqx = 1", r"{}_{0.5}q_x = 0.5 q_x"
NOTES = "# Notes\n\nWe have ${}_tp_x + {}_tq_x = 1$.\n\n$$E[K_x] = \\sum_{k=0}^\\infty {}_kp_x$$\n"
PROGRAM = [sys.executable, "-m", "symlife"]
needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def symlife(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("notes.md").write_text(NOTES)
    Path("years.csv").write_text("Year,x,qx\n2019,60,0.1\n2019,61,0.2\n2020,60,0.3\n2020,61,0.4\n")
    return lambda *arguments: Run(run(arguments), *capsys.readouterr())


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["--help"], 0),
        (["--version"], 0),
        (["laws"], 0),
        (["check", "-e", TRUE], 0),
        (["check", "-e", TRUE, "-e", "tpx = tqx"], 1),
        (["check", "-e", "tpx = tqx", "--lenient"], 1),
        (["check", "-e", CONDITIONAL], 3),
        (["check", "-e", CONDITIONAL, "--lenient"], 0),
        (["check", "-e", CONDITIONAL, "--given", "UDD"], 0),
        (["check", "-e", r"\frac{1}{2"], 3),
        (["check", "-e", '__import__("os")'], 3),
        (["check", "-e", TRUE, "--given", "q_x = 0.1", "--given", "p_x = 0.5"], 1),
        (["check", "notes.md"], 1),
        (["derive", "mu(x) = 0.02"], 0),
        (["derive", "S0(t) = 1 + t"], 1),
        (["solve", "--given", "q60 = 0.1", "--find", "p60"], 0),
        (["solve", "--given", "q60 = 0.1", "--find", "2p60"], 3),
        (["solve", "--given", "q60 = 0.1", "--given", "p60 = 0.8", "--find", "p60"], 1),
    ],
)
def test_exit_status(symlife, arguments, status):
    result = symlife(*arguments)
    assert result.status == status
    assert result.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Commands"),
        (["check"], "-e CLAIM"),
        (["check", "missing.tex"], "missing.tex"),
        (["check", "-e", TRUE, "--timeout", "nan"], "positive number"),
        (["check", "-e", TRUE, "--where", "Year=2019"], "none was given"),
        (["check", "-e", TRUE, "--table", "years.csv", "--where", "2019"], "Year=2019"),
        (["check", "-e", TRUE, "--table", "years.csv"], "--where Year=2020"),
        (["check", "-e", TRUE, "--table", "SULT", "--table", "SSSM"], "no label"),
        (["check", "-e", TRUE, "--table", "m=SULT", "--table", "m=SSSM"], "the label m"),
        (["check", "-e", TRUE, "-o", "out.docx"], ".html"),
        (["check", "-e", TRUE, "-o", "no/out.md"], "no folder"),
        (["check", "-e", TRUE, "--format", "pdf"], "-o FILE.pdf"),
        (["check", "notes.md", "-o", "./notes.md"], "overwritten"),
        (["table", "years.csv", "-o", "years.csv"], "overwritten"),
        (["check", "-e", TRUE, "--actuarialsymbol"], "LaTeX or PDF"),
        (["check", "-e", TRUE, "--template", "notes.md", "-o", "out.tex"], "<<body>>"),
        (
            ["check", "-e", TRUE, "--preamble", "notes.md", "--format", "latex", "-o", "notes.md"],
            "overwritten",
        ),
        (["table"], "--model"),
        (["table", "SULT", "--plot", "plot.gif"], ".png"),
        (["solve", "--given", "q60 = 0.1"], "--find"),
        (["derive", ""], "error"),
        (["derive", "mu(x) = 0.02", "--sections", "validity,momnets"], "moments"),
        (["read", r"\frac{1}{2"], "^"),
    ],
)
def test_bad_usage_is_explained(symlife, arguments, message):
    result = symlife(*arguments)
    assert (result.status, result.out) == (2, "")
    assert message in result.err


def test_json_of_check_and_solve(symlife):
    steps = json.loads(symlife("check", "notes.md", "--format", "json").out)["steps"]
    found = [(step["file"], step["line"], step["column"], step["verdict"]) for step in steps]
    assert found == [("notes.md", 3, 28, "proved"), ("notes.md", 5, 10, "refuted")]
    table = ("--table", "years.csv", "--where", "Year=2020")
    (answer,) = json.loads(symlife("solve", *table, "--find", "2p60", "--format", "json").out)["answers"]
    assert (answer["find"], answer["status"], float(answer["decimal"])) == ("2p60", "solved", 0.42)


def test_each_label_has_its_own_table(symlife):
    tables = ("--table", "m=years.csv?Year=2019", "--table", "f=years.csv?Year=2020")
    finds = ("-f", "p_{60}^m", "-f", "p_{60}^f")
    answers = json.loads(symlife("solve", *tables, *finds, "--format", "json").out)["answers"]
    assert [float(answer["decimal"]) for answer in answers] == [0.9, 0.7]


def test_standard_input_and_annotations(symlife, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(NOTES.encode())))
    assert "<stdin>:5:10: refuted" in symlife("check", "-").out
    assert "file=notes.md,line=5,col=10::" in symlife("check", ".", "--format", "github").out


def test_verbose_lists_the_steps_that_hold(symlife):
    assert "3:28: proved" not in symlife("check", "notes.md").out
    assert "3:28: proved" in symlife("check", "notes.md", "--verbose").out


def test_digits(symlife):
    out = symlife("solve", "-g", "l60 = 7", "-g", "l61 = 6", "-f", "p60", "--digits", "9").out
    assert "0.857142857" in out


def test_read_explains_each_symbol(symlife):
    reading = json.loads(symlife("read", "-5|5q55", "--format", "json").out)
    assert [symbol["latex"] for symbol in reading["symbols"]] == ["{}_{5|5}q_{55}"]
    assert "55" in reading["symbols"][0]["meaning"]


def test_read_lists_the_cash_flows_of_a_contract(symlife):
    contract = ("20-year term insurance of 1000 on (40)", "-g", "initial expenses 0.5 G + 20")
    flows = json.loads(symlife("read", *contract, "--format", "json").out)["cash_flows"]
    assert {flow.partition(":")[0] for flow in flows} == {"death benefit", "premium", "initial expenses"}
    assert "1000" in flows[0]


@pytest.mark.parametrize(
    ("name", "opening"),
    [
        ("out.tex", rb"\documentclass"),
        ("out.MD", b"<!--"),
        ("out.json", b"{"),
        ("out.html", b"<!DOCTYPE"),
        pytest.param("out.pdf", b"%PDF", marks=needs_pdflatex),
    ],
)
def test_the_name_picks_the_format(symlife, name, opening):
    assert symlife("check", "-e", TRUE, "-o", name) == (0, "", f"wrote {name}\n")
    assert Path(name).read_bytes().startswith(opening)
    assert sorted(os.listdir()) == ["notes.md", name, "years.csv"]


@needs_pdflatex
def test_a_preamble_finds_the_files_beside_it(symlife):
    Path("house").mkdir()
    Path("house/preamble.tex").write_text(r"\usepackage{housestyle}")
    assert symlife("check", "-e", TRUE, "--preamble", "house/preamble.tex", "-o", "out.pdf").status == 2
    Path("house/housestyle.sty").write_text(r"\pagestyle{empty}")
    assert symlife("check", "-e", TRUE, "--preamble", "house/preamble.tex", "-o", "out.pdf").status == 0


def test_a_proof_that_we_write_passes_the_check(symlife):
    symlife("check", "-e", "tqx = t*qx", "-g", "UDD", "-g", "0 <= t <= 1", "-o", "proof.tex")
    report = json.loads(symlife("check", "proof.tex", "--format", "json").out)
    assert report["verdict"] == "proved"


def test_a_failed_run_leaves_the_old_file(symlife, monkeypatch):
    Path("out.md").write_text("old")
    assert symlife("derive", r"\frac{", "-o", "out.md").status == 2

    def full_disk(path, data):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    assert "No space left" in symlife("laws", "-o", "out.md").err
    assert Path("out.md").read_text() == "old"
    assert sorted(os.listdir()) == ["notes.md", "out.md", "years.csv"]


def test_without_pdflatex_the_latex_is_written_and_spares_a_namesake(symlife, monkeypatch):
    monkeypatch.setenv("PATH", "")
    result = symlife("laws", "-o", "laws.pdf")
    assert (result.status, "install TeX Live" in result.err) == (2, True)
    assert "Gompertz" in Path("laws.tex").read_text()
    Path("laws.tex").write_text("my own")
    symlife("laws", "-o", "laws.pdf")
    assert Path("laws.tex").read_text() == "my own"
    assert Path("laws.symlife.tex").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        ["table", "SSSM"],
        [
            "solve",
            "-g",
            "3-year term insurance of 1000 on (40)",
            "-g",
            "i = 0.05",
            "--table",
            "SULT",
            "-f",
            "P",
        ],
        ["table", "SULT", "--age", "90"],
        ["derive", "mu(x) = 0.0003*1.07^x"],
        ["check", "-e", "tqx = t*qx", "-g", "0 <= t <= 1"],
    ],
)
def test_plots(symlife, arguments):
    symlife(*arguments, "--plot", "plot.svg")
    assert "<svg" in Path("plot.svg").read_text()


def test_a_model_is_tabulated(symlife):
    out = symlife(
        "table", "--model", "l_x = 100 - x, 0 <= x <= 100", "--ages", "96", "100", "--format", "csv"
    ).out
    assert [float(line.split(",")[3]) for line in out.splitlines()[1:3]] == pytest.approx([1 / 4, 1 / 3])


def test_the_progress_bar_shows_only_on_a_terminal(monkeypatch):
    monkeypatch.setattr(progress, "_PATIENCE", -1)
    monkeypatch.setenv("TERM", "xterm")
    for terminal in (True, False):
        monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
        stream.isatty = lambda terminal=terminal: terminal
        with progress.progress_bar("checking") as bar:
            bar.advance(1, 2)
        assert ("checking" in stream.getvalue()) == terminal


@pytest.mark.parametrize(
    "arguments",
    [["--help"], ["check", "-e", TRUE], ["table", "SULT"], ["solve", "-g", "q60 = 0.1", "-f", "p60"]],
)
def test_sympy_is_not_imported(arguments):
    command = [sys.executable, "-X", "importtime", *PROGRAM[1:], *arguments]
    result = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert not any(line.endswith(b" sympy") for line in result.stderr.splitlines())


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_ctrl_c_stops_quietly(tmp_path):
    os.mkfifo(pipe := tmp_path / "table.csv")

    def heed_interrupts():  # a shell's background job inherits them ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = subprocess.Popen([*PROGRAM, "table", pipe], stderr=subprocess.PIPE, preexec_fn=heed_interrupts)
    with pipe.open("w"):  # returns once the program is reading
        process.send_signal(signal.SIGINT)
        _, error = process.communicate(timeout=30)
    assert (process.returncode, error.strip()) == (130, b"")


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["check", "tpx + tqx = 1"], "-e 'CLAIM'"),
        (["check", "-e", "tpx", "+", "tqx", "=", "1"], "single quotes"),
        (["solve", "--table", "SULT", "10p60"], "--find"),
    ],
)
def test_a_formula_in_place_of_a_file_gets_a_hint(symlife, arguments, hint):
    status, _, errors = symlife(*arguments)
    assert status == 2
    assert hint in errors


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_standard_output_is_an_error():
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [*PROGRAM, "check", "-e", TRUE], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "standard output" in result.stderr


def test_no_cache_stores_nothing_and_holds_for_one_run(symlife, monkeypatch):
    monkeypatch.delenv("SYMLIFE_NO_CACHE", raising=False)
    monkeypatch.setenv("SYMLIFE_CACHE_DIR", "cache")
    assert symlife("check", "notes.md", "--no-cache").status == 1
    assert not Path("cache").exists()
    assert "SYMLIFE_NO_CACHE" not in os.environ


VARIED = """version = 1
[[problem]]
vary = {q = [0.1, 0.2, 0.3]}
given = ["q60 = <<q>>"]
find = "p60"
"""


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        (
            ["-o", "new"],
            [*(f"a-00{n}{kind}.tex" for n in (1, 2) for kind in ("-solutions", "")), "a-key.csv"],
        ),
        (["-o", "new/b.xml"], ["b-key.csv", "b.xml"]),
        pytest.param(["-o", "new/b.pdf", "--questions"], ["b-001.pdf", "b-002.pdf"], marks=needs_pdflatex),
    ],
)
def test_variants_are_written_with_their_key(symlife, arguments, names):
    Path("a.toml").write_text(VARIED)
    assert symlife("solve", "a.toml", "--variants", "4", *arguments).status == 2
    assert not Path("new").exists()
    assert symlife("solve", "a.toml", "--variants", "2", "--seed", "5", *arguments).status == 0
    assert sorted(os.listdir("new")) == names
