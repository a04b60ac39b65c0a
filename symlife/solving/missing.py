"""What an underdetermined question lacks, and the answer in terms of it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from symlife.allowance import OutOfWork, allowed, remaining
from symlife.errors import SymlifeError
from symlife.explaining.symbols import in_symbols
from symlife.explaining.textbook import textbook
from symlife.notation import build, to_latex, to_text
from symlife.notation.tree import Node, Symbol
from symlife.solving.evaluation import to_the_end
from symlife.solving.question import INTEREST, Question
from symlife.solving.sheets.wording import listed
from symlife.solving.table_end import summed_to_the_end
from symlife.solving.working.calculations import verifier
from symlife.solving.working.figures import Figure
from symlife.solving.working.formula_library import FRACTIONAL
from symlife.solving.working.points import ONE, is_letter
from symlife.solving.working.quantities import SPAN, WAIT, Quantity, leaves
from symlife.solving.working.route import Map
from symlife.solving.working.search_problem import SearchProblem
from symlife.solving.working.substitution import Numbers, Rejected
from symlife.steps import Prose, Step
from symlife.terms import letters, term
from symlife.theory.givens.statements import read_given
from symlife.theory.spelling import letter

_SHARE_OF_AN_ASSUMPTION = 0.2  # of the time that is left
_MOST_CANDIDATES, _MOST_TRIED = 60, 3
_NO_INTEREST = "The rate of interest is missing: give "
_LONGEST = 240  # characters of LaTeX


@dataclass(frozen=True)
class Lack:
    names: tuple[str, ...]
    words: Prose
    in_terms: Step | None = None


def lack(question: Question, digits: int) -> Lack | None:
    found = _interest(question) or _letters(question) or _assumption(question, digits)
    return found or _later_ages(question) or _causes(question) or _quantity(question)


def _letters(question: Question) -> Lack | None:
    value = question.value
    if value is None or not value.determined or question.basis.statistics:
        return None
    sought = letters(value.term) & question.sought_letters
    names = sorted(name for name in sought if letter(name) != question.find.node)
    nodes: list[Node | str] = [letter(name) for name in names]
    shown = Figure.of(value.term, question.basis.setting).node
    shown = shown if shown and len(to_latex(shown)) <= _LONGEST else None
    step = shown and shown != question.find.node and verifier(question).step(question.find.node, "=", shown)
    what = _NO_INTEREST if set(names) <= INTEREST else "What is missing is "
    return Lack(tuple(names), (what, *listed(nodes), "."), step or None) if names else None


def _interest(question: Question) -> Lack | None:
    """On a table, the answer in terms of i would run to pages."""
    if question.table and question.lacks_interest:
        return Lack(("i",), (_NO_INTEREST, letter("i"), "."))
    return None


def _assumption(question: Question, digits: int) -> Lack | None:
    if question.basis.fractional:
        return None
    outcomes: dict[Node, list[Node | str]] = {}
    for name in FRACTIONAL if question.basis.causes else FRACTIONAL[:3]:
        with suppress(SymlifeError, OutOfWork), allowed(remaining() * _SHARE_OF_AN_ASSUMPTION):
            if figure := _fixed(question.giving((*question.givens, read_given(name)))):
                shown = figure.node if figure.is_plain(digits) and figure.node else figure.rounded(digits)
                outcomes.setdefault(shown, []).append(name)
    if not outcomes:
        return None
    values = [
        part for shown, names in outcomes.items() for part in ("; ", shown, " under ", *listed(names, " or "))
    ]
    words = ("An assumption between whole ages is missing. It would be ", *values[1:], ".")
    return Lack(("a fractional age assumption",), words)


def _later_ages(question: Question) -> Lack | None:
    if question.table is None:
        return None
    table, scene = question.table, SearchProblem(question)
    wanted = [scene.read(node) for node in leaves(question.find.node)]
    ages = [age.number for quantity in wanted for age in quantity.ages() if not age.letters]
    if min(ages, default=table.first_age) < table.first_age and not table.select_period:
        return Lack((f"ages below {table.first_age}",), (f"The table starts at age {table.first_age}.",))
    for_life = any(quantity.slots and not quantity.having(SPAN) for quantity in wanted)
    for_life = for_life and not summed_to_the_end(question)
    if table.closed or not (for_life or max(ages, default=0) > table.last_age):
        return None
    words = f"The table stops at age {table.last_age} with lives left, and says nothing of later ages."
    return Lack((f"ages above {table.last_age}",), (words,))


def _quantity(question: Question) -> Lack | None:
    """One more figure that would settle it: the one that puts most of the givens to use."""
    scene = SearchProblem(question)
    around = Map(scene, [scene.read(node) for node in leaves(question.find.node)])
    around.route()
    for quantity in list(_candidates(around))[:_MOST_TRIED]:
        find, node, route = question.find.node, scene.spell(quantity), around.cheapest(supposed=[quantity])
        with suppress(Rejected):
            filled = Numbers(question, scene, route or {}, kept=quantity).filled(find)
            left_in = {scene.read(leaf) for leaf in leaves(filled.node) if not is_letter(leaf)}
            if not filled.exact or not left_in <= {quantity} or filled.node == find:
                continue
            if step := verifier(question).step(find, "=", _collected(filled.node, node, question)):
                return Lack((to_text(node),), ("One more figure would settle it, such as ", node, "."), step)
    return None


def _collected(formula: Node, unknown: Node, question: Question) -> Node:
    """With its arithmetic done, if that makes it shorter."""
    stand_in = Symbol("z")
    algebra = question.giving(()).asking(build.substitute(formula, {unknown: stand_in}))
    if set(leaves(algebra.find.node)) != {stand_in} or not algebra.value:
        return formula
    tidied = in_symbols(textbook(algebra.value.term, algebra.basis.setting), question.basis)
    return min(formula, build.substitute(tidied, {stand_in: unknown}), key=lambda node: len(to_text(node)))


def _candidates(around: Map) -> Iterator[Quantity]:
    scene = around.scene
    names = [quantity.shape.name for quantity in scene.stated]

    def strangeness(quantity: Quantity) -> tuple[int, ...]:
        years = quantity.having(SPAN)
        return (
            years == [ONE] and quantity.shape.name not in ("p", "q", "d"),
            bool(quantity.having(WAIT)),
            years not in ([], [ONE]),
            not quantity.slots,
            -names.count(quantity.shape.name),
        )

    unknown = [q for q in around.equations if q not in around.wanted and not scene.is_at_hand(q)]
    uses = {}
    for quantity in sorted(unknown, key=strangeness)[:_MOST_CANDIDATES]:
        if route := around.cheapest(supposed=[quantity]):
            uses[quantity] = sum(map(scene.is_at_hand, route))
    yield from sorted((quantity for quantity in uses if uses[quantity]), key=lambda quantity: -uses[quantity])


def _causes(question: Question) -> Lack | None:
    """Forces of decrement that have no law, where others have."""
    count = SearchProblem(question).causes
    described = {law.life.cause for law in question.basis.laws}
    forces = [
        Symbol("mu", Symbol("x"), upper=build.number(j))
        for j in range(1, count + 1)
        if term(j) not in described
    ]
    if not forces or len(forces) == count:
        return None
    return Lack(tuple(map(to_text, forces)), ("Nothing is given of ", *listed(list(forces)), "."))


def _fixed(question: Question) -> Figure | None:
    return None if question.prover.clash() else to_the_end(question)
