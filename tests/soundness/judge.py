"""Holds a verdict against the oracle."""

import itertools
import random
from functools import cache

from soundness.oracle import TOLERANCE, Oracle, name_of, parts, related
from soundness.worlds import NoValue
from symlife.notation import parse, tree

# A limiting age, kinks with a year of no deaths, a heavy tail, a falling force, and one that starts at 0.
AWKWARD = [
    r"l_x = 7(1 - x/6.5)^{1.5}, 0 \le x \le 6.5",
    r"""l_x = \begin{cases} 10 - 6x & 0 \le x < 0.5 \\ 7 & 0.5 \le x < 2.25
        \\ 7 - 4(x - 2.25) & 2.25 \le x < 3.5 \\ 2 \cdot 0.25^{x - 3.5} & x \ge 3.5 \end{cases}""",
    r"l_x = 3(1 + x)^{-7}",
    r"l_x = e^{-3x} + 0.5 e^{-0.7x} ",
    r"l_x = 50 e^{-0.1 x^2}",
]
# In these, one cause comes early in life and one late, and the last has a cause that dies out.
DECREMENTS = [
    [r"\mu_x^{(1)} = \frac{1}{1 + x}", r"\mu_x^{(2)} = 0.2x", r"l_0^{(\tau)} = 30"],
    [r"\mu_x^{(1)} = 0.7", r"\mu_x^{(2)} = \begin{cases} 2 & 0 \le x < 1.5 \\ 0 & x \ge 1.5 \end{cases}"],
]
FACTS = r"""l_x = \begin{cases} 10 & 0 \le x < 1.25 \\ 10 - 8(x - 1.25) & 1.25 \le x < 1.5
    \\ 8 & 1.5 \le x < 2 \\ 8 \cdot 0.5^{x - 2} & x \ge 2 \end{cases}"""
VALUES = {
    "x": [0, 1, 2, 0.25, 1.5],
    "y": [0, 1, 3, 0.75],
    "t": [0, 0.25, 0.5, 0.875, 1, 1.75, 4],
    "u": [0, 0.5, 1, 2.25],
    "n": [1, 2, 3, 7],
    "k": [0, 1, 2],
    "i": [0.03, 0.5, 1.5],
}
NAMED = {"constant force": r"\mu_x = 0.4", "De Moivre": r"l_x = 7 - x, 0 \le x \le 7"}

read = cache(parse)


def _is_law(node):
    head = parts(node)[0]
    return isinstance(head, tree.Chain) and getattr(head.sides[0], "name", "") in ("l", "S", "mu")


def _meets(oracle, givens):
    stated = [part for node in givens if not _is_law(node) for part in parts(node)]
    conditions = [node for node in stated if not isinstance(node, tree.Assumption)]
    return all(oracle.holds(node, {}) for node in conditions)


def _assumption_and_range(words):
    """A rescue may name both, as in "UDD, t ≤ 1"."""
    return words.split(", ", 1) if words[0] in "UCBDc" else [words]


def oracles(given, text, seed, count):
    """Awkward models and values that meet the givens."""
    chance = random.Random(seed)
    given = [part for words in given for part in _assumption_and_range(words)]
    givens = [read(NAMED.get(words, words)) for words in given]
    if any(map(_is_law, givens)):
        models = [[]]
    elif any("decrement" in words for words in given):
        models = DECREMENTS
    else:
        models = [[FACTS]] if any("q_" in words for words in given) else [[law] for law in AWKWARD]
    whole_ages = any(isinstance(node, tree.Assumption) and node.words[0] in "UCB" for node in givens)
    if any(words in given for words in ("CFM", "Balducci")):  # they have no year that no one survives
        models = [model for model in models if model != AWKWARD[:1]]
    for model in itertools.islice(itertools.cycle(chance.sample(models, len(models))), 8 * count):
        letters = {name: chance.choice(values) for name, values in VALUES.items()} | {"omega": 7, "mu": 0.4}
        letters |= {name: int(letters[name]) for name in "xy" if whole_ages}
        if "[x]" in text and not any(map(_is_law, givens)):
            model = [*model, rf"\mu_{{[{letters['x']}]+t}} = 0.1 + 0.3t"]
        oracle = Oracle([*map(read, model), *givens], letters)
        if _meets(oracle, givens):
            yield oracle, f"{model} at {letters}"
            if not (count := count - 1):
                return


def failure(given, text, seed, count=5):
    """Where the claim fails in an awkward model, and in how many it could be judged."""
    node, judged = read(text), 0
    for oracle, where in oracles(given, text, seed, count):
        try:
            left, right = map(oracle.number, node.sides)
        except NoValue:
            continue
        judged += 1
        sign = node.relations[0].sign
        tie = sign in ("<", ">") and left == right and abs(left) > TOLERANCE
        if tie or not related(left, sign, right, TOLERANCE):
            return f"{left} against {right} in {where}", judged
    return None, judged


def flaw(given, text, counterexample):
    """What is wrong with a counterexample, read back from its statements. May raise `NoValue`."""
    bare = Oracle([], {})
    letters = {name_of(node.sides[0]): bare.number(node.sides[1]) for node in counterexample.values}
    givens, node = [*map(read, given)], read(text)
    oracle = Oracle([*givens, *counterexample.model], letters)
    if not _meets(oracle, givens):
        return "it breaks a given"
    sides = [*map(oracle.number, node.sides)]
    for value, printed in zip(sides, (counterexample.left, counterexample.right), strict=True):
        above, _, below = printed.partition("/")
        if not related(value, "=", float(above) / float(below or 1), 10 * TOLERANCE):
            return f"a side is {value}, and not {printed}"
    sign = node.relations[0].sign
    if counterexample.left == counterexample.right and sign not in ("<", ">", "!="):
        return "the sides are equal"
    return "the claim holds in it" if sign != "=" and related(sides[0], sign, sides[1], -TOLERANCE) else None
