"""The trees themselves, written out by hand."""

import copy
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest

from symlife.errors import Unreadable
from symlife.notation import parse
from symlife.notation.tree import (
    All,
    Angle,
    Assumption,
    BigOperator,
    Cases,
    Chain,
    Conditioned,
    Derivative,
    Dots,
    Either,
    Evaluated,
    Function,
    Implication,
    Infinity,
    Items,
    Joint,
    Last,
    Limit,
    Minus,
    Number,
    Plus,
    Power,
    Quotient,
    Ranked,
    Relation,
    Reversion,
    Select,
    Symbol,
    Times,
    Unread,
    Whole,
    Words,
    walk,
)

a, b, c, e, i, j, k, m, n, s, t, u, v, x, y, mu = map(Symbol, [*"abceijkmnstuvxy", "mu"])
zero, one, two = (Number(Fraction(value)) for value in range(3))
px, qx, tpx = Symbol("p", x), Symbol("q", x), Symbol("p", x, t)


def chain(*parts):
    return Chain(parts[::2], tuple(map(Relation, parts[1::2])))


def times(*factors):
    return Times(factors)


def plus(*terms):
    return Plus(terms)


TREES = {
    r"{}_tq_x": Symbol("q", x, t),
    r"t\,q_x": times(t, qx),
    r"10p_x": times(Number(Fraction(10)), px),
    r"{}_{u|t}q_{[x]+1}": Symbol("q", plus(Select(x), one), t, u),
    r"q_x^{\prime(1)}": Symbol("q", x, upper=one, primes=1),
    r"{}^2\bar{A}_x^{(m)}": Symbol("A", x, moment=two, upper=m, accent="bar"),
    r"A_{\overset{1}{x}:\overline{n}|}": Symbol("A", Joint((Ranked(1, x), Angle(n)))),
    r"A_{x:\overline{n}|}^2": Power(Symbol("A", Joint((x, Angle(n)))), two),
    r"q^2_{xy}": Symbol("q", Joint((Ranked(2, x), y))),
    r"a_{\overline{xy}:\overline{n}|}": Symbol("a", Joint((Last((x, y)), Angle(n)))),
    r"a_{x|y}": Symbol("a", Reversion(x, y)),
    r"T(xy)": Symbol("T", Joint((x, y))),
    r"f_{T,J}(t, j)": Symbol("f", Items((Symbol("T"), Symbol("J"))), args=(t, j)),
    r"(D\ddot{a})_x": Symbol("a", x, accent="ddot", varying="D"),
    r"IA_x": Symbol("A", x, varying="I"),
    r"(I^{(m)}A)_x": Symbol("A", x, varying="I", steps=Symbol("m")),
    r"a_{\overline{n}|0.05}": Symbol("a", Angle(Symbol("n")), rate=parse("0.05")),
    r"A_x @ 4.5\%": Symbol("A", x, rate=parse("0.045")),
    r"p_x^{\overline{00}}": Symbol("p", x, label="00", stays=True),
    r"a_x^{(12)01}": Symbol("a", x, upper=parse("12"), label="01"),
    r"{}_2E_x^{NS}": Symbol("E", x, two, label="NS"),
    r"2 \cdot \mathrm{WL}": times(two, Words("WL")),
    # Marks and powers
    r"\mu^j_x": Symbol("mu", x, upper=j),
    r"{}_tp_x^{01}": Symbol("p", x, t, label="01"),
    r"{}_tV^g": Symbol("V", left=t, label="g"),
    r"q_x^s": Symbol("q", x, label="s"),
    r"q_x^m": Symbol("q", x, label="m"),
    r"p_x^m / m": Quotient(Power(px, m), m),
    r"p_x^{(t-s)}": Power(px, plus(t, Minus(s))),
    r"e^0": Power(e, zero),
    r"Re^x": times(Symbol("R"), Power(e, x)),
    # Arguments and factors
    r"\mu_x(t)": Symbol("mu", x, args=(t,)),
    r"\mu(x+t)": Symbol("mu", args=(plus(x, t),)),
    r"\mu_x(1 - q_x)": times(Symbol("mu", x), plus(one, Minus(qx))),
    r"\exp(-\mu(t+1))": Function("exp", (Minus(times(mu, plus(t, one))),)),
    r"q_x(1 - t)": times(qx, plus(one, Minus(t))),
    r"S_0\,(x)": Symbol("S", zero, args=(x,)),
    r"F_0(1 + i)": times(Symbol("F", zero), plus(one, i)),
    r"P(1 + i)": times(Symbol("P"), plus(one, i)),
    r"a(t+1) - a(t)": plus(Symbol("a", args=(plus(t, one),)), Minus(Symbol("a", args=(t,)))),
    r"E\,T^2": Function("E", (Power(Symbol("T"), two),)),
    r"\sigma^2(T)": Power(Function("SD", (Symbol("T"),)), two),
    r"E a_x": times(Symbol("E"), Symbol("a", x)),
    r"[T_x]": Function("floor", (Symbol("T", x),)),
    r"(a - b)_+": Function("max", (plus(a, Minus(b)), zero)),
    r"\sum_{k \ge 1} k": BigOperator("sum", k, one, Infinity(), k),
    r"A_{\substack{1\\x}:\angln}": Symbol("A", Joint((Ranked(1, x), Angle(n)))),
    r"\alpha(m)": Symbol("alpha", args=(m,)),
    r"\Gamma(a, x)": Function("uppergamma", (a, x)),
    r"E[x \mid x > 1]": Function("E", (Conditioned(x, chain(x, ">", one)),)),
    # Arithmetic
    r"-ab/c": Minus(Quotient(times(a, b), c)),
    r"a/b \cdot c": times(Quotient(a, b), c),
    r"a/b/c": Quotient(Quotient(a, b), c),
    r"-a^2": Minus(Power(a, two)),
    r"a + by": plus(a, times(b, y)),
    r"2|a|": times(two, Function("abs", (a,))),
    r"\log_2 a": Quotient(Function("log", (a,)), Function("log", (two,))),
    r"\ln {}_tp_x": Function("log", (tpx,)),
    r"0.250": Number(Fraction(1, 4), 3),
    r"2.5\%": Number(Fraction(1, 40), 3),
    r"0.1\overline{6}": Quotient(one, Number(Fraction(6))),
    r"\Delta t": Symbol("Delta t"),
    r"{}_{dt}q_x": Symbol("q", x, Symbol("dt")),
    r"c + dx^2": plus(c, times(Symbol("d"), Power(x, two))),
    # How far an operator reaches
    r"\int_0^n {}_tp_x\,dt + 1": plus(BigOperator("integral", t, zero, n, tpx), one),
    r"\int_0^n {}_tp_x + 1": plus(BigOperator("integral", None, zero, n, tpx), one),
    r"\int_0^1 \int_0^t s\,ds\,dt": BigOperator(
        "integral", t, zero, one, BigOperator("integral", s, zero, t, s)
    ),
    r"\sum_{k=0}^n k v - 1": plus(BigOperator("sum", k, zero, n, times(k, v)), Minus(one)),
    r"\prod_{j=1, j \ne i}^m j": BigOperator("product", j, one, m, j, skipped=i),
    r"\frac{d}{dt} t v^t": Derivative(t, times(t, Power(v, t))),
    r"\frac{d}{dt}(t) \cdot t": times(Derivative(t, t), t),
    r"\frac{d}{\delta}": Quotient(Symbol("d"), Symbol("delta")),
    r"\lim_{t \uparrow 1} t": Limit(t, one, "-", t),
    r"t^2 \Big|_{t=0}^1": Evaluated(Power(t, two), t, zero, one),
    r"\begin{cases} a & t < 1 \\ b & \text{otherwise} \end{cases}": Cases(
        ((a, chain(t, "<", one)), (b, None))
    ),
    # Statements
    r"a \stackrel{\text{UDD}}{=} b": Chain((a, b), (Relation("=", "UDD"),)),
    r"k = 0, 1, \dots, n": chain(k, "=", Items((zero, one, Dots(), n))),
    r"t \in (0, \infty)": chain(zero, "<", t),
    r"t \notin [0, 1)": Either((chain(t, "<", zero), chain(one, "<=", t))),
    r"a = b \iff b = a": Implication((chain(a, "=", b), chain(b, "=", a)), (Relation("<=>"),)),
    r"n \in \mathbb{Z}^+": All((Whole(n), chain(n, ">", zero))),
    r"a = b \text{ under UDD}": All((chain(a, "=", b), Assumption("UDD"))),
    r"\text{premium}\,a = b": chain(times(Words("premium"), a), "=", b),
    "T and J independent": Assumption("T and J independent"),
    "2 decrements": Assumption("2 decrements"),
    "UDD and t < 1": All((Assumption("UDD"), chain(t, "<", one))),
    "De Moivre with c = 2": All((Assumption("De Moivre"), chain(c, "=", two))),
    "Gompertz(b = 1, c = 2)": All((Assumption("Gompertz"), chain(b, "=", one), chain(c, "=", two))),
}


