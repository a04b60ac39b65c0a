"""Inputs at the edges of reading. Each expected value is worked out by hand from the definitions."""

import math
from fractions import Fraction

import pytest

import symlife
from symlife import allowance
from symlife.notation import parse, tree
from symlife.terms.digests import digest
from symlife.theory.basis import Basis

RATES = symlife.LifeTable.from_rates({60: "0.1", 61: "0.2", 62: "0.3", 63: "0.6", 64: 1})


def verdict(claim, *givens):
    return symlife.check(claim, given=givens).verdict


@pytest.mark.parametrize(
    "statement",
    [
        # A bound letter reaches laws, names and interest.
        (r"\frac{\partial}{\partial B} \mu_x = c^x", "Gompertz"),
        (r"\frac{d}{dc} \mu_x = 2", r"\mu_x = B", "B = 2c", "c = 0.01"),
        (r"\frac{d}{d\mu} \mathring{e}_x = -2500", r"\mu = 0.02"),
        (r"\frac{d^2}{d\mu^2} \mathring{e}_x = 2/\mu^3", r"\mu_x = \mu"),
        (r"\int_0^1 {}_tp_x \, d\mu = (1 - e^{-t})/t", r"\mu_x = \mu"),
        (r"\frac{d}{di} \bar{a}_x = -1/(2\delta^2 (1+i))", r"\mu_x = \delta"),
        (r"\frac{dz}{dt} = 4t^3", "z = w^2", "w = t^2"),
        (r"\frac{d}{dj} v = -2 v^2", "i = 2j"),
        (r"\int_0^1 v\,di = \ln 2",),
        (r"\int_0^1 e^{-\delta v}\,dv = \bar{a}_{\overline{1}|}",),
        (r"S_0(2) = e^{-4}", "S_0(t) = e^{-H}", "H = t^2"),
        # The user's own functions.
        (r"\frac{d}{dt}\int_0^t g(s)\,ds = g(t)",),
        (r"{}_tp_x = e^{-H(t)}", r"H(t) = \int_0^t \mu_{x+s}\,ds"),
        (r"H'(t) = \mu_{x+t}", r"H(t) = \int_0^t \mu_{x+s}\,ds"),
        ("h(3)^2 = 81", "h(t) = t^2"),
        ("g(2) = 1", r"g(t) = t, 0 \le t \le 1", "g(t) = 1, t > 1"),
        ("b_1 + b_2 = 2005", "b_1 = 5", r"b_k = 1000 k, k \ge 2"),
        (r"g(2) \ge 0", r"g(t) \ge 0"),
        (r"\sum_{k=0}^{2} (AS_{k+1} - AS_k) = \sum_{k=1}^{3} AS_k - \sum_{k=0}^{2} AS_k", "opaque symbols"),
        (r"\text{profit} + \text{profit} = 2 \cdot \text{profit}", "opaque symbols"),
        (r"{}_nq_x = \frac{n\,{}_nM_x}{1 + (n - {}_na_x)\,{}_nM_x}", "demography"),
        (r"{}_hq_x = h\mu_x + o(h)",),
        # Spellings.
        (r"\mu_{40} = 0.1", r"\mu_x = 0.1, x = 40"),
        ("log10(1000) = 3",),
        ("c_n = c_3", "n = 3"),
        (r"\frac{d}{dc} W = 2", "W = b_2", "b_k = c k"),
        ("k(2) = 4", "k(t) = t^2"),
        (r"A_x @ (2\delta) = {}^2A_x",),
        (r"p_{x \wedge y} = p_x p_y",),
        (r"\sqrt(9) + \sqrt[3]{-8} = 1",),
        (r"6 \text{ months} = 0.5 \text{ years}",),
        (r"\dv[2]{x^3}{x} + \dv{x}(x^2) \cdot x + \pdv{x y}{x}{y} = 6x + 2x^2 + 1",),
        (r"\eval{t^2}_0^3 = \qty(1 + 2)^2",),
        (r"\frac{d}{dt} t^2 \Big|_{t=3} = 6",),
        (r"\premium{\Ax*{x}}[(12)] = \actsymb[][][P]{\bar{A}}{x}[(12)]",),
        (r"\ImA_x^{(m)} = (I^{(m)}A)_x^{(m)}",),
        (r"{}_tp_x^{a} = ({}_tp_x)^a",),
        (r"{}_2E_x^{NS} = v^2\,{}_2p_x^{NS}",),
        (r"a_{\overline{2}|j} = 1/(1+j) + 1/(1+j)^2",),
    ],
)
def test_proved(statement):
    assert verdict(*statement) == "proved"


