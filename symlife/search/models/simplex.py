"""Which unknowns of a linear system to solve for, so that none is negative."""

from __future__ import annotations

from symlife.allowance import spend

_NOISE = 1e-11


def feasible_basis(rows: list[list[float]]) -> list[int] | None:
    """The columns of a solution that is 0 elsewhere. Each row ends with its right side.

    This is the first phase of the simplex method, with Bland's rule.
    """
    rows = [[c / (max(map(abs, row)) or 1) * (-1 if row[-1] < 0 else 1) for c in row] for row in rows]
    basis: list[int | None] = [None] * len(rows)
    for _ in range(500):
        spend()
        *gains, shortfall = (
            sum(row[j] for row, column in zip(rows, basis, strict=True) if column is None)
            for j in range(len(rows[0]))
        )
        entering = next((j for j, gain in enumerate(gains) if gain > _NOISE), None)
        if entering is None:
            return [column for column in basis if column is not None] if shortfall < _NOISE else None
        ratios = [(row[-1] / row[entering], i) for i, row in enumerate(rows) if row[entering] > _NOISE / 100]
        _, leaving = min(ratios)
        pivot = [c / rows[leaving][entering] for c in rows[leaving]]
        rows = [[c - row[entering] * p for c, p in zip(row, pivot, strict=True)] for row in rows]
        rows[leaving], basis[leaving] = pivot, entering
    return None
