"""Worked solutions: what they say, that `check` proves them again, and that they stay on the page."""

import os
import re
import shutil
import subprocess
import tomllib
from functools import cache
from pathlib import Path

import pytest

from symlife import check, check_file, solve
from symlife.solving.sheets.sheet import Sheet

EXAMPLES = Path(__file__).parents[2] / "examples"
SHORT = "q90 = 0.2; q91 = 0.3; q92 = 0.5; q93 = 1"
GOMPERTZ = "mu(x) = 0.0003*1.07^x"
ROOT_LAW = "S0(t) = sqrt(100-t)/10, 0 <= t <= 100"
CAUSES = "q_x^{(1)} = 0.06; q_x^{(2)} = 0.14"

# The question, its givens, and what the solution has to show.
SOLUTIONS = [
    ("p80", "3p80 = 0.6; 2p81 = 0.7; q20 = 0.001", "Given ₃p₈₀ = 0.6; ₂p₈₁ = 0.7."),
    ("3p50", "q50 = 0.01; 1|q50 = 0.012; 2|q50 = 0.015", "= 0.01 + 0.012 + 0.015"),
    (r"\Pr[T_{30} > 25]", "S0(30) = 0.96; F0(55) = 0.15", "= ₂₅p₃₀ [in actuarial notation] = S₀(55)/S₀(30)"),
    ("20p50", "S0(x) = (1 - x/105)^(1/5), 0 <= x <= 105", "= (7/11)^(1/5)"),
    ("Var(T19)", ROOT_LAW, "= 3499.2 − 54²"),
    ("mode(T19)", ROOT_LAW, "highest at the end of the range"),
    ("mode(T40)", GOMPERTZ, "highest where"),
    ("median(T40)", "mu(x) = 0.001 + 0.0003*1.07^x", "Setting this equal to 0.5"),
    ("median(T40)", "mu(x) = a*x^2; 10p40 = 0.9", "≈ 37.4902"),
    ("median(T90)", f"{SHORT}; UDD", "= 2 + (0.56 − 0.5)/(0.56 − 0.28)"),
    (r"\xi", rf"{SHORT}; UDD; \Pr[T_{{90}} \le \xi] = 0.6", "= 18/7"),
    ("10p60", r"\mu_x = Bc^x; mu30 = 0.00013; mu50 = 0.000344", "c ≈ 1.04985"),
    (r"\mu", r"\mu_x = \mu; \mathring{e}_{40:\overline{10}|} = 9", "numerically gives one root"),
    ("0.7q70.6", "q70 = 0.04; q71 = 0.05; Balducci", "[Balducci]"),
    ("SD(K90)", SHORT, "√(Var(K₉₀))"),
    ("e_{90.5}", f"{SHORT}; UDD", "ℓ₉₂ = ℓ₉₁·(1 − q₉₁) = 800(1 − 0.3)"),
    ("e_{95}", "l95 = 100; d95 = 30; d96 = 45; d97 = 25", "= (70 + 25)/100"),
    ("2p[60]", "select period 2; q[60] = 0.01; q[60]+1 = 0.015", "survive to 61"),
    ("q[60]+1", "select period 2; q_{[x]+1} = 0.75 q_{x+1}; q61 = 0.04", "= 0.75 × 0.04"),
    ("q_x'^{(1)}", f"{CAUSES}; CFM", "0.8^(0.3)"),
    ("q_x'^{(2)}", r"q_x^{(\tau)} = 0.28; q_x'^{(1)} = 0.1", "= 1 − (1 − 0.28)/(1 − 0.1)"),
    (
        "q_x^{(d)}",
        "q_x'^{(d)} = 0.01; q_x'^{(w)} = 0.15; UDD in single decrement tables",
        "0.01(1 − (1/2)·0.15)",
    ),
    (r"{}_1V_{90:\overline{3}|}", f"{SHORT}; i = 0.06", "the policy value in annuities"),
    (r"\ddot{a}_{65}^{(12)}", "SULT; i = 0.05; UDD", "α(12)·ä₆₅ − β(12)"),
    ("P", r"SULT; i = 0.05; P \ddot{a}_{40:\overline{20}|} = 100000 A_{40}", "ä₄₀ − ₂₀E₄₀·ä₆₀"),
    ("A_{40}", "SULT; i = 0.05", "[adding the 91 terms]"),
    ("SD(100000 v^{K_{50}+1})", "SULT; i = 0.05", "A₅₀ ≈ 0.189308, ²A₅₀ ≈ 0.0510754"),
    (
        "G",
        r"A_x = 0.3; \ddot{a}_x = 14; G \ddot{a}_x = 1000 A_x + 0.1 G \ddot{a}_x",
        "(äₓ − 0.1·äₓ)·G = 1000·Aₓ",
    ),
    ("q80", "mu_{80.5} = 0.0202; UDD", "= 0.0202/(1 + 0.5 × 0.0202)"),
    ("c", r"\mu_x = Bc^x; mu50 = 0.004; mu70 = 0.025", "c²⁰ = μ₇₀/μ₅₀ = 0.025/0.004 = 6.25"),
    (
        r"Var(1000 v^{K_x+1} - 25 \ddot{a}_{\overline{K_x+1}|})",
        "A_x = 0.3; {}^2A_x = 0.13; d = 0.05",
        "= (1000 + 25/0.05)²·0.04",
    ),
    (r"\Pr[v^{T_x} > 0.5]", r"\mu_x = 0.02; \delta = 0.05", "= Pr[Tₓ < ln 0.5/ln v]"),
    (
        r"\Pr[J = 1 \mid K_{60} = 1]",
        "l_{60} = 9000; d_{60}^{(1)} = 1; d_{60}^{(2)} = 9; d_{61}^{(1)} = 125; d_{61}^{(2)} = 1300",
        "= 125/1425",
    ),
    ("q_x", "q_x'^{(1)} = 0.02; q_x'^{(2)} = 0.1; UDD in single decrement tables", "1 − (1 − 0.02)(1 − 0.1)"),
    ("e_{70}", "e_{71} = 2708/191; p_{70} = 0.99", "= 0.99(1 + 2708/191) ≈ 15.0262"),
    (r"{}_{10}p_{\overline{xy}}", "10px = 0.9; 10py = 0.8", "= 0.9 + 0.8 − 0.9 × 0.8"),
    ("p'_{60}", "SULT; q'_{60} = 0.9 q_{60}", "0.9·q₆₀"),
    (r"\ddot{a}^S_{60:\overline{20}|}", r"SULT; \mu^S_x = 2 \mu_x; i = 0.05", "= ℓ₆₀₊ₖ²/ℓ₆₀²"),
    (r"A_{74:\overline{3}|} @ 3\%", r"q74 = 0.042; A_{74:\overline{3}|} @ 6\% = 0.84621", "1.03⁻²·₂p₇₄"),
    ("2px", "q_x = a; q_{x+1} = b", "= (1 − a)(1 − b)"),
]


