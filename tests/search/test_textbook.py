import pytest

from symlife.checking.questions import prover
from symlife.explaining.textbook import textbook
from symlife.notation import parse, to_text
from symlife.theory.basis import Basis
from symlife.theory.spelling import spell


@pytest.mark.parametrize(
    ("find", "givens", "expected"),
    [
        ("{}_tp_x", ["Makeham"], "exp(-A t - B c^x (c^t - 1)/ln(c))"),
        (r"\mathring{e}_{x:\overline{n}|}", ["constant force"], r"(1 - e^{-\mu n})/\mu"),
        ("Var(T_x)", ["De Moivre", r"x < \omega"], r"(\omega - x)^2/12"),
        ("{}_tp_{70}", ["mu(x) = 0.0003 * 1.07^x"], "exp(-0.0003 * 1.07^{70} (1.07^t - 1)/ln(1.07))"),
        ("{}_tp_{30}", ["S0(t) = (1 - t/120)^(1/6), 0 <= t <= 120", "t < 90"], "(1 - t/90)^{1/6}"),
        (r"\mu_{40+t}", ["mu(x) = 0.001 + 0.0001 * 1.08^x"], "0.001 + 0.0001 * 1.08^{t + 40}"),
        (r"\mu_x", ["mu(x) = a + 1/(90 - x)", "x < 90"], "a + 1/(90 - x)"),
        ("E[T_0]", ["S0(t) = exp(-(t/b)^a)"], r"b \Gamma(1 + 1/a)"),
        ("{}_tq_x", ["S0(t) = 1/(t + 1)^4"], "1 - (x + 1)^4/(x + t + 1)^4"),
        (
            r"\mathring{e}_x",
            ["Lomax"],
            r"\begin{cases} \frac{\theta + x}{\alpha - 1} & \alpha > 1 \\ \infty & \alpha \le 1 \end{cases}",
        ),
    ],
)
def test_results_read_as_in_a_textbook(find, givens, expected):
    node = parse(find)
    basis = Basis(givens, [node])
    term = basis.term(node)
    value = prover(basis.setting).value(term)
    assert to_text(spell(textbook(value.term, basis.setting, value.conditions))) == to_text(parse(expected))
