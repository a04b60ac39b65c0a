"""The options that several commands share."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from symlife.allowance import DEFAULT_TIMEOUT
from symlife.cli.output import FORMATS, Output, Style, picture_path

Tables = Any  # a life table, a dict of them by label, or None
Command = Callable[..., Any]
_SOURCE = click.Path(exists=True, dir_okay=False, path_type=Path)
_FILE = click.Path(readable=False, path_type=Path)


def _seconds(_context: click.Context, _parameter: click.Parameter, value: float | None) -> float:
    if value is None:
        return DEFAULT_TIMEOUT
    if not 0 < value < math.inf:
        raise click.BadParameter("it must be a positive number of seconds.")
    return value


def _pairs(_context: click.Context, _parameter: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in value.strip("=") for value in values):
        raise click.BadParameter("it takes a column and a value, as in Year=2019.")
    return {key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in values)}


def _uncached(context: click.Context, _parameter: click.Parameter, wanted: bool) -> None:
    if wanted:
        context.with_resource(_variable("SYMLIFE_NO_CACHE", "1"))


@contextmanager
def _variable(name: str, value: str) -> Iterator[None]:
    """Set an environment variable, which worker processes inherit, for one run."""
    before, os.environ[name] = os.environ.get(name), value
    try:
        yield
    finally:
        if before is None:
            del os.environ[name]
        else:
            os.environ[name] = before


no_cache = click.option(
    "--no-cache",
    is_flag=True,
    expose_value=False,
    callback=_uncached,
    help="Neither read nor store the results of earlier runs.",
)
given = click.option(
    "--given",
    "-g",
    multiple=True,
    metavar="G",
    help="An equation, a range or an assumption. May be repeated.",
)
timeout = click.option(
    "--timeout", type=float, metavar="S", callback=_seconds, help="Seconds for each step or quantity (10)."
)
digits = click.option(
    "--digits", type=click.IntRange(1, 20), metavar="N", help="Significant digits of decimals (6)."
)
lenient = click.option("--lenient", is_flag=True, help="Exit with 0 where the status would be 3.")

_CHOICES = (
    click.option(
        "--where",
        multiple=True,
        metavar="COLUMN=VALUE",
        callback=_pairs,
        help="Keep these rows of the table.",
    ),
    click.option("--column", metavar="NAME", help="The table's column to use, such as qx."),
    click.option("--sheet", metavar="NAME", help="One of a file's several tables, by name or number."),
    click.option(
        "--layout",
        type=click.Choice(["issue", "attained"]),
        help="The age by which a select table's rows run.",
    ),
    click.option("--per", type=click.IntRange(min=1), metavar="N", help="The table's rates are per N lives."),
)


def is_no_file_name(text: str) -> bool:
    """Whether it is more likely a formula, or a piece of one, than a file that is missing."""
    return text != "-" and not os.path.exists(text) and not re.search(r"\.[A-Za-z]{2,}$|/$", text)


def plot(what: str) -> Callable[[Command], Command]:
    return click.option(
        "--plot",
        type=_FILE,
        metavar="FILE",
        callback=lambda _context, _parameter, path: picture_path(path),
        help=f"Draw {what} in a .png, .svg or .pdf file.",
    )


def table_choices(command: Command) -> Command:
    """Add the options of `read_table`, and hand the command its `table` already read."""

    @wraps(command)
    def with_table(table: tuple[str, ...] | str | None, **arguments: Any) -> Any:
        choices = {name: arguments.pop(name) for name in ("where", "column", "sheet", "layout", "per")}
        sources = _labelled(table) if isinstance(table, tuple) else {"": table} if table else {}
        arguments["output"].spare(sources.values())
        return command(table=_read(sources, choices), **arguments)

    for option in reversed(_CHOICES):
        option(with_table)
    return with_table


def table(command: Command) -> Command:
    option = click.option(
        "--table",
        multiple=True,
        metavar="FILE_OR_NAME",
        help="A life table: a file, SULT, ILT, AM92, soa:1705. Give several labels, as in m=men.csv.",
    )
    return option(table_choices(command))


def _labelled(values: tuple[str, ...]) -> dict[str, str]:
    """Return each table's source by its label, which is empty where it has none."""
    sources: dict[str, str] = {}
    for value in values:
        match = None if os.path.exists(value) else re.fullmatch(r"(\w+)=(.+)", value)
        label, source = match.groups() if match else ("", value)
        if label in sources:
            fault = f"Two tables have the label {label}" if label else "Two tables have no label"
            raise click.UsageError(
                f"{fault}: give each its own, as in --table m=men.csv --table f=women.csv."
            )
        sources[label] = source
    return sources


def _read(sources: dict[str, str], choices: dict[str, Any]) -> Tables:
    if not sources:
        if used := [name for name, value in choices.items() if value]:
            raise click.UsageError(f"--{used[0]} chooses from a table, and none was given.")
        return None
    from symlife.tables import read_table

    tables = {label: read_table(source, **choices) for label, source in sources.items()}
    return tables[""] if list(tables) == [""] else tables


_TYPESETTING = (
    click.option("--preamble", type=_SOURCE, help="LaTeX to add to the preamble of the document."),
    click.option("--template", type=_SOURCE, help="A LaTeX document of your own, which holds <<body>>."),
    click.option("--actuarialsymbol", is_flag=True, help="Write LaTeX in the macros of that package."),
)


def output(*special: str, typeset: bool = False) -> Callable[[Command], Command]:
    """Add --format and -o, and hand the command the `output` that they choose."""
    formats = (*FORMATS, *special)

    def decorate(command: Command) -> Command:
        @wraps(command)
        def with_output(form: str | None, path: Path | None, **arguments: Any) -> Any:
            style = Style(**{field.name: arguments.pop(field.name) for field in fields(Style) if typeset})
            if arguments.pop("diff", False):
                if form not in (None, "diff"):
                    raise click.UsageError("--diff is a format of its own, so it goes without --format.")
                form = "diff"
            many = (
                "" if arguments.get("variants") is None else Path(arguments["problem_file"] or "sheet").stem
            )
            return command(output=Output.chosen(form, path, formats, many).styled(style), **arguments)

        for option in reversed(_TYPESETTING if typeset else ()):
            option(with_output)
        click.option(
            "--output",
            "-o",
            "path",
            type=_FILE,
            metavar="FILE",
            help="Write to a file, whose name picks the format.",
        )(with_output)
        return click.option("--format", "form", type=click.Choice(formats), help="The default is text.")(
            with_output
        )

    return decorate
