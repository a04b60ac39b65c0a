"""The `solve` command."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from symlife.cli import options
from symlife.cli.output import Output, save_picture, write_all
from symlife.cli.status import Status
from symlife.errors import SymlifeError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symlife.solving.sheets.variants import Variants


@click.command()
@click.argument("problem_file", required=False)
@options.given
@click.option("--find", "-f", multiple=True, metavar="Q", help="A quantity to work out. May be repeated.")
@click.option("--questions", is_flag=True, help="Write the question sheet, without its solutions.")
@click.option("--variants", type=int, metavar="N", help="Make N different sheets from the file's `vary`.")
@click.option("--seed", type=int, metavar="S", help="The same seed gives the same variants (0).")
@options.plot("a contract's policy values")
@options.output("moodle", typeset=True)
@options.digits
@options.timeout
@options.lenient
@options.table
def solve(
    problem_file: str | None,
    given: tuple[str, ...],
    find: tuple[str, ...],
    questions: bool,
    variants: int | None,
    seed: int | None,
    plot: Path | None,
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
      symlife solve sheet.toml --variants 30 --seed 1 -o sheets/week3.pdf
    """
    if problem_file and options.is_no_file_name(problem_file):
        raise SymlifeError(f"there is no file {problem_file}", hint="for a quantity, use --find 'Q'")
    if (problem_file is None) == (not find):
        raise click.UsageError("Give either a problem file or --find Q.")
    if seed is not None and variants is None:
        raise click.UsageError("--seed goes with --variants.")
    if variants is not None and problem_file is None:
        raise click.UsageError("--variants needs a problem file.")
    if plot and not find:
        raise click.UsageError("--plot goes with --find, for a premium or a policy value.")
    if questions and output.form == "moodle":
        raise click.UsageError("A Moodle bank holds its answers, so it goes without --questions.")
    output.spare([problem_file])
    from symlife.solving.sheets.sheet import Sheet

    if problem_file is None:
        sheet = Sheet.of(find, given, table, timeout, digits)
    else:
        sheet = Sheet.read(problem_file, given, table, timeout, digits)
    if variants is None:
        output.send(sheet.questions() if questions else sheet, {"moodle": sheet.moodle})
        if plot:
            save_picture(_policy_values(find, given, table, timeout), plot)
        return Status.FINE if questions else output.ended(sheet.outcomes, lenient)
    from symlife.solving.sheets.variants import Variants

    drawn = Variants.drawn(sheet, variants, seed or 0)
    _send_variants(drawn, output, questions)
    return output.ended(drawn.outcomes, lenient)


def _policy_values(
    finds: tuple[str, ...], given: tuple[str, ...], table: options.Tables, timeout: float
) -> Figure:
    from symlife.notation import parse, to_text
    from symlife.render.plots import Curve, Panel, figure
    from symlife.solving.contracts.schedule import policy_values

    curves: dict[tuple[float, ...], Curve] = {}  # a premium and its policy value have one curve
    for find in finds:
        values = policy_values(find, given, table, timeout)
        curves[tuple(values)] = Curve(to_text(parse(find)), range(len(values)), values)
    return figure([Panel("Policy values", "years since issue", list(curves.values()))])


def _send_variants(drawn: Variants, output: Output, questions: bool) -> None:
    """Each student gets files of their own, except in the formats that programs read."""
    whole, special = drawn.questions() if questions else drawn, {"moodle": drawn.moodle}
    if (path := output.path) is None:
        return output.send(whole, special)
    results = (
        {path.stem: whole} if output.form in ("json", "moodle") else drawn.files(path.stem, not questions)
    )
    contents = {name + path.suffix: output.contents(result, special) for name, result in results.items()}
    if output.form == "pdf":
        from symlife.cli.pdf import pdfs

        contents = dict(zip(contents, pdfs(list(contents.values()), output.style.folders), strict=True))
    if not questions:
        contents[f"{path.stem}-key.csv"] = drawn.key().encode()
    return write_all(path.parent, contents)