@cache
def answer(find, givens):
    table, _, rest = givens.partition("; ") if givens.startswith("SULT") else (None, "", givens)
    return solve(find, given=rest.split("; "), table=table, timeout=60)


def said(find, givens):
    return " ".join(str(answer(find, givens)).split())


def verdicts(result, path):
    path.write_text(result.latex(standalone=True), encoding="utf-8")
    return {str(step.verdict) for step in check_file(path, timeout=60).steps} - {"given"}


@pytest.mark.parametrize(("find", "givens", "shown"), SOLUTIONS)
def test_a_solution_takes_the_natural_way_and_is_proved_again(find, givens, shown, tmp_path):
    assert shown in said(find, givens)
    assert answer(find, givens).latex().count(r"\boxed") == 1
    found = verdicts(answer(find, givens), tmp_path / "solution.tex")
    assert found and found <= {"proved", "rounded"}


@cache
def solved_problems():
    """One in twenty of the problems that have a value, or all of them with SYMLIFE_STRIDE=1."""
    stride = int(os.environ.get("SYMLIFE_STRIDE", "20"))
    topics = tomllib.loads(Path(__file__).with_name("problems.toml").read_text(encoding="utf-8"))
    problems = [each for topic in topics.values() for each in topic]
    valued = [each for each in problems if each["is"] not in ("underdetermined", "inconsistent")]
    return [solve(each["find"], each["given"], each.get("table")) for each in valued[::stride]]


