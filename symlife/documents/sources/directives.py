"""The table that a comment such as `% symlife: table SULT` names."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from symlife.documents.sources.pieces import Directive
from symlife.errors import SymlifeError

if TYPE_CHECKING:
    from symlife.tables import LifeTable


def table_of(directive: Directive, in_force: LifeTable | None = None) -> LifeTable:
    """The table that a `table` comment names. One outside the project has to be `in_force` already."""
    from symlife.tables import read_table  # a check from the cache need not wait for it

    name = directive.text.string.removeprefix("table").strip().partition(" sha256=")[0]
    if not directive.table:
        if in_force and in_force.source == name:
            return in_force
        message = f"the table {name} lies outside the project, and was not read"
        raise SymlifeError(message, hint="to have it read, name it with --table as well")
    try:
        return read_table(directive.table)
    except SymlifeError:  # its message may quote the file, which a document must not be able to display
        raise SymlifeError(f"cannot read the table {name}", hint="`symlife table` says why") from None


def beside(folder: Path, table: str) -> str:
    """A table's source, with a file name taken from `folder` if such a file is there."""
    return str(folder / table) if os.path.isfile(folder / table.partition("?")[0]) else table