@pytest.mark.parametrize(
    "statement",
    [
        (r"\frac{d}{d\mu} {}_tp_x = 0", r"\mu_x = \mu"),
        (r"\mu_{41} = 0.1", r"\mu_x = 0.1, x = 40"),
        (r"{}_3p_x = 0.9^3", "{}_tp_x = 0.9^t, t = 2"),
        (r"\ddot{a}_x^{(2m)} = (\ddot{a}_x)^{2m}",),
        (r"\sqrt[3]{a^3} = |a|",),
        (r"6 \text{ months} = 6 \text{ years}",),
        (r"\text{保费} = \text{准备}", "opaque symbols"),
        (r"c_{\text{保费}} = c_{\text{准备}}",),
        ("e^h = 1 + h + o(h^2)",),
    ],
)
def test_false(statement):
    assert verdict(*statement) in ("refuted", "conditional")


@pytest.mark.parametrize(
    ("claim", "givens", "reason"),
    [
        (r"\frac{dy}{dx} = 0", ["x + y = 1"], "may vary with"),
        (r"\frac{dx}{dy} = 0", ["y = x^2"], "may vary with"),
        (r"\frac{d}{dc} p_x = 0", ["q_x = c"], "how the model varies"),
        (r"\frac{d}{d\omega} {}_tp_x = 0", [], "how the model varies"),
        (r"\frac{d}{d\mu} median(T_x) = 0", [r"\mu_x = \mu"], "may vary with"),
        (r"\frac{d}{da} {}_tp_x^{00} = 0", [r"\mu_x^{01} = a"], "how the model varies"),
        (r"\frac{d}{dc} g(t) = 0", ["g'(t) = c g(t)"], "how the model varies"),
        ("b_1 = 1000", ["b_1 = 5", "b_k = 1000 k"], "inconsistent"),
        (r"\mu_0 = A + B", ["Makeham(A = 0.001, B = 0.0001, C = 1.1)"], "no constant C"),
        ("{}_tq_x = t q_x", ["UDD for x > 60"], "all ages or for none"),
        ("p_x < 2", ["select period -1"], "not an assumption"),
    ],
)
def test_refused_with_a_reason(claim, givens, reason):
    (step,) = symlife.check(claim, given=givens).to_dict()["steps"]
    assert step["verdict"] == "undecided"
    assert reason in step["reason"]


@pytest.mark.parametrize(
    "text",
    [
        "k+1px",
        "k = 50,100,150",
        r"t = 6 \text{ months}",
        r"i = 1\% \text{ per month}",
        "3!=7",
        "1.5E3",
        "C^5_2",
        "2e+1",
        "2.7e-6c^x",
        "p_{95,100}",
        "E(T_x - 1)^2",
        r"A_x @ 2\delta",
    ],
)
def test_two_readings_are_refused(text):
    with pytest.raises(symlife.SymlifeError, match=r"not clear|could be|may not be"):
        parse(text)


def test_a_premise_with_a_range_says_nothing_outside_it():
    assert verdict(r"g(1/2) \ge 0", r"g(t) \ge 0, 0 \le t \le 1") == "proved"
    assert verdict(r"g(2) \ge 0", r"g(t) \ge 0, 0 \le t \le 1") != "proved"


def test_a_formula_with_a_range_says_nothing_outside_it():
    assert verdict("g(t) = t", r"g(t) = t, 0 \le t \le 1") != "proved"
    assert verdict("g(t) = t", r"g(t) = t, 0 \le t \le 1", r"t \le 1") == "proved"


