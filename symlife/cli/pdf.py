"""LaTeX to PDF."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from symlife.errors import SymlifeError

_PDFLATEX_SECONDS = 120


def pdfs(documents: Sequence[bytes], folders: Sequence[Path]) -> list[bytes]:
    """Return the PDF of each document, with every core at work."""
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(partial(pdflatex, folders=folders), documents))


def pdflatex(latex: bytes, folders: Iterable[Path]) -> bytes:
    """Return the PDF. Classes and pictures are also looked for in the `folders`."""
    if (program := shutil.which("pdflatex")) is None:
        hint = "install TeX Live (on Debian or Ubuntu: apt install texlive-latex-base), MacTeX or MiKTeX"
        raise SymlifeError("pdflatex was not found", hint=hint)
    command = [program, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", "page.tex"]
    inputs = os.pathsep.join((".", *map(str, folders), os.environ.get("TEXINPUTS", "")))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "page.tex").write_bytes(latex)
        for _ in range(3):  # a table over several pages finds its widths on a second run
            try:
                run = subprocess.run(
                    command,
                    cwd=folder,
                    env={**os.environ, "TEXINPUTS": inputs},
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
