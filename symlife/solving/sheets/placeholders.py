"""The values that `vary` offers, and text with one of them in place of each `<<name>>`."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from symlife.errors import SymlifeError
from symlife.notation import build, parse
from symlife.patterns import regex
from symlife.refuter.enclosure import exact
from symlife.theory.basis import Basis

Value = Decimal | str
Values = Mapping[str, Value]

_NAME = regex(r"[A-Za-z_]\w*", re.ASCII)
_PLACEHOLDER = regex(r"<<(?=[\w(\s-]*\w)([^<>\n]{1,80})>>")
_MOST_CHOICES = 100_000
_MOST_DIGITS = 20
_FORMS = "write a list, as in [0.02, 0.03], or a range, as in {from = 5, to = 20, step = 5}"


def choices(name: str, offered: Any) -> tuple[Value, ...]:
    """Return the values of one entry of `vary`."""
    if not _NAME.fullmatch(name):
        raise SymlifeError(f"{name[:40]!r} is no name", hint="a name is made of letters, digits and _")
    if isinstance(offered, list) and offered:
        return tuple(
            dict.fromkeys(each if isinstance(each, str) else _number(name, each) for each in offered)
        )
    if not isinstance(offered, dict) or not {"from", "to"} <= offered.keys() <= {"from", "to", "step"}:
        raise SymlifeError(f"{name} has no values", hint=_FORMS)
    first, last, step = (_number(name, offered.get(key, 1)) for key in ("from", "to", "step"))
    if step <= 0 or last < first:
        raise SymlifeError(
            f"the range of {name} is empty", hint="`from` is the least value, and `step` is positive"
        )
    if (last - first) / step >= _MOST_CHOICES:
        raise SymlifeError(f"{name} has more than {_MOST_CHOICES} values", hint="take a larger step")
    return tuple((first + step * count).normalize() for count in range(int((last - first) / step) + 1))


def written(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:f}"


def names_in(text: str) -> list[str]:
    return [name for found in _PLACEHOLDER.finditer(text) for name in _NAME.findall(found[1])]


def filled(text: str, values: Values, is_formula: bool) -> str:
    """Return the text with its placeholders filled. One may hold arithmetic, as `<<100*i>>` does."""

    def put(found: re.Match[str]) -> str:
        if not values and not _NAME.fullmatch(found[1]):
            return found[0]  # quotation marks, in a problem that does not vary
        before = text[: found.start()]
        try:
            value = _value(found[1].strip(), values)
            if re.search(r"(\d\.?|>>)$", before) and isinstance(value, Decimal):
                raise SymlifeError("this would run into the digits before it", hint="put * between them")
        except SymlifeError as error:
            raise SymlifeError(error.message, text=text, span=found.span(), hint=error.hint) from None
        in_maths = (
            is_formula
            or len(re.findall(r"(?<!\\)\$(?!\d|<<.*?>>(?:\s[a-z]{2}|[.,;]\s|[.,;]?$))", before)) % 2
        )
        if isinstance(value, str) or not in_maths:
            return written(value)
        if before.endswith(("_", "^")):
            return f"{{{written(value)}}}"
        return f"({written(value)})" if value < 0 else written(value)

    return _PLACEHOLDER.sub(put, text)


def _value(inside: str, values: Values) -> Value:
    for name in _NAME.findall(inside):
        if name not in values:
            near = difflib.get_close_matches(name, list(values), n=1)
            hint = (
                f"did you mean {near[0]}?" if near else f"give its values, as in vary = {{{name} = [1, 2]}}"
            )
            raise SymlifeError(f"{name} is not among the names in vary", hint=hint)
    if inside in values:
        return values[inside]
    if not re.fullmatch(r"(?:[\w\s+/().-]|\*(?!\*))+", inside, re.ASCII) or any(
        isinstance(values[name], str) for name in _NAME.findall(inside)
    ):
        raise SymlifeError("a placeholder is a name, or arithmetic on numbers with + - * and /")
    arithmetic = parse(_NAME.sub(lambda name: f"({written(values[name[0]])})", inside))
    result = exact(Basis((), (arithmetic,)).term(arithmetic))
    if not isinstance(result, Fraction) or (places := build.decimal_places(result)) is None:
        raise SymlifeError("this does not come to a decimal that ends", hint="divide outside the << >>")
    return Decimal(f"{result * 10**places}e-{places}")


def _number(name: str, value: Any) -> Decimal:
    try:
        number = Decimal(value) if isinstance(value, int | Decimal) and not isinstance(value, bool) else None
        if number is not None and number.is_finite() and abs(number.adjusted()) < _MOST_DIGITS:
            return number
    except InvalidOperation:
        pass
    raise SymlifeError(f"each value of {name} is a number of ordinary size, or text in quotes")
