"""The command line. Commands import what they need when they run, so that `--help` is instant."""

from __future__ import annotations

import gc
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from symlife.cli.commands import symlife
from symlife.cli.status import Status
from symlife.errors import Inconsistent, SymlifeError, fault_text, faults


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # mathematics has no spelling in a legacy code page
            stream.reconfigure(encoding="utf-8", errors="replace")
    gc.set_threshold(50_000)  # proofs make many small objects and few cycles
    status = run(arguments)
    gc.freeze()  # or Python would collect them all as it exits
    sys.exit(int(status))


def run(arguments: Sequence[str] | None = None) -> Status:
    try:
        return Status(symlife.main(arguments, "symlife", standalone_mode=False, windows_expand_args=False))
    except click.ClickException as error:
        error.show()
        return Status.USAGE
    except SymlifeError as error:
        clash = isinstance(error, Inconsistent)
        click.echo(f"{'inconsistent' if clash else 'error'}: {error}", err=True)
        return Status.FALSE if clash else Status.USAGE
    except (click.Abort, KeyboardInterrupt):
        return Status.INTERRUPTED
    except faults() as error:  # Python's own status for this is 1, which would say "refuted"
        click.echo(f"internal error: {fault_text(error)}", err=True)
        return Status.FAULT
