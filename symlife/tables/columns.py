"""Which columns make the life table: aggregate, select, or with several decrements."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from symlife.errors import SymlifeError
from symlife.tables import numerals, series
from symlife.tables.frames import Column, Frame
from symlife.tables.headers import per, role
from symlife.tables.life_table import LifeTable
from symlife.tables.options import Options, flag, folded, shortened, some
from symlife.tables.series import RADIX, Series

_NOISE = Fraction(1, 10**9)  # what arithmetic in a spreadsheet may add to a probability
_SEXES = ("male", "female", "m", "f")


def life_table(frame: Frame, name: str, options: Options) -> LifeTable:
    groups = []
    for key, value in options.where:
        if narrowed := frame.where(key, value):
            frame = narrowed
        elif any(folded(column.role.group) == folded(value) for column in frame.columns):
            groups.append(value)
        else:
            raise SymlifeError(f"there is no column {key!r}: there are {_titles(frame.columns)}")
    frame.require_one_table()
    reader = _Reader(frame, name, options)
    table = reader.table(_candidates(frame, options.column, groups))
    if (last := frame.open_age()) is not None:
        reader.notes.append(f"The row for {last} and over is no single year, so the table stops at {last}.")
    return replace(table, notes=tuple(reader.notes))


def _titles(columns: Sequence[Column]) -> str:
    return some((column.label for column in columns if column.title), most=14)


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
        raise SymlifeError(f"the file holds several tables side by side: {_titles(known)}", hint=hint)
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
    raise SymlifeError(f"there is no column {shortened(wanted)!r}: there are {_titles(columns)}")


def _unlabelled(frame: Frame, columns: list[Column], chosen: bool) -> list[Column]:
    """The one column of numbers under a title that does not say what they are."""
    unknown = [
        c for c in columns if not c.role.kind and any(numerals.is_numeral(row[c.index]) for row in frame.data)
    ]
    causes = [column for column in columns if column.role.cause]
    if len(causes) > 1:
        return causes
    if len(unknown) == 1 and (chosen or len(columns) == 1 or folded(unknown[0].title) in _SEXES):
        return unknown
    hint = f"choose one with {flag('column', unknown[0].label)}" if unknown else ""
    raise SymlifeError(
        f"no column is titled lx, qx or px: there are {_titles(columns) or 'only ages'}", hint=hint
    )


class _Reader:
    def __init__(self, frame: Frame, name: str, options: Options) -> None:
        self.frame, self.name, self.options = frame, name, options
        self.notes: list[str] = []

    def table(self, columns: list[Column]) -> LifeTable:
        if group := columns[0].role.group if columns[0].role.kind or len(columns) == 1 else "":
            self.name += f", {group}"
        if (
            any(column.role.select and column.role.duration is not None for column in columns)
            and len(columns) > 1
        ):
            return self.select(columns)
        if any(column.role.cause for column in columns):
            return self.decrements(columns)
        return self.aggregate(columns)

    def rates(self, column: Column) -> Series:
        scale = self.options.per or column.role.per
        if scale is None and (stated := next(filter(None, map(per, self.frame.preamble)), None)):
            if max(self.frame.series(column).values.values(), default=0) > 1:
                scale = stated
            elif re.search(r"(?:rates?|deaths|qx?)\W+per\b", " ".join(self.frame.preamble), re.IGNORECASE):
                hint = f"say {flag('per', stated)} if they are, or {flag('per', 1)}"
                raise SymlifeError(
                    f"the title speaks of rates per {stated:,}, which these may not be", hint=hint
                )
        rates = self.frame.series(column, scale or 1)
        if scale and scale > 1 and (note := f"The rates were read as per {scale:,}.") not in self.notes:
            self.notes.append(note)
        if column.role.kind == "p":
            if wrong := [age for age, value in rates.values.items() if not 0 <= value <= 1]:
                raise rates.fault(wrong[0], f"{rates.title} at age {wrong[0]} is not between 0 and 1")
            rates.values = {age: 1 - value for age, value in rates.values.items()}
        return rates

    def aggregate(self, columns: list[Column]) -> LifeTable:
        rate, count = _only(columns, "q") or _only(columns, "p"), _only(columns, "l")
        if rate and count:
            return self.finer(rate, count, _only(columns, "d"))
        if rate:
            return self.from_rates(self.rates(rate))
        if count:
            return self.from_lives(self.frame.series(count), _only(columns, "d"))
        if count := _only(columns, "L"):
            self.notes.append(
                f"{count.title} was read as the number alive at each age, and not as years lived."
            )
            return self.from_lives(self.frame.series(count), _only(columns, "d"))
        if len(columns) > 1:
            raise SymlifeError(
                f"several columns have the same meaning: {_titles(columns)}", hint="remove all but one"
            )
        return self.unlabelled(columns[0])

    def unlabelled(self, column: Column) -> LifeTable:
        counted = self.frame.series(replace(column, role=replace(column.role, kind="l")))
        values = [counted.values[age] for age in counted.ages()]
        if (
            values[0] >= 1
            and len(values) > 2
            and all(a >= b for a, b in pairwise(values))
            and not self.options.per
        ):
            self.notes.append(f"The values under {column.title} fall with age, and were read as l.")
            return self.from_lives(counted, None)
        if max(values[-1], Fraction(1, 2)) < values[0] < 1:
            raise SymlifeError(
                f"the values under {column.title} may be q, p or l", hint="title the column qx, px or lx"
            )
        self.notes.append(f"The values under {column.title} were read as q.")
        return self.from_rates(self.rates(column))

    def from_rates(self, rates: Series, radix: Fraction = RADIX) -> LifeTable:
        return LifeTable(self.name, series.survivors(series.checked_rates(rates), radix), "q")

    def from_lives(self, counts: Series, deaths: Column | None) -> LifeTable:
        """The deaths in the last row give one age more."""
        lives = series.checked_lives(counts)
        if deaths:
            exits, last = self.frame.series(deaths), max(lives)
            self.require_balance(counts, [exits])
            if lives[last] and 0 <= exits.values.get(last, -1) <= lives[last]:
                lives[last + 1] = lives[last] - exits.values[last]
        return LifeTable(self.name, lives, "l")

    def finer(self, rate: Column, count: Column, deaths: Column | None) -> LifeTable:
        """Of l and q, which must agree but for rounding, the one that is printed more finely."""
        rates, counts = self.rates(rate), self.frame.series(count)
        lives = series.checked_lives(counts)
        for age, value in series.checked_rates(rates).items():
            if lives.get(age) and age + 1 in lives:
                slack = rates.steps[age] + (counts.steps[age] + counts.steps[age + 1]) / lives[age] + _NOISE
                if abs(1 - lives[age + 1] / lives[age] - value) > slack:
                    hint = f"choose one with {flag('column', rate.label)} or {flag('column', count.label)}"
                    raise rates.fault(age, f"{rates.title} and {counts.title} disagree at age {age}", hint)
        use_lives = min(counts.steps.values()) / max(lives.values()) < min(rates.steps.values())
        used, other = (count, rate) if use_lives else (rate, count)
        self.notes.append(f"Column {used.title} was used; {flag('column', other.label)} uses the other.")
        if not use_lives:
            return self.from_rates(rates, lives.get(min(rates.values)) or RADIX)
        last = max(lives)
        if lives[last] and last in rates.values:
            lives[last + 1] = lives[last] * (1 - rates.values[last])
        return LifeTable(self.name, lives, "l")

    def require_balance(self, counts: Series, exits: Sequence[Series]) -> None:
        for age in counts.ages()[:-1]:
            if all(age in column.values for column in exits):
                gap = (
                    counts.values[age] - counts.values[age + 1] - sum(column.values[age] for column in exits)
                )
                slack = counts.steps[age] + counts.steps[age + 1] + sum(column.steps[age] for column in exits)
                if abs(gap) > slack + _NOISE * counts.values[age]:
                    names = " and ".join(column.title for column in exits)
                    raise counts.fault(
                        age, f"{counts.title} less {names} at age {age} is not the next {counts.title}"
                    )

    def decrements(self, columns: list[Column]) -> LifeTable:
        count, causes = _only(columns, "l") or _only(columns, "L"), _causes(columns)
        values = [
            self.rates(cause) if cause.role.kind == "q" else self.frame.series(cause) for cause in causes
        ]
        ages = sorted({age for column in values for age in column.values})
        as_rates = causes[0].role.kind == "q" or all(
            0 < max(v.values.values(), default=0) < 1 for v in values
        )
        for column in values:
            if wrong := [age for age, value in column.values.items() if value < 0]:
                raise column.fault(wrong[0], f"{column.title} at age {wrong[0]} is negative")
        if any(len(column.values) < len(ages) for column in values):
            self.notes.append("An empty cell among the decrements was read as 0.")
        total = Series("the total of the decrements", {age: Fraction(0) for age in ages})
        for column in values:
            total.rows |= column.rows
            for age in total.ages():
                total.values[age] += column.values.setdefault(age, Fraction(0))
                column.steps.setdefault(age, Fraction(0))
        counts = self.frame.series(count) if count else None
        radix = counts.values.get(ages[0]) if counts else None
        if as_rates:
            lives = series.survivors(series.checked_rates(total), radix or RADIX)
            exits = [{age: lives[age] * v.values[age] for age in list(lives)[:-1]} for v in values]
        elif counts and radix:
            series.checked_lives(counts)
            self.require_balance(counts, values)
            lives, exits = self.balanced(counts, total, values)
        else:
            raise SymlifeError(f"the numbers who leave need a column lx, with a value at age {ages[0]}")
        names = [cause.role.cause or "death" for cause in causes]
        return LifeTable(
            self.name, lives, "q" if as_rates else "l", decrements=dict(zip(names, exits, strict=True))
        )

    def balanced(
        self, counts: Series, total: Series, causes: list[Series]
    ) -> tuple[dict[int, Fraction], list[dict[int, Fraction]]]:
        """ℓ as its first value less those who left, so that the table adds up exactly."""
        lives = {min(total.values): counts.values[min(total.values)]}
        exits: list[dict[int, Fraction]] = [{} for _ in causes]
        for age, leaving in total.values.items():
            if not lives[age]:
                break
            if leaving > counts.values.get(age, lives[age]) + sum(cause.steps[age] for cause in causes) / 2:
                raise total.fault(age, f"more leave at age {age} than there are")
            everyone = leaving >= min(lives[age], counts.values.get(age, lives[age])) > 0
            share = lives[age] / leaving if everyone else 1
            for cause, leavers in zip(causes, exits, strict=True):
                leavers[age] = cause.values[age] * share
            lives[age + 1] = lives[age] - leaving * share
        if any(counts.values.get(age, value) != value for age, value in lives.items()):
            self.notes.append(f"The decrements were used; {counts.title} differs from them by rounding.")
        return lives, exits

    def select(self, columns: list[Column]) -> LifeTable:
        select = [column for column in columns if column.role.duration is not None]
        kinds = {column.role.kind or "q" for column in select}
        kind = next((kind for kind in "qlp" if kind in kinds), "q")
        select = sorted(
            (c for c in select if (c.role.kind or "q") == kind), key=lambda c: c.role.duration or 0
        )
        later = [
            c for c in columns if c.role.duration is None and (c.role.kind or "q" * c.role.select) == kind
        ]
        if len(later) != 1 or not select:
            hint = "title it 'Ultimate', or as in q[x], q[x]+1, qx+2"
            raise SymlifeError("a select table needs one column of ultimate values", hint=hint)
        period = series.select_period([column.role.duration or 0 for column in select])
        if select[0].role.duration and select[0].role.offset is not None:
            raise SymlifeError(f"there is no column {kind}[x] before {select[0].title}")
        layout = self.layout(select, later[0])
        *rows, ultimate = (
            (self.frame.series(column) if kind == "l" else self.rates(column)).later(
                duration * (layout == "issue") if column.role.offset is None else column.role.offset
            )
            for duration, column in enumerate((*select, later[0]))
        )
        basis = "l" if kind == "l" else "q"
        lives = (
            series.checked_lives(ultimate)
            if kind == "l"
            else series.survivors(series.checked_rates(ultimate))
        )
        return LifeTable(self.name, lives, basis, series.by_selection(rows, ultimate, basis), period)

    def layout(self, select: list[Column], ultimate: Column) -> str:
        """How rows run, where titles such as "Duration 1" leave that open."""
        if all(column.role.offset is not None for column in (*select, ultimate)):
            return ""
        ages = self.frame.ages_of(select[0]).title.lower()
        titled = "attained" if "att" in ages else "issue" if re.search(r"iss|entry|select|\[", ages) else ""
        stated = series.stated_layout(" ".join((*self.frame.preamble, *(column.title for column in select))))
        if not (layout := self.options.layout or titled or stated):
            raise series.unknown_layout()
        self.notes.append(series.layout_note(layout))
        return layout


def _only(columns: list[Column], kind: str) -> Column | None:
    found = [column for column in columns if column.role.kind == kind and not column.role.cause]
    return found[0] if len(found) == 1 else None


def _causes(columns: list[Column]) -> list[Column]:
    """A column for each decrement: numbers who leave if the file has them, otherwise probabilities."""
    named = [column for column in columns if column.role.cause and not column.role.independent]
    if not named:
        hint = "state them as givens, with an assumption such as 'UDD in single decrement tables'"
        raise SymlifeError(
            "the columns hold rates of single decrement tables, which make no one table", hint=hint
        )
    counted = [column for column in named if column.role.kind != "q"]
    rates = [column for column in named if column.role.kind == "q"]
    causes = counted if counted and (_only(columns, "l") or not rates) else rates
    if all(column.role.cause.isdecimal() for column in causes):
        causes.sort(key=lambda column: int(column.role.cause))
        if [column.role.cause for column in causes] != [str(j) for j in range(1, len(causes) + 1)]:
            raise SymlifeError(
                f"the decrements must be numbered from 1, with none missing: {_titles(causes)}"
            )
        return causes
    # Beside other named causes, a plain dx is the deaths; beside a column of deaths, it is the total.
    deaths = _only(columns, "d")
    if deaths and causes is counted and not any(re.match("d$|death", folded(c.role.cause)) for c in causes):
        causes = sorted([*causes, deaths], key=lambda column: column.index)
    if len({column.role.cause for column in causes}) < len(causes):
        raise SymlifeError(f"two columns name the same decrement: {_titles(causes)}")
    return causes
