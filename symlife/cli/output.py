"""Where a result goes, and in which format. A file is written whole or not at all."""

from __future__ import annotations

import io
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import click

from symlife.errors import SymlifeError, printable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symlife.render.result import Result

FORMATS = ("text", "json", "latex", "markdown", "pdf")
_SUFFIXES = {
    ".txt": "text",
    ".json": "json",
    ".tex": "latex",
    ".md": "markdown",
    ".pdf": "pdf",
    ".html": "html",
    ".csv": "csv",
}
_PICTURES = (".png", ".svg", ".pdf")
_PDFLATEX_SECONDS = 120


@dataclass(frozen=True)
class Output:
    form: str
    path: Path | None

    @classmethod
    def chosen(cls, form: str | None, path: Path | None, formats: tuple[str, ...]) -> Output:
        """Settled before the work starts, so that a slip of the pen costs no time."""
        if path is None or str(path) == "-":
            if form == "pdf":
                raise click.UsageError("A PDF needs a file: add -o FILE.pdf.")
            return cls(form or "text", None)
        _require_folder(path)
        named = _SUFFIXES.get(path.suffix.lower())
        if form is None and named not in formats:
            endings = ", ".join(suffix for suffix, name in _SUFFIXES.items() if name in formats)
            raise click.UsageError(f"Give --format, or an output name that ends in one of {endings}.")
        if form and named and (form == "pdf") != (named == "pdf") and (form, named) != ("latex", "pdf"):
            raise click.UsageError(f"--format {form} does not fit the name {printable(path.name)}.")
        return cls("pdf" if named == "pdf" else form or named or "text", path)

    @property
    def coloured(self) -> bool:
        return self.path is None and sys.stdout.isatty() and not os.environ.get("NO_COLOR")

    def spare(self, inputs: Iterable[str | None]) -> None:
        for name in inputs:
            if (
                name
                and self.path
                and self.path.exists()
                and os.path.exists(name)
                and self.path.samefile(name)
            ):
                raise SymlifeError(f"{self.path} is an input, and would be overwritten")

    def send(self, result: Result, special: Mapping[str, Callable[[], str]] | None = None) -> None:
        """`special` holds the formats that only this kind of result has."""
        writers: dict[str, Callable[[], str]] = {
            "text": lambda: str(result),
            "json": lambda: json.dumps(result.to_dict(), indent=2, ensure_ascii=False),
            "markdown": result.markdown,
            **dict.fromkeys(("latex", "pdf"), lambda: result.latex(standalone=True)),
            **(special or {}),
        }
        text = writers[self.form]().rstrip("\n") + "\n"
        if self.path is None:
            show(text)
        else:
            data = text.encode(errors="replace")
            write(self.path, _compiled(data, self.path) if self.form == "pdf" else data)


def show(text: str) -> None:
    """Write to standard output, which may be full, or closed by a reader that has seen enough."""
    try:
        click.echo(text, nl=False)
    except OSError as error:
        with suppress(OSError, ValueError):  # or Python would try again as it exits, and change the status
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise SymlifeError(f"cannot write to standard output: {error.strerror}") from None


def picture_path(path: Path | None) -> Path | None:
    if path is not None:
        _require_folder(path)
        if path.suffix.lower() not in _PICTURES:
            raise click.UsageError(f"The name of a plot ends in one of {', '.join(_PICTURES)}.")
    return path


def save_picture(figure: Figure, path: Path) -> None:
    figure.savefig(buffer := io.BytesIO(), format=path.suffix[1:].lower(), dpi=150)
    write(path, buffer.getvalue())


def write(path: Path, data: bytes) -> None:
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".symlife-") as folder:
            draft = Path(folder, "draft")
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise SymlifeError(f"cannot write {path}: {error.strerror}") from None
    click.echo(f"wrote {printable(str(path))}", err=True)


def _require_folder(path: Path) -> None:
    if not os.path.isdir(path.parent):
        raise SymlifeError(f"cannot write {path}: there is no folder {path.parent}")


def _compiled(latex: bytes, pdf: Path) -> bytes:
    """Where no PDF can be made, the LaTeX is kept beside where it would have been."""
    try:
        return _pdflatex(latex)
    except SymlifeError as error:
        source = _free_name(pdf, latex)
        write(source, latex)
        raise SymlifeError(
            f"{error.message}, so {source} was written in place of {pdf}", hint=error.hint
        ) from None


def _free_name(pdf: Path, latex: bytes) -> Path:
    """`notes.tex`, unless that is some other document."""
    source, preamble = pdf.with_suffix(".tex"), latex.partition(rb"\begin{document}")[0]
    ours = not source.exists() or (source.is_file() and source.read_bytes().startswith(preamble))
    return source if ours else pdf.with_suffix(".symlife.tex")


def _pdflatex(latex: bytes) -> bytes:
    import subprocess

    if (program := shutil.which("pdflatex")) is None:
        hint = "install TeX Live (on Debian or Ubuntu: apt install texlive-latex-base), MacTeX or MiKTeX"
        raise SymlifeError("pdflatex was not found", hint=hint)
    command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page.tex").write_bytes(latex)
        for _ in range(3):  # a table over several pages finds its widths on a second run
            try:
                run = subprocess.run(
                    command,
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    timeout=_PDFLATEX_SECONDS,
                )
            except (OSError, subprocess.TimeoutExpired) as error:
                raise SymlifeError("pdflatex did not finish", hint=str(error)) from None
            log = run.stdout.decode(errors="replace")
            if run.returncode:
                first = next((line[2:] for line in log.splitlines() if line.startswith("! ")), "")
                raise SymlifeError("pdflatex failed", hint=first)
            if "Rerun LaTeX" not in log:
                break
        return Path(folder, "page.pdf").read_bytes()
