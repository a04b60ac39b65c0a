"""Tables that stand side by side: the words that tell them apart, and the choice among them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

from symlife.tables.frames import Column
from symlife.tables.headers import role
from symlife.tables.options import Ambiguous, folded, picked, shortened, some, words


def is_main(column: Column) -> bool:
    """Whether a table can be made from it."""
    return column.role.kind in ("l", "q", "p") or column.role.select


def grouped(columns: Sequence[Column]) -> list[Column]:
    """Each column with the words of its titles that not all columns of its role have."""
    classes: dict[Hashable, list[Column]] = {}
    for column in columns:
        found = column.role
        classes.setdefault(
            (found.kind, found.cause, found.independent, found.select, found.duration), []
        ).append(column)
    has_sexes = any(column.role.is_female for column in columns)
    own = {column: _words(column, has_sexes) for column in columns}
    labels: dict[Column, list[str]] = {}
    for members in classes.values():
        common = set.intersection(*({folded(word) for word in own[column]} for column in members))
        labels |= {
            c: [word for word in own[c] if folded(word) not in common] for c in members if len(members) > 1
        }
    leading = [column for column in columns if is_main(column)] or columns
    telling = {folded(word) for column in leading for word in labels.get(column, ())}
    result, seen = [], Counter[Hashable]()
    for key, members in classes.items():
        for column in members:
            group = " ".join(word for word in own[column] if folded(word) in telling)
            group = " ".join(labels[column]) if column in labels and column in leading else group
            seen[key, folded(group)] += 1
            count = seen[key, folded(group)]
            if column.role.kind != "unused" and (count > 1 or (column in labels and not group)):
                group = f"{group} #{count}".strip()
            result.append(replace(column, group=group))
    # A column that was known by its agreement with an ℓ is in the table of that ℓ.
    tables = {column.index: column.group for column in result}
    result = [
        c if c.role.partner is None else replace(c, group=tables.get(c.role.partner, c.group)) for c in result
    ]
    return sorted(result, key=lambda column: column.index)


def _words(column: Column, has_sexes: bool) -> list[str]:
    """Actuaries of the Continent write q_x for men and q_y for women."""
    said = (
        column.role.rest if title == column.title and column.role.is_symbol else title
        for title in column.titles
    )
    found = [word for title in said for word in words(title)] or (
        [] if column.role.kind else words(column.title)
    )
    if has_sexes and column.role.is_symbol:
        found.append("female" if column.role.is_female else "male")
    return list(dict.fromkeys(found))


def chosen(columns: Sequence[Column], wanted: Sequence[str], said: str) -> tuple[list[Column], Column | None]:
    """The columns of the one table that the words pick, and the column that they name, if they name one.

    `said` is the title of the whole, of which a word such as "male" is true already.
    """
    leading = [column for column in columns if is_main(column)] or list(columns)
    left, named = list(dict.fromkeys(column.group for column in leading)), list[Column]()
    for text in wanted:
        if found := _columns_named(
            text, [c for c in columns if c.group in left or c not in leading], by_title=True
        ):
            named, left = found, list(dict.fromkeys(column.group for column in found))
        elif groups := picked(text, left):
            left, named = groups, [column for column in named if column.group in groups]
        elif found := _columns_named(
            text, [column for column in columns if column.group in left], by_title=False
        ):
            named, left = found, list(dict.fromkeys(column.group for column in found))
        elif not (len(left) == 1 and picked(text, [f"{said} {' '.join(leading[0].titles)}"])):
            labels = [column.label for column in leading if column.group in left]
            raise Ambiguous(
                f"there is no column {shortened(text)!r}: there are {some(labels, 14)}", "column", labels
            )
    if len(left) > 1:
        labels = [column.label for column in named] or left
        raise Ambiguous(f"the file holds several tables side by side: {some(labels, 14)}", "column", labels)
    return [column for column in columns if column.group == left[0]], named[0] if len(named) == 1 else None


def _columns_named(text: str, columns: Sequence[Column], by_title: bool) -> list[Column]:
    def letters(title: str) -> str:
        return re.sub(r"[\W_]", "", title)

    if by_title:
        for same in (letters, lambda title: letters(title).casefold()):
            found = [
                c
                for c in columns
                if same(text) in (same(c.title), same(c.label)) and same(text) != same(c.group)
            ]
            if found:
                return found
        return []
    meant = role(text)
    found = [column for column in columns if meant.kind == column.role.kind != ""]
    groups = picked(meant.rest, [column.group for column in found]) if meant.rest else None
    found = [column for column in found if groups is None or column.group in groups]
    labels = picked(text, [column.label for column in columns if column.role.kind != "unused"])
    return found or [column for column in columns if column.label in labels]
