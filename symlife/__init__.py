"""Symbolic derivation and verification for actuarial mathematics.

Each name is imported when it is first used, so that importing the package costs nothing.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from symlife.checking import check
    from symlife.checking.report import Report
    from symlife.derivation import Derivation, derive
    from symlife.documents import check_file
    from symlife.errors import SymlifeError
    from symlife.solving import Answer, solve
    from symlife.steps import Step, Verdict
    from symlife.tables import LifeTable, read_table

__all__ = [
    "Answer",
    "Derivation",
    "LifeTable",
    "Report",
    "Step",
    "SymlifeError",
    "Verdict",
    "check",
    "check_file",
    "derive",
    "read_table",
    "solve",
]

_HOMES = {
    "Answer": "solving",
    "Derivation": "derivation",
    "LifeTable": "tables",
    "Report": "checking.report",
    "Step": "steps",
    "SymlifeError": "errors",
    "Verdict": "steps",
    "check": "checking",
    "check_file": "documents",
    "derive": "derivation",
    "read_table": "tables",
    "solve": "solving",
}

if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'symlife' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"symlife.{_HOMES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted(__all__)
