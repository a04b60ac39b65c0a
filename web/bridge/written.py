"""The jobs of the Solve and Derive views. Each imports what it needs, so that Check starts sooner."""

from __future__ import annotations

import base64
import re
import shlex
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from bridge.blocks import Data, blocks, fault
from bridge.notes import scratch_file
from symlife.errors import SymlifeError
from symlife.notation import to_latex
from symlife.render.page import Heading
from symlife.render.result import Result

if TYPE_CHECKING:
    from symlife.tables import LifeTable


def read(formulas: list[str]) -> list[Data]:
    from symlife.theory.givens.statements import read_given

    def reading(text: str) -> Data:
        try:
            return {"tex": to_latex(read_given(text).node)}
        except SymlifeError as error:
            return {"fault": fault(error)}

    return list(map(reading, formulas))


def solve(given: list[str], find: list[str], table: str, data: str, options: str) -> Data:
    """`table` is the name of a built-in table, or of the file whose bytes are `data`, in base 64."""
    from symlife.solving.sheets.sheet import Sheet

    sheet = Sheet.of(find, given, _opened(table, data, options) if data else table or None)
    return _written(sheet, [answer.status for answer in sheet.answers])


def derive(model: list[str], age: str) -> Data:
    from symlife import derivation

    result = derivation.derive(model, age=age.strip() or None)
    return _written(result, [result.validity.status])


def _written(result: Result, outcomes: list[Any]) -> Data:
    page = result._page()
    title = [Heading((page.title,), 0)] if page.title else []
    return {
        "outcomes": list(map(str, outcomes)),
        "blocks": blocks((*title, *page.blocks)),
        "latex": result.latex(standalone=True),
    }


@lru_cache(maxsize=1)
def _opened(name: str, data: str, options: str) -> LifeTable:
    """The options are those of the command line, so that the hint of an error can be typed as it stands."""
    from symlife.tables import read_table

    try:
        words, contents = shlex.split(options), base64.b64decode(data)
    except ValueError as error:
        raise SymlifeError(f"the table cannot be opened: {str(error).lower()}") from None
    pairs = list(zip(words[::2], words[1::2], strict=False))
    if len(words) % 2 or not all(
        re.fullmatch("--(where|column|sheet|layout|per)", flag) for flag, _ in pairs
    ):
        hint = (
            "they are --where COLUMN=VALUE, --column NAME, --sheet NAME, --layout issue|attained and --per N"
        )
        raise SymlifeError("the choices from the table are not understood", hint=hint)
    choices: dict[str, Any] = {flag[2:]: value for flag, value in pairs}
    choices["where"] = dict(value.partition("=")[::2] for flag, value in pairs if flag == "--where")
    if per := choices.pop("per", ""):
        if not per.isdecimal():
            raise SymlifeError("--per takes a whole number, such as 1000")
        choices["per"] = int(per)
    path = scratch_file(name)
    path.write_bytes(contents)
    try:
        table = read_table(path, **choices)
    except SymlifeError as error:
        error.message = error.message.replace(str(path), path.name)
        raise
    finally:
        path.unlink()
    return replace(table, source=table.source.replace(str(path), path.name))  # LaTeX that is saved names it
