"""Results that are kept between runs, as JSON in an SQLite file in the user's cache folder.

A key holds the release, the question and the allowance. A file that is damaged or cannot be written is done
without, and results are then kept in memory alone.
"""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from hashlib import blake2b
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

from symlife import allowance
from symlife.checking import plain
from symlife.errors import faults

T = TypeVar("T")

MOST_BYTES = 100_000_000
_MOST_IN_MEMORY = 10_000_000  # characters
_LIBRARIES = ("flint", "z3", "markdown_it")  # those whose release may change a verdict
_WAIT = 0.5  # seconds, for another process to finish writing
_in_memory = threading.Event()


def recalled(key: Any, compute: Callable[[], T], known: Sequence[Any] = ()) -> T:
    """What `compute` returns, which `key` must settle. Both are plain data. It costs the same either way.

    The `known` objects, such as a table, are not stored: today's take their places in the result.
    """
    store, name = _store_in_use(), ""
    with suppress(RecursionError):
        # With no fault held back, no proof is spared its second opinion either.
        name = digest((_release(), key, allowance.remaining(), bool(faults()))) if store else ""
    with suppress(*plain.DAMAGE):
        if store and name and (text := store.get(name)) is not None:
            value: T
            value, units = plain.loads(text, known)
            allowance.charge(units)
            return value
    with allowance.counted() as cost:
        value = compute()
    with suppress(RecursionError, *faults()):
        if store and name and not cost.spoilt:
            store.put(name, plain.dumps((value, cost.units), known))
    return value


def digest(value: Any) -> str:
    """A short name for plain data."""
    return _hashed(plain.dumps(value, sharing=False))


def keep_in_memory() -> None:
    """From now on, remember results within this process even where the user wants no file."""
    _in_memory.set()


def _store_in_use() -> _Store | None:
    if os.environ.get("SYMLIFE_NO_CACHE", "") in ("", "0"):
        return _store(folder(), os.getpid())
    return _store(None, os.getpid()) if _in_memory.is_set() else None


def folder() -> Path | None:
    """The folder that the system has for caches, unless the user names another."""
    if named := os.environ.get("SYMLIFE_CACHE_DIR"):
        return Path(named)
    usual = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", "")
    home = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    base = next((Path(path) for path in (usual, home) if os.path.isabs(path)), None)
    return base and base / "symlife"


def _hashed(text: str) -> str:
    return blake2b(text.encode(errors="surrogatepass"), digest_size=16).hexdigest()


@cache
def _release() -> str:
    """Any change to an installed file makes another release, whatever the version number says."""

    def files(path: str) -> Iterator[str]:
        for entry in os.scandir(path):
            if entry.name != "__pycache__":
                yield from files(entry.path) if entry.is_dir() else [entry.path]

    origins = [spec.origin for name in _LIBRARIES if (spec := find_spec(name)) and spec.origin]
    facts = ((path, os.stat(path)) for path in sorted([*files(str(Path(__file__).parents[1])), *origins]))
    return _hashed(repr((sys.version, [(path, stat.st_size, stat.st_mtime_ns) for path, stat in facts])))


class _Store:
    def __init__(self, place: Path | None) -> None:
        self._lock = threading.Lock()
        self._memory: dict[str, str] = {}  # the least recently used first
        self._characters = 0
        self._database: Any = None
        self._path = place and place / "results.sqlite"
        with suppress(ImportError, OSError):  # a browser has no SQLite
            self._open()

    def get(self, name: str) -> str | None:
        with self._lock:
            for text, check in self._run("select value, checksum from results where name = ?", name):
                return str(text) if check == _hashed(f"{name}{text}") else None
            if name in self._memory:
                self._memory[name] = self._memory.pop(name)
            return self._memory.get(name)

    def put(self, name: str, text: str) -> None:
        with self._lock:
            if len(text) > MOST_BYTES // 20:
                return
            if not self._run(_INSERT, name, text, _hashed(name + text)):
                self._characters += len(text) - len(self._memory.pop(name, ""))
                self._memory[name] = text
                while self._characters > _MOST_IN_MEMORY:
                    self._characters -= len(self._memory.pop(next(iter(self._memory))))
            elif any(size > MOST_BYTES for (size,) in self._run(_SIZE)):
                self._run(_DROP_OLDER_HALF)

    def _open(self) -> None:
        if self._path:
            import sqlite3

            self._path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
            with suppress(sqlite3.Error):
                self._database = sqlite3.connect(
                    self._path, _WAIT, isolation_level=None, check_same_thread=False
                )
            for statement in _SET_UP:
                self._run(statement)

    def _run(self, statement: str, *values: str) -> list[Any]:
        """The rows, or none if it fails. A damaged file is removed, so that the next run starts afresh."""
        if self._database is None:
            return []
        import sqlite3

        try:
            return list(self._database.execute(statement, values))
        except sqlite3.Error as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
                self._database.close()
                for ending in ("", "-wal", "-shm"):
                    with suppress(OSError):
                        os.remove(f"{self._path}{ending}")
            self._database = None  # to wait for a lock at every step would be slower than no cache
        return []


_SET_UP = (
    "pragma journal_mode = wal",
    "pragma synchronous = off",  # the checksum finds what a power cut spoils
    "create table if not exists results (name text primary key, value text, checksum text)",
)
_INSERT = "insert or replace into results values (?, ?, ?) returning 1"
_SIZE = """select (page_count - freelist_count) * page_size
    from pragma_page_count, pragma_freelist_count, pragma_page_size"""
_DROP_OLDER_HALF = "delete from results where rowid <= (select (min(rowid) + max(rowid)) / 2 from results)"


@cache
def _store(place: Path | None, _process: int) -> _Store:
    """One for each process, since a connection must not cross a fork."""
    return _Store(place)
