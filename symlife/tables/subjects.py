"""Tables by age that are not tables of q, known by what they are called."""

from __future__ import annotations

import re

from symlife.errors import SymlifeError
from symlife.patterns import regex
from symlife.tables.options import shortened

_FACTORS = {
    "an improvement scale": r"improvement|projection scale|\bscale (?-i:[A-Z]{1,2}\d?)\b|\bMP-?20|\btrend",
    "adjustment factors": r"(?:adjustment|reduction|selection|projection|scaling) factors?|factoring out"
    r"|actual.to.expected",
}
_OTHERS = {
    "remarriage rates": r"re-?marriage",
    "other rates": r"(?:lapse|withdrawal|termination|turnover|retirement|incidence|recovery) rates?",
    "fertility rates": r"fertility|fécondité",
    "forces of mortality": r"forces? of mortality|^\W*(?:force|hazard)(?: rates?)?\W*$",
    "expectations of life": r"^\W*(?:\w+ ){0,3}(?:life expectanc|expectations? of life)",
    "a count of people or of deaths": r"population (?:size|estimate|by)|exposures?(?: to risk)? \(|deaths \(",
}
_CENTRAL = regex(
    r"central (?:death |mortality )?rates?|death rates \((?:period|cohort)|\bn?m_?\(?x\b", re.IGNORECASE
)
# "Projected with Scale AA" is said of a table of q.
_IN_PASSING = regex(
    r"\b(?:with|without|using|no|including|incl|projected|before|after|mit|ohne)\b[^\n]*", re.IGNORECASE
)


def refuse_other_subjects(said: str, *, only_factors: bool = False, hint: str = "") -> None:
    """Raises SymlifeError if the titles, one to a line, name something other than mortality."""
    said = _IN_PASSING.sub("", said)
    for subject, pattern in (_FACTORS if only_factors else _FACTORS | _OTHERS).items():
        if found := re.search(rf"^.*?(?:{pattern}).*", said[:5000], re.IGNORECASE | re.MULTILINE):
            message = f"this is no life table, but {subject}: {shortened(found[0].strip())!r}"
            raise SymlifeError(message, hint="" if subject in _FACTORS else hint)


def names_central_rates(said: str) -> bool:
    return bool(_CENTRAL.search(said))
