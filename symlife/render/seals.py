"""A saved solution names its table's file with a digest, which shows that its writer had read that file."""

from __future__ import annotations

import os
from contextlib import suppress
from hashlib import file_digest

from symlife.patterns import regex

_SEALED = regex(r"(.+) sha256=([0-9a-f]{32})")


def sealed(source: str) -> str:
    """A table's source, with the digest of its file if it has one."""
    return f"{source} sha256={digest}" if (digest := _digest(source)) else source


def unsealed(text: str) -> tuple[str, bool]:
    """The source, and whether the text holds the digest that its file has now."""
    found = _SEALED.fullmatch(text.strip())
    return (found[1], found[2] == _digest(found[1])) if found else (text, False)


def _digest(source: str) -> str:
    for path in filter(os.path.isfile, (source, source.rpartition("?")[0])):
        with suppress(OSError), open(path, "rb") as file:
            return file_digest(file, "sha256").hexdigest()[:32]
    return ""
