"""A project's settings, from `symlife.toml` or the `[tool.symlife]` table of `pyproject.toml`."""

from __future__ import annotations

import tomllib
from dataclasses import field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from symlife.documents.sources.macros import Macro
from symlife.errors import SymlifeError
from symlife.records import record

_KINDS = {
    "given": (list, "a list of strings"),
    "exclude": (list, "a list of strings"),
    "preamble": (list, "a list of strings"),
    "table": (str, "a string"),
    "macros": (dict, "a table of strings"),
}


@record
class Config:
    root: Path  # nothing outside this folder is read on a document's say-so
    given: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    preamble: tuple[str, ...] = ()
    table: str = ""
    macros: dict[str, Macro] = field(default_factory=dict)

    def holds(self, path: Path) -> bool:
        return path.resolve().is_relative_to(self.root)

    def excludes(self, path: Path) -> bool:
        if not self.exclude or not self.holds(path):
            return False
        inside = path.resolve().relative_to(self.root)
        names = [*(part.as_posix() for part in (inside, *inside.parents)), *inside.parts]
        return any(fnmatchcase(name, pattern.rstrip("/")) for name in names for pattern in self.exclude)


def find_config(folder: Path, default_root: Path) -> Config:
    """The nearest settings at or above `folder`, looking no higher than the top of a repository."""
    for parent in (folder.resolve(), *folder.resolve().parents):
        if (path := parent / "symlife.toml").is_file():
            settings = _load(path)
            return _validated(path, _tool_table(settings) or settings)
        if (path := parent / "pyproject.toml").is_file() and (settings := _tool_table(_load(path))):
            return _validated(path, settings)
        if (parent / ".git").exists():
            return Config(parent)
    return Config(default_root.resolve())


def _tool_table(settings: dict[str, Any]) -> Any:
    tools = settings.get("tool")
    return tools.get("symlife") if isinstance(tools, dict) else None


def _load(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError) as error:
        raise SymlifeError(f"{path}: cannot read the settings: {error}") from None


def _validated(path: Path, settings: Any) -> Config:
    if not isinstance(settings, dict):
        raise SymlifeError(f"{path}: tool.symlife must be a table")
    for key, value in settings.items():
        if key not in _KINDS:
            raise SymlifeError(
                f"{path}: there is no setting {key!r}", hint=f"the settings are {', '.join(_KINDS)}"
            )
        kind, description = _KINDS[key]
        items = value.values() if isinstance(value, dict) else value
        if not isinstance(value, kind) or not all(isinstance(item, str) for item in items):
            raise SymlifeError(f"{path}: {key} must be {description}")
    return Config(
        path.parent,
        given=tuple(settings.get("given", ())),
        exclude=tuple(settings.get("exclude", ())),
        preamble=tuple(settings.get("preamble", ())),
        table=settings.get("table", ""),
        macros={
            name.lstrip("\\"): Macro.from_body(body) for name, body in settings.get("macros", {}).items()
        },
    )
