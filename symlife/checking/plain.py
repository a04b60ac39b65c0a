"""Our own values as JSON, and back. Only symlife's data classes are ever built from the text."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Sequence
from enum import Enum
from fractions import Fraction
from functools import cache
from importlib import import_module
from itertools import count
from typing import Any

from symlife.errors import SymlifeError

_KIND, _PARTS, _EARLIER = "@", "of", "#"
_CONTAINERS: dict[str, Any] = {"frozenset": frozenset, "dict": dict}


def dumps(value: Any, known: Sequence[Any] = (), sharing: bool = True) -> str:
    """The text of a value, less the `known` objects in it. Raises `TypeError` if it is not plain data.

    With `sharing`, an object that occurs twice is written once.
    """
    written, numbers = {id(part): number for number, part in enumerate(known)}, count(len(known))

    def visit(part: Any) -> Any:
        kind: type = type(part)
        if part is None or kind in (str, int, bool, float):
            return part
        if kind is tuple:
            return [visit(item) for item in part]
        if id(part) in written:
            return {_EARLIER: written[id(part)]}
        if isinstance(part, float):
            return float(part)
        record = {name: visit(item) for name, item in _fields(part).items()}
        record[_KIND] = kind.__name__ if kind is Fraction or kind in _CONTAINERS.values() else _name(kind)
        if sharing:
            written[id(part)] = next(numbers)
        return record

    return json.dumps(visit(value), separators=(",", ":"), check_circular=False)


def loads(text: str, known: Sequence[Any] = ()) -> Any:
    """The value that `dumps` wrote. Other text raises one of `DAMAGE`."""
    built = list(known)

    def build(record: dict[str, Any]) -> Any:
        if _EARLIER in record:
            return built[record[_EARLIER]]
        name = record.pop(_KIND)
        built.append(_built(name, {key: _tupled(item) for key, item in record.items()}))
        return built[-1]

    return _tupled(json.loads(text, object_hook=build))


DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ImportError, ArithmeticError, RecursionError)


def _fields(part: Any) -> dict[str, Any]:
    kind: Any = type(part)
    if defaults := _defaults(kind):
        values = ((name, getattr(part, name), default) for name, default in defaults)
        return {name: value for name, value, default in values if value is not default}
    if kind is Fraction:  # decimal text has a limit on its length
        return {_PARTS: (hex(part.numerator), hex(part.denominator))}
    if kind in _CONTAINERS.values():
        return {_PARTS: tuple(part.items() if kind is dict else sorted(part, key=repr))}
    if isinstance(part, Enum):
        return {"value": part.value}
    if hasattr(kind, "_asdict"):
        return dict(part._asdict())
    if isinstance(part, SymlifeError):
        return vars(part)
    if dataclasses.is_dataclass(kind):
        return {}
    raise TypeError(f"{kind.__name__} is not plain data")


def _built(name: str, fields: dict[str, Any]) -> Any:
    if name == "Fraction":
        return Fraction(*(int(digits, 16) for digits in fields[_PARTS]))
    if name in _CONTAINERS:
        return _CONTAINERS[name](fields[_PARTS])
    kind = _kind(name)
    if issubclass(kind, SymlifeError):
        error = kind(fields["message"])
        vars(error).update(fields)
        return error
    return kind(**fields)


def _tupled(value: Any) -> Any:
    return tuple(map(_tupled, value)) if type(value) is list else value


@cache
def _defaults(kind: type) -> tuple[tuple[str, Any], ...]:
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return tuple((field.name, field.default) for field in fields if field.init)


@cache
def _name(kind: type) -> str:
    if not kind.__module__.startswith("symlife."):
        raise TypeError(f"{kind.__name__} is not plain data")
    return f"{kind.__module__.removeprefix('symlife.')}:{kind.__name__}"


@cache
def _kind(name: str) -> type:
    module, _, attribute = name.partition(":")
    kind: type = getattr(import_module(f"symlife.{module}"), attribute) if "__" not in module else object
    if _name(kind) != name or not (
        dataclasses.is_dataclass(kind) or issubclass(kind, Enum | tuple | SymlifeError)
    ):
        raise TypeError(f"{name} is not plain data")
    return kind
