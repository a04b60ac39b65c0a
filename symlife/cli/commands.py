"""The commands. Each reads its options, calls the library, and returns an exit status."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from symlife.cli import options
from symlife.cli.output import Output, save_picture
from symlife.cli.progress import progress_bar
from symlife.cli.status import Status
from symlife.errors import SymlifeError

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

    result = derivation.derive(list(model), given, table, timeout, age=age, digits=digits or _DIGITS)
    output.send(result)
    if plot and result.validity.status != "invalid":
        save_picture(result.plot(), plot)
    return _ended(output, [result.validity.status], lenient)


@symlife.command()
@click.argument("paths", nargs=-1, metavar="[FILE | FOLDER]...")
@click.option(
    "--expression", "-e", "claims", multiple=True, metavar="CLAIM", help="A claim. May be repeated."
)
@options.given
@click.option("--verbose", "-v", is_flag=True, help="Show every step, and the lines of each proof.")
@options.lenient
@click.option(
    "--jobs", "-j", type=click.IntRange(0, 256), default=1, metavar="N", help="Processes; 0 is one a core."
)
@options.no_cache
@options.plot("the first counterexample's two sides")
@options.output("html", "github", typeset=True)
@options.timeout
@options.table
def check(
    paths: tuple[str, ...],
    claims: tuple[str, ...],
    given: tuple[str, ...],
    verbose: bool,
    lenient: bool,
    jobs: int,
    plot: Path | None,
    output: Output,
    timeout: float,
    table: options.Tables,
) -> Status:
    """Prove or refute claims, or every step of a document.

    Documents are LaTeX, Markdown or notebooks. The file - is standard input.

    \b
      symlife check notes.tex
      symlife check -e 'tqx = t*qx' --given UDD --given '0 <= t <= 1'
    """
    if not paths and not claims:
        raise click.UsageError("Give a file, a folder, - for standard input, or -e CLAIM.")
    if strays := [path for path in paths if _is_no_file_name(path)]:
        slip = "put the whole claim in single quotes" if claims else "for a claim, use -e 'CLAIM'"
        raise SymlifeError(f"there is no file {strays[0]}", hint=slip)
    output.spare(paths)
    from symlife import checking
    from symlife.checking.report import Report

    reports = [checking.check(claim, given, table, timeout) for claim in claims]
    if paths:
        from symlife.documents import check_file

        with progress_bar("checking") as advance:
            reports.append(
                check_file(paths, given, table, timeout, jobs=jobs or os.cpu_count() or 1, progress=advance)
            )
    report = Report.joined(reports)
    special = {
        "text": lambda: report.text(verbose, output.coloured),
        "html": report.html,
        "github": report.annotations,
    }
    output.send(report, special)
    if plot and any(step.counterexample for step in report.steps):
        save_picture(report.plot(), plot)
    elif plot:
        click.echo("there is no counterexample to plot", err=True)
    return _ended(output, ["inconsistent" if report.clash else report.verdict], lenient)


@symlife.command()
@click.argument("problem_file", required=False)
@options.given
@click.option("--find", "-f", multiple=True, metavar="Q", help="A quantity to work out. May be repeated.")
@click.option("--questions", is_flag=True, help="Write the question sheet, without its solutions.")
@options.output(typeset=True)
@options.digits
@options.timeout
@options.lenient
@options.table
def solve(
    problem_file: str | None,
    given: tuple[str, ...],
    find: tuple[str, ...],
    questions: bool,
    output: Output,
    digits: int | None,
    timeout: float,
    lenient: bool,
    table: options.Tables,
) -> Status:
    """Work out quantities from what is given, with worked solutions.

    \b
      symlife solve -g 'q70 = 0.04' -g 'q71 = 0.05' -g UDD --find '1.5p70'
      symlife solve --table SULT -g 'i = 0.05' --find 'A_65'
      symlife solve sheet.toml -o solutions.pdf
    """
    if problem_file and _is_no_file_name(problem_file):
        raise SymlifeError(f"there is no file {problem_file}", hint="for a quantity, use --find 'Q'")
    if (problem_file is None) == (not find):
        raise click.UsageError("Give either a problem file or --find Q.")
    output.spare([problem_file])
    from symlife.solving.sheets.sheet import Sheet

    if problem_file is None:
        sheet = Sheet.of(find, given, table, timeout, digits)
    else:
        sheet = Sheet.read(problem_file, given, table, timeout, digits)
    output.send(sheet.questions() if questions else sheet)
    return Status.FINE if questions else _ended(output, [answer.status for answer in sheet.answers], lenient)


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
@options.output()
def read(formula: str, output: Output) -> Status:
    """Show a formula as it was understood, in symbols and in words."""
    from symlife.cli.glosses import Reading

    output.send(Reading(formula))
    return Status.FINE


@symlife.command()
@options.output()
def laws(output: Output) -> Status:
    """List the laws of mortality that can be given by name."""
    from symlife.cli.glosses import Laws

    output.send(Laws())
    return Status.FINE


def _is_no_file_name(text: str) -> bool:
    """Whether it is more likely a formula, or a piece of one, than a file that is missing."""
    return text != "-" and not os.path.exists(text) and not re.search(r"\.[A-Za-z]{2,}$|/$", text)


def _ended(output: Output, outcomes: list[str], lenient: bool) -> Status:
    """Whoever sent the result to a file still learns that it holds a problem."""
    if output.path and (problems := [str(outcome) for outcome in outcomes if Status.of([outcome])]):
        click.echo(
            f"{output.path.name} reports something {' and something '.join(dict.fromkeys(problems))}",
            err=True,
        )
    return Status.of(outcomes, lenient)
