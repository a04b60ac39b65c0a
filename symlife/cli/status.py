"""Exit statuses."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum


class Status(IntEnum):
    FINE = 0
    FALSE = 1
    USAGE = 2
    OPEN = 3
    FAULT = 70
    INTERRUPTED = 130

    @classmethod
    def of(cls, outcomes: Iterable[str], lenient: bool = False) -> Status:
        """For verdicts, and for the statuses of answers and models."""
        found = set(outcomes)
        if found & {"refuted", "invalid", "inconsistent"}:
            return cls.FALSE
        return cls.FINE if lenient or found <= {"proved", "rounded", "given", "valid", "solved"} else cls.OPEN
