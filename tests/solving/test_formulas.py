"""Each formula of the book, proved as it stands."""

import tomllib
from importlib.resources import files

import pytest

from symlife import check

BOOK = tomllib.loads((files("symlife.solving.working") / "formulas.toml").read_text(encoding="utf-8"))
FEATURES = {"decrements", "two lives", "interest"}
CAUSES = {2: [("j", 1), ("h", 2)], 3: [("j", 1), ("h", 2), ("r", 3)]}


def cases():
    for section in BOOK["section"]:
        for formula in section["formulas"]:
            needs = [
                need for need in (*section.get("if", ()), *formula.get("if", ())) if need not in FEATURES
            ]
            text = formula["is"]
            if count := next((m for m in CAUSES if f"m = {m}" in needs), None):
                for name, number in CAUSES[count]:
                    text = text.replace(f"({name})", f"({number})")
                needs = [
                    f"{count} decrements",
                    *(need for need in needs if not need.startswith(("m =", "j +", "h <"))),
                ]
            for name in ("UDD", "CFM") if "UDD or CFM" in needs else [""]:
                yield text, [name if need == "UDD or CFM" else need for need in needs]


@pytest.mark.parametrize(("formula", "givens"), list(cases()))
def test_a_formula_is_proved(formula, givens):
    assert check(formula, given=givens).verdict == "proved"
