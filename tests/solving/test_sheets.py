"""Problem sheets: proofs, marks, rows of tables, variants, the answer key and the Moodle bank."""

import csv
import io
import re
import shutil
import subprocess
from fractions import Fraction

import pytest
from defusedxml import ElementTree

from symlife import LifeTable, SymlifeError, check_file
from symlife.solving.sheets.sheet import Sheet
from symlife.solving.sheets.variants import Variants

SHEET = r"""title = "Week 4"

[[problem]]
text = "Deaths are uniform."
hidden = "UDD"
given = 'q_{70} = <<q>>'
vary = {q = {from = 0.02, to = 0.06, step = 0.01}, t = [0.25, 0.5]}

[[problem.part]]
text = 'Find ${}_{<<t>>}q_{70}$, for <<12*t>> months. It costs $<<100*q>> a year.'
find = '{}_{<<t>>}q_{70}'
marks = 1

[[problem.part]]
show = '{}_tp_x \mu_{x+t} = q_x'
hidden = '0 <= t < 1'
marks = 2.5

[[problem.part]]
text = "Is that realistic?"
solution = "Only roughly."
marks = 1

[[problem]]
given = ['{}_2p_{80} = <<a>>', 'p_{80} = 0.9']
find = 'p_{81}'
vary = {a = [0.72, 0.95, 0.81]}
marks = 2
"""
AWKWARD = r"=1+1 & <b> ]]> \(x\ 5% \input{secret}"


@pytest.fixture
def sheet(tmp_path):
    def read(text=SHEET):
        (tmp_path / "sheet.toml").write_text(text, encoding="utf-8")
        return Sheet.read(tmp_path / "sheet.toml")

    return read


def said(result):
    return " ".join(str(result).split())


def test_a_question_states_marks_and_claims_but_no_hidden_given_or_solution(sheet):
    questions = said(sheet().questions())
    assert "Problem 1 (4.5 marks)" in questions
    assert "(a) Find ₀.₂₅q₇₀, for 3 months. It costs $2 a year. [1 mark]" in questions
    assert "(b) Show that ₜpₓ·μₓ₊ₜ = qₓ. [2.5 marks]" in questions
    assert questions.endswith("Total: 6.5 marks")
    assert not re.search("UDD|roughly|Solution", questions)


def test_the_solutions_hold_the_proof_and_the_discussion_and_are_proved_again(sheet, tmp_path):
    solutions = sheet()
    assert "(1 − t·qₓ)" in said(solutions)
    assert "Solution. Only roughly." in said(solutions)
    assert solutions.outcomes == ["solved", "proved", "solved"]
    for name, text in ("s.tex", solutions.latex(standalone=True)), ("s.md", solutions.markdown()):
        (tmp_path / name).write_text(text, encoding="utf-8")
        verdicts = [step.verdict for step in check_file(tmp_path / name).steps if step.verdict != "given"]
        assert len(verdicts) >= 8
        assert set(verdicts) == {"proved"}


def test_the_proof_of_an_inequality_names_its_rule(sheet):
    proof = said(sheet(r"[[problem]]" + "\n" + r"show = '\bar{A}_x \ge v^{\mathring{e}_x}'"))
    assert "[by definition] ≥ v^(∫₀^∞ ₜpₓ dt) [by Jensen's inequality, since vᵗ is convex]" in proof


def test_a_false_claim_is_not_set_in_silence(sheet):
    false = sheet("[[problem]]\nshow = 'p_x + q_x = 2'")
    assert false.outcomes == ["refuted"]
    assert "cannot be set" in said(false)
    assert "as required" not in said(false)
    with pytest.raises(SymlifeError, match=r"sheet\.toml:1.*refuted"):
        false.moodle()


def test_a_figure_is_shown_by_working_it_out(sheet):
    shown = said(sheet("[[problem]]\ngiven = ['q60 = 0.02', 'q61 = 0.03']\nshow = '2p60 = 0.951'"))
    assert "= 0.9506 which is 0.951 to the digits stated." in shown


