"""What a table's numbers show: which column is which, whether they agree, and whether the last row is open.

Columns are compared in floating point, whose error is far below the rounding that is allowed for.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from symlife.errors import SymlifeError
from symlife.tables.frames import Column, DataBlock
from symlife.tables.series import ColumnValues

_NOISE = 3e-7  # what single precision, in which some offices compute, may add to a probability
_HUGE = Fraction(10**100)
_SCALES = (1, 100, 1000, 100_000)
_MOST_TRIED = 200  # columns

Bounds = dict[int, tuple[float, float]]  # by age


def _printed(series: ColumnValues) -> Bounds:
    """Each value, with one unit in its last place. Those beyond all reason are brought within it."""
    return {
        age: (float(max(min(value, _HUGE), -_HUGE)), float(min(series.steps[age], _HUGE)))
        for age, value in series.values.items()
    }


def _expected(kind: str, lives: ColumnValues) -> Bounds:
    """What ℓ says that a column of this kind holds, allowing for the rounding of ℓ."""
    printed, bounds = _printed(lives), {}
    for age, (start, step) in printed.items():
        if start > 0 and (later := lives.after(age)) in printed:
            end, slack = printed[later][0], step + printed[later][1] + _NOISE * start
            if kind == "L":
                bounds[age] = (later - age) * (end - slack), (later - age) * (start + slack)
            else:
                value, unit = (end if kind == "p" else start - end), (1 if kind == "d" else start)
                bounds[age] = (value - slack) / unit, (value + slack) / unit
    return bounds


def _outside(column: Bounds, bounds: Bounds, scale: int = 1) -> Iterator[int]:
    for age, (value, step) in column.items():
        if age in bounds and not bounds[age][0] * scale - step <= value <= bounds[age][1] * scale + step:
            yield age


def wrong_ages(kind: str, column: ColumnValues, lives: ColumnValues) -> list[int]:
    """The ages at which a column of this kind disagrees with ℓ by more than rounding explains."""
    printed = _printed(column)
    if kind in "Te":  # from one age to the next, T and ℓ × e fall by the years lived between them
        if kind == "e":
            counts = _printed(lives)
            pairs = ((age, printed[age], counts[age]) for age in printed if age in counts)
            printed = {age: (e * n, step * n + (e + step) * unit) for age, (e, step), (n, unit) in pairs}
        later = {age: printed[lives.after(age)] for age in printed if lives.after(age) in printed}
        printed = {
            age: (printed[age][0] - rest, printed[age][1] + step) for age, (rest, step) in later.items()
        }
    return list(_outside(printed, _expected("L" if kind in "Te" else kind, lives)))


def falls(series: ColumnValues) -> bool:
    numbers = [series.values[age] for age in sorted(series.values)]
    return len(numbers) > 1 and numbers[0] > numbers[-1] >= 0 and all(a >= b for a, b in pairwise(numbers))


def starts_at_a_radix(series: ColumnValues) -> bool:
    return str(series.values[min(series.values)]).rstrip("0") == "1"


def _agrees(column: Bounds, bounds: Bounds, scale: int) -> bool:
    """Whether it agrees at nearly all ages. A wrong column soon shows itself."""
    if any(count > len(column) // 20 for count, _ in enumerate(_outside(column, bounds, scale), 1)):
        return False
    compared = sum(age in bounds for age in column)
    return compared >= min(max(2, len(column) // 2), len(bounds)) > 0 and any(v for v, _ in column.values())


def scale_of(kind: str, column: ColumnValues, lives: ColumnValues, stated: int) -> int | None:
    """The scale on which the rates agree with ℓ."""
    printed, bounds = _printed(column), _expected(kind, lives)
    return next((scale for scale in (stated, *_SCALES) if _agrees(printed, bounds, scale)), None)


def as_counts(frame: DataBlock, column: Column) -> ColumnValues:
    """The column's numbers, or none if it cannot be read."""
    try:
        return frame.series(column.of_kind("l"))
    except SymlifeError:
        return ColumnValues("")


