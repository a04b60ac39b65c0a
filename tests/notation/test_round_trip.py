"""Whatever the printers print is read back as the same thing, and is well formed."""

import random
import shutil
import subprocess
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from symlife.notation import parse, to_latex, to_mathml, to_text
from symlife.notation import tree as t

LETTERS = [*"abcdeghijkmnprstuvwxyABCGMPSV", "mu", "delta", "omega", "alpha", "beta", "theta", "lambda", "pi"]
FUNCTIONS = "exp log sqrt abs floor ceiling sin atan gamma E1 erfc Phi factorial LambertW Var E"


class Trees:
    def __init__(self, seed):
        self.random = random.Random(seed)

    def pick(self, *options):
        option = self.random.choice(options)
        return option() if callable(option) else option

    def maybe(self, make, chance=0.3):
        return make() if self.random.random() < chance else None

    def letter(self, names=LETTERS):
        return t.Symbol(self.random.choice(names))

    def whole(self):
        return t.Number(Fraction(self.pick(1, 2, 3, 10, 12, 40, 100, 250, 100000)))

    def number(self):
        return self.pick(self.whole, self.whole, t.Number(Fraction(1, 4), 3), t.Number(Fraction(21, 2), 1))

    def duration(self):
        def letter():
            return self.letter("tsunk")

        return self.pick(
            letter,
            letter,
            self.number,
            lambda: t.Plus((letter(), self.pick(letter, self.whole, t.Minus(letter())))),
            lambda: t.Quotient(self.pick(letter, self.whole), t.Symbol("m")),
        )

    def age(self, life="x"):
        start = self.pick(t.Symbol(life), t.Symbol(life), t.Select(t.Symbol(life)), t.Select(self.whole()))
        return self.pick(start, start, t.Plus((start, self.pick(self.number, self.letter("tsk")))))

    def status(self):
        x, y, term = self.age(), self.age("y"), t.Angle(self.duration())
        return self.pick(
            *(x, x, x, self.number, term, t.Joint((x, term)), t.Joint((x, y)), t.Joint((x, y, term))),
            *(t.Joint((t.Ranked(1, x), term)), t.Joint((x, t.Ranked(1, term))), t.Joint((x, t.Ranked(2, y)))),
            *(t.Last((x, y)), t.Last((x, term)), t.Joint((t.Last((x, y)), term)), t.Reversion(x, y)),
            t.Joint((t.Ranked(1, t.Joint((t.Symbol("x"), t.Symbol("y")))), term)),
        )

    def actuarial(self):
        cause = self.maybe(lambda: self.pick(self.letter(["j", "tau"]), t.Number(Fraction(2))))
        frequency = self.maybe(lambda: self.pick(t.Symbol("m"), t.Number(Fraction(12))))
        left, deferred = self.maybe(self.duration, 0.6), self.maybe(self.duration, 0.2)
        moment, primes = self.maybe(lambda: t.Number(Fraction(2)), 0.2), int(bool(cause) and self.pick(0, 1))
        return self.pick(
            t.Symbol("p", self.status(), left, upper=cause, primes=primes),
            t.Symbol("q", self.status(), left, deferred, upper=cause, primes=primes),
            t.Symbol(self.pick("l", "mu", "d"), self.age(), upper=cause),
            t.Symbol(self.pick("mu", "q", "l"), self.age(), label=self.pick("NS", "f", "*", "01")),
            t.Symbol(
                "mu", upper=cause, args=(t.Plus((t.Symbol("x"), t.Symbol("t"))) if cause else t.Symbol("x"),)
            ),
            t.Symbol("e", self.status(), accent=self.pick("", "ring")),
            t.Symbol("A", self.status(), None, deferred, moment, frequency, accent=self.pick("", "bar")),
            t.Symbol("a", self.status(), accent=self.pick("bar", "ddot"), varying=self.pick("", "I", "Dbar")),
            t.Symbol("V", self.maybe(self.age), self.duration(), label=self.pick("", "g")),
            t.Symbol("E", self.age(), self.duration()),
            t.Symbol(self.pick("S", "F", "f"), self.age(), args=(self.duration(),)),
            t.Symbol(self.pick("T", "K", "c", "P"), self.letter("xy")),
            t.Symbol(self.pick("i", "d"), upper=t.Symbol("m")),
        )

    def expression(self, depth):
        if depth <= 0:
            return self.pick(self.letter, self.letter, self.number, self.actuarial, self.actuarial)

        def inner():
            return self.expression(depth - self.pick(1, 1, 2))

        def several(make):
            return tuple(make() for _ in range(self.pick(2, 2, 3)))

        index, time, end = self.letter("kj"), self.letter("tsu"), self.pick(self.duration, t.Infinity())
        return self.pick(
            *[lambda: t.Plus(several(lambda: self.pick(inner, inner, lambda: t.Minus(inner()))))] * 3,
            *[lambda: t.Times(several(inner))] * 4,
            *[lambda: t.Quotient(inner(), inner())] * 2,
            *[lambda: t.Power(inner(), inner())] * 2,
            lambda: t.Minus(inner()),
            lambda: t.Function(self.random.choice(FUNCTIONS.split()), (inner(),)),
            lambda: t.Function(self.pick("min", "uppergamma", "binomial", "root"), (inner(), inner())),
            lambda: t.Function(
                "Pr", (self.pick(self.range, lambda: t.Conditioned(self.range(), self.range())),)
            ),
            lambda: t.BigOperator("integral", time, self.number(), end, inner()),
            lambda: t.BigOperator(self.pick("sum", "product"), index, self.whole(), end, inner()),
            lambda: t.Derivative(time, inner()),
            lambda: t.Limit(time, self.whole(), self.pick("", "+", "-"), inner()),
            lambda: t.Evaluated(inner(), self.maybe(lambda: time), self.number(), end),
            lambda: t.Cases(((inner(), self.range()), (inner(), self.maybe(self.range, 0.5)))),
        )

    def range(self):
        relations = (t.Relation(self.pick("<", "<=")), t.Relation("<"))
        return t.Chain((self.number(), self.letter("txT"), self.duration()), relations)

    def statement(self):
        def chain():
            relation = t.Relation(self.pick("=", "=", "<=", ">", "!=", "approx", ":="))
            return t.Chain((self.expression(1), self.expression(3)), (relation,))

        return self.pick(
            *[chain] * 5,
            lambda: t.All((chain(), self.pick(self.range, t.Whole(t.Symbol("n")), t.Assumption("UDD")))),
            lambda: t.Implication((chain(), chain()), (t.Relation(self.pick("=>", "<=>")),)),
        )