def test_the_rows_that_a_question_needs_are_printed_and_its_answer_is_not(sheet):
    text = "[[problem]]\ntable = 'SULT'\ngiven = 'i = 0.05'\nfind = '\\ddot{a}_{45:\\overline{20}|}'"
    # As in the published table: ä45 = 17.8162, ä65 = 13.5498 and 20E45 = 0.35994.
    assert re.search(r"45 17\.8162\d* 0\.3599\d+ 65 13\.549[78]", said(sheet(text).questions()))
    assert "12.939" not in said(sheet(text).questions())
    assert "17.8162" not in said(sheet(text + "\nprint_table = false").questions())
    whole_life = said(sheet(text.replace(r"45:\overline{20}|", "110")).questions())
    assert re.findall(r"\b1[12]\d\b(?= \d)", whole_life)[0] == "110"
    assert "115 " in whole_life


def test_a_rated_life_is_not_read_from_the_table(sheet):
    solution = said(sheet("[[problem]]\ntable = 'SULT'\ngiven = 'q^S_x = 2 q_x'\nfind = '{}_2p^S_{60}'"))
    assert "ℓ₆₀^S" not in solution
    assert "2·q₆₀" in solution


def test_each_labelled_life_is_read_from_its_own_table(tmp_path):
    tables = {"m": LifeTable.from_lives({60: 100, 61: 90}), "f": LifeTable.from_lives({60: 200, 61: 190})}
    (tmp_path / "s.toml").write_text("[[problem]]\nfind = ['p^m_{60}', 'p^f_{60}']")
    both = Sheet.read(tmp_path / "s.toml", table=tables)
    assert "= 90/100" in said(both) and "= 190/200" in said(both)
    assert re.search("60 (100 200|200 100) 61", said(both.questions()))


def test_the_constants_of_a_law_are_found_once(sheet):
    text = r"""[[problem]]
given = ['\mu_x = Bc^x', '\mu_{50} = 0.004', '\mu_{70} = 0.025']
find = ['\mu_{80}', '\mu_{90}', 'p_{60}']"""
    solutions = said(sheet(text))
    assert solutions.count("c²⁰ = μ₇₀/μ₅₀") == 1
    assert solutions.count("From above") == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("= <<q>>", "= <<qq>>", "sheet.toml:6: problem 1: qq is not among the names in vary"),
        ("= <<q>>", "= 2<<q>>", "sheet.toml:6: problem 1: this would run into the digits"),
        ("<<12*t>>", "<<t/3>>", "sheet.toml:10: problem 1, part 1: this does not come to a decimal"),
        ("<<12*t>>", "<<t**t>>", "a placeholder is a name, or arithmetic"),
        ("vary = {a = [0.72, 0.95, 0.81]}", "", "sheet.toml:25: problem 2: a is not among"),
        ("{a = [", "{b = [1], a = [", "sheet.toml:27: problem 2: b is never used"),
        ("step = 0.01", "step = 0", "sheet.toml:7: problem 1: the range of q is empty"),
        ("step = 0.01", "step = 1e-12", "more than 100000 values"),
        ("step = 0.01", "by = 0.01", "sheet.toml:7: problem 1: q has no values"),
        ("[0.25, 0.5]", "[nan]", "a number of ordinary size"),
        ("marks = 2.5", "marks = -1", "sheet.toml:17: problem 1, part 2: marks must be a positive"),
        ('hidden = "UDD"', 'hidden = "UDD"\nmarks = 3', "those of its parts add up to 4.5"),
        ('solution = "Only roughly."', "", "sheet.toml:19: problem 1, part 3: nothing is asked"),
        (r"\mu_{x+t} = q_x", r"\mu_{x+t}", "sheet.toml:15: problem 1, part 2: what is to be shown must be"),
    ],
)
def test_a_fault_is_named_with_its_line(sheet, old, new, message):
    with pytest.raises(SymlifeError) as raised:
        sheet(SHEET.replace(old, new, 1))
    assert message in str(raised.value)


def test_a_negative_value_keeps_its_sign_under_a_power(sheet):
    assert (
        sheet("[[problem]]\nfind = '<<a>>^2 + 2^<<b>>'\nvary = {a = [-3], b = [10]}").answers[0].value == 1033
    )


