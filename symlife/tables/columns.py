"""Which columns make the life table: aggregate, select, or with several decrements."""

from __future__ import annotations

from dataclasses import replace

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables import aggregate, decrements, evidence, groups, keys, select
from symlife.tables.finding import unwrapped
from symlife.tables.frames import Column, DataBlock, titles
from symlife.tables.life_table import LifeTable
from symlife.tables.options import Ambiguous, Options, folded, picked, words
from symlife.tables.subjects import refuse_other_subjects
from symlife.tables.values import Values

# Titles that say nothing against the column's holding ℓ or q.
_NEUTRAL = regex(r"(?:fe)?male|both|sexes|total|unisex|rates?|values?|obs|\d+|column")


class ColumnReader:
    """Makes the tables of one frame. Hints are tried before they are given, so it remembers its work."""

    def __init__(self, frame: DataBlock) -> None:
        self.frame = frame
        self._found: dict[keys.Where, tuple[DataBlock, keys.Where, list[Column]]] = {}

    def _narrowed(self, where: keys.Where) -> tuple[DataBlock, keys.Where, list[Column]]:
        if where not in self._found:
            frame, others = keys.narrowed(unwrapped(self.frame), where)
            numeric = [column for column in frame.columns if column.role.kind not in ("age", "text")]
            self._found[where] = frame, others, groups.grouped(evidence.identified(frame, numeric))
        return self._found[where]

    def life_table(self, name: str, options: Options) -> LifeTable:
        try:
            frame, others, found = self._narrowed(options.where)
        except Ambiguous as error:  # the word "female" finds its rows, whatever their column is called
            entries = {choice.partition("=")[2]: choice for choice in error.choices}
            titled = {folded(column.title) for column in self.frame.columns}
            loose = [options.column, *(value for key, value in options.where if folded(key) not in titled)]
            meant = [entries[entry] for word in loose if word for entry in picked(word, list(entries))]
            if len(meant) != 1 or (answered := options.answered("where", meant[0])) == options:
                raise
            return self.life_table(name, answered)
        said = "\n".join((name, *frame.preamble))
        wanted = [*(value for _, value in others), *filter(None, [options.column])]
        columns, asked = groups.chosen(_candidates(frame, found, said, wanted), wanted, said)
        if columns[0].group:
            name += f", {columns[0].group}"
        values = Values(frame, options, columns, said)
        if len(columns) > 1 and any(column.role.duration is not None for column in columns) and not asked:
            table = select.table(name, values, columns)
        elif len(decrements.causes(columns)) > 1 and not asked:
            table = decrements.table(name, values, columns)
        else:
            table = aggregate.table(name, values, asked)
            if values.open_age == table.last_age and not table.closed:
                table = replace(table, last_expectation=values.open_expectation())
        return replace(table, notes=tuple(dict.fromkeys((*frame.notes, *values.notes))))


def _candidates(frame: DataBlock, found: list[Column], said: str, wanted: list[str]) -> list[Column]:
    """The columns that could be part of a table."""
    unknown = [column for column in found if column.is_unknown]
    if any(map(groups.is_main, found)) or sum(bool(column.role.cause) for column in found) > 1:
        known = [column for column in found if not column.is_unknown]
        names = {folded(text) for text in wanted} - {folded(column.group) for column in known}
        asked = [column for column in unknown if names & {folded(column.title), folded(column.label)}]
        return [replace(asked[0], group="")] if len(asked) == 1 else known
    for kind in "Lm":
        if alone := groups.grouped([column for column in found if column.role.kind == kind]):
            return alone
    if not unknown:
        refuse_other_subjects("\n".join((said, *(" ".join(column.titles) for column in found))))
        raise SymlifeError(f"no column is titled lx, qx or px: there are {titles(found) or 'only ages'}")
    first = [evidence.as_counts(frame, column) for column in unknown[:3]]
    if not any(evidence.falls(series) and evidence.starts_at_a_radix(series) for series in first):
        refuse_other_subjects(said, hint=aggregate.TITLE_IT)
        is_neutral = all(_NEUTRAL.fullmatch(folded(word)) for word in words(unknown[0].title))
        if len(unknown) == 1 and not (wanted or is_neutral):
            refuse_other_subjects(unknown[0].title, hint=aggregate.TITLE_IT)
            message = f"no column is titled lx, qx or px: there are {titles(found)}"
            raise Ambiguous(message, "column", [unknown[0].label])
    return unknown if len(unknown) == len(found) else groups.grouped(unknown)