def identified(frame: DataBlock, columns: Sequence[Column]) -> list[Column]:
    """The columns, with a role for each whose title says nothing and whose numbers agree with an ℓ."""
    unknown = [column for column in columns if column.is_unknown][:_MOST_TRIED]
    if not unknown or any(column.role.select or column.role.cause.isdecimal() for column in columns):
        return list(columns)
    found = {column.index: column for column in columns}
    titled = [column for column in columns if column.role.kind in ("l", "q", "p", "d")][:_MOST_TRIED]
    numbers = {column.index: as_counts(frame, column) for column in (*titled, *unknown)}
    printed = {index: _printed(series) for index, series in numbers.items()}
    counts = [index for index in numbers if found[index].role.kind in ("l", "") and falls(numbers[index])]
    for count in sorted(counts, key=lambda n: (found[n].is_unknown, not starts_at_a_radix(numbers[n]))):
        lives = numbers[count]
        if found[count].role.kind not in ("", "l") or max(lives.values.values()) < 1:
            continue
        # A titled column comes first, so that a central rate beside it is not taken for a second q.
        rivals = sorted(numbers.keys() - {count}, key=lambda n: (found[n].is_unknown, abs(n - count), n))
        matches: dict[int, tuple[str, int]] = {}
        for kind, scales in (("q", (1,)), ("p", (1,)), ("d", (1,)), ("q", _SCALES[1:])):
            bounds = _expected(kind, lives)
            free = (n for n in rivals if found[n].role.kind in ("", kind) and n not in matches)
            fitting = ((n, scale) for n in free for scale in scales if _agrees(printed[n], bounds, scale))
            if all(kind != other for other, _ in matches.values()) and (match := next(fitting, None)):
                matches[match[0]] = kind, match[1]
        kinds = {kind for kind, _ in matches.values()}
        if found[count].is_unknown and not (kinds - {"d"} or (kinds and starts_at_a_radix(lives))):
            continue
        for index, (kind, scale) in {count: ("l", 1), **matches}.items():
            if (column := found[index]).is_unknown:
                role = replace(column.role, kind=kind, per=scale if scale > 1 else None, partner=count)
                found[index] = replace(column, role=role)
        for index in [n for n in rivals if found[n].is_unknown][:8]:
            found[index] = found[index].of_kind(_total_kind(numbers[index], lives))
    # Beside an ℓ, another column that falls from the same radix is the ℓ of another table.
    firsts = {n: numbers[n].values[min(numbers[n].values)] for n in counts}
    radixes = {firsts[n] for n in counts if found[n].role.kind == "l" and starts_at_a_radix(numbers[n])}
    for index in (n for n in counts if found[n].is_unknown and firsts[n] in radixes):
        found[index] = found[index].of_kind("l")
    return list(found.values())


def _total_kind(column: ColumnValues, lives: ColumnValues) -> str:
    """Whether it is L, T or e. Another table's ℓ may pass for L, but it starts at a radix."""
    if len(column.values) < 3 or (starts_at_a_radix(column) and falls(column)):
        return ""
    if len(column.values.keys() & lives.values.keys()) < 3:
        return ""
    return next(
        (kind for kind in "TeL" if len(wrong_ages(kind, column, lives)) <= len(column.values) // 20), ""
    )


def is_open(age: int, columns: dict[str, ColumnValues]) -> bool:
    """Whether all die in the last row, and yet live there for longer than those who die within a year do."""
    last = {kind: series.values[age] for kind, series in columns.items() if age in series.values}
    if not (last.get("q") == 1 or last.get("p") == 0 or last.get("d", 0) == last.get("l") != 0):
        return False
    years = [last["e"]] if "e" in last else []
    years += [(last[k] - columns[k].steps[age]) / last["l"] for k in "TL" if k in last and last.get("l")]
    years += [1 / last["m"]] if last.get("m") else []
    return bool(years) and years[0] > Fraction(55, 100)
