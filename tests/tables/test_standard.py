"""The built-in tables against the textbook and against quadrature, and tables made from numbers."""

from fractions import Fraction as F

import mpmath
import pytest

from symlife import LifeTable, SymlifeError, read_table


def makeham(age):
    return mpmath.mpf("0.00022") + mpmath.mpf("0.0000027") * mpmath.mpf("1.124") ** age


def test_the_standard_tables_match_the_printed_ones():
    table = read_table("Standard Select")
    assert float(read_table("sult").survivors(65)) == pytest.approx(94579.73, abs=0.005)
    assert float(table.survivors(20, 20)) == pytest.approx(99995.08, abs=0.005)
    assert float(table.survivors(21, 20)) == pytest.approx(99973.75, abs=0.005)


@pytest.mark.parametrize("age", [20, 57, 100])
def test_the_select_model_is_the_integral_of_its_force(age):
    table = read_table("SSSM")
    with mpmath.workdps(35):
        select = mpmath.quad(lambda s: mpmath.mpf("0.9") ** (2 - s) * makeham(age + s), [0, 2])
        expected = mpmath.exp(-select - mpmath.quad(makeham, [age + 2, age + 5]))
        got = table.survivors(age + 5, age) / table.survivors(age, age)
        assert abs(mpmath.mpf(got.numerator) / got.denominator / expected - 1) < 1e-27


def test_a_table_from_numbers_is_exact():
    table = LifeTable.from_rates({0: 0.1, 1: "1/3", 2: 1})
    assert table.ultimate == {0: 100000, 1: 90000, 2: 60000, 3: 0}
    assert LifeTable.from_lives({5: 3, 6: 2}).rate(5) == F(1, 3)
    for wrong in ({}, {0: "many"}, {0.5: 1}, {0: 1, 1: 2}, {0: float("nan")}):
        with pytest.raises(SymlifeError):
            LifeTable.from_lives(wrong)


def test_the_full_table_has_expectations_only_where_almost_no_one_outlives_it():
    rows = LifeTable.from_lives({0: 100, 1: 50, 2: 10, 3: 0}).to_dict()["rows"]
    assert list(rows[0]) == ["x", "lx", "dx", "qx", "px", "Lx", "ex", "ex_complete"]
    assert list(rows[0].values()) == [0, "100", "50", "0.5", "0.5", "75", "0.6", "1.1"]
    assert "ex" not in LifeTable.from_lives({0: 100, 1: 50, 2: 10}).to_dict()["rows"][0]


def test_the_illustrative_table_matches_the_printed_one():
    table = read_table("Illustrative Life Table")
    for age, printed in {20: 9_617_802, 50: 8_950_901, 65: 7_533_964, 90: 1_058_491, 110: 11}.items():
        assert abs(table.survivors(age) - printed) < 2
    annuity = sum(table.survivors(age) / F("1.06") ** (age - 55) for age in range(55, 131))
    assert float(annuity / table.survivors(55)) == pytest.approx(12.2758, abs=5e-5)


def test_a_table_is_scaled_and_its_gaps_are_filled():
    rates = LifeTable.from_rates({90: 0.2, 91: 1})
    assert not rates.has_radix
    assert rates.scaled(F(1, 200)).ultimate == {90: 500, 91: 400, 92: 0}
    abridged = LifeTable("Abridged", {0: F(100), 1: F(90), 5: F(30)}, "l")
    assert (abridged.gaps, abridged.survivors(3)) == ([(1, 5)], None)
    assert abridged.filled("UDD").survivors(2) == 75
    assert abridged.filled("Balducci").survivors(3) == 2 / (F(1, 90) + F(1, 30))
