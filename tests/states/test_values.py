"""Values, closed forms and worked solutions, against mpmath and published figures."""

import shutil
import subprocess

import mpmath
import pytest
import sympy

import symlife

SICK = "transitions 01, 02, 10, 12"
# The disability income model of Dickson, Hardy and Waters, Actuarial Mathematics for Life Contingent Risks.
DISABILITY = [
    r"\mu_x^{01} = 0.0004 + 3.4674 \times 10^{-6} e^{0.138155 x}",
    r"\mu_x^{02} = 0.0005 + 7.5858 \times 10^{-5} e^{0.087498 x}",
    r"\mu_x^{10} = 0.1\,\mu_x^{01}",
    r"\mu_x^{12} = \mu_x^{02}",
]
CONTRACT = ["20-year contract on (40)", "annuity 100000 in state 1", "benefit 500000 on entering state 2"]
CONSTANTS = {
    "equal exits": {"01": "0.03", "02": "0.02", "12": "0.05"},
    "real roots": {"01": "0.05", "02": "0.02", "10": "0.15", "12": "0.09"},
    "complex roots": {"01": "1", "12": "1", "20": "1"},
    "a cubic": {"01": "0.3", "03": "0.01", "12": "0.6", "13": "0.04", "20": "0.5", "23": "0.02"},
}


@pytest.fixture(autouse=True)
def _digits():
    with mpmath.workdps(25):
        yield


def laws(rates):
    return [rf"\mu^{{{pair}}} = {rate}" for pair, rate in rates.items()]


def generator(rates):
    matrix = mpmath.zeros(max(int(state) for pair in rates for state in pair) + 1)
    for (i, j), rate in rates.items():
        matrix[int(i), int(j)] += mpmath.mpf(rate)
        matrix[int(i), int(i)] -= mpmath.mpf(rate)
    return matrix


def agrees(value, expected):
    return abs(mpmath.mpf(str(sympy.N(value, 25))) / expected - 1) < 1e-20


@pytest.mark.parametrize("name", CONSTANTS)
def test_constant_intensities_give_the_matrix_exponential(name):
    rates = CONSTANTS[name]
    expected = mpmath.expm(generator(rates) * 7)[0, 1]
    assert agrees(symlife.solve("{}_7p_x^{01}", given=laws(rates)).value, expected)
    form = symlife.solve("{}_tp_x^{01}", given=laws(rates)).value
    if name != "a cubic":
        assert agrees(form.subs(dict.fromkeys(form.free_symbols, 7)), expected)


@pytest.mark.parametrize("name", CONSTANTS)
def test_whole_life_annuities_give_the_resolvent(name):
    matrix, givens = generator(CONSTANTS[name]), [*laws(CONSTANTS[name]), r"\delta = 0.25"]
    one = mpmath.eye(matrix.rows)
    assert agrees(symlife.solve(r"\bar a_{40}^{01}", given=givens).value, ((one / 4 - matrix) ** -1)[0, 1])
    yearly = (one - mpmath.expm(matrix - one / 4)) ** -1
    assert agrees(symlife.solve(r"\ddot a_{40}^{01}", given=givens).value, yearly[0, 1])


def test_taylor_steps_give_twenty_digits():
    def slopes(t, y):
        sick, dies, recovers = 0.5 + t / 16, mpmath.exp(t / 2) / 8, 1 / (2 + t)
        return [y[1] * recovers - y[0] * (sick + dies), y[0] * sick - y[1] * recovers, y[0] * sick * 2**-t]

    givens = [r"\mu_x^{01} = 0.5 + x/16", r"\mu_x^{02} = e^{x/2}/8", r"\mu_x^{10} = 1/(2 + x)", "i = 1"]
    _, sick, entries = mpmath.odefun(slopes, 0, [1, 0, 0])(2)
    assert agrees(symlife.solve("{}_2p_0^{01}", given=givens).value, sick)
    assert agrees(symlife.solve(r"\bar A_{0:\overline{2}|}^{01}", given=givens).value, entries)


@pytest.mark.parametrize(
    ("find", "more", "published"),
    [
        ("{}_{10}p_{60}^{00}", [], "0.58756"),
        ("{}_{10}p_{60}^{01}", [], "0.20263"),
        ("{}_{10}V^{(0)}", [*CONTRACT, "premium 5500 in state 0", r"\delta = 0.04"], "18084"),
    ],
)
def test_euler_gives_the_figures_of_dickson_hardy_and_waters(find, more, published):
    assert symlife.solve(find, given=[*DISABILITY, "Euler h = 1/12", *more], digits=5).decimal == published


def test_the_standard_model_is_near_its_published_table():
    """The Society of Actuaries' table is itself worked out by steps, and so differs in its last digit."""
    answer = symlife.solve("{}_{10}p_{50}^{00}", given=["Standard Sickness-Death Model"])
    assert float(answer) == pytest.approx(0.83936, abs=1e-4)


def test_twenty_states_in_a_row():
    rates = [rf"\mu^{{{k},{k + 1}}} = 2" for k in range(19)]
    assert agrees(
        symlife.solve("{}_5p_x^{0,12}", given=rates).value, mpmath.exp(-10) * 10**12 / mpmath.factorial(12)
    )


