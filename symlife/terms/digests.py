"""One spelling for terms that differ only in their bound names, and the digest that keys every cache."""

from __future__ import annotations

import hashlib
import itertools
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from fractions import Fraction
from typing import Any, TypeVar

from symlife.terms import Binder, Num, Syntax, Var, bound_parts

T = TypeVar("T")


def canonical(value: T) -> T:
    """The value with the names that `fresh` made numbered in the order in which they are met.

    It goes through tuples and dataclasses. A bound name keeps its letter, which is what gets printed.
    """
    serial, free = itertools.count(), dict[str, Var]()

    def numbered(name: str) -> Var:
        return Var(f"{name.partition('#')[0]}#c{next(serial)}")

    def visit(part: Any, bound: Mapping[str, Var]) -> Any:
        if isinstance(part, Var):
            if part.name in bound or "#" not in part.name:
                return bound.get(part.name, part)
            return free.get(part.name) or free.setdefault(part.name, numbered(part.name))
        if isinstance(part, tuple):
            parts = [visit(inner, bound) for inner in part]
            return tuple(parts) if type(part) is tuple else type(part)(*parts)
        if isinstance(part, Num) or not _is_record(part):
            return part
        inside, inner = bound, tuple[str, ...]()
        if isinstance(part, Binder):
            inside, inner = {**bound, part.variable.name: numbered(part.variable.name)}, bound_parts(part)
        old = {name: getattr(part, name) for name in _compared(part)}
        new = {name: visit(field, inside if name in inner else bound) for name, field in old.items()}
        return type(part)(**new) if isinstance(part, Syntax) else part if new == old else replace(part, **new)

    result: T = visit(value, {})
    return result


def digest(*values: object) -> str:
    """A key that is the same in every process. Raises `TypeError` for what is not plain data."""
    return hashlib.sha256("\0".join(_spelt(canonical(values))).encode(errors="surrogatepass")).hexdigest()


def _is_record(value: object) -> bool:
    return is_dataclass(value) and not isinstance(value, type) and not hasattr(type(value), "fingerprint")


def _compared(record: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(record) if field.compare)


def _spelt(value: Any) -> Iterator[str]:
    yield type(value).__qualname__
    if value is None or isinstance(value, str | bytes | bool | float | Enum):
        yield repr(value)
    elif isinstance(value, int | Fraction):
        yield f"{value.numerator:x}/{value.denominator:x}"
    elif isinstance(value, tuple | list):
        yield str(len(value))
        for part in value:
            yield from _spelt(part)
    elif isinstance(value, Mapping | set | frozenset):
        yield str(len(value))
        yield from sorted(
            "\0".join(_spelt(part)) for part in (value.items() if isinstance(value, Mapping) else value)
        )
    elif _is_record(value):
        for name in _compared(value):
            yield from _spelt(getattr(value, name))
    elif hasattr(value, "fingerprint"):
        yield from _spelt(value.fingerprint)
    else:
        raise TypeError(f"a {type(value).__name__} is not plain data")
