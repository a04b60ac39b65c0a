"""Checking a set of notes, against compiling it. Every chapter has ages and figures of its own."""

from __future__ import annotations

import os
import re
import subprocess
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from string import Template

CHAPTERS = 30  # of one page each

PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage{amsmath,amssymb,actuarialsymbol}
\newtheorem{example}{Example}
\newcommand{\surv}[2]{{}_{#1}p_{#2}}
\begin{document}
"""
CHAPTER = r"""
\section{Lives aged @x}
A life aged $@x$ has a future lifetime $T_{@x}$, and survives a term by surviving each part of it in turn:
\begin{align*}
  \surv{t+@n}{x} &= \frac{l_{x+t+@n}}{l_x} = \surv{@n}{x}\,\surv{t}{x+@n}, \\
  \qx[@n|t]{x} &= \surv{@n}{x} - \surv{@n+t}{x} = \surv{@n}{x}\,\qx[t]{x+@n}.
\end{align*}
The force of mortality fixes these, since $\surv{t}{@x} = \exp(-\int_0^t \mu_{@x+s}\,ds)$. The years that
are lived before and after a given age add up to the expectation of life:
\[ \eringx{x} = \eringx{x:\angl{@n}} + \surv{@n}{x}\,\eringx{x+@n}. \]
Insurances and annuities are tied together by the rate of discount, and each has a recursion:
\[ A_{@x} = 1 - d\,\ddot{a}_{@x}, \qquad \ddot{a}_{@x} = 1 + v\,p_{@x}\,\ddot{a}_{@x+1}. \]

\subsection{Uniform distribution of deaths}
Within a year of age the survivors fall in a straight line, so that for $0 \le t < 1$
\[ \qx[t]{@x} = t\,q_{@x}, \qquad \mu_{@x+t} = \frac{q_{@x}}{1 - t\,q_{@x}}. \]

\subsection{Practice}
\begin{example}
You are given $q_{@x} = @q$, $q_{@x+1} = 0.2$ and $i = 0.25$. Calculate $\ddot{a}_{@x:\angl{3}}$.
\end{example}
\paragraph{Solution.} We have $\surv{2}{@x} = @p \times 0.8 = @both$, and so
\[ \ddot{a}_{@x:\angl{3}} = 1 + v\,p_{@x} + v^2\,\surv{2}{@x} = @annuity. \]
\newpage
"""
MISTAKE = r"\section{A slip} \[ e_{@x} = \sum_{k=0}^{\infty} \surv{k}{@x} \]"


class _Filled(Template):
    delimiter = "@"


def notes(chapters: int) -> str:
    pages = []
    for number in range(chapters):
        q = Fraction(number + 1, 1000)
        figures = {
            "q": q,
            "p": 1 - q,
            "both": (1 - q) * Fraction(4, 5),
            "annuity": 1 + (1 - q) * Fraction(164, 125),
        }
        page = (MISTAKE if number % 10 == 9 else "") + CHAPTER
        pages.append(
            _Filled(page).substitute({k: float(v) for k, v in figures.items()}, x=20 + number, n=2 + number)
        )
    return PREAMBLE + "".join(pages) + "\\end{document}\n"


def _run(command: list[str], folder: str, **variables: str) -> tuple[float, int, str]:
    """Processor seconds, with those of any workers; peak memory in MB; and output."""
    environment = {**os.environ, "SYMLIFE_NO_CACHE": "1", **variables}
    with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024, output


def _after_an_edit(check: list[str], folder: str) -> float:
    """The check of notes that are in the cache but for one line."""
    cached = {"SYMLIFE_NO_CACHE": "", "SYMLIFE_CACHE_DIR": str(Path(folder, "cache"))}
    times = []
    for age in range(4):
        edited = notes(CHAPTERS).replace(
            r"A_{25} = 1 - d\,\ddot{a}_{25}", rf"A_{age} = 1 - d\,\ddot{{a}}_{age}"
        )
        Path(folder, "edited.tex").write_text(edited)
        times.append(_run([*check, "edited.tex"], folder, **cached)[0])
    return min(times[1:])


def measure() -> list[tuple[str, str, str]]:
    check = [sys.executable, "-m", "symlife", "check"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "notes.tex").write_text(notes(CHAPTERS))
        Path(folder, "book.tex").write_text(notes(10 * CHAPTERS))
        compiling, _, log = min(
            _run(["pdflatex", "-interaction=nonstopmode", "notes.tex"], folder) for _ in range(3)
        )
        checking, _, report = min(_run([*check, "--jobs", "1", "notes.tex"], folder) for _ in range(3))
        as_json = _run([*check, "--jobs", "1", "--format", "json", "notes.tex"], folder)[0]
        shared = _run([*check, "--jobs", "2", "notes.tex"], folder)[0]
        again = _after_an_edit([*check, "--jobs", "1"], folder)
        book, memory, _ = _run([*check, "--jobs", "1", "book.tex"], folder)
    pages = re.findall(r"\((\d+) pages", log)[0]
    assert f"{CHAPTERS // 10} refuted" in report and "undecided" not in report, report
    return [
        (f"check {pages} pages, against pdflatex", f"{checking / compiling:.1f}× ({checking:.1f} s)", "≤ 7×"),
        ("the same after a one-line edit", f"{again / compiling:.1f}× ({again:.2f} s)", "≤ 1.5×"),
        ("JSON, against text", f"{as_json / checking:.1f}×", "≤ 2×"),
        ("the work of `--jobs 2`, against one", f"{shared / checking:.1f}×", "≤ 1.6×"),
        ("check ten times the document", f"{book / checking:.1f}×", "≤ 12×"),
        ("memory for ten times the document", f"{memory} MB", "< 1000 MB"),
    ]
