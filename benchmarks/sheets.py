"""A hundred variants of a sheet of six problems, with their solutions and their key."""

from __future__ import annotations

from pathlib import Path

from benchmarks.timing import empty_caches, seconds
from symlife.solving.sheets.sheet import Sheet
from symlife.solving.sheets.variants import Variants

SHEET = Path(__file__).parents[1] / "examples" / "life-tables.toml"


def _write() -> object:
    variants = Variants.drawn(Sheet.read(SHEET), 100, seed=1)
    return [page.latex(standalone=True) for page in variants.files("sheet").values()], variants.key()


def measure() -> list[tuple[str, str, str]]:
    empty_caches()
    return [("100 variants of a sheet of six problems", f"{seconds(_write):.0f} s", "under 60 s")]
