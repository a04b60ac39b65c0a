"""When a counterexample shows a mistake: on one of the `GROUNDS`, and with none of the `OBJECTIONS`."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from itertools import pairwise, permutations

from symlife.documents.context import Source
from symlife.documents.judging.readings import NUDGED, has_two_lives, lacks_its_subscript
from symlife.documents.judging.states import is_guessed
from symlife.documents.meanings import described_otherwise, key_of
from symlife.documents.prose.assumptions import assumptions
from symlife.documents.prose.phrases import opens_with, says
from symlife.documents.shapes import (
    RATES,
    FormulaFeatures,
    compares_lives,
    features_of,
    figures_in,
    is_name,
    is_statistic,
    name_of,
    numbers_in,
    numeral,
)
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.notation import build, tree
from symlife.notation.tree import Node
from symlife.patterns import regex
from symlife.records import record
from symlife.theory.models.states.labels import is_by_state
from symlife.theory.reading.survey import bare_name, cause_indices, free_letters, is_benefit, symbols

DEFINITIONS = "a conclusion from definitions"
_PLAIN = frozenset([*"pqldeSsFfAaETK", "mu"])
_CLAUSE = regex(r"; |, (?=and |but )")
_NEAR = 8  # lines


@record
class Suspect:
    """A step that is not proved, with what the rules need to know of it."""

    link: Link
    around: Surroundings
    is_new: bool  # it would be `given`, if nothing contradicted it

    @cached_property
    def left(self) -> FormulaFeatures:
        return features_of(self.link.left)

    @cached_property
    def right(self) -> FormulaFeatures:
        return features_of(self.link.right)

    @cached_property
    def both(self) -> FormulaFeatures:
        return self.left | self.right

    def has(self, test: Callable[[Node], object]) -> bool:
        return any(map(test, tree.walk(self.link.claim)))

    @property
    def has_dots_against_terms(self) -> bool:
        """Whether one side is a series with dots, and the other writes out terms that may stand for it."""
        dotted = [tree.Dots() in tree.walk(side) for side in self.link.claim.sides]
        return dotted[0] != dotted[1] and all(isinstance(side, tree.Plus) for side in self.link.claim.sides)

    @property
    def at_stake(self) -> set[tree.Symbol]:
        """The symbols on whose meaning it rests."""
        left, right = (set(symbols(side)) for side in self.link.claim.sides)
        return left | right if self.link.first else left ^ right

    @property
    def varies(self) -> bool:
        """Whether authors mean different things by one of those."""
        return any(map(_varies_by_author, self.at_stake))

    @cached_property
    def objection(self) -> str:
        return _first(OBJECTIONS, self)

    @cached_property
    def doubt(self) -> str:
        return _first(DOUBTS, self)

    @cached_property
    def ground(self) -> str:
        return _first(GROUNDS, self)


Rules = dict[str, Callable[[Suspect], object]]


def _first(rules: Rules, suspect: Suspect) -> str:
    return next((name for name, applies in rules.items() if applies(suspect)), "")


def _has_label_as_power(node: Node) -> bool:
    """Nobody raises A_x to the power 1, or μ_x to the power s."""
    if not (isinstance(node, tree.Power) and isinstance(base := node.base, tree.Symbol) and base.sub):
        return False
    exponent = node.exponent.base if isinstance(node.exponent, tree.Power) else node.exponent
    if isinstance(exponent, tree.Number):
        return exponent.value == 1 and base.name not in ("p", "l")
    return base.name in ("A", "a", "V", "P", "mu", "e") and not isinstance(exponent, tree.Minus)


def _is_unclear(claim: Node, node: Node) -> bool:
    def is_open(term: Node) -> bool:
        term = term.operand if isinstance(term, tree.Minus) else term
        return isinstance(term, tree.BigOperator) and term.kind == "integral" and term.variable is None

    def is_benefit_at_a_time(one: Node, later: Node) -> bool:
        made = features_of(later)
        is_a_time = isinstance(later, tree.Plus) and made.letters == {"t"} and not made.quantities
        return is_a_time and isinstance(one, tree.Symbol) and is_benefit(one)

    match node:
        case tree.Plus((tree.Number(first), *_, tree.Number(last), tree.Dots())) if first <= last:
            return True  # whoever sums a series that diverges has another kind of sum in mind
        case tree.Plus(terms):  # an integral has no differential to show where it ends
            return any(is_open(term) and not is_open(later) for term, later in pairwise(terms))
        case tree.BigOperator(kind="sum", variable=tree.Symbol() as age):  # it may run over groups of ages
            return any(one.sub == age and one.left not in (None, build.ONE) for one in symbols(node.body))
        case tree.Times(factors) if tree.Infinity() in factors:  # a left subscript that has slipped
            return True
        case tree.Times(factors):
            return any(
                is_benefit_at_a_time(one, later) or lacks_its_subscript((one, later))
                for one, later in pairwise(factors)
            )
        case tree.Symbol("P", left=build.ONE):  # a single premium, or that of the first year
            return True
        case tree.Ranked():
            return node.in_doubt
        case tree.Function(args=inside) if is_statistic(node):  # S(x) in an event is a random variable
            return any(one.args and one.name in ("S", "s") for one in symbols(*inside))
        case tree.Chain((tree.Symbol("T"), _), (tree.Relation("="),)) if (
            node is not claim
        ):  # time is discrete
            return True
        case tree.Conditioned():  # a loss at a later time is defined only for those who are alive then
            return any(symbol.name.removeprefix(tree.OWN) == "L" and symbol.sub for symbol in symbols(node))
        case tree.Evaluated(body, None, _, upper):  # a letter is both the variable and its bound
            return bool(free_letters(upper) & free_letters(body))
        case tree.Evaluated(_, variable):  # a value at another rate of interest
            return bare_name(variable) in RATES
        case tree.Symbol("a" | "s") if bare_name(node.upper) in ("i", "j"):  # the same
            return True
        case tree.Symbol("f" | "F" | "S" | "s"):  # a limit that is not written out, or the author's function
            is_own = node.sub is None and any(free_letters(part) & RATES for part in node.args)
            return is_own or "Y" in free_letters(node.sub) or tree.Infinity() in node.args
    return _has_label_as_power(node)


def _is_random(side: Node) -> bool:
    """Whether a random variable stands outside every mean, if only as a term certain."""
    if is_statistic(side):
        return False
    if not isinstance(side, tree.Symbol):
        return any(map(_is_random, tree.children(side)))
    terms = (part.term for part in tree.walk(side) if isinstance(part, tree.Angle))
    return any(features_of(part).is_random for part in (side, *terms))


def _is_one_outcome(s: Suspect) -> bool:
    names = {symbol.name for symbol in symbols(s.link.claim)}
    if names & {"l", "L"} and not names & {"K", "J", "I", "X", "v"}:
        return False  # its T is the years lived by a cohort
    is_lopsided = _is_random(s.link.left) != _is_random(s.link.right) and not is_name(s.link.left)
    is_one_of = any(
        isinstance(side, tree.Function) and other in side.args
        for side, other in permutations(s.link.claim.sides)
    )
    return is_lopsided or (s.both.is_random and (is_one_of or s.around.statement.is_one_case))


def _is_another_case(s: Suspect) -> bool:
    earlier = s.around.earlier_value(s.link.left) if s.link.first and is_name(s.link.left) else None
    if not earlier or not s.right.is_number:
        return bool(earlier) and (says("hedges", s.around.sentence.words) or not s.around.goes_on)
    at = earlier.given.place  # two roots are given side by side
    return at is not None and features_of(earlier.value).is_number and 0 <= s.link.place.line - at.line <= 2


def _names_one_for_another(s: Suspect) -> bool:
    """As ä_xy = ä_x:n does where y is a term certain, and d_100 = ℓ_100 at the end of a table."""
    match s.link.claim.sides:
        case tree.Symbol() as one, tree.Symbol() as other if s.link.first and s.link.is_equation:
            is_alike = (one.name, one.accent, one.left) == (other.name, other.accent, other.left)
            return is_alike or (s.both.has_ages and one.sub == other.sub and not (one.left or other.left))
    return False


def _may_be_dependent(s: Suspect) -> bool:
    is_joint = any(map(has_two_lives, symbols(s.link.claim)))
    return is_joint and s.link.first and s.both.has_figures and "dependence" in s.around.style.marks


def _has_a_lifetime_of_either(s: Suspect) -> bool:
    return {"x", "y"} <= s.both.indices and any(bare_name(one) in ("T", "K") for one in symbols(s.link.claim))


def _is_a_variant(s: Suspect) -> bool:
    """A sentence that opens a case says again what a letter, a mean or a figure is."""
    is_general = s.left.quantities and not (s.right.is_number or s.left.unknowns or is_statistic(s.link.left))
    earlier, words = s.around.scope.subjects, s.around.sentence.words
    is_set_apart = says("several_models", words) or any(
        opens_with("opens_a_case", part) for part in _CLAUSE.split(words)
    )
    is_again = s.link.left in earlier or any(features_of(one).unknowns & s.left.unknowns for one in earlier)
    return s.link.first and is_again and not is_general and is_set_apart


def _has_a_new_law(s: Suspect) -> bool:
    """What it works out again was last worked out before the law in force was stated."""
    scope = s.around.scope
    earlier = [f.given.place for f in (*scope.facts, *scope.results) if f.subject == s.link.left]
    laws = [law.given.place for law in s.around.laws]
    lines = [max((place.line for place in places if place), default=0) for places in (earlier, laws)]
    return s.link.first and s.right.is_number and 0 < lines[0] < lines[1]


def _mixes_models(s: Suspect) -> bool:
    return len({one.label for one in symbols(s.link.claim) if one.sub and not is_by_state(one)}) > 1


def _has_other_data(s: Suspect) -> bool:
    """It works out again what has a value already, from figures that have not been seen before."""
    figures = figures_in(s.link.right)
    if not (s.link.first and s.right.is_number and len(figures) > 1 and s.around.earlier_value(s.link.left)):
        return False
    return not any(figures & figures_in(fact.given.node) for fact in s.around.scope.facts)


def _is_described_otherwise(s: Suspect) -> bool:
    return bool(described_otherwise(s.around.scope.prose).intersection(map(key_of, s.at_stake)))


def _converts_periods(s: Suspect) -> bool:
    """As i = v⁻⁴ − 1 does, where v is for a quarter."""
    powers = (part.exponent for part in tree.walk(s.link.claim) if isinstance(part, tree.Power))
    has_a_count = any(number.value > 1 for power in powers for number in numbers_in(power))
    is_of_rates = s.both.letters == s.both.rates and len(s.both.rates) == 2 and not s.both.quantities
    return s.link.first and is_of_rates and has_a_count and any(map(is_name, s.link.claim.sides))


def _is_only_working(s: Suspect) -> bool:
    """What a sentence denies is the claim of a chain, and not the arithmetic at its end."""
    return not s.link.first and s.both.is_number


# With any of these, a step is never refuted.
OBJECTIONS: Rules = {
    "the text does not say which transitions its model has": lambda s: is_guessed(s.link, s.around),
    "the words around it may deny it": lambda s: (
        s.around.sentence.is_denied and not (s.around.statement.expected or _is_only_working(s))
    ),
    "≠ may mean only that the sides can differ": lambda s: s.link.relation.sign == "!=",
    "the sign may join the words around it, and not the numbers": lambda s: (
        all(map(numeral, s.link.claim.sides)) and (s.link.first or "\\text" in s.around.statement.text.string)
    ),
    "it may be an equation to be solved": lambda s: (
        s.link.right == build.ZERO and s.left.has_figures and s.left.letters
    ),
    "its rates may be for different periods": _converts_periods,
    "the dots may have been left off one side": lambda s: s.has_dots_against_terms,
    "it may give its name a value for another case": _is_another_case,
    "it may be for another case than the last": _is_a_variant,
    "it may say what one symbol is in a special case": _names_one_for_another,
    "the text speaks of lives that are not independent": _may_be_dependent,
    "its lifetime may be that of either status": _has_a_lifetime_of_either,
    "it may be worked out again under another law": _has_a_new_law,
    "it may be worked out from other data": _has_other_data,
    "the words give one of its symbols another meaning": _is_described_otherwise,
    "its sentence speaks of another way to reckon": lambda s: (
        s.link.first and not s.both.is_number and says("other_usage", s.around.sentence.words)
    ),
    "its notation can be read in more than one way": lambda s: (
        s.has(partial(_is_unclear, s.link.claim)) or NUDGED.search(s.link.text)
    ),
    "it may be conditional on survival, as the words before it say": lambda s: (
        s.around.scope.is_conditioned and any(map(is_statistic, s.link.claim.sides))
    ),
    "it may hold only for some outcomes of its random variable": _is_one_outcome,
}


def _discounts(side: Node) -> bool:
    return bool(features_of(side).rates) or any(map(is_benefit, symbols(side)))


def _has_only_capitals(s: Suspect) -> bool:
    names = {symbol.name for symbol in symbols(s.link.claim) if is_benefit(symbol)}
    return bool(names) and names <= set("CDMNS") and not s.both.rates


def _is_hedged(s: Suspect) -> bool:
    words = f"{s.around.sentence.words} {s.around.statement.words}"
    return says("hedges", words) and not assumptions(words)


def _has_a_sure_law(s: Suspect) -> bool:
    """Until something has been proved from a law, the slip may be in the law."""
    scope = s.around.scope
    is_sure = (scope.is_example or scope.is_law_confirmed) and not scope.has_several_models
    return bool(s.both.quantities) and is_sure and any(law.firm for law in s.around.laws)


def _is_closed_form(s: Suspect) -> bool:
    return not (s.left.quantities and s.right.quantities)


def _varies_by_author(symbol: tree.Symbol) -> bool:
    """Only the plainest symbols mean the same to everyone: q for one cause may be the independent rate."""
    parts = list(tree.walk(symbol.sub)) if symbol.sub else []
    is_ranked = any(isinstance(part, tree.Ranked) for part in parts) and "y" in free_letters(symbol.sub)
    has_a_cause = bool(set(cause_indices(symbol)) - {tree.Symbol("tau")})
    is_marked = symbol.varying or symbol.label or (symbol.left and symbol.name in ("a", "A", "e"))
    return bool(is_ranked or has_a_cause or is_marked or (symbol.sub and symbol.name not in _PLAIN))


def _leaves_the_select_period(s: Suspect) -> bool:
    lives = [symbol for symbol in symbols(s.link.claim) if symbol in s.both.quantities]
    kinds = {any(isinstance(part, tree.Select) for part in tree.walk(symbol)) for symbol in lives}
    return len(kinds) > 1 and not any(f.given.text.startswith("select period") for f in s.around.scope.facts)


# With any of these, a step is not taken as meant for every model and every value of its letters.
DOUBTS: Rules = {
    "the givens that were read do not fix its figures": lambda s: (
        s.both.has_figures or s.left.is_number or s.right.is_number
    ),
    "its symbols may have other meanings": lambda s: not s.around.is_actuarial or _has_only_capitals(s),
    "authors mean different things by its symbols": lambda s: s.varies,
    "the select period may be over": _leaves_the_select_period,
    "it may rest on what its letters stand for": lambda s: (
        s.both.unknowns
        and not s.around.is_under_the_law(s.both)
        and (s.link.first or s.left.unknowns != s.right.unknowns or s.both.unknowns & s.around.known_names)
    ),
    "it may rest on the equation that it cites": lambda s: s.around.cited,
    "it may describe a model": lambda s: (
        s.link.first and compares_lives(s.left, s.right) and not s.around.is_derived
    ),
    "it may be a condition": lambda s: not s.link.is_equation,
    "it may rest on how its models are related": _mixes_models,
    "the text seems scanned, and marks may have been lost": lambda s: s.around.style.is_scanned,
    "the dots may stand for other terms": lambda s: s.has(lambda part: isinstance(part, tree.Dots)),
    "it may rest on a model or on values that were not read": lambda s: (
        not _has_a_sure_law(s) if _is_closed_form(s) else s.around.scope.unread_model
    ),
    "a letter may stand for a particular value": lambda s: (
        not _is_closed_form(s)
        and (s.left.indices ^ s.right.indices) - {"m", *map(bare_name, cause_indices(s.link.claim))}
    ),
    "it may be meant at no interest": lambda s: (
        not _is_closed_form(s) and _discounts(s.link.left) != _discounts(s.link.right)
    ),
    "it may rest on what the example says in words": lambda s: (
        not _is_closed_form(s) and (s.around.scope.is_example or s.around.scope.is_solving)
    ),
    "it may say what its author means by the symbol": lambda s: (
        s.link.first
        and s.around.style.is_long
        and isinstance(s.link.left, tree.Symbol)
        and not s.link.left.accent
        and not (s.around.goes_on or s.around.is_derived)
    ),
    "it may rest on a condition stated in words": lambda s: not _is_closed_form(s) and _is_hedged(s),
}


def _is_rearranged(s: Suspect) -> bool:
    """A later link of a chain with the same symbols on both sides can only be algebra."""
    is_clear = not (s.around.style.is_scanned or s.has(lambda part: isinstance(part, tree.Dots)))
    return (
        not s.link.first
        and s.left.same_symbols(s.right)
        and is_clear
        and (s.around.is_actuarial or s.both.has_figures or not s.has(_may_be_no_number))
    )


def _may_be_no_number(node: Node) -> bool:
    """On another subject, u(x + h) may be a function's value, A a matrix, and i imaginary."""
    if isinstance(node, tree.Times):
        return any(isinstance(a, tree.Symbol) and isinstance(b, tree.Plus) for a, b in pairwise(node.factors))
    if isinstance(node, tree.Symbol):
        return bare_name(node) in ("", "i") or not node.name.islower()
    return isinstance(node, tree.Derivative | tree.Words) or is_statistic(node)


