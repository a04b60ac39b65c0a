"""The former home of `in_symbols`."""

from symlife.explaining.symbols import in_symbols

__all__ = ["in_symbols"]
