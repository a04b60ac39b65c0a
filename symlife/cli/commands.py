"""The commands. Each reads its options, calls the library, and returns an exit status."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from symlife.cli import options
from symlife.cli.check import check
from symlife.cli.output import Output, save_picture
from symlife.cli.solve import solve
from symlife.cli.status import Status

if TYPE_CHECKING:
    from symlife.tables import LifeTable

_DIGITS = 6
_STATUSES = """\b
Exit status:
  0  all proved, rounded or given; valid; solved
  1  something is refuted, invalid or inconsistent
  2  bad usage, or a file that cannot be read
  3  something is conditional, undecided, underdetermined or unreadable"""


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}, epilog=_STATUSES
)
@click.version_option(package_name="symlife", message="symlife %(version)s")
def symlife() -> None:
    """Derive, check and solve actuarial mathematics, exactly.

    Write formulas in LaTeX or as you would type them (10p30, mu(x) = A + B*c^x), in single quotes.
    """


@symlife.command()
@click.argument("model", nargs=-1)
@options.given
@click.option("--age", metavar="X", help="Work the results out for a life of this age.")
@click.option("--sections", metavar="A,B", help="Write only these sections, such as validity,moments.")
@options.plot("S, μ and f")
@options.output(typeset=True)
@options.digits
@options.timeout
@options.lenient
@options.table
def derive(
    model: tuple[str, ...],
    given: tuple[str, ...],
    age: str | None,
    sections: str | None,
    plot: Path | None,
    output: Output,
    digits: int | None,
    timeout: float,
    lenient: bool,
    table: options.Tables,
) -> Status:
    """Validate a survival model and derive its functions and moments.

    MODEL is a formula for S, F, f, l or μ, the name of a law, or one force for each decrement.

    \b
      symlife derive 'S0(t) = sqrt(100-t)/10, 0 <= t <= 100' --age 19
      symlife derive 'mu(x) = A + B*c^x' --given 'c > 1' -o makeham.pdf
    """
    if not model and table is None:
        raise click.UsageError("Give a MODEL, or a --table.")
    from symlife import derivation

    result = derivation.derive(
        list(model), given, table, timeout, age=age, digits=digits or _DIGITS, sections=sections or ()
    )
    output.send(result)
    if plot and result.validity.status != "invalid":
        save_picture(result.plot(), plot)
    return output.ended([result.validity.status], lenient)


symlife.add_command(check)
symlife.add_command(solve)


@symlife.command(name="table")
@click.argument("table", required=False, metavar="[FILE_OR_NAME]")
@click.option("--model", metavar="MODEL", help="Tabulate this model in place of a file.")
@options.given
@click.option("--ages", type=click.IntRange(0, 300), nargs=2, metavar="FIRST LAST", help="The model's ages.")
@options.plot("l, q and d")
@click.option("--age", type=int, metavar="X", help="Plot this year of age under UDD, CFM and Balducci.")
@options.output("csv")
@options.table_choices
def show_table(
    table: LifeTable | None,
    model: str | None,
    given: tuple[str, ...],
    ages: tuple[int, int] | None,
    plot: Path | None,
    age: int | None,
    output: Output,
) -> Status:
    """Show a life table as it was understood, or write it out in full.

    \b
      symlife table usa.txt --where Year=2019 --column qx
      symlife table SULT -o sult.csv
      symlife table --model 'mu(x) = 0.0003*1.07^x' --ages 20 110
    """
    if age is not None and not plot:
        raise click.UsageError("--age goes with --plot.")
    if table is None and model is not None:
        from symlife import derivation

        table = derivation.derive(model, given).table(*ages or ())
    elif table is None or model is not None:
        raise click.UsageError("Give either a table or --model MODEL.")
    elif given or ages:
        raise click.UsageError("--given and --ages go with --model.")
    if plot:
        save_picture(table.plot(age), plot)
    if output.path or not plot:
        output.send(table, {"csv": table.csv})
    return Status.FINE


@symlife.command(context_settings={"ignore_unknown_options": True})  # a formula may start with a minus
@click.argument("formula")
@click.option("--given", "-g", multiple=True, metavar="G", help="A given to read it under. May be repeated.")
@options.output()
def read(formula: str, given: tuple[str, ...], output: Output) -> Status:
    """Show a formula as it was understood, in symbols and in words, or a contract as its cash flows."""
    from symlife.cli.glosses import Reading

    output.send(Reading(formula, given))
    return Status.FINE


@symlife.command()
@options.output()
def laws(output: Output) -> Status:
    """List the laws of mortality that can be given by name."""
    from symlife.cli.glosses import Laws

    output.send(Laws())
    return Status.FINE


@symlife.command()
@click.option("--verbose", "-v", is_flag=True, help="Also mark what is undecided, unreadable or not checked.")
@click.option("--stdio", is_flag=True, hidden=True, expose_value=False)  # some clients always pass it
@options.no_cache
def server(verbose: bool) -> Status:
    """Check documents as they are typed: a language server, on standard input and output."""
    from symlife.server import serve

    serve(verbose)
    return Status.FINE