def _is_drawn_from_definitions(s: Suspect) -> bool:
    """It is concluded in the author's own names, each of which was supposed or defined just before."""
    around, here = s.around, s.link.place
    stated = [
        (fact.subject, features_of(fact.given.node))
        for fact in around.scope.facts
        if fact.firm and fact.source is Source.STATED and isinstance(fact.subject, tree.Symbol)
        if (at := fact.given.place)
        and (at.file, at.cell) == (here.file, here.cell)
        and here.line - at.line <= _NEAR
    ]
    near = [made.unknowns | {name_of(subject)} for subject, made in stated]
    names = s.both.unknowns | {
        name_of(symbol) for symbol in symbols(s.link.claim) if symbol.name == "v" and symbol.args
    }
    is_general = not (s.both.has_figures or around.scope.is_example or around.scope.is_solving or s.is_new)
    is_defined = bool(names) and names <= frozenset[str]().union(*near)
    return (
        around.is_concluded
        and is_general
        and is_defined
        and not _mixes_models(s)
        and any(
            made.quantities or subject.args for subject, made in stated
        )  # else they are a model's letters
        and bool(s.both.quantities)
        and not around.style.is_scanned
    )


# Each of these is enough. So are two that take further questions: that the givens fix both sides at
# different figures, and that one small edit makes the step provable.
GROUNDS: Rules = {
    "arithmetic": lambda s: s.both.is_number,
    "algebra": _is_rearranged,
    DEFINITIONS: _is_drawn_from_definitions,
    "a general identity": lambda s: not s.is_new and not s.doubt,
}
