"""Any text gives a tree or an `Unreadable` that points into it. SYMLIFE_FUZZ sets the number of tries."""

import os
import random
import re

import pytest

from symlife.errors import Unreadable
from symlife.notation import parse, to_latex, to_mathml, to_text, vocabulary
from symlife.notation import tree as t
from symlife.notation.reading.scanned import readings
from symlife.notation.size_limits import MAX_DIGITS, MAX_LENGTH, MAX_NESTING

TRIES = int(os.environ.get("SYMLIFE_FUZZ", "3000"))
SEEDS = (
    r"""
{}_{u|t}q_{[x]+1}^{\prime(j)} = \int_0^t {}_sp_x^{(\tau)}\,\mu_{x+s}^{(j)}\,ds, \quad 0 \le t < 1
\Ax*{\term{x}{n}}[(m)] \stackrel{UDD}{=} \frac{i}{\delta} \sum_{k=0}^{n-1} v^{k+1} \qx[k|]{x} \approx
    1,000.5\%
S_0(t) = \left\{\begin{array}{ll} \sqrt[3]{1 - t/90} & \text{if } t \le 90 \\[2pt] 0 & \text{otherwise}
    \end{array}\right.
\Pr[K_x = k \mid T_0 > x] = \lim_{h \to 0^+} \frac{d}{dt} \left. e^{-\mu t} \right|_0^h, k = 0, 1, \dots
10p30 * q[60]+5 - ₅p₅₀ ≤ mu(x)^2 + ä_{x:n⌉} ⇒ t ∈ [0, 1), x whole
De Moivre with omega = 100, Gompertz(B = 3e-4, c = 1.07), T and J independent
\prod_{j=1, j \ne i}^m \underbrace{\ln p^{(j)}}_{a} \cdot {}^2\bar{A}_{\overline{xy}} = {a \over b} +
    {}_2F_1(1, a; b; z)
(I\ddot a)_{x:\angln} \overset{\circ}{e}_{x|y} \textcolor{red}{\mathbf{1}_{\{T > t\}}} = \lfloor |x|
    \rfloor! \hspace{1em} E[T^2]
""".replace("\n    ", " ")
    .strip()
    .splitlines()
)
PIECE = re.compile(r"\\[A-Za-z]+|\\.|\d+|[A-Za-z]+|.")
PIECES = sorted(
    {piece for seed in SEEDS for piece in PIECE.findall(seed)}
    | {
        *vocabulary.SIGNS,
        *vocabulary.ACCENTS,
        *vocabulary.KEYWORDS,
        *vocabulary.FUNCTIONS,
        *"\0\x1b\ud800٣$~&#",
    }
)


def damaged(generator):
    if generator.random() < 0.25:
        return "".join(generator.choices(PIECES, k=generator.randint(1, 8)))
    pieces = PIECE.findall(generator.choice(SEEDS))
    for _ in range(generator.randint(1, 3)):
        start = generator.randrange(len(pieces) + 1)
        length = generator.choice([0, 1, 1, 3, 40])
        pieces[start : start + length] = generator.choices(PIECES, k=generator.randint(0, 2))
    return "".join(pieces)


def examine(text, partial):
    try:
        node = parse(text, partial)
    except Unreadable as error:
        assert error.text == text and 0 <= error.span[0] <= error.span[1] <= len(text) + 1
        assert "\x1b" not in str(error)
        return False
    assert all(0 <= part.span[0] <= part.span[1] <= len(text) for part in t.walk(node))
    assert to_latex(node).isascii() and to_text(node).isprintable() and to_mathml(node)
    return True


def test_damaged_formulas():
    generator, read = random.Random(1), 0
    for number in range(TRIES):
        text = damaged(generator)
        try:
            read += examine(text, partial=number % 2 == 0)
            if number % 50 == 0:
                readings(text)
        except Exception as error:
            pytest.fail(f"{text!r}: {error!r}")
    assert TRIES / 20 < read < TRIES


OPENERS = r"""{ ( [ - \frac{ \frac \sqrt \sqrt{ x^{ x_{ \bar \ln \int \sum \left( \left. \text{ \mathrm \boxed
\boxed{ \px{ \px[ x/ ^ _ P( | \overset \underbrace \begin{cases} \lim_{h\to0} d/dt \frac{d}{dt} x\wedge"""


@pytest.mark.parametrize("unit", OPENERS.split())
def test_deep_nesting_is_refused(unit):
    with pytest.raises(Unreadable):
        parse((unit + " ") * min(10_000, MAX_LENGTH // (len(unit) + 1) - 9) + "x +")


@pytest.mark.parametrize(
    "shape",
    ["(#)", r"\frac{1}{#}", "a(#)", r"\mu(#)", r"e^{#}", r"\sqrt{#}", r"{#}", "#/x", r"\Pr[# > 1]", "p_{#}"],
)
def test_nesting_has_a_stated_limit(shape):
    def nested(depth):
        return "x" if not depth else shape.replace("#", nested(depth - 1))

    assert examine(nested(MAX_NESTING - 2), partial=False)
    with pytest.raises(Unreadable, match="nested too deeply"):
        parse(nested(MAX_NESTING + 2))


@pytest.mark.parametrize("shape", ["F_0(1 + i + #)", r"\prod_j j \cdot #", r"\zeta_1(#)"])
def test_reading_twice_does_not_compound(shape):
    text = "x"
    for _ in range(28):
        text = shape.replace("#", text)
    with pytest.raises(Unreadable, match="nested too deeply"):
        parse(text)


def test_length_and_digits_have_stated_limits():
    assert len(parse("+".join(["q_x"] * (MAX_LENGTH // 4))).terms) == MAX_LENGTH // 4
    assert to_text(parse("9" * MAX_DIGITS)) == "9" * MAX_DIGITS
    for text in ("x" * (MAX_LENGTH + 1), "9" * (MAX_DIGITS + 1), "1e999999999999", "0." + "1" * 5000):
        with pytest.raises(Unreadable, match="at most"):
            parse(text)
