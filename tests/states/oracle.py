"""Formulas that know their LaTeX and their value, by Runge–Kutta. It shares no code with symlife."""

import operator
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

STEP, LAST_AGE, HORIZON = 1 / 64, 48, 40
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


class World:
    """Smooth intensities that rise and fall out of step with each other, and values for the letters."""

    def __init__(self, size, transitions, seed):
        rng = np.random.default_rng(seed)
        self.size, self.mask = size, np.zeros((size, size))
        self.mask[tuple(zip(*transitions, strict=True))] = 1
        self.level, self.phase = rng.uniform(0.05, 0.4, (size, size)), rng.uniform(0, 6, (size, size))
        self.letters = {
            "x": rng.uniform(0.5, 1.5),
            "t": rng.uniform(1.2, 2),
            "s": rng.uniform(0.3, 1),
            "n": 3,
        }
        self.delta = rng.uniform(0.6, 0.8)
        self.steps = [self._step(k * STEP, STEP) for k in range(int(LAST_AGE / STEP))]
        self.between = cache(self._between)

    def generator(self, age):
        rates = self.mask * self.level * (1.2 + np.sin(age + self.phase))
        return rates - np.diag(rates.sum(axis=1))

    def _step(self, age, h):
        one, (first, middle, last) = np.eye(self.size), map(self.generator, (age, age + h / 2, age + h))
        second = (one + h / 2 * first) @ middle
        third = (one + h / 2 * second) @ middle
        return one + h / 6 * (first + 2 * second + 2 * third + (one + h * third) @ last)

    def _between(self, first, last):
        if last - first < 2:
            return self.steps[first] if last > first else np.eye(self.size)
        bit = (first ^ (last - 1)).bit_length() - 1  # halves that other ranges share
        middle = (last - 1) >> bit << bit
        return self.between(first, middle) @ self.between(middle, last)

    def matrix(self, start, end):
        first, last = int(start / STEP) + 1, int(end / STEP)
        if first > last:
            return self._step(start, end - start)
        head, tail = self._step(start, first * STEP - start), self._step(last * STEP, end - last * STEP)
        return head @ self.between(first, last) @ tail

    def staying(self, state, start, end):
        waves = np.cos(start + self.phase) - np.cos(end + self.phase)
        return np.exp(-(self.mask * self.level * (1.2 * (end - start) + waves))[state].sum())


@dataclass(frozen=True)
class Formula:
    text: str
    value: Any  # a function of the world and the letters

    def _with(self, other, pattern, combine):
        other = other if isinstance(other, Formula) else number(other)
        return Formula(
            pattern.format(self.text, other.text),
            lambda w, at: combine(self.value(w, at), other.value(w, at)),
        )

    def __add__(self, other):
        return self._with(other, "{} + {}", operator.add)

    def __sub__(self, other):
        is_a_sum = isinstance(other, Formula) and " " in other.text
        return self._with(other, r"{} - \left({}\right)" if is_a_sum else "{} - {}", operator.sub)

    def __mul__(self, other):
        return self._with(other, r"\left({}\right) \cdot \left({}\right)", operator.mul)


def number(value):
    return Formula(str(value), lambda w, at: value)


def letter(name):
    return Formula(name, lambda w, at: at[name])


DELTA = Formula(r"\delta", lambda w, at: w.delta)


def state(index, at):
    return at["state " + index] if isinstance(index, str) else index


def discount(t):
    return Formula(f"v^{{{t.text}}}", lambda w, at: np.exp(-w.delta * t.value(w, at)))


def p(i, j, age, t):
    def value(w, at):
        start = age.value(w, at)
        return w.matrix(start, start + t.value(w, at))[state(i, at), state(j, at)]

    return Formula(f"{{}}_{{{t.text}}}p_{{{age.text}}}^{{{i}{j}}}", value)


def stay(i, age, t):
    def value(w, at):
        return w.staying(state(i, at), age.value(w, at), age.value(w, at) + t.value(w, at))

    return Formula(rf"{{}}_{{{t.text}}}p_{{{age.text}}}^{{\overline{{{i}{i}}}}}", value)


def mu(i, j, age):
    return Formula(
        rf"\mu_{{{age.text}}}^{{{i}{j}}}",
        lambda w, at: w.generator(age.value(w, at))[state(i, at), state(j, at)],
    )


def area(function, lower, upper):
    edges = np.linspace(lower, upper, int((upper - lower) / 8) + 2)
    half = (edges[1] - edges[0]) / 2
    return half * sum(
        w * function(a + half * (1 + z)) for a in edges[:-1] for z, w in zip(NODES, WEIGHTS, strict=True)
    )


def integral(name, upper, body):
    def value(w, at):
        return area(lambda u: body.value(w, {**at, name: u}), 0, upper.value(w, at))

    return Formula(rf"\left(\int_0^{{{upper.text}}} \left({body.text}\right)\,d{name}\right)", value)


def derivative(name, body):
    def value(w, at):
        above, below = (body.value(w, {**at, name: at[name] + h}) for h in (1e-4, -1e-4))
        return (above - below) / 2e-4

    return Formula(rf"\left(\frac{{d}}{{d{name}}}\left({body.text}\right)\right)", value)


def over_states(name, body, but=None):
    def value(w, at):
        states = (k for k in range(w.size) if but is None or k != state(but, at))
        return sum(body.value(w, {**at, "state " + name: k}) for k in states)

    limit = name if but is None else rf"{name} \ne {but}"
    return Formula(rf"\left(\sum_{{{limit}}} \left({body.text}\right)\right)", value)


def benefit(name, i, j, age, term=None):
    r"""`name` is \bar{a}, \ddot{a} or \bar{A}."""

    def value(w, at):
        start, origin, target = age.value(w, at), state(i, at), state(j, at)
        years = term.value(w, at) if term else HORIZON

        def rate(u):
            row = w.matrix(start, start + u)[origin]
            inflow = sum(row[k] * w.generator(start + u)[k, target] for k in range(w.size) if k != target)
            return np.exp(-w.delta * u) * (inflow if name == r"\bar{A}" else row[target])

        return sum(map(rate, range(round(years)))) if name == r"\ddot{a}" else area(rate, 0, years)

    status = age.text + (rf":\overline{{{term.text}}}|" if term else "")
    return Formula(f"{name}_{{{status}}}^{{{i}{j}}}", value)