def test_variants_differ_are_repeatable_and_leave_out_a_draw_with_no_model(sheet):
    key = Variants.drawn(sheet(), 12, seed=3).key()
    rows = list(csv.DictReader(io.StringIO(key)))
    drawn = {tuple(row["values"] for row in rows if row["variant"] == str(n)) for n in range(1, 13)}
    assert len(drawn) == 12
    assert {row["values"] for row in rows if row["problem"] == "2"} == {"a = 0.72", "a = 0.81"}
    for row in rows:
        values = [Fraction(value) for value in re.findall(r"= ([\d.]+)", row["values"])]
        if row["part"] == "a":
            expected = values[0] * values[1] if row["problem"] == "1" else values[0] / Fraction("0.9")
            assert Fraction(row["answer"]) == expected
    assert key.startswith(Variants.drawn(sheet(), 5, seed=3).key())
    assert not key.startswith(Variants.drawn(sheet(), 5, seed=4).key())


def test_more_variants_than_there_are_is_an_error(sheet):
    with pytest.raises(SymlifeError, match="only 20 different sheets"):
        Variants.drawn(sheet(), 21)
    with pytest.raises(SymlifeError, match=r"sheet\.toml:24.*With a = 0\.95, it is inconsistent"):
        Variants.drawn(sheet(SHEET.replace("0.72, 0.95, 0.81", "0.95")), 2)


def test_the_moodle_bank_has_a_category_for_each_question(sheet):
    quiz = ElementTree.fromstring(Variants.drawn(sheet(), 2).moodle().encode())
    kinds = [question.get("type") for question in quiz]
    assert kinds == [
        k for kind in ("numerical", "essay", "essay", "numerical") for k in ("category", kind, kind)
    ]
    assert quiz[0].findtext("category/text") == "$course$/top/Week 4/Problem 1(a)"
    last = quiz[-2:]
    assert {each.findtext("answer[@fraction='100']/text") for each in last} == {"0.8", "0.9"}
    assert (last[0].findtext("answer/tolerance"), last[0].findtext("defaultgrade")) == ("0.0001", "2")
    assert r"\boxed" in last[0].findtext("generalfeedback/text")
    assert r"\boxed" not in last[0].findtext("questiontext/text")


def test_wording_stays_text_in_the_bank_and_in_the_key(sheet):
    awkward = sheet(f"[[problem]]\ntext = '{AWKWARD}'\nfind = '<<s>>'\nvary = {{s = ['+1+1', '-2']}}")
    variants = Variants.drawn(awkward, 2)
    wording = ElementTree.fromstring(variants.moodle().encode())[1].findtext("questiontext/text")
    assert "=1+1 &amp; &lt;b&gt; ]]&gt; <span>\\</span>(x" in wording
    cells = [(row["question"], row["answer"]) for row in csv.DictReader(io.StringIO(variants.key()))]
    assert sorted(cells) == [("'+1+1", "2"), ("-2", "-2")]


@pytest.mark.skipif(not shutil.which("kpsewhich"), reason="needs LaTeX")
def test_a_template_and_the_macros_of_actuarialsymbol(sheet, tmp_path):
    if subprocess.run(["kpsewhich", "actuarialsymbol.sty"], capture_output=True).returncode:
        pytest.skip("needs the package actuarialsymbol")
    text = r"""title = "<<body>> & co"
[[problem]]
given = ['q_{[60]} = 0.02', 'q_{[60]+1} = 0.025', 'i = 0.06']
find = ['{}^2A^1_{[60]:\overline{2}|}', '{}_{1|}q_{[60]}', '\ddot{a}_{[60]:\overline{2}|}^2']"""
    template = "\\documentclass{article}\n\\begin{document}\n\\course: <<title>>\n<<body>>\n\\end{document}"
    latex = sheet(text).latex(template=template, preamble=r"\newcommand\course{ACT1}", actuarialsymbol=True)
    assert r"\Ax[][2]{\term{[60]}{2}}" in latex
    assert r"\overline" not in re.sub("%.*", "", latex)
    (tmp_path / "s.tex").write_text(latex, encoding="utf-8")
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "s.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert {str(step.verdict) for step in check_file(tmp_path / "s.tex").steps} == {"proved", "rounded"}
    with pytest.raises(SymlifeError, match="line 3 of the template: <<name>>"):
        sheet(text).latex(template=template.replace("<<title>>", "<<name>>"))