@pytest.mark.parametrize("text", TREES)
def test_tree(text):
    assert parse(text) == TREES[text]


REFUSED = [
    (r"a/2b", "2b", "where the divisor ends"),
    (r"\ln a b", "a b", "where the argument"),
    (r"e^-0.02t", "-0.02t", "where this exponent ends"),
    (r"\ln(1+i)^n", r"\ln(1+i)", "inside the logarithm"),
    (r"[t+1] v^t", "[t+1]", "whole part"),
    (r"E T v", "E T v", "expectation ends"),
    (r"\int_0^n \mu_{x+t} + t", "t", "inside the integral"),
    (r"x^2^3", "", "second exponent"),
    (r"2\frac{1}{2}", r"2\frac{1}{2}", "mixed number"),
    (r"q_x = 0.5 - 0,05", ",", "decimal comma"),
    (r"0.5x2", "x2", "straight after a letter"),
    (r"10 000", "10 000", "side by side"),
    (r"\min(50,100)", "50,100", "one number or two"),
    (r"\sum_k a_k - b_k", "- b_k", "inside the sum"),
    (r"\prod_j p^{(j)} q_x", "q_x", "inside the product"),
    (r"\frac{d}{dx} S(x)/S(x)", "S(x)/S(x)", "divisor is differentiated"),
    (r"\frac{d}{d(x+t)} a", r"\frac{d}{d(x+t)}", "derivative is not read"),
    (r"\int_0^1 t\,d(x+t)", "d(x+t)", "against this function"),
    (r"\int_0^3 t\,d(\lfloor t \rfloor)", "", "against this function"),
    (r"\frac{\cancel{6}^2}{3}", r"\cancel{6}", "take its place"),
    (r"\int_{s=0}^1 s\,dt", "t", "different variables"),
    (r"\mu_x(1 - t)", r"\mu_x(1 - t)", "argument or a factor"),
    (r"e^{-\mu(x+t)}", r"\mu(x+t)", "argument or a factor"),
    (r"S^{-1}(1 - p)", "S^{-1}", "inverse function"),
    (r"A_{xy}^2", "2", "is a power"),
    (r"A^{\;1}_{xy}", "1", "which part"),
    (r"A_{x:20}", "x:20", "term or a second life"),
    (r"q_x^1", "1", "hardly be a power"),
    (r"p_{x+t\,y+t}", r"x+t\,y+t", "run together"),
    (r"A_{x:\angln}\!\!\raisebox{1ex}{1}", r"\raisebox", "cannot be read"),
    ("lx+1 = lx - dx", "lx+1", "belongs to the age"),
    ("l_x+1 = l_x - d_x", "x+1", "belongs to the age"),
    ("A40:20", "A40:20", "term or a second life"),
    ("2A40", "2A40", "factor or a moment"),
    ("1/2q60", "1/2q60", "duration is a fraction"),
    ("q60(1)", "(1)", "what"),
    (r"a = b \qquad c", "c", "stands alone"),
    (r"\frac{1}{2", "{", "never closed"),
    (r"(a + b = c", "(", "never closed"),
    (r"a + b)", ")", "closes nothing"),
    (r"a = ", "", "formula ends"),
    (r"\mux = 1", r"\mux", "unknown command"),
    ("\frac{1}{2}", "\frac", "backslash"),
    ("q^{(\tau)}", "\tau", "backslash"),
    ("a\x00", "\x00", "U\\+0000"),
    ("  ", "  ", "no formula"),
]


