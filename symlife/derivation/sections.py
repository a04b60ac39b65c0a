"""What a handout holds: its sections, and the quantities of each, written for the age x."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from symlife import terms
from symlife.derivation.model import LifetimeModel

NAMES = ("validity", "functions", "plot", "moments", "typical", "curtate", "interest", "causes", "summary")


class Entry(NamedTuple):
    find: str
    words: str  # the sentence that leads up to it
    via: str = ""  # its formula in the entries before it
    opening: tuple[tuple[str, str], ...] = ()  # its first lines, each with its reason
    split: str = ""  # its formula where the law changes at the age z, which is u years on
    otherwise: str = ""  # a condition under which to try again, if it is not found in general
    summarised: bool = True


class Section(NamedTuple):
    name: str  # one of `NAMES`
    title: str
    entries: tuple[Entry, ...]
    duration: str = ""  # which has to end before the limiting age
    yearly: bool = False  # whether it counts whole years up to that age


def _by_parts(power: str, slope: str) -> tuple[tuple[str, str], ...]:
    return (
        (rf"\int_0^\infty {power} f_x(t)\,dt", "by definition"),
        (rf"\int_0^\infty {slope}{{}}_tp_x\,dt", "integrating by parts"),
    )


_FUNCTIONS = Section(
    "functions",
    "The future lifetime",
    (
        Entry("S_x(t)", "The survival function of the future lifetime is", split=r"{}_up_x \, {}_wp_z"),
        Entry("F_x(t)", "Its distribution function is the complement,", "1 - S_x(t)"),
        Entry(r"\mu_x", "The force of mortality is"),
        Entry(
            "f_x(t)",
            "To die at a given time a life must first survive to it, so the density is",
            r"S_x(t)\,\mu_{x+t}",
        ),
    ),
    "t",
)
_MOMENTS = Section(
    "moments",
    "Mean and variance",
    (
        Entry(
            r"\mathring{e}_x",
            "The complete expectation of life is",
            opening=_by_parts("t", ""),
            split=r"\mathring{e}_{x:\overline{u}|} + {}_up_x \, \mathring{e}_z",
        ),
        Entry(
            "E[T_x^2]",
            "In the same way the second moment is",
            opening=_by_parts("t^2", r"2t\,"),
            split=r"\int_0^u 2t\,{}_tp_x\,dt + {}_up_x (E[T_z^2] + 2u\,\mathring{e}_z)",
        ),
        Entry("Var(T_x)", "Together they give the variance,", r"E[T_x^2] - \mathring{e}_x^2"),
    ),
)
_FIRST_YEAR = Section(
    "functions",
    "The first year",
    (
        Entry("p_x", "The probability of surviving the year is"),
        Entry("q_x", "That of dying within it is", "1 - p_x"),
    ),
)
_TYPICAL = Section(
    "typical",
    "Typical lifetimes",
    (
        Entry("median(T_x)", "Half of the lives outlast the median,"),
        Entry(
            "mode(T_x)",
            "The most likely time of death is the mode,",
            otherwise=r"(\mu_x)^2 < \frac{d}{dx}\mu_x",
        ),
    ),
)
_CURTATE = Section(
    "curtate",
    "The curtate lifetime",
    (
        Entry(
            "e_x",
            "The expected number of whole years that are still to be lived is",
            split=r"e_{x:\overline{u}|} + {}_up_x \, e_z",
        ),
        Entry(
            "E[K_x^2]",
            "Its second moment is",
            opening=((r"\sum_{k=1}^\infty (2k - 1)\,{}_kp_x", "summing by parts"),),
            summarised=False,
        ),
        Entry("Var(K_x)", "So its variance is", "E[K_x^2] - e_x^2"),
    ),
    yearly=True,
)
_INTEREST = Section(
    "interest",
    "Insurances and annuities",
    (
        Entry(
            r"\bar{a}_x",
            "An annuity of 1 a year, paid continuously, is worth",
            split=r"\bar{a}_{x:\overline{u}|} + {}_uE_x \, \bar{a}_z",
        ),
        Entry(r"\bar{A}_x", "A benefit of 1 at the moment of death is then worth", r"1 - \delta\,\bar{a}_x"),
    ),
)
_YEARLY_INTEREST = Section(
    "interest",
    "",
    (
        Entry(
            r"\ddot{a}_x",
            "An annuity of 1 at the start of each year is worth",
            split=r"\ddot{a}_{x:\overline{u}|} + {}_uE_x \, \ddot{a}_z",
        ),
        Entry("A_x", "A benefit of 1 at the end of the year of death is then worth", r"1 - d\,\ddot{a}_x"),
    ),
    yearly=True,
)


def sections_of(model: LifetimeModel) -> list[Section]:
    """Return those that a valid model has, whether or not they were asked for."""
    if model.causes:
        return list(_of_decrements(model.causes))
    interest = [_INTEREST, _YEARLY_INTEREST] if _has_interest(model) else []
    laws = model.basis.laws
    if laws and not any(law.whole for law in laws):
        is_density = (
            laws[0].form == "f" and laws[0].origin == terms.ZERO and model.basis.term(model.age) != terms.ZERO
        )
        first = (Entry("S_0(t)", "Survival from birth is", summarised=False),) * is_density
        return [
            _FUNCTIONS._replace(entries=first + _FUNCTIONS.entries),
            _MOMENTS,
            _TYPICAL,
            _CURTATE,
            *interest,
        ]
    if model.basis.fractional:
        return [_FIRST_YEAR, _CURTATE, _MOMENTS, *interest]
    return [_FIRST_YEAR, _CURTATE, *(section._replace(title=_INTEREST.title) for section in interest[1:])]


def _of_decrements(causes: range) -> Iterator[Section]:
    forces = " + ".join(rf"\mu_{{x+t}}^{{({j})}}" for j in causes)
    together = (
        Entry(r"\mu_{x+t}^{(\tau)}", "The forces of decrement add up to the total force,", forces),
        Entry(r"{}_tp_x^{(\tau)}", "The probability of leaving by no cause is"),
    )
    yield Section("functions", "All causes together", together, "t")
    yield Section("moments", "", (Entry("E[T_x]", "The expected time until a life leaves is"),))
    for j in causes:
        force = rf"\mu_{{x+t}}^{{({j})}}"
        entries = (
            Entry(
                f"f_{{T_x,J_x}}(t, {j})",
                "The joint density of the time and this cause is",
                rf"{{}}_tp_x^{{(\tau)}}\,{force}",
            ),
            Entry(f"{{}}_tq_x^{{({j})}}", "Its integral is the probability of leaving by this cause,"),
            Entry(f"{{}}_tq_x'^{{({j})}}", "If it were the only cause, that probability would be"),
            Entry(
                rf"\Pr[J_x = {j} \mid T_x = t]",
                "Of those who leave at a given time, its share is",
                rf"\frac{{{force}}}{{\mu_{{x+t}}^{{(\tau)}}}}",
            ),
        )
        weighted = rf"\frac{{1}}{{\Pr[J_x = {j}]}} \int_0^\infty t\,{{}}_tp_x^{{(\tau)}}\,{force}\,dt"
        in_the_end = (
            Entry(rf"\Pr[J_x = {j}]", "The probability of leaving by it in the end is"),
            Entry(rf"E[T_x \mid J_x = {j}]", "Those who do so stay on average for", weighted),
        )
        yield from (Section("causes", f"Cause {j}", entries, "t"), Section("causes", "", in_the_end))


def _has_interest(model: LifetimeModel) -> bool:
    names = {value.letter for value in model.basis.setting.values}
    ranged = (terms.letters(fact.condition) for fact in model.basis.setting.ranges if fact.given)
    return not {"i", "delta", "v", "d"}.isdisjoint(names.union(*ranged) - model.parameters)
