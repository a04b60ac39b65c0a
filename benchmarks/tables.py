"""Reading a table from a large workbook, against merely loading that with openpyxl.

The workbook is laid out as a statistics office's is.
`python -m benchmarks.tables 'FILE?OPTIONS'` measures another.
"""

from __future__ import annotations

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl

SHEETS = 45


def _rows(level: float) -> list[list[float]]:
    rows, lives = [], 100_000.0
    for age in range(101):
        force = level * (0.0002 + 0.00002 * 1.105**age)
        rate = 1 - math.exp(-force)
        rows.append([age, round(force, 6), round(rate, 6), round(lives, 1), round(lives * rate, 1)])
        lives *= 1 - rate
    return rows


def _write(path: Path) -> None:
    book, titles = openpyxl.Workbook(), ["age", "mx", "qx", "lx", "dx"]
    for number in range(SHEETS):
        sheet = book.create_sheet(str(2020 - number))
        sheet.append(["Males", *[None] * 5, "Females"])
        sheet.append([*titles, None, *titles])
        for men, women in zip(_rows(1 + number / 100), _rows(0.7 + number / 100), strict=True):
            sheet.append([*men, None, *women])
    book.save(path)


def _run(code: str, argument: str) -> tuple[float, int]:
    """Processor seconds and peak memory in MB, for a new interpreter."""
    with subprocess.Popen([sys.executable, "-c", f"import sys; {code}", argument]) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def measure(source: str = "") -> list[tuple[str, str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        if not source:
            _write(path := Path(folder, "tables.xlsx"))
            source = f"{path}?sheet=2019&column=female"
        reading, memory = min(
            _run("import symlife; symlife.read_table(sys.argv[1])", source) for _ in range(3)
        )
        loading, _ = _run("import openpyxl; openpyxl.load_workbook(sys.argv[1])", source.partition("?")[0])
    return [
        (
            "read a table from a workbook, against openpyxl",
            f"{reading / loading:.1f}× ({reading:.1f} s)",
            "< 2 s",
        ),
        ("memory for that workbook", f"{memory} MB", "< 300 MB"),
    ]


if __name__ == "__main__":
    for row in measure(*sys.argv[1:]):
        print(f"| {' | '.join(row)} |")