@pytest.mark.parametrize(
    ("givens", "words"),
    [
        ([r"\mu^{01} = -0.1"], "intensity from 0 to 1 is negative"),
        ([r"\mu_x^{01} = 0.1 - 0.001x"], "intensity from 0 to 1 is negative at some ages"),
        (
            [r"P = \begin{pmatrix} 0.7 & 0.3 \\ 0.3 & 0.5 \end{pmatrix}"],
            "Row 1 of the probabilities adds up to 0.8",
        ),
        ([r"Q = \begin{pmatrix} -1 & 2 \\ 1 & -1 \end{pmatrix}"], "Row 0 of the intensities adds up to 1"),
        (["p_{60}^{00} = 0.7", "p_{60}^{01} = 0.4"], "Row 0 of the probabilities adds up to 1.1"),
        (["transitions 01, 12", r"\mu^{10} = 0.1"], "no transition from 1 to 0"),
        ([r"\mu^{01} = 0.1", r"\mu_x^{01} = 0.2"], "two values at the same age"),
    ],
)
def test_a_model_that_cannot_be_is_named(givens, words):
    answer = symlife.solve("{}_2p_{60}^{01}", given=givens)
    assert answer.status == "inconsistent"
    assert words in " ".join(answer.notes)


@pytest.mark.parametrize(
    ("givens", "words"),
    [
        ([SICK], "there is no state 3"),
        (["41 states"], "from 2 to 40 states"),
        (["transitions 01, 3"], "3 is not a transition"),
        (["4 states", "premium P in state 0"], "the contract is not complete"),
        ([r"\mu^{03} = 0.1", "Euler h = 0.3"], "not a whole number of Euler's steps"),
    ],
)
def test_bad_input_gets_an_error_that_names_it(givens, words):
    with pytest.raises(symlife.SymlifeError, match=words):
        symlife.solve("{}_2p_{60}^{03}", given=givens)


def test_a_missing_intensity_leaves_it_underdetermined():
    givens = ["transitions 01, 02, 12", r"\mu^{01} = 0.04", r"\mu^{02} = 0.01"]
    assert symlife.solve("{}_{10}p_{55}^{01}", given=givens).status == "underdetermined"
    assert agrees(symlife.solve("{}_{10}p_{55}^{00}", given=givens).value, mpmath.exp(-0.5))


@pytest.mark.parametrize(
    ("find", "givens", "reason"),
    [
        ("{}_{12}p_{50}^{01}", laws(CONSTANTS["equal exits"]), "Kolmogorov"),
        ("{}_2p_x^{01}", [r"P = \begin{pmatrix} 0.7 & 0.3 \\ 0.4 & 0.6 \end{pmatrix}"], "Chapman"),
        (
            r"\bar A_x^{HS}",
            [*laws({"HS": "0.1", "SH": "0.5", "SD": "0.1"}), "transitions HS, SH, SD", "i = 0.05"],
            "Thiele",
        ),
        ("P", [*DISABILITY, *CONTRACT, "premium P in state 0", "i = 0.05"], "equivalence principle"),
    ],
)
def test_a_worked_solution_passes_the_checker(find, givens, reason, tmp_path):
    answer = symlife.solve(find, given=givens)
    assert reason in str(answer)
    (tmp_path / "solution.tex").write_text(answer.latex(standalone=True), encoding="utf-8")
    verdicts = {str(step.verdict) for step in symlife.check_file(tmp_path / "solution.tex").steps}
    assert {"proved"} <= verdicts <= {"given", "proved", "rounded"}


def test_a_derivation_draws_solves_and_checks(tmp_path):
    model = symlife.derive([r"\mu^{01} = a", r"\mu^{02} = b", r"\mu^{12} = c"])
    assert model.validity.status == "valid"
    assert model.to_dict()["transitions"] == [["0", "1"], ["0", "2"], ["1", "2"]]
    form = model["{}_tp_x^{01}"]
    point = {symbol: {"a": 1, "b": 2, "c": 5, "t": 1}[symbol.name] for symbol in form.free_symbols}
    assert agrees(form.subs(point), mpmath.expm(generator({"01": 1, "02": 2, "12": 5}))[0, 1])
    (tmp_path / "model.tex").write_text(model.latex(standalone=True), encoding="utf-8")
    assert [str(step.verdict) for step in symlife.check_file(tmp_path / "model.tex").steps].count(
        "proved"
    ) == 10
    assert model.latex().count(r"\draw[->]") == 3
    if shutil.which("pdflatex"):
        subprocess.run(
            ["pdflatex", "-halt-on-error", "model.tex"], cwd=tmp_path, check=True, capture_output=True
        )


def test_a_derivation_says_when_a_model_is_valid():
    assert symlife.derive([r"\mu^{01} = -1"]).validity.status == "invalid"
    assert symlife.derive([r"\mu^{01} = a - b"]).validity.to_dict()["conditions"] == ["a − b ≥ 0"]


def test_the_plot_shares_out_every_life():
    diagram, chances = symlife.derive(laws(CONSTANTS["equal exits"])).plot().axes
    assert {"0", "1", "2"} <= {text.get_text() for text in diagram.texts}
    assert max(chances.collections[-1].get_paths()[0].vertices[:, 1]) == pytest.approx(1)


def test_a_probability_may_be_given_for_every_duration():
    givens = [SICK, "{}_tp_x^{00} = e^{-0.03t}", r"\delta = 0.05"]
    assert symlife.solve(r"\bar{a}_x^{00}", given=givens).value == sympy.Rational(25, 2)
    assert str(symlife.check("{}_5p_{x+1}^{00} = e^{-0.15}", given=givens).verdict) != "proved"


def test_a_formula_says_where_it_fails():
    answer = symlife.solve("{}_tp_x^{01}", given=[r"\mu^{01} = a", r"\mu^{02} = b", r"\mu^{12} = c"])
    assert answer.notes == ("The formula takes c ≠ a + b.",)


def test_roots_that_cancel_leave_a_fraction():
    answer = symlife.solve(r"\mathring{e}_x^{00}", given=laws(CONSTANTS["real roots"]))
    assert answer.value == sympy.Rational(800, 31)
