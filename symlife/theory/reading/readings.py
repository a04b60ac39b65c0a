"""The standing readings that a formula relied on, in words."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise

from symlife.notation import to_latex, to_text
from symlife.notation.tree import Node, Number, Symbol, Times
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.reading.letters import COUNTS, DURATIONS, Letters
from symlife.theory.reading.survey import is_bare, parts_of
from symlife.theory.spelling import letter


def flattened_subscripts(nodes: Iterable[Node]) -> Iterator[str]:
    """10p_30 is a product, though whoever typed it may have meant a left subscript."""
    products = (part for node in nodes for part in parts_of(node) if isinstance(part, Times))
    for left, right in (pair for product in products for pair in pairwise(product.factors)):
        duration = is_bare(left, *DURATIONS, *COUNTS) or (isinstance(left, Number) and not left.places)
        if not (duration and isinstance(right, Symbol) and 0 < left.span[1] == right.span[0]):
            continue
        if right.name in ("p", "q", "E") and right.sub and not right.left:
            meant = replace(right, left=left)
            product = f"{to_text(left)}·{to_text(right)}"
            yield f"{product} is a product; for {to_text(meant)}, write {to_latex(meant)}"


def standing_readings(used: set[str], known: Letters, rate_is_free: bool, indices: set[str]) -> Iterator[str]:
    groups: dict[tuple[bool, str], list[str]] = {}
    for name in sorted(used - known.numbers.keys()):
        whole = name in known.whole
        bound = (
            (" ≥ 1" if whole else " > 0") if name in known.positive else " ≥ 0" * (name in known.nonnegative)
        )
        if name in indices:
            yield f"{to_text(letter(name))} is a decrement"
        elif name in INTEREST_LETTERS and name in known.positive:
            yield from ["interest is at a constant rate i > 0"] * rate_is_free
        elif name.replace("_", "").isalnum():
            groups.setdefault((whole, bound), []).append(to_text(letter(name)))
    for (whole, bound), names in groups.items():
        subject = f"{', '.join(names[:-1])} and {names[-1]} are" if names[1:] else f"{names[0]} is"
        yield f"{subject} {'whole' if whole else 'real'}{' and' if bound else ''}{bound}"
