"""A select table, from a column for each duration and one of ultimate values."""

from __future__ import annotations

import re
from collections.abc import Sequence

from symlife.errors import SymlifeError
from symlife.tables.frames import Column
from symlife.tables.life_table import LifeTable
from symlife.tables.options import LAYOUTS, Ambiguous, flag
from symlife.tables.series import ColumnValues, checked_lives, checked_rates, survivors
from symlife.tables.values import Values


def table(name: str, values: Values, columns: list[Column]) -> LifeTable:
    kinds = {_kind(column) for column in columns if column.role.duration is not None}
    kind = next((kind for kind in "qlp" if kind in kinds), "q")
    columns = [column for column in columns if _kind(column) == kind]
    later = [column for column in columns if column.role.duration is None]
    select = sorted((column for column in columns if column not in later), key=_duration)
    if len(later) != 1 or not select:
        hint = "title it 'Ultimate', or as in q[x], q[x]+1, qx+2"
        raise SymlifeError("a select table needs one column of ultimate values", hint=hint)
    require_durations(list(map(_duration, select)))
    if _duration(select[0]) and select[0].role.offset is not None:
        raise SymlifeError(f"there is no column {kind}[x] before {select[0].title}")
    layout, read = _layout(values, [*select, *later]), values.counts if kind == "l" else values.rates
    *durations, ultimate = (
        read(column).later(
            duration * (layout == "issue") if column.role.offset is None else column.role.offset
        )
        for duration, column in enumerate((*select, *later))
    )
    return assembled(name, durations, ultimate, "l" if kind == "l" else "q")


def _kind(column: Column) -> str:
    """A title such as "Duration 1" stands over rates."""
    return column.role.kind or ("q" if column.role.select else "")


def _duration(column: Column) -> int:
    return column.role.duration or 0


def _layout(values: Values, columns: list[Column]) -> str:
    """How rows run, where titles such as "Duration 1" leave that open."""
    if all(column.role.offset is not None for column in columns):
        return ""
    ages = values.frame.ages_of(columns[0]).title.lower()
    titled = "attained" if "att" in ages else "issue" if re.search(r"iss|entry|select|\[", ages) else ""
    stated = stated_layout(" ".join((*values.frame.preamble, *(column.title for column in columns))))
    if not (layout := values.options.layout or titled or stated):
        raise unknown_layout()
    values.notes.append(layout_note(layout))
    return layout


def require_durations(durations: Sequence[int]) -> None:
    first = min(durations)
    if first not in (0, 1) or sorted(durations) != list(range(first, first + len(durations))):
        raise SymlifeError(f"the select durations are {sorted(durations)}, and must count from 0 or from 1")


def assembled(name: str, durations: Sequence[ColumnValues], ultimate: ColumnValues, basis: str) -> LifeTable:
    """From the columns for durations 0, 1, … and the ultimate one, all by attained age."""
    rows: dict[int, ColumnValues] = {}
    for duration, column in enumerate(durations):
        for age, value in column.values.items():
            row = rows.setdefault(
                age - duration, ColumnValues(f"{basis} for lives selected at {age - duration}")
            )
            row.values[age] = value
            if age in column.rows:
                row.rows[age] = column.rows[age]
    if basis == "q":
        lives, checked = survivors(checked_rates(ultimate)), checked_rates
    else:
        lives, checked = checked_lives(ultimate), checked_lives
        for selected, row in rows.items():
            if (end := selected + len(durations)) in lives and end - 1 in row.values:
                row.values[end] = lives[end]  # so that a rise at the join is seen
    select = {age: checked(rows[age]) for age in sorted(rows)}
    return LifeTable(name, lives, basis, select, len(durations), has_radix=basis == "l")


def stated_layout(text: str) -> str:
    """The layout that a title or description states, if it states one.

    The words "by attained age" do not, since they are as often said of the ultimate rates.
    """
    bare = "".join(text.lower().split()).replace("−", "-").replace("–", "-")
    attained = any(phrase in bare for phrase in ("[x-t]", "[x-d]", "[x-r]"))
    issue = any(phrase in bare for phrase in ("[x]+", "byissueage", "byageatselection"))
    return "" if attained == issue else "attained" if attained else "issue"


def unknown_layout() -> SymlifeError:
    return Ambiguous(
        "this select table does not say whether its rows are by age at selection or by attained age",
        "layout",
        LAYOUTS,
        hint=f"say {flag('layout', 'issue')} if row x holds q[x], q[x]+1, …, "
        f"or {flag('layout', 'attained')} if it holds q[x], q[x-1]+1, …, as the CMI's tables do",
    )


def layout_note(layout: str) -> str:
    by = "age at selection: row x holds q[x]+t" if layout == "issue" else "attained age: row x holds q[x-t]+t"
    return f"The file's select rows were read by {by}."
