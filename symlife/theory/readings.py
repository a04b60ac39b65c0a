"""The standing readings that a formula relied on, in words."""

from __future__ import annotations

from collections.abc import Iterator

from symlife.notation import to_text
from symlife.theory.letters import Letters
from symlife.theory.rates import INTEREST_LETTERS
from symlife.theory.spelling import letter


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