def flat(node):
    """A product inside a product is printed without its brackets."""
    node = t.map_children(node, flat)
    if not isinstance(node, t.Times):
        return node
    return t.Times(
        tuple(f for part in node.factors for f in (part.factors if isinstance(part, t.Times) else [part]))
    )


@pytest.mark.parametrize("printer", [to_latex, to_text])
def test_what_is_printed_is_read_back(printer):
    for seed in range(400):
        tree = Trees(seed).statement()
        assert flat(parse(printer(tree))) == flat(tree), printer(tree)


def test_mathml_is_well_formed_and_keeps_every_numeral():
    for seed in range(100):
        tree = Trees(seed).statement()
        numerals = {element.text for element in ElementTree.fromstring(to_mathml(tree)).findall(".//{*}mn")}
        assert {to_text(part) for part in t.walk(tree) if isinstance(part, t.Number)} <= numerals


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    trees = [Trees(seed).statement() for seed in range(300)]
    trees += [t.Words("50% of $x_1^2 & \\input{y} ~ #é μ ≤"), t.Symbol("x", label="}\\"), t.Symbol("}")]
    body = "\n".join(f"\\[{to_latex(tree)}\\]" for tree in trees)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}\n")
    command = ["pdflatex", "-halt-on-error", "-draftmode", "-interaction=nonstopmode", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=120)
    assert run.returncode == 0, run.stdout[-1500:]
