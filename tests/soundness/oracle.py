"""Evaluates syntax trees numerically, each symbol from its definition as an expected value or a probability.

It shares the parser with the product, and nothing of `theory` or `kernel`.
"""

import math
import operator
from functools import cache

from mpmath import fp

from soundness import worlds
from soundness.worlds import NoValue, add_up, integrate
from symlife.notation import tree
from symlife.notation.tree import Symbol

FUNCTIONS = {
    "exp": fp.exp,
    "log": fp.log,
    "sqrt": fp.sqrt,
    "abs": abs,
    "min": min,
    "max": max,
    "floor": lambda z: math.floor(z + 1e-12),
}
TOLERANCE = 1e-6


def related(left, sign, right, slack=0.0):
    """Whether the relation holds, with any doubt of `slack` in its favour (or against it, if negative)."""
    gap, margin = (left - right).real, slack * (1 + abs(left) + abs(right))
    if sign in ("=", "!="):
        return (abs(gap) <= max(abs(margin), 1e-11)) == (sign == "=")
    compare = {"<": operator.lt, "<=": operator.le}[sign.replace(">", "<")]
    return compare(-gap if ">" in sign else gap, margin)


def parts(node):
    return [leaf for part in node.parts for leaf in parts(part)] if isinstance(node, tree.All) else [node]


def name_of(symbol):
    return (
        symbol.name
        if symbol.sub is None
        else f"{symbol.name}_{getattr(symbol.sub, 'name', None) or symbol.sub.value}"
    )


