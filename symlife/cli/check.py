"""The `check` command."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from symlife.cli import options
from symlife.cli.output import Output, save_picture, show
from symlife.cli.progress import progress_bar
from symlife.cli.status import Status
from symlife.errors import SymlifeError
from symlife.records import record

if TYPE_CHECKING:
    from symlife.checking.report import Report


@click.command()
@click.argument("paths", nargs=-1, metavar="[FILE | FOLDER]...")
@click.option(
    "--expression", "-e", "claims", multiple=True, metavar="CLAIM", help="A claim. May be repeated."
)
@options.given
@click.option(
    "--verbose", "-v", is_flag=True, help="Show every step and its proof, and what was not checked."
)
@click.option("--watch", "-w", is_flag=True, help="Check again whenever a file is saved.")
@click.option("--diff", is_flag=True, help="Print the proved repairs as a patch.")
@options.lenient
@click.option(
    "--jobs", "-j", type=click.IntRange(0, 256), default=1, metavar="N", help="Processes; 0 is one a core."
)
@options.no_cache
@options.plot("the first counterexample's two sides")
@options.output("html", "github", "diff", typeset=True)
@options.timeout
@options.table
def check(watch: bool, **arguments: Any) -> Status:
    """Prove or refute claims, or every step of a document.

    Documents are LaTeX, Markdown or notebooks. The file - is standard input.

    \b
      symlife check notes.tex
      symlife check notes.tex --diff | git apply
      symlife check -e 'tqx = t*qx' --given UDD --given '0 <= t <= 1'
    """
    run = _Run(**arguments)
    if not run.paths and not run.claims:
        raise click.UsageError("Give a file, a folder, - for standard input, or -e CLAIM.")
    if strays := list(filter(options.is_no_file_name, run.paths)):
        slip = "put the whole claim in single quotes" if run.claims else "for a claim, use -e 'CLAIM'"
        raise SymlifeError(f"there is no file {strays[0]}", hint=slip)
    if (watch or run.output.form == "diff") and (not run.paths or "-" in run.paths):
        raise click.UsageError(f"{'--watch' if watch else '--diff'} needs files or folders.")
    run.output.spare(run.paths)
    if watch:
        from symlife.cli.watching import watched

        watched(run.paths, run.output.path, lambda: run.once().files)
    report = run.once()
    return run.output.ended(["inconsistent" if report.clash else report.verdict], run.lenient)


@record
class _Run:
    paths: tuple[str, ...]
    claims: tuple[str, ...]
    given: tuple[str, ...]
    verbose: bool
    lenient: bool
    jobs: int
    plot: Path | None
    output: Output
    timeout: float
    table: options.Tables

    def once(self) -> Report:
        from symlife.checking.report import Report

        parts: list[Report] = []
        shown: dict[str, None] = {}
        with progress_bar("checking") as bar:
            for part in self._parts(bar.advance):
                parts.append(part)
                for entry in self._mistakes(part):
                    if entry not in shown:
                        bar.clear()
                        show(entry)
                        shown[entry] = None
        report = Report.joined(parts)

        def rest() -> str:
            text = report.text(self.verbose, self.output.coloured)
            for entry in shown:
                text = text.replace(entry, "", 1)
            return text

        def patch() -> bytes:
            from symlife.cli.patches import patch

            return patch(report.steps)

        self.output.send(
            report, {"text": rest, "html": report.html, "github": report.annotations, "diff": patch}
        )
        if self.plot and any(step.counterexample for step in report.steps):
            save_picture(report.plot(), self.plot)
        elif self.plot:
            click.echo("there is no counterexample to plot", err=True)
        return report

    def _parts(self, progress: Callable[[int, int], None]) -> Iterator[Report]:
        from symlife import checking

        yield from (checking.check(claim, self.given, self.table, self.timeout) for claim in self.claims)
        if self.paths:
            from symlife.documents import findings

            jobs = self.jobs or os.cpu_count() or 1
            yield from findings(
                self.paths, self.given, self.table, self.timeout, jobs=jobs, progress=progress
            )

    def _mistakes(self, part: Report) -> Iterator[str]:
        """Yield what is printed as soon as it is found: the refuted steps, with which a report starts."""
        from symlife.render.diagnostics import diagnostic
        from symlife.render.findings import outcome

        if self.paths and self.output.form == "text" and self.output.path is None:
            for step in part.steps:
                if outcome(step) == "refuted":
                    yield diagnostic(step, proof=self.verbose, colour=self.output.coloured) + "\n\n"
