"""Runs inside Pyodide during the build. Compiling there spares every visitor some seconds."""

import py_compile
import sys
from importlib import import_module
from pathlib import Path

STAGE = Path("/stage")


def use_stage() -> None:
    sys.dont_write_bytecode = True
    sys.path += map(str, [STAGE / "core", *sorted(STAGE.glob("later/*"))])
    for name in ("lzma", "zipfile", "csv"):  # for the worker, and for a table
        import_module(name)


def compile_loaded() -> None:
    """Put bytecode in place of the source of every module that has been loaded."""
    for name in {getattr(module, "__file__", None) or "" for module in list(sys.modules.values())}:
        _, zipped, inside = name.partition(".zip/")
        source = STAGE / "library" / inside if zipped else Path(name)
        if source.suffix == ".py" and source.is_relative_to(STAGE) and source.exists():
            unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH  # so that no date is stored
            py_compile.compile(str(source), f"{source}c", doraise=True, invalidation_mode=unchecked)
            source.unlink()


def put_off_the_rest() -> None:
    """Move what was not loaded of the standard library to a pack that is fetched on demand."""
    (later := STAGE / "later" / "more_library").mkdir()
    for path in sorted((STAGE / "library").iterdir()):
        if path.stem not in sys.modules and not path.name.startswith("_"):
            path.rename(later / path.name)