class Oracle:
    """A model, given as laws for ℓ, S or μ with named assumptions, and values for the letters."""

    def __init__(self, statements, letters):
        self.letters, self.laws, self.radix, self.rates = dict(letters), {}, {}, {}
        words = [
            part.words for node in statements for part in parts(node) if isinstance(part, tree.Assumption)
        ]
        self.fractional = next((word for word in words if word[0] in "UCB"), "")
        self.period = next((int(word.split()[-1]) for word in words if word.startswith("select")), None)
        if "delta" not in letters:
            rates = {
                "i": lambda i: math.log1p(i),
                "v": lambda v: -math.log(v),
                "d": lambda d: -math.log1p(-d),
            }
            self.letters["delta"] = next(
                (rates[name](letters[name]) for name in rates if name in letters), 0.05
            )
        self.delta = self.letters["delta"]
        self.letters = {"i": math.expm1(self.delta), "v": self.v(1), "d": 1 - self.v(1)} | self.letters
        for node in statements:
            self._learn(*parts(node))
        self.causes = max((cause or 0 for _, cause in (*self.laws, *self.rates)), default=0)
        if self.causes:
            self.letters.setdefault("m", self.causes)
        self.curve = cache(self.curve)
        self._raw = cache(self._raw)

    def v(self, t):
        return fp.exp(-self.delta * t)

    def _learn(self, statement, *ranges):
        if not isinstance(statement, tree.Chain) or not isinstance(head := statement.sides[0], Symbol):
            return
        age = head.args[0] if head.args else head.sub
        if head.name not in ("l", "S", "mu", "q") or age is None:
            return
        selected = next((self.value(n.age, {}) for n in tree.walk(age) if isinstance(n, tree.Select)), None)
        variable = next((n.name for n in tree.walk(age) if isinstance(n, Symbol)), None)
        if head.name == "q":
            start, years = self.value(age, {}), self.value(head.left, {}) if head.left else 1
            rates = self.rates.setdefault((selected, self._cause(head, {})), {})
            rates[start] = start + years, self.value(statement.sides[1], {})
            self.singly = bool(head.primes)
            return
        if variable is None:
            self.radix[selected] = self.value(age, {}), self.value(statement.sides[1], {})
            return
        first, formula = selected or 0, statement.sides[1]
        bounds = [when for _, when in formula.rows if when] if isinstance(formula, tree.Cases) else []
        chains = [part for node in (*bounds, *ranges) for part in parts(node)]
        kinks = {first + self.value(side, {}) for c in chains for side in c.sides if side != Symbol(variable)}
        end = (
            max(kinks)
            if chains and chains[-1].sides[-1] != Symbol(variable) and len(chains[-1].sides) > 2
            else math.inf
        )

        def law(age):
            return self.value(formula, {variable: age - first}) if age.real < end else 0

        self.laws[selected, self._cause(head, {})] = head.name, law, first, end, kinks

    def _raw(self, selected, cause):
        radix = self.radix.get(selected, (0, 1)) if cause in (None, 1) else (0, 1)
        if (selected, cause) in self.laws:
            name, law, first, end, kinks = self.laws[selected, cause]
            if name == "mu":
                return worlds.from_force(law, first, end, kinks, radix[1])
            return worlds.Curve(law, kinks)
        if (selected, cause) in self.rates and not self.laws:
            rivals = [rates for (start, _), rates in self.rates.items() if start == selected]
            own = self.rates[selected, cause]
            return worlds.from_rates(own, [own] if self.singly else rivals, *radix)
        if selected is not None and not any(start == selected for start, _ in (*self.laws, *self.rates)):
            return self._raw(None, cause)
        if cause or not self.causes:
            raise NoValue
        return worlds.product([self._raw(selected, j + 1) for j in range(self.causes)])

    def curve(self, selected=None, cause=None):
        curve = self._raw(selected, cause)
        if selected is not None and self.period is not None:
            curve = worlds.joined(curve, self._raw(None, cause), selected + self.period)
        if "single" in self.fractional:
            causes = [self.curve(selected, j + 1) for j in range(self.causes)] if not cause else []
            return worlds.product(causes) if causes else worlds.interpolated(curve, "UDD")
        if self.fractional and cause:
            return worlds.sharing(self.curve(selected), self._raw(selected, None), curve)
        return worlds.interpolated(curve, self.fractional) if self.fractional else curve

    def holds(self, node, bound, slack=0.0):
        if isinstance(node, tree.All):
            return all(self.holds(part, bound, slack) for part in node.parts)
        if isinstance(node, tree.Whole):
            return self.value(node.letter, bound) % 1 == 0
        sides = [self.value(side, bound) for side in node.sides]
        return all(
            related(a, r.sign, b, slack) for a, r, b in zip(sides, node.relations, sides[1:], strict=False)
        )

    def number(self, node):
        """The real value of a side."""
        try:
            value = complex(self.value(node, {}))
        except (ZeroDivisionError, OverflowError, ValueError, TypeError) as error:
            raise NoValue from error
        if value.imag or not math.isfinite(value.real):
            raise NoValue
        return value.real

    def value(self, node, bound):
        kind = type(node)
        if kind is Symbol:
            if node.sub is None and not node.args and node.upper is None:
                return (
                    bound[node.name]
                    if node.name in bound
                    else self.letters.get(node.name, math.e if node.name == "e" else None)
                )
            return self._symbol(node, bound)
        if kind is tree.Number:
            return node.value.numerator / node.value.denominator
        if kind is tree.Plus:
            return sum([self.value(part, bound) for part in node.terms])
        if kind is tree.Minus:
            return -self.value(node.operand, bound)
        if kind is tree.Times:
            result = 1
            for factor in node.factors:  # nothing is asked of an age that no one reaches
                if not (result := result * self.value(factor, bound)) and bound:
                    break
            return result
        if kind is tree.Quotient:
            if abs(bottom := self.value(node.bottom, bound)) < (0 if bound else 1e-9):
                raise NoValue
            return self.value(node.top, bound) / bottom
        if kind is tree.Power:
            return self.value(node.base, bound) ** self.value(node.exponent, bound)
        if kind is tree.Select:
            return self.value(node.age, bound)
        if kind is tree.Cases:
            return next(
                (self.value(row, bound) for row, when in node.rows if not when or self.holds(when, bound)), 0
            )
        if kind is tree.Function:
            if node.name in FUNCTIONS:
                return FUNCTIONS[node.name](*(self.value(arg, bound) for arg in node.args))
            return self._statistic(node.name, node.args[0], bound)
        return math.inf if kind is tree.Infinity else self._operator(node, bound)

    def _operator(self, node, bound):
        def body(at):
            return self.value(node.body, bound | {node.variable.name: at})

        if isinstance(node, tree.Derivative):
            at, h = self.value(node.variable, bound), 2.0**-11
            return sum(c * body(at + k * h) for k, c in enumerate((-25, 48, -36, 16, -3))) / 12 / h
        lower, upper = self.value(node.lower, bound), self.value(node.upper, bound)
        if node.kind == "integral":
            shifts = {0, *(self.letters.get(name, 0) for name in "xy"), *self._numbers(node.body)}
            kinks = self._raw(None, None).kinks | {0.5, 1.5, 2.5} if self.laws or self.rates else ()
            return integrate(body, lower, upper, {kink - shift for kink in kinks for shift in shifts})
        if node.kind == "sum":
            return add_up(body, math.ceil(lower), upper)
        return math.prod(body(k) for k in range(math.ceil(lower), math.floor(upper) + 1))

    def _numbers(self, node):
        return {float(part.value) for part in tree.walk(node) if isinstance(part, tree.Number)}

    def _cause(self, symbol, bound):
        return None if symbol.upper in (None, Symbol("tau")) else round(self.value(symbol.upper, bound))

    def _life(self, node, bound, cause=None):
        selected = next(
            (self.value(n.age, bound) for n in tree.walk(node) if isinstance(n, tree.Select)), None
        )
        if (age := self.value(node, bound)) < (selected or 0):
            raise NoValue
        return self.curve(selected, cause), age

    def _status(self, node, bound, cause=None):
        """The survival function and density of a status, and its kinks."""
        if isinstance(node, tree.Ranked):
            return self._status(node.part, bound, cause)
        if isinstance(node, tree.Joint | tree.Last):
            lives = [
                self._status(p, bound, cause)
                for p in node.parts
                if not isinstance(getattr(p, "part", p), tree.Angle)
            ]
            if len(lives) == 1:
                return lives[0]
            (p, f, kinks), (r, g, more) = lives
            if isinstance(node, tree.Joint):
                return lambda t: p(t) * r(t), lambda t: f(t) * r(t) + g(t) * p(t), kinks | more
            return (
                lambda t: 1 - (1 - p(t)) * (1 - r(t)),
                lambda t: f(t) * (1 - r(t)) + g(t) * (1 - p(t)),
                kinks | more,
            )
        curve, age = self._life(node, bound, cause)
        if (alive := curve.lives(age).real) <= 0:
            raise NoValue

        def survival(t):
            if t < 0:
                raise NoValue
            return 0 if t == math.inf else curve.lives(age + t).real / alive

        return survival, lambda t: curve.density(age + t) / alive, {kink - age for kink in curve.kinks}

    def _statistic(self, name, node, bound):
        variable = next(n for n in tree.walk(node) if isinstance(n, Symbol) and n.name in "TK")
        p, f, kinks = self._status(variable.sub, bound)

        def mean(power):
            def g(t):
                inside = bound | {variable.name: t}
                return (self.holds(node, inside) if name == "Pr" else self.value(node, inside)) ** power

            if variable.name == "K":
                return add_up(lambda k: (mass := p(k) - p(k + 1)) and mass * g(k), 0, math.inf)
            values = [self.letters.get(letter, 0) for letter in "tnusk"] + list(self._numbers(node))
            return integrate(
                lambda t: (mass := f(t)) and mass * g(t),
                0,
                math.inf,
                kinks | {a + b for a in values for b in (0, *values)},
            )

        return mean(2) - mean(1) ** 2 if name == "Var" else mean(1)

    def _symbol(self, s, bound):
        if s.name in "TK":
            return bound[s.name]
        if s.name in "id" and s.sub is None:
            m = self.value(s.upper, bound)
            return m * (self.v(-1 / m) - 1) if s.name == "i" else m * (1 - self.v(1 / m))
        if s.name in "AaEPVe":
            return self._expected(s, bound)
        if s.name == "c":
            return self.letters[name_of(s)]
        cause, t = self._cause(s, bound), self.value(s.left, bound) if s.left else 1
        if s.name in ("l", "mu"):
            curve, age = self._life(s.sub or s.args[0], bound, cause)
            if s.name == "mu" and curve.lives(age).real <= 0:
                raise NoValue
            return curve.lives(age).real if s.name == "l" else curve.force(age)
        p, f, kinks = self._status(s.sub, bound, cause if s.primes else None)
        if s.name in "SFf":
            t = self.value(s.args[0], bound)
            return f(t) if s.name == "f" else p(t) if s.name == "S" else 1 - p(t)
        u = self.value(s.deferred, bound) if s.deferred else 0
        ranks = [part for part in getattr(s.sub, "parts", ()) if isinstance(part, tree.Ranked)]
        if ranks:
            (other,) = (self._status(part, bound)[0] for part in s.sub.parts if part is not ranks[0])
            own = self._status(ranks[0], bound)[1]
            return integrate(
                lambda r: own(r) * (other(r) if ranks[0].rank == 1 else 1 - other(r)), u, u + t, kinks
            )
        if cause and not s.primes:
            curve, age = self._life(s.sub, bound, cause)
            q = integrate(lambda r: p(r) and p(r) * curve.force(age + r), u, u + t, kinks)
        else:
            q = p(u) - p(u + t)
        if s.name in "pq":
            return q if s.name == "q" else 1 - q
        curve, age = self._life(s.sub, bound)
        if s.name == "d":
            return curve.lives(age).real * q
        lived = integrate(p, 0, t, kinks)
        return curve.lives(age).real * lived if s.name == "L" else q / lived

    def _expected(self, s, bound):
        """Expectations of life, insurances and annuities, each as the mean of a present value."""
        if s.name in "PV":
            premium = self._expected(Symbol("A", s.sub), bound) / self._expected(
                Symbol("a", s.sub, accent="ddot"), bound
            )
            if s.name == "P":
                return premium
            later = tree.Plus((s.sub, s.left))
            return self._expected(Symbol("A", later), bound) - premium * self._expected(
                Symbol("a", later, accent="ddot"), bound
            )
        p, f, kinks = self._status(s.sub, bound)
        status = getattr(s.sub, "parts", ())
        angle = next((part for part in status if isinstance(getattr(part, "part", part), tree.Angle)), None)
        n = self.value(getattr(angle, "part", angle).term, bound) if angle else math.inf
        u = self.value(s.deferred, bound) if s.deferred else 0
        m = self.value(s.upper, bound) if s.upper and s.upper != Symbol("tau") else 1
        force = 0 if s.name == "e" else self.delta * (self.value(s.moment, bound) if s.moment else 1)
        if s.name == "E":
            return fp.exp(-force * (t := self.value(s.left, bound))) * p(t)

        def certain(t, continuous):
            """The value of an annuity certain from u to t."""
            t = min(max(t, u), u + n)
            if not force:
                return t - u
            rate = (
                force if continuous else m * (1 - fp.exp(-force / m)) * (1 if s.accent else fp.exp(force / m))
            )
            return (fp.exp(-force * u) - fp.exp(-force * t)) / rate

        def paid(death, at):
            """The present value for a death at one time, which is paid for or counted at another."""
            if s.name != "A":
                return certain(at, s.accent in ("bar", "ring"))
            if death < u + n:
                return 0 if death < u or isinstance(angle, tree.Ranked) else fp.exp(-force * at)
            return 0 if isinstance(status[0], tree.Ranked) else fp.exp(-force * (u + n))

        if s.accent in ("bar", "ring"):
            return integrate(lambda t: f(t) * paid(t, t), 0, math.inf, kinks | {u, u + n} - {math.inf})
        late = s.name == "A" or s.accent == "ddot"
        return add_up(
            lambda k: (p(k / m) - p((k + 1) / m)) * paid((k + 0.5) / m, (k + late) / m), 0, math.inf
        )
