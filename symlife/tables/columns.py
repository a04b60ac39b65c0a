"""Which columns make the life table: aggregate, select, or with several decrements."""

from __future__ import annotations

import re
from dataclasses import replace

from symlife.errors import SymlifeError
from symlife.tables import aggregate, decrements, numerals, select
from symlife.tables.frames import Column, Frame, titles
from symlife.tables.headers import role
from symlife.tables.life_table import LifeTable
from symlife.tables.options import Options, flag, folded, shortened
from symlife.tables.values import Values

# Titles that say nothing against the column's holding ℓ or q.
_NEUTRAL = re.compile(r"(?:fe)?male|[mf]|both|total|unisex|rates?|values?|\d{4}|thesecondcolumn")


def life_table(frame: Frame, name: str, options: Options) -> LifeTable:
    groups = []
    for key, value in options.where:
        if narrowed := frame.where(key, value):
            frame = narrowed
        elif any(folded(column.role.group) == folded(value) for column in frame.columns):
            groups.append(value)
        else:
            raise SymlifeError(f"there is no column {key!r}: there are {titles(frame.columns)}")
    frame.require_one_table()
    values, columns = Values(frame, options), _candidates(frame, options.column, groups)
    if group := columns[0].role.group:
        name += f", {group}"
    if len(columns) > 1 and any(column.role.duration is not None for column in columns):
        table = select.table(name, values, columns)
    elif len(decrements.causes(columns)) > 1:
        table = decrements.table(name, values, columns)
    else:
        table = aggregate.table(name, values, columns)
    if (last := frame.open_age()) is not None:
        values.notes.append(f"The row for {last} and over is no single year, so the table stops at {last}.")
    return replace(table, notes=tuple(dict.fromkeys(values.notes)))


def _candidates(frame: Frame, wanted: str, groups: list[str]) -> list[Column]:
    """The columns of values that the options leave, all of one group."""
    columns = [column for column in frame.columns if column.role.kind != "age"]
    for group in groups:
        columns = [column for column in columns if folded(column.role.group) == folded(group)]
    if wanted:
        columns = _named(columns, wanted)
    known = [column for column in columns if column.role.kind in ("l", "q", "p") or column.role.select]
    known = known or [column for column in columns if column.role.kind == "L"]
    if not known:
        return _unlabelled(frame, columns, chosen=bool(wanted or groups))
    found = list(dict.fromkeys(column.role.group for column in known))
    if len(found) > 1:
        hint = f"choose one with {flag('column', known[0].label if wanted else found[0] or known[0].label)}"
        raise SymlifeError(f"the file holds several tables side by side: {titles(known)}", hint=hint)
    return [column for column in columns if column.role.group == found[0]]


def _named(columns: list[Column], wanted: str) -> list[Column]:
    def letters(text: str) -> str:
        return re.sub(r"[\W_]", "", text)

    meant = role(wanted)
    for found in (
        [column for column in columns if letters(wanted) in (letters(column.title), letters(column.label))],
        [column for column in columns if folded(wanted) in map(folded, (column.title, column.label))],
        [column for column in columns if folded(wanted) == folded(column.role.group)],
        [
            c
            for c in columns
            if meant.kind == c.role.kind != "" and folded(meant.group) in ("", folded(c.role.group))
        ],
    ):
        if found:
            return found
    raise SymlifeError(f"there is no column {shortened(wanted)!r}: there are {titles(columns)}")


def _unlabelled(frame: Frame, columns: list[Column], chosen: bool) -> list[Column]:
    """The one column of numbers under a title that does not say what they are."""
    unknown = [
        c for c in columns if not c.role.kind and any(numerals.is_numeral(row[c.index]) for row in frame.data)
    ]
    causes = [column for column in columns if column.role.cause]
    if len(causes) > 1:
        return causes
    if len(unknown) == 1 and (chosen or _NEUTRAL.fullmatch(folded(unknown[0].title))):
        return unknown
    hint = f"choose one with {flag('column', unknown[0].label)}" if unknown else ""
    raise SymlifeError(
        f"no column is titled lx, qx or px: there are {titles(columns) or 'only ages'}", hint=hint
    )
