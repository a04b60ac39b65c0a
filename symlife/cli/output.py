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
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from symlife.cli.status import Status
from symlife.errors import SymlifeError, printable
from symlife.records import record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symlife.render.result import Result

Writers = Mapping[str, Callable[[], str | bytes]]

FORMATS = ("text", "json", "latex", "markdown", "pdf")
_SUFFIXES = {
    ".txt": "text",
    ".json": "json",
    ".tex": "latex",
    ".md": "markdown",
    ".pdf": "pdf",
    ".html": "html",
    ".csv": "csv",
    ".xml": "moodle",
    ".diff": "diff",
    ".patch": "diff",
}
_PICTURES = (".png", ".svg", ".pdf")


@record
class Style:
    """How LaTeX is to be written."""

    preamble: Path | None = None
    template: Path | None = None
    actuarialsymbol: bool = False

    @property
    def files(self) -> list[Path]:
        return [file.resolve() for file in (self.template, self.preamble) if file]

    @property
    def folders(self) -> list[Path]:
        return [file.parent for file in self.files]

    def latex(self, result: Result) -> str:
        preamble, template = (read(file)[0] if file else None for file in (self.preamble, self.template))
        return result.latex(
            standalone=True, preamble=preamble or "", template=template, actuarialsymbol=self.actuarialsymbol
        )


@record
class Output:
    form: str
    path: Path | None
    style: Style = Style()

    @classmethod
    def chosen(cls, form: str | None, path: Path | None, formats: tuple[str, ...], many: str = "") -> Output:
        """Settled before the work starts, so that a slip of the pen costs no time.

        Where `many` files are to be written, that is their usual name, and the path may be a new folder.
        """
        if path is None or str(path) == "-":
            if form == "pdf":
                raise click.UsageError("A PDF needs a file: add -o FILE.pdf.")
            return cls(form or "text", None)
        if not many:
            _require_folder(path)
        elif path.is_dir() or not path.suffix:
            path /= many + next(suffix for suffix, name in _SUFFIXES.items() if name == (form or "latex"))
        named = _SUFFIXES.get(path.suffix.lower())
        if form is None and named not in formats:
            endings = ", ".join(suffix for suffix, name in _SUFFIXES.items() if name in formats)
            raise click.UsageError(f"Give --format, or an output name that ends in one of {endings}.")
        if form and named and (form == "pdf") != (named == "pdf") and (form, named) != ("latex", "pdf"):
            raise click.UsageError(f"--format {form} does not fit the name {printable(path.name)}.")
        return cls("pdf" if named == "pdf" else form or named or "text", path)

    def styled(self, style: Style) -> Output:
        if style != Style() and self.form not in ("latex", "pdf"):
            raise click.UsageError(
                "--preamble, --template and --actuarialsymbol are for LaTeX or PDF output."
            )
        self.spare(map(str, style.files))
        return replace(self, style=style)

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

    def send(self, result: Result, special: Writers | None = None) -> None:
        data = self.contents(result, special)
        if self.path is None:
            show(data)
        else:
            write(self.path, _compiled(data, self.path, self.style) if self.form == "pdf" else data)

    def contents(self, result: Result, special: Writers | None = None) -> bytes:
        """Return the result in its format, or LaTeX for a PDF. `special` holds its own formats."""
        writers: Writers = {
            "text": lambda: str(result),
            "json": lambda: json.dumps(result.to_dict(), indent=2, ensure_ascii=False),
            "markdown": result.markdown,
            **dict.fromkeys(("latex", "pdf"), lambda: self.style.latex(result)),
            **(special or {}),
        }
        written = writers[self.form]()
        return (written.rstrip("\n") + "\n").encode(errors="replace") if isinstance(written, str) else written

    def ended(self, outcomes: list[str], lenient: bool) -> Status:
        """Return the exit status. Whoever sent the result to a file still learns that it holds a problem."""
        if self.path and (problems := [str(outcome) for outcome in outcomes if Status.of([outcome])]):
            found = " and something ".join(dict.fromkeys(problems))
            click.echo(f"{printable(self.path.name)} reports something {found}", err=True)
        return Status.of(outcomes, lenient)


def show(text: str | bytes) -> None:
    """Write to standard output, which may be full, or closed by a reader that has seen enough."""
    if isinstance(text, bytes) and not hasattr(sys.stdout, "buffer"):
        text = text.decode(errors="replace")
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


def read(path: Path) -> tuple[str, str]:
    """Return a file's text, with its line ends as they are, and the encoding that writes it back."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise SymlifeError(f"cannot read {path}: {error.strerror}") from None
    marks = {b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16", b"\xef\xbb": "utf-8-sig"}
    for encoding in (marks.get(data[:2], "utf-8"), "cp1252"):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding), encoding
    return data.decode("latin-1"), "latin-1"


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


def write_all(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Write files by name. None takes its place until all have been written."""
    if taken := [name for name in contents if (folder / name).is_dir()]:
        raise SymlifeError(f"cannot write {folder / taken[0]}: it is a folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".symlife-") as drafts:
            for name, data in contents.items():
                Path(drafts, name).write_bytes(data)
            for name in contents:
                Path(drafts, name).replace(folder / name)
    except OSError as error:
        raise SymlifeError(f"cannot write in {folder}: {error.strerror}") from None
    first, *others = (printable(str(folder / name)) for name in contents)
    click.echo(f"wrote {first}" + f" and {len(others)} more" * bool(others), err=True)


def _require_folder(path: Path) -> None:
    if os.path.isdir(path):
        raise SymlifeError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise SymlifeError(f"cannot write {path}: there is no folder {path.parent}")


def _compiled(latex: bytes, pdf: Path, style: Style) -> bytes:
    """Where no PDF can be made, the LaTeX is kept beside where it would have been."""
    from symlife.cli.pdf import pdflatex

    try:
        return pdflatex(latex, style.folders)
    except SymlifeError as error:
        source = _free_name(pdf, latex, style)
        write(source, latex)
        raise SymlifeError(
            f"{error.message}, so {source} was written in place of {pdf}", hint=error.hint
        ) from None


def _free_name(pdf: Path, latex: bytes, style: Style) -> Path:
    """`notes.tex`, unless that is some other document."""
    source, preamble = pdf.with_suffix(".tex"), latex.partition(rb"\begin{document}")[0]
    ours = not source.exists() or (source.is_file() and source.read_bytes().startswith(preamble))
    return source if ours and source.resolve() not in style.files else pdf.with_suffix(".symlife.tex")
