"""The answer to one question."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from symlife.allowance import DEFAULT_TIMEOUT, OutOfWork, allowed
from symlife.checking import inputs
from symlife.checking.counterexamples import described, side_texts
from symlife.derivation.quantity import DIGITS_KEPT
from symlife.errors import SymlifeError, fault_text, faults
from symlife.notation import build, to_latex
from symlife.notation.tree import Node, Symbol
from symlife.refuter.enclosure import decimal
from symlife.render.page import Block, Bullets, Givens, Page, Paragraph
from symlife.render.result import Result
from symlife.render.terminal import prose
from symlife.solving.finding import Status, find_out
from symlife.solving.missing import Lack, lack
from symlife.solving.numerical import unwieldy_constants
from symlife.solving.question import MOST_DIGITS, Question, read_find
from symlife.solving.sheets.wording import listed
from symlife.solving.table_end import is_a_trifle
from symlife.solving.working.calculations import working
from symlife.solving.working.clashes import explained
from symlife.solving.working.solution import Solution
from symlife.solving.working.trials import worked_by_trial
from symlife.solving.working.with_constants import worked_from_constants
from symlife.solving.working.write_up import worked
from symlife.steps import Prose, Step
from symlife.terms import INFINITY, Call, Var, letters, walk
from symlife.theory.spelling import spell

if TYPE_CHECKING:
    import sympy

DEFAULT_DIGITS = 6
_LONGEST_LATEX, _LONGEST_MODEL = 1000, 160  # characters


def solve(
    find: Any,
    given: Iterable[Any] | str = (),
    table: Any = None,
    timeout: float = DEFAULT_TIMEOUT,
    *,
    digits: int = DEFAULT_DIGITS,
) -> Answer:
    """Find a quantity from the givens, and from a life table if there is one.

    >>> solve("p_{80}", given=["{}_3p_{80} = 0.6", "{}_2p_{81} = 0.7"]).value
    6/7
    """
    givens = inputs.givens(given, find, standing=True)
    question = Question(read_find(find), givens, inputs.life_table(table))
    return Answer(question, timeout, digits)


class Answer(Result):
    """A status, a value if it is "solved", and a worked solution that is written when first asked for."""

    def __init__(
        self, question: Question, timeout: float = DEFAULT_TIMEOUT, digits: int = DEFAULT_DIGITS
    ) -> None:
        if not isinstance(digits, int) or not 1 <= digits <= MOST_DIGITS:
            raise SymlifeError(f"digits must be a whole number from 1 to {MOST_DIGITS}")
        self._timeout, self._digits = inputs.seconds(timeout), digits
        self._mishap = ""  # why it could not be written up
        self._finding = find_out(question, self._timeout)
        self._question, self._figure = self._finding.question, self._finding.answer
        self._asked, self._stated = question.find.node, question.givens
        self.find: str = question.find.text
        self.status: Status = self._finding.status
        self.clash: tuple[str, ...] = self._finding.clash

    @cached_property
    def value(self) -> sympy.Expr | None:
        """Exact wherever a closed form was found. None unless the status is "solved"."""
        import sympy

        from symlife.derivation.symbolic import to_sympy

        if self._figure is None:
            return None
        # SymPy may never finish building a long formula in logarithms.
        unwieldy = self._figure.node is None and any(isinstance(p, Call) for p in walk(self._figure.term))
        if self._figure.number is not None and (unwieldy or not self._figure.closed):
            return sympy.Float(decimal(self._figure.number, DIGITS_KEPT), DIGITS_KEPT)
        return to_sympy(self._figure.term)

    @property
    def decimal(self) -> str | None:
        """The value to `digits` significant digits. None if it is not a number."""
        if self._figure is None or self._figure.number is None:
            return "Infinity" if self._figure and self._figure.term == INFINITY else None
        return decimal(self._figure.number, self._digits)

    @property
    def steps(self) -> tuple[Step, ...]:
        """The worked solution. The checker has accepted each step."""
        return self._solution.steps if self._solution else ()

    @property
    def missing(self) -> tuple[str, ...]:
        """What would settle a question that is underdetermined."""
        return self._lack.names if self._lack else ()

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(map(prose, self._notes()))

    def to_dict(self) -> dict[str, Any]:
        shown = self._figure and (self._figure.exact(_LONGEST_LATEX) or self._figure.rounded(MOST_DIGITS))
        return {
            "find": self.find,
            "status": str(self.status),
            "latex": to_latex(shown) if shown else None,
            "decimal": self.decimal,
            "givens": [
                given.text for given in (self._solution or self._question).givens if given in self._stated
            ],
            "missing": list(self.missing),
            "clash": list(self.clash),
            "notes": list(self.notes),
            "steps": [
                {
                    "latex": to_latex(build.chain(step.left, step.relation, step.right)),
                    "reason": prose(step.reason),
                }
                for step in self.steps
                if step.left and step.right
            ],
        }

    def __float__(self) -> float:
        if self._figure and self._figure.term == INFINITY:
            return math.inf
        if self._figure is None or self._figure.number is None:
            raise SymlifeError(
                f"{self.find} is {'a formula' if self._figure else self.status}, and not a number"
            )
        return float(self._figure.number)

    def __repr__(self) -> str:
        return f"<Answer {self.find}: {self.decimal or self.status}>"

    def _page(self) -> Page:
        return Page("", (Paragraph(("Find ", self._asked, ".")), *self._blocks("Given")))

    def _blocks(self, lead: str, brief: bool = False) -> Iterator[Block]:
        """With no `lead`, the givens are not shown again. If `brief`, a note on a trifle is left out."""
        used = (self._solution or self._question).givens
        if self.status == Status.INCONSISTENT:
            yield from self._clash()
        else:
            stated = tuple(given.node for given in used if given in self._stated)
            yield Givens(stated, lead, self._question.source, afresh=True)
            yield Givens(
                tuple(given.node for given in used if given not in self._stated), ""
            )  # a note says these
        if self._solution:
            yield from self._solution.blocks
            if not self._solution.steps and self._figure:
                shown = self._figure.node or self._figure.rounded(self._digits)
                yield Paragraph(("The answer is ", shown, f". No working was found{self._mishap}."))
        elif self.status == Status.UNDERDETERMINED:
            yield from self._shortfall()
        elif self.status == Status.UNDECIDED:
            yield Paragraph(("Undecided.",))
        yield from (
            Paragraph(note) for note in self._notes() if not (brief and is_a_trifle(note, self._question))
        )

    @contextmanager
    def _if_possible(self) -> Iterator[None]:
        """The answer stands, whatever happens in writing it up."""
        try:
            with suppress(SymlifeError, RecursionError), allowed(self._timeout):
                yield
        except OutOfWork as stop:
            self._mishap = f": it was {stop.reason(self._timeout)}"
        except faults() as error:
            self._mishap = f": this is {fault_text(error)}"

    @cached_property
    def _solution(self) -> Solution | None:
        if self._figure is None:
            return None
        with self._if_possible():
            if self._finding.tried:
                return worked_by_trial(self._finding.tried, self._figure, self._digits)
            if constants := self._finding.root or unwieldy_constants(self._question):
                return worked_from_constants(constants, self._figure, self._digits)
            return worked(self._question, self._figure, self._digits)
        return Solution(self._question.givens)

    @cached_property
    def _lack(self) -> Lack | None:
        with self._if_possible():
            return lack(self._question, self._digits) if self.status == Status.UNDERDETERMINED else None
        return None

    @cached_property
    def _cause_of_the_clash(self) -> Prose:
        with self._if_possible():
            return explained(self._question, self.clash) if self.clash else ()
        return ()

    def _notes(self) -> Iterator[Prose]:
        yield from self._finding.notes or filter(None, [self._cause_of_the_clash])
        yield from self._cautions() if self._solution else ()
        if self._figure and not self._figure.closed:
            how = "left as an integral or a sum" if self._figure.number is None else "worked out numerically"
            yield (f"No closed form was found, so the answer is {how}.",)

    def _cautions(self) -> Iterator[Prose]:
        """Givens that may not mean what their author meant. A reading that needs a reason is unusual."""
        yield from ((f"{reading}.",) for reading in self._question.basis.readings if ", since " in reading)
        named = letters(self._figure.term) if self._figure else frozenset()
        for fact in self._question.basis.setting.ranges:
            is_standing = isinstance(getattr(fact.condition, "left", None), Var)  # as t ≥ 0 is
            if not fact.given and not is_standing and letters(fact.condition) & named:
                yield "The formula takes ", spell(fact.condition), "."
        if (rate := self._question.numbers.get("i")) and rate.number >= 1:
            yield (
                f"The rate of interest is taken as {float(rate.number):.0%}. A percentage needs its % sign.",
            )
        number = self._figure and self._figure.number
        if number and isinstance(self._asked, Symbol):
            if self._asked.name in ("p", "q") and self._asked.sub and not 0 <= number <= 1:
                yield ("This is no probability: the method that was asked for fails here.",)
            elif self._asked.name in ("P", "G") and number < 0:
                yield ("No positive premium meets the givens.",)
        for given in dict.fromkeys(each.given for each in self._question.statements if each.variables):
            if self._solution and given not in self._solution.givens:
                yield "The answer does not use ", given.node, "."

    def _clash(self) -> Iterator[Block]:
        nodes: list[Node | str] = [given.node for given in self._question.givens if given.text in self.clash]
        nodes += ["the table"] if self._question.table else []
        together = " together" if len(nodes) > 1 else ""
        yield Paragraph(
            ("Inconsistent: no survival model satisfies ", *listed(nodes or ["the givens"]), f"{together}.")
        )

    def _shortfall(self) -> Iterator[Block]:
        words = self._lack.words if self._lack else ()
        yield Paragraph(("Underdetermined: the givens do not fix ", self._question.find.node, ". ", *words))
        if self._lack and self._lack.in_terms:
            yield working([[self._lack.in_terms]])
        elif not self._lack and self._finding.witnesses:
            with self._if_possible():
                models = [described(witness) for witness in self._finding.witnesses]
                sides = side_texts(*(witness.exact[0] for witness in self._finding.witnesses))
                if any(len(to_latex(part)) > _LONGEST_MODEL for each in models for part in each.model):
                    values = " and ".join(sides)
                    yield Paragraph((f"Two models that meet them give {values}.",))
                    return
                yield Paragraph(("Each of these meets the givens:",))
                yield Bullets(
                    tuple(
                        (*listed([*m.model, *m.values], ", "), f" gives {side}.")
                        for m, side in zip(models, sides, strict=True)
                    )
                )
