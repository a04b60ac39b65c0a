"""The tables of docs/notation.md are true."""

import re
from pathlib import Path

import pytest

from symlife.errors import Unreadable
from symlife.notation import parse

MANUAL = (Path(__file__).parents[2] / "docs" / "notation.md").read_text(encoding="utf-8")


def rows(heading):
    """The formulas in each cell of each row of the table under the heading."""
    section = MANUAL.split(f"## {heading}\n")[1].split("\n## ")[0]
    lines = [line for line in section.splitlines() if line.startswith("| ") and "`" in line]
    assert lines
    cells = (re.split(r"(?<!\\)\|", line)[1:-1] for line in lines)
    return [[re.findall("`(.+?)`", cell.replace(r"\|", "|")) for cell in row] for row in cells]


@pytest.mark.parametrize("row", rows("Symbols"))
def test_the_spellings_of_a_row_are_one_thing(row):
    assert len({parse(spelling) for cell in row for spelling in cell}) == 1


@pytest.mark.parametrize("row", rows("What is refused"))
def test_what_is_refused_and_its_remedy(row):
    with pytest.raises(Unreadable):
        parse(row[0][0])
    assert parse(row[2][0])
