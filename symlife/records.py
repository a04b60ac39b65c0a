"""Data classes for values that never change, which are quick to define and to build.

A frozen `dataclass` compiles six methods as its module is imported, and sets each field through a call.
A record compiles one. It is mypy that keeps it from being changed, so what users get is a `dataclass`.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


class Tree:
    """A record that holds many others. Its hash is worked out once, and kept out of `vars`."""

    __slots__ = ("_hash",)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """Return the class as `dataclass(frozen=True)` would. Methods that it defines itself are kept."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # or `dataclass` would work out a signature for it
    kind: Any = dataclass(repr=False, eq=False)(cls)
    compared = attrgetter("__class__.__name__", *(part.name for part in fields(kind) if part.compare))

    def equals(self: T, other: object) -> Any:
        if type(other) is not type(self):
            return NotImplemented
        return self is other or compared(self) == compared(other)

    def hashed(self: T) -> int:
        return hash(compared(self))

    def hashed_once(self: Any) -> int:
        if (found := getattr(self, "_hash", None)) is None:
            found = self._hash = hash(compared(self))
        return found

    methods = {"__eq__": equals, "__hash__": hashed_once if issubclass(cls, Tree) else hashed}
    for name, method in (*methods.items(), ("__repr__", _written)):
        if name not in vars(kind):
            setattr(kind, name, method)
    return cls


def _written(self: Any) -> str:
    parts = (f"{part.name}={getattr(self, part.name)!r}" for part in fields(self) if part.repr)
    return f"{type(self).__qualname__}({', '.join(parts)})"
