"""An oracle that lists a contract's payments for each time of death. It uses nothing of symlife."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from math import ceil, floor, log

AGE, RATES = 60, (0.05, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0)
LIFE = len(RATES)
MONTHS = 12
# Gauss–Legendre on [0, 1]. Deaths are uniform, and every payment is smooth, within a month.
NODES = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))
SOON = 1e-9


def alive(t):
    left = 1.0
    for year, q in enumerate(RATES):
        left *= 1 - q * min(max(t - year, 0), 1)
    return left


@dataclass(frozen=True)
class Terms:
    term: int
    rates: tuple[float, ...]  # of interest, in each year
    on_death: Callable  # of the policy year, the premium and the policy value at the end of that year
    at_once: bool = False
    maturity: float = 0
    annuity: tuple = ()  # amount a year, deferral, payments a year, whether in arrear, years guaranteed
    paying: int = 0  # the years of premiums; none for a single premium
    often: int = 1  # none for continuous premiums
    pattern: Callable = lambda year: 1
    initial: tuple = (0, 0)  # the share of the gross premium, and the fixed part
    renewal: tuple = (0, 0)
    claim: float = 0

    @cache  # noqa: B019
    def discount(self, t):
        return (
            1 if t <= 0 else self.discount(ceil(t) - 1) * (1 + self.rates[ceil(t) - 1]) ** (ceil(t) - 1 - t)
        )

    def payments(self, death, premium, gross):
        """Each date and what the insurer pays then, but for the death benefit and continuous premiums."""
        if not self.paying:
            yield 0, -premium
        for k in range(self.paying * self.often):
            if k / self.often < death:
                yield k / self.often, -premium * self.pattern(k // self.often + 1) / self.often
        for year in range(min(self.term, ceil(death))) if gross else ():
            share, fixed = self.renewal if year else self.initial
            yield year, fixed + share * premium * (year < max(self.paying, 1))
        if self.maturity and death > self.term:
            yield self.term, self.maturity + self.claim * gross
        if self.annuity:
            amount, wait, m, arrear, sure = self.annuity
            for k in range(wait * m, self.term * m):
                if (k + arrear) / m < death or (wait < death and k < (wait + sure) * m):
                    yield (k + arrear) / m, amount / m

    def loss(self, t, death, premium, gross):
        total = sum(
            paid * self.discount(date)
            for date, paid in self.payments(death, premium, gross)
            if date > t - SOON
        )
        year = ceil(death)
        if death < self.term and (
            benefit := self.on_death(year, premium, lambda: self.value(year, premium, gross))
        ):
            total += (benefit + self.claim * gross) * self.discount(death if self.at_once else year)
        for k in range(floor(t), min(self.paying, year)) if not self.often else ():
            worth = (self.discount(max(k, t)) - self.discount(min(k + 1, death))) / log(1 + self.rates[k])
            total -= premium * self.pattern(k + 1) * worth
        return total / self.discount(t)

    def outcomes(self, t, premium, gross):
        """Each loss, with its probability."""
        for month in range(floor(t * MONTHS + SOON), LIFE * MONTHS):
            start, end = max(month / MONTHS, t), (month + 1) / MONTHS
            for place, weight in NODES if self.at_once else ((0.5, 1),):
                chance = weight * (alive(start) - alive(end)) / alive(t)
                yield self.loss(t, start + place * (end - start), premium, gross), chance

    @cache  # noqa: B019
    def value(self, t, premium, gross):
        return sum(loss * chance for loss, chance in self.outcomes(t, premium, gross))

    def premium(self, gross, t=0):
        """The one that makes the policy value at t nil."""
        unpaid = self.value(t, 0, gross)
        return 100 * unpaid / (unpaid - self.value(t, 100, gross))

    def variance(self, t, premium, gross):
        mean = self.value(t, premium, gross)
        return sum((loss - mean) ** 2 * chance for loss, chance in self.outcomes(t, premium, gross))

    def chance_above(self, amount, t, premium, gross):
        return sum(chance for loss, chance in self.outcomes(t, premium, gross) if loss > amount)

    def percentile(self, level, t, premium, gross):
        total = 0
        for loss, chance in sorted(self.outcomes(t, premium, gross)):
            if (total := total + chance) >= level:
                return loss
        raise ValueError(level)
