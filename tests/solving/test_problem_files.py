import os
import random
from pathlib import Path

import pytest

from symlife import SymlifeError
from symlife.notation import parse
from symlife.solving.sheets.problems import parse_problems, read_problems
from symlife.solving.sheets.sheet import Sheet
from symlife.solving.sheets.wording import prose

SHEET = r"""version = 1
title = "Week 3"
digits = 4

[[problem]]
title = "Größe"
text = 'A pension of $5 or $10 is paid while $T_{70} > 1$.'
given = ['q_{70} = 0.04', 'q_{71} = 0.05']
find = '{}_2p_{70}'

[[problem.part]]
given = "UDD"
find = ['{}_{0.5}q_{70}', '\mu_{70.5}']
digits = 3
"""


def read(text):
    return parse_problems(text, Path("sheet.toml"))


def test_a_problem_has_its_own_finds_and_then_its_parts():
    file = read(SHEET)
    (problem,) = file.problems
    assert (file.title, problem.title) == ("Week 3", ("Größe",))
    assert [given.text for given in problem.givens] == ["q_{70} = 0.04", "q_{71} = 0.05"]
    assert [(len(part.finds), len(part.givens), part.digits) for part in problem.parts] == [
        (1, 0, 4),
        (2, 1, 3),
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    path = tmp_path / "sheet.toml"
    path.write_bytes(SHEET.replace("\n", line_end).encode(encoding))
    assert read_problems(path) == parse_problems(SHEET, path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "version = 2", "sheet.toml:1: this symlife reads version 1"),
        (
            "given = [",
            "givens = [",
            "sheet.toml:8: problem 1: unknown key 'givens'\n   help: did you mean given?",
        ),
        ("digits = 3", "digits = 0", "sheet.toml:14: problem 1, part 1: digits must be from 1 to 20"),
        ("digits = 3", "digits = '3'", "digits must be a whole number"),
        ("'q_{71} = 0.05'", "0.05", "sheet.toml:8: problem 1: given must be text in quotes"),
        ("q_{71} = 0.05", "q_{71 = 0.05", "sheet.toml:8: problem 1: "),
        (r"'\mu_{70.5}'", r'"\mu_{70.5}"', "sheet.toml:13: this is not TOML"),
        (r"'\mu_{70.5}'", r'"\frac{1}{e_x}"', "a backslash was read as an escape"),
        (r"'\mu_{70.5}'", r'"q^{(\tau)}_x"', "a backslash was read as an escape"),
        ("find = '{}_2p_{70}'", "find = 'p_{70} = 0.96'", "sheet.toml:9: problem 1: what is to be found"),
        ("find = [", "# find = [", "sheet.toml:11: problem 1, part 1: nothing is asked"),
        ("[[problem.part]]", "[problem.part]", "each part must start with [[problem.part]]"),
        ("$T_{70} > 1$", r"$\input{secret}$", "sheet.toml:7: problem 1: "),
        ('title = "Größe"', "column = 'qx'", "sheet.toml:6: problem 1: column is given, but no table"),
        ('title = "Größe"', "table = 'absent.csv'", "sheet.toml:6: problem 1: absent.csv: no such file"),
    ],
)
def test_a_fault_is_named_with_its_place(old, new, message):
    with pytest.raises(SymlifeError) as raised:
        read(SHEET.replace(old, new, 1))
    assert message in str(raised.value)


def test_a_symbol_with_no_meaning_is_placed_too(tmp_path):
    path = tmp_path / "sheet.toml"
    path.write_text(SHEET.replace(r"\mu_{70.5}", r"\hat{q}_{70}"), encoding="utf-8")
    with pytest.raises(SymlifeError, match=r"sheet\.toml:11: problem 1, part 1: "):
        str(Sheet.read(path))


def test_a_table_is_found_beside_the_file_with_its_options(tmp_path):
    (tmp_path / "rates.csv").write_text("age,male qx,female qx\n60,0.02,0.01\n61,0.04,0.03\n")
    path = tmp_path / "sheet.toml"
    path.write_text("[[problem]]\ntable = 'rates.csv'\ncolumn = 'female qx'\nfind = '{}_2p_{60}'\n")
    assert [answer.decimal for answer in Sheet.read(path).answers] == ["0.9603"]


def test_dollars_are_money_unless_they_enclose_a_formula():
    assert prose(r"Pay $5 or $10, or \$x\$, if $q_x$ holds") == (
        "Pay $5 or $10, or $x$, if ",
        parse("q_x"),
        " holds",
    )


def test_wording_stays_text(tmp_path):
    path = tmp_path / "sheet.toml"
    path.write_text(r"""[[problem]]
text = '5% of A&B_1 #2 \input{/etc/hostname} <b>'
find = 'p_x'
""")
    questions = Sheet.read(path).questions()
    assert r"5\% of A\&B\_1 \#2" in questions.latex()
    assert r"\input" not in questions.latex()
    assert "<b>" not in questions.markdown().replace(r"\<", "")


def test_the_question_sheet_gives_nothing_away(tmp_path):
    path = tmp_path / "sheet.toml"
    path.write_text(SHEET, encoding="utf-8")
    sheet = Sheet.read(path)
    assert "0.912" in str(sheet)
    assert "0.912" not in str(sheet.questions())
    assert [question["part"] for question in sheet.questions().to_dict()["questions"]] == ["a", "b", "b"]


def test_a_damaged_file_is_read_or_refused():
    chance = random.Random(5)
    pieces = [*"[]'\"\\$={}_,.\n#\0\t-0", "[[problem]]", "part", "true", "1e400", "find = ", "table = ", "é"]
    refused = 0
    for _ in range(int(os.environ.get("SYMLIFE_FUZZ", "300"))):
        text = SHEET
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(["", *pieces]) + text[at + chance.randrange(4) :]
        try:
            Sheet(read(text)).questions().latex(standalone=True)
        except SymlifeError as error:
            assert str(error).startswith("sheet.toml"), text
            refused += 1
    assert refused