@pytest.mark.parametrize(
    ("find", "givens", "value"),
    [
        ("e^S_{60}", ["q^S_x = 2 q_x"], 0.8 + 0.48 + 0.192),
        ("E[K^S_{60}]", ["q^S_x = 2 q_x"], 0.8 + 0.48 + 0.192),
        ("p^s_{60}", ["q^s_x = 2 q_x"], 0.8),
        ("{}_2E'_{60}", ["q'_x = 2 q_x", "i = 0"], 0.48),
        ("e^S_{60}", [r"\mu^S_x = 1.5 \mu_x"], sum(p**1.5 for p in (0.9, 0.72, 0.504, 0.2016))),
        ("e^S_{63}", [r"\mu^S_x = \mu_{x-2}"], 0.8 + 0.56 + 0.224),
        ("e^S_{60}", [r"q^S_x = 2 q_x, x \le 61", r"q^S_x = q_x, x \ge 62"], 0.8 + 0.48 + 0.48 * 0.7 * 1.4),
        ("l_{62}", ["l_{61} = 500"], 400),
        ("l_{62}", ["l_{60} - l_{61} = 50"], 360),
        ("l^S_{61}", ["q^S_x = 2 q_x", "l^S_{60} = 1000"], 800),
    ],
)
def test_on_a_table_of_rates(find, givens, value):
    assert float(symlife.solve(find, given=givens, table=RATES).value) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize(("find", "givens"), [("q^S_{60}", []), ("l_{62}", ["l_{50} = 1000000"])])
def test_what_a_table_does_not_say(find, givens):
    assert symlife.solve(find, given=givens, table=RATES).status == "underdetermined"


def test_a_rated_life_has_no_radix_of_ours():
    assert symlife.solve("l^S_{61}", given=["q^S_x = 2 q_x"], table=RATES).status != "solved"


def test_a_table_for_each_life():
    women = symlife.LifeTable.from_rates({60: "0.5", 61: "0.5", 62: 1})
    answer = symlife.solve("e_{60^m:60^f}", table={"m": RATES, "f": women})
    assert answer.value == Fraction(45, 100) + Fraction(18, 100)


@pytest.mark.parametrize(
    ("find", "givens", "value"),
    [
        ("q^S_{50}", ["q_{50} = 0.6", "q^S_x = 2 q_x"], 1),
        (r"\mathring{e}^S_{40}", ["l_x = 100 - x", r"\mu^S_x = \mu_{x+10}"], 25),
        ("b", ["S_0(t) = e^{bt}", "S_0(10) = 0.5"], math.log(0.5) / 10),
        (r"\mathring{e}_0", ["l_x = a + b x", "l_0 = 100", "l_{10} = 90"], 50),
        ("{}_2p_{50}", ["q_x = 0.1, x > 50", "q_{50} = 0.2"], 0.72),
        ("{}_{0.5}q_x'^{(1)}", ["q_x^{(1)} = 0.4", "q_x^{(2)} = 0.6", "UDD"], 1 - 0.5**0.4),
    ],
)
def test_solved(find, givens, value):
    assert float(symlife.solve(find, given=givens).value) == pytest.approx(value, rel=1e-12)


def test_a_negative_constant_is_reported():
    basis = Basis([r"\mu_x = e^{a + b x}", r"\mu_{50} = 0.004", r"\mu_{70} = 0.025"])
    assert any(reading.startswith("a is negative") for reading in basis.readings)


def test_the_authors_meaning_outranks_ours():
    d, i = tree.Symbol("d"), tree.Symbol("i")
    for letter, expected in ((d, "proved"), (tree.own(d), "refuted")):
        assert verdict(tree.Chain((letter, i), (tree.Relation("<"),))) == expected


def test_reading_a_formula_leaves_the_basis_as_it_was():
    basis = Basis(["UDD", "q_x = 0.1"], [parse("p_x")])
    node = parse("{}_{s-r}p_x")
    basis.term(node)
    assert basis.setting == Basis(["UDD", "q_x = 0.1"], [parse("p_x")]).setting
    assert len(basis.including(node).setting.ranges) > len(basis.setting.ranges)


def test_remembered_givens_cost_what_they_first_did():
    def cost():
        with allowance.counted() as spent:
            Basis([r"\mu_x = 0.0123 + b x", r"\mu_{7} = 0.04", "select period 2"])
        return spent.units

    assert cost() == cost() > 0


def test_a_setting_is_plain_data():
    def key(*givens):
        return digest(Basis(givens, [parse(r"\sum_{k=0}^{n} {}_kp_{[x]}")]).setting)

    givens = ("De Moivre", "UDD", "select period 2")
    assert key(*givens) == key(*givens) != key("De Moivre", "CFM", "select period 2")