def test_every_solved_problem_has_working():
    short = [each for each in solved_problems() if len(each.steps) < 2 and "no interest" not in str(each)]
    assert [each.find for each in short] == []
    assert not any("from the definitions" in str(each) for each in solved_problems())


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_solutions_of_every_topic_compile_inside_the_margins(tmp_path):
    first, *others = (*solved_problems(), *(answer(find, givens) for find, givens, _ in SOLUTIONS))
    body = "".join(each.latex() for each in others)
    document = first.latex(standalone=True).replace(r"\end{document}", body + r"\end{document}")
    (tmp_path / "all.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout


@pytest.mark.parametrize("givens", ["SULT; i = 0.05", "SULT; i > 0"])
def test_a_long_sum_is_not_written_out(givens):
    assert len(said(r"\ddot{a}_{60}", givens)) < 500


@pytest.mark.parametrize(
    ("find", "givens", "status", "words"),
    [
        ("e50", "e51 = 25", "underdetermined", "such as p₅₀. e₅₀ = 26·p₅₀"),
        ("0.5qx", "qx = 0.1", "underdetermined", "0.05 under UDD; 0.0513167 under CFM"),
        ("q_x'^{(1)}", CAUSES, "underdetermined", "under UDD, CFM or Balducci;"),
        ("5p10", "SULT; UDD", "underdetermined", "The table starts at age 20"),
        ("A60", "SULT; UDD", "underdetermined", "The rate of interest is missing"),
        ("10p50", r"\mu_x = Bc^x; c > 1; mu50 = 0.004", "underdetermined", "What is missing is c"),
        ("p_x", r"p_{xy} = 0.72; p_{\overline{xy}} = 0.98", "underdetermined", "do not fix"),
        ("p80", "3p80 = 0.7; 2p81 = 0.6", "inconsistent", "p₈₀ = ₃p₈₀/₂p₈₁ = 7/6, which is more than 1"),
        ("l61", "l60 = 100; d60 = 120", "inconsistent", "= −20, which is negative"),
        ("p60", "SULT; q60 = 0.5", "inconsistent", "The table makes q₆₀ ≈ 0.00339821"),
        (
            "q_x^{(1)}",
            r"\mu_{x+t}^{(1)} = 0.25\mu_{x+t}^{(\tau)}; \mu_{x+t}^{(2)} = 0.5\mu_{x+t}^{(\tau)}; q_x = 0.2",
            "inconsistent",
            '"3 decrements"',
        ),
        ("10p30", "l30 = 10000; l31 = 9965.22; d30 = 34.79; l40 = 9000", "solved", "d₃₀ = 34.79 is not used"),
        ("{}_1E_{60}", "q60 = 0.1; i = 4", "solved", "taken as 400%"),
    ],
)
def test_what_is_said_of_the_givens(find, givens, status, words):
    assert answer(find, givens).status == status
    assert words in said(find, givens)


@pytest.mark.parametrize(
    ("claim", "law", "verdict"),
    [
        ("mode(T19) = 81", ROOT_LAW, "proved"),
        ("mode(T19) = 80", ROOT_LAW, "refuted"),
        (r"median(T_x) = \ln(2)/\mu", r"\mu_x = \mu", "proved"),
        (r"median(T_x) = 1/\mu", r"\mu_x = \mu", "refuted"),
        ("median(T40) = 35.3163", "mu(x) = 0.001 + 0.0003*1.07^x", "rounded"),
        ("median(T40) = 35.3173", "mu(x) = 0.001 + 0.0003*1.07^x", "refuted"),
    ],
)
def test_the_checker_knows_medians_and_modes(claim, law, verdict):
    assert check(claim, given=[law], timeout=60).verdict == verdict


def test_a_later_part_uses_what_an_earlier_one_found(tmp_path):
    sheet = Sheet.of(["e90", "Var(K90)"], SHORT.split("; "))
    assert len(re.findall(r"^ *e₉₀ =", str(sheet), re.MULTILINE)) == 1
    assert verdicts(sheet, tmp_path / "sheet.tex") <= {"proved", "rounded"}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.name)
def test_the_examples_are_solved(path):
    if "pymort" in path.read_text(encoding="utf-8"):
        pytest.importorskip("pymort")
    assert "solved" in (outcomes := set(Sheet.read(path).outcomes))
    assert outcomes <= {"solved", "proved", "rounded"}