@pytest.mark.parametrize(("text", "place", "reason"), REFUSED)
def test_what_is_unclear_is_refused_at_its_place(text, place, reason):
    with pytest.raises(Unreadable, match=reason) as caught:
        parse(text)
    assert not place or text[slice(*caught.value.span)] == place
    assert caught.value.hint or "not clear" not in caught.value.message


def test_spans_cover_what_was_written():
    text = r"\mathrm{E}[T_x] = \px[t]{x} \le \left(1 + i\right)^{2} + 10p30"
    node = parse(text)
    assert [text[slice(*part.span)] for part in (*node.sides, *node.relations)] == [
        r"\mathrm{E}[T_x]",
        r"\px[t]{x}",
        r"\left(1 + i\right)^{2} + 10p30",
        "=",
        r"\le",
    ]


def test_a_partial_reading_keeps_the_good_sides():
    text = r"a = \oops{b} + 1 = c, t < 1"
    (first, unread, last), _ = (part.sides for part in parse(text, partial=True).parts)
    assert (first, type(unread), last) == (a, Unread, c)
    assert (text[slice(*unread.span)], text[slice(*unread.fault)]) == (r"\oops{b} + 1", r"\oops")


def test_what_a_tree_remembers_is_no_part_of_it():
    node = parse("{}_tp_x = 1")
    assert len({node, parse(" tpx = 1"), parse("tqx = 1")}) == 2
    assert list(walk(node)) == list(walk(node)) == [node, tpx, x, t, one, Relation("=")]
    assert pickle.loads(pickle.dumps(node)) == copy.deepcopy(node) == node


def test_reading_and_printing_need_no_sympy():
    code = "import sys, symlife.notation as n; n.to_latex(n.parse('tpx')); sys.exit('sympy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
