"""What callers pass for a formula, a list of givens, a table or a time limit."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

from symlife.allowance import Timeout
from symlife.errors import SymlifeError, Unreadable
from symlife.notation import parse, to_latex
from symlife.notation.reading.statements import expect_one_decimal_mark
from symlife.notation.size_limits import MAX_LENGTH
from symlife.notation.tree import Node
from symlife.steps import Place, Step, Verdict

if TYPE_CHECKING:
    from symlife.tables import LifeTable
    from symlife.theory.givens.statements import Given


def read(source: Any, partial: bool = False) -> tuple[str, Node]:
    """The text of a formula, and its tree."""
    if isinstance(source, str):
        return source, parse(source, partial=partial)
    if not isinstance(source, Node):
        if not hasattr(source, "free_symbols"):
            raise Unreadable(f"a formula is text or a SymPy expression, not {type(source).__name__}")
        from symlife.notation.from_sympy import from_sympy

        source = from_sympy(source)
    return to_latex(source), source


def given(source: Any) -> Given:
    """A given as text, which may be a phrase, or as a SymPy relation."""
    from symlife.theory.givens.statements import Given, read_given

    return read_given(source) if isinstance(source, str | Given) else Given(*read(source))


def givens(stated: Any, subject: Any = None, standing: bool = False) -> tuple[Given, ...]:
    """Those stated, and what SymPy's symbols assume. With `standing`, a plain symbol keeps our reading."""
    sources = listed(stated)
    expect_one_decimal_mark(
        [one for one in (subject, *sources) if isinstance(one, str) and len(one) <= MAX_LENGTH]
    )
    if any(hasattr(source, "free_symbols") for source in (subject, *sources)):
        from symlife.notation.from_sympy import assumed

        sources += assumed(subject, *sources, standing=standing)
    return tuple(map(given, sources))


def listed(stated: Any) -> list[Any]:
    if stated is None:
        return []
    if isinstance(stated, Mapping):
        return [f"{name} = {value}" for name, value in stated.items()]
    return list(stated) if isinstance(stated, Iterable) and not isinstance(stated, str | bytes) else [stated]


def life_table(table: Any) -> LifeTable | None:
    if table is None:
        return None
    from symlife.tables import LifeTable, read_table
    from symlife.tables.reading import DataFrame

    if isinstance(table, Mapping):
        from symlife.theory.models.tables import LabelledTables

        members = {str(label): member for label, one in table.items() if (member := life_table(one))}
        return members[""] if list(members) == [""] else LabelledTables.of(members)
    if not isinstance(table, LifeTable | str | os.PathLike | DataFrame):
        raise SymlifeError(f"a table is a LifeTable, a path or a name, not {type(table).__name__}")
    return table if isinstance(table, LifeTable) else read_table(table)


def seconds(timeout: Any) -> float:
    if not isinstance(timeout, Real) or not float(timeout) > 0:
        raise SymlifeError(f"the time limit must be a positive number of seconds, not {timeout!r}")
    return timeout if isinstance(timeout, Timeout) else Timeout(float(timeout))


def place_in(text: str, offset: int) -> Place:
    start = text.rfind("\n", 0, offset) + 1
    source = text[start:].partition("\n")[0]
    return Place(line=text.count("\n", 0, offset) + 1, column=offset - start + 1, source=source)


def unreadable_step(error: SymlifeError) -> Step:
    place = place_in(error.text, error.span[0] if error.span else 0)
    hint = (error.hint,) if error.hint else ()
    return Step(None, "=", None, Verdict.UNREADABLE, (error.message,), error.text, place, help=hint)
