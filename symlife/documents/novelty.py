"""What a relation brings that is new. One that the context does not settle is `given` only for that."""

from __future__ import annotations

from collections.abc import Callable

from symlife.documents.context import Scope, Source
from symlife.documents.judging.quoting import figures_put_in
from symlife.documents.judging.states import is_thieles
from symlife.documents.prose.phrases import FORMULA, says
from symlife.documents.prose.roles import Role
from symlife.documents.shapes import (
    INDEX_LETTERS,
    FormulaFeatures,
    compares_lives,
    features_of,
    is_law,
    is_lone,
    is_name,
    life_of,
    numbers_in,
    numeral,
    role_of,
)
from symlife.documents.statements import Link, Statement
from symlife.documents.surroundings import Surroundings
from symlife.notation import to_text, tree
from symlife.records import record
from symlife.theory.models.states.labels import is_by_state
from symlife.theory.reading.survey import bare_name, symbols

_NEAR, _ADJACENT = 8, 4  # lines


@record
class Novelty:
    reason: str
    is_certain: bool = False  # nothing that went before could contradict it
    is_given: bool = True  # else there is no question to ask, and it is listed as unchecked


def novelty(link: Link, around: Surroundings) -> Novelty | None:
    """What the first rule that applies finds new in the link. With nothing new, it is a claim."""
    if features_of(link.claim).is_number or is_thieles(link.claim):
        return None
    if _is_worked_on(link, around) or (
        around.goes_on and solves_the_line_before(around.statement, around.scope)
    ):
        return None
    return next(filter(None, (rule(link, around) for rule in _RULES)), None)


def _premise(link: Link, around: Surroundings) -> Novelty | None:
    """The later links of a supposed chain are working, unless they only pass a value on."""
    if link.relation.note == "!":
        return Novelty("it is required to hold", is_certain=True)
    if not around.is_supposed or not (link.first or is_lone(link.left) or numeral(link.right)):
        return None
    is_listed = around.statement.role is Role.UNKNOWN
    if link.first and _is_loosely_supposed(link, around):
        return Novelty("it may be supposed, or may be claimed", is_given=False)
    is_worked = is_listed and len(around.statement.sides) > 2 and features_of(link.claim).has_ages
    is_formula = not link.first and not (is_lone(link.right) or features_of(link.right).is_number)
    made = features_of(link.claim)
    is_restated = (
        is_listed and len(made.quantities) > 1 and not compares_lives(*map(features_of, link.claim.sides))
    )
    is_general = (len(made.quantities) > 2 or is_restated) and not (
        made.has_figures or made.has_ages or made.unknowns
    )
    may_be_a_slip = is_general and around.statement.role is not Role.CONDITION
    return Novelty("it is supposed", is_certain=not (is_worked or is_formula or may_be_a_slip))


def _is_loosely_supposed(link: Link, around: Surroundings) -> bool:
    """A formula between quantities is seldom a premise, so the word of supposing must be next to it."""
    left, right, words = features_of(link.left), features_of(link.right), around.sentence.words
    is_general = not (around.scope.is_example or (left | right).has_figures or compares_lives(left, right))
    is_apart = (
        around.statement.role is Role.UNKNOWN or around.statement.is_next_line or f": {FORMULA}" in words
    )
    return (
        bool(left.quantities and right.quantities)
        and is_general
        and is_apart
        and not says("announces", words)
    )


def may_be_a_claim(bounds: Statement) -> bool:
    """Whether what has the form of a range compares values, and bounds no letter."""
    values = [symbol for symbol in symbols(bounds.node) if symbol.label or symbol.args]
    is_supposed = bounds.role in (Role.SUPPOSED, Role.CONDITION)
    return bool(values) and not is_supposed


def solves_the_line_before(statement: Statement, scope: Scope) -> bool:
    """Whether it gives a figure for the one letter that the equation before it leaves open."""
    before, sides = scope.line_before, statement.sides
    if not (before and len(sides) == 2 and features_of(sides[1]).is_number) or before.subject == sides[0]:
        return False
    made = features_of(before.given.node)
    valued = {bare_name(fact.subject) for fact in scope.facts if features_of(fact.value).is_number}
    is_an_equation = before.subject is None or not is_name(before.subject)
    return is_an_equation and not made.quantities and made.letters - valued == {bare_name(sides[0])}


def works_out_the_line_before(statement: Statement, scope: Scope) -> bool:
    """Whether it puts figures into the formula that the line just above gave for the same symbol."""
    before, sides = scope.line_before, statement.sides
    if not (before and sides and before.subject == sides[0] and (at := before.given.place)):
        return False
    is_working = _is_worked_out(sides[1]) and not features_of(before.value).is_number
    return is_working and statement.role is Role.UNKNOWN and 0 <= statement.place.line - at.line <= _ADJACENT


def _condition(link: Link, around: Surroundings) -> Novelty | None:
    left, right = features_of(link.left), features_of(link.right)
    if link.is_equation or not link.first:
        return None
    if (left | right).unknowns or not around.is_actuarial:
        return Novelty("it is a condition on what only the words describe", is_given=False)
    return None


def _is_worked_on(link: Link, around: Surroundings) -> bool:
    """A letter that an equation just above was set up to find is not new, whatever is said of it."""
    made, scope = features_of(link.claim), around.scope
    if (
        not (link.first and link.is_equation and len(made.letters) == 1)
        or around.statement.role is Role.DEFINED
    ):
        return False
    equations = (
        features_of(fact.given.node)
        for fact in (*scope.facts, *filter(None, [scope.line_before]))
        if fact.source in (Source.STATED, Source.RESULT) and fact.subject and not is_lone(fact.subject)
        if (at := fact.given.place) and 0 <= link.place.line - at.line <= _NEAR
    )
    return not around.is_supposed and any(
        one.has_figures and made.letters <= one.letters for one in equations
    )


def _name(link: Link, around: Surroundings) -> Novelty | None:
    """A name gets its value once. What is concluded of a name that has been used is a claim."""
    sides = (link.left, link.right) if link.first else (link.left,)
    names = [
        side for side in sides if is_name(side) and link.is_equation and not around.is_of_the_contract(side)
    ]
    if not names:
        return None
    name, made = names[0], features_of(names[0])
    other = features_of(link.right if name is link.left else link.left)
    is_index = bare_name(name) in INDEX_LETTERS
    is_years_lived = made.is_random and any(
        getattr(one, "name", "") in ("l", "L") for one in other.quantities
    )
    if is_years_lived or (is_index and name is link.right and other.quantities):
        return None
    if (is_index or made.rates) and link.first and around.is_derived and _is_worked_out(link.right):
        return Novelty("it is worked out from what was not read", is_given=False)
    if made.rates:
        is_for_one_term = isinstance(name, tree.Symbol) and bool(name.args)
        return (
            Novelty("it is a rate of interest", is_for_one_term) if other.is_number and link.first else None
        )
    if is_index:
        before = around.scope.line_before
        is_solved = before and not features_of(before.given.node).quantities
        if around.goes_on and before and is_solved and made.indices <= features_of(before.given.node).indices:
            return None
        return Novelty(f"it gives {to_text(name)} a value", is_certain=True)
    is_fresh = not around.earlier_value(name) and (not made.unknowns or bool(around.fresh_names(made)))
    # A policy value or a quantity in words has its meaning already, unless the text says that it defines it.
    is_described = (isinstance(name, tree.Words) or getattr(name, "name", "") == "V") and not other.is_random
    is_defining = link.relation.sign == ":=" or around.statement.role is Role.DEFINED
    is_derivative = isinstance(name, tree.Symbol) and bool(name.primes and name.args)
    is_asserted = (
        is_derivative
        or around.is_concluded
        or name in around.scope.sought
        or (is_described and not is_defining)
    )
    if is_fresh and link.first and not is_asserted:
        is_ours = name is link.right and bool(other.quantities)
        return None if is_ours else Novelty(f"it defines {to_text(name)}", is_certain=not made.is_random)
    if is_fresh:
        return Novelty(f"no formula has defined {to_text(name)}", not made.is_random, is_given=False)
    before = around.scope.line_before
    is_solved_for = (
        around.goes_on
        and before
        and before.subject != name
        and made.unknowns & features_of(before.given.node).unknowns
    )
    is_claim = is_solved_for or around.is_derived or not link.first or name in around.scope.sought
    if is_claim or is_defining or other.is_number or other.is_random:
        return None if is_claim else Novelty(f"it defines {to_text(name)} anew")
    return Novelty(f"it gives {to_text(name)} another formula, which may be for another case", is_given=False)


def _is_worked_out(side: tree.Node) -> bool:
    """Whether it is a number with more to it than 1/1.05 has."""
    return features_of(side).is_number and len(numbers_in(side)) > 2


def _law(link: Link, around: Surroundings) -> Novelty | None:
    if (
        not (link.first and link.is_equation and around.is_actuarial and is_law(link.left, link.right))
        or around.is_derived
    ):
        return None
    if _follows_the_law(link, around):
        return None
    letters = features_of(link.right).unknowns
    is_familiar = bool(letters and around.parameters) and letters <= around.known_names
    return Novelty("it states a law", is_certain=not (is_familiar or around.parameters >= letters > set()))


def _follows_the_law(link: Link, around: Surroundings) -> bool:
    """Whether a formula for S, μ or the like is put forward as a consequence of the law in force."""
    laws, letters = around.laws, features_of(link.right).unknowns
    parameters = frozenset().union(*(features_of(law.given.node).unknowns for law in laws))
    if not laws or not letters <= around.known_names:
        return False
    if any(law.subject and role_of(law.subject) == role_of(link.left) for law in laws):
        return False
    if parameters and letters:
        return letters >= parameters or bool(letters & around.abbreviations - parameters)
    is_same_life = any(
        law.firm and law.subject and life_of(law.subject) == life_of(link.left) for law in laws
    )
    return around.scope.is_example and is_same_life


def _years_lived_by_those_dying(link: Link, around: Surroundings) -> Novelty | None:
    """A demographer chooses ₙaₓ, as n/2 or by a rule of thumb."""
    symbol, made = link.left, features_of(link.right)
    is_chosen = isinstance(symbol, tree.Symbol) and symbol.name == "a" and symbol.left and not symbol.accent
    is_a_rule = not made.rates and (made.has_figures or not made.quantities)
    if is_chosen and is_a_rule and link.first and link.is_equation and not around.is_derived:
        return Novelty("it says when in the interval deaths fall", is_certain=True)
    return None


def _data_by_substitution(link: Link, around: Surroundings) -> Novelty | None:
    figures = figures_put_in(link.left, link.right) if link.is_equation else {}
    new = [symbol for symbol in figures if not around.earlier_value(symbol) and not features_of(symbol).rates]
    return Novelty(f"it puts in a figure for {to_text(new[0])}") if new else None


def _unknown(link: Link, around: Surroundings) -> Novelty | None:
    """An equation in a fresh name sets a problem up, or else is about something that only words define."""
    left, right = features_of(link.left), features_of(link.right)
    both = left | right
    fresh = around.fresh_names(both)
    is_solved_for = (
        link.first and left.is_number != right.is_number and not (both.quantities or around.goes_on)
    )
    if is_solved_for and len(both.letters) == 1 and not (both.unknowns or _has_a_value(both, around)):
        return Novelty(f"it is an equation in {_shown(min(both.letters))}")
    lonely = [name for name in fresh if name not in left.unknowns & right.unknowns]
    if not (fresh if link.first else lonely):
        return None
    name = _shown((lonely or fresh)[0])
    is_set_up = link.first and (both.has_figures or left.is_number or right.is_number) and not both.is_wordy
    if is_set_up and any(
        bare_name(part) in fresh for part in tree.children(link.claim) for part in _terms(part)
    ):
        return Novelty(f"it is an equation in {name}", is_certain=bool(lonely))
    return Novelty(f"no formula has defined {name}", is_certain=bool(lonely), is_given=False)


def _has_a_value(made: FormulaFeatures, around: Surroundings) -> bool:
    """One rate of interest fixes the others. An age or a count keeps its figure for a few lines."""
    facts, here = around.scope.facts, around.statement.atlas.place(around.statement.opening)
    near = (fact for fact in facts if (at := fact.given.place) and 0 <= here.line - at.line <= _NEAR)
    is_valued = any(bare_name(f.subject) in made.indices and features_of(f.value).is_number for f in near)
    return is_valued or (bool(made.rates) and any(features_of(fact.given.node).rates for fact in facts))


def _terms(node: tree.Node) -> list[tree.Node]:
    """The parts of a side, short of the insides of its symbols, probabilities and means."""
    inside = () if is_lone(node) else tree.children(node)
    return [node, *(part for child in inside for part in _terms(child))]


def _two_models(link: Link, around: Surroundings) -> Novelty | None:
    """How q^S stands to q^NS, a select life to an ultimate one, or one force to another, is the model."""
    left, right = features_of(link.left), features_of(link.right)
    rates = [symbol for symbol in symbols(link.claim) if symbol in (left | right).quantities and symbol.sub]
    rates = [symbol for symbol in rates if not is_by_state(symbol)]
    selections = {any(isinstance(part, tree.Select) for part in tree.walk(symbol)) for symbol in rates}
    has_period = any(fact.given.text.startswith("select period") for fact in around.scope.facts)
    is_mixed = len({symbol.label for symbol in rates}) > 1 or (len(selections) > 1 and not has_period)
    if len({symbol.label for symbol in rates}) > 1 and not link.is_equation:
        return Novelty("it compares models that only the words describe", is_given=False)
    is_pair = compares_lives(left, right)
    is_model = (is_mixed and not (left | right).has_ages) or (is_pair and (left | right).has_figures)
    return Novelty("it describes the model") if link.first and is_model and not around.is_derived else None


def _figure(link: Link, around: Surroundings) -> Novelty | None:
    """A figure with no working is a datum, unless it is concluded or is the answer to the question."""
    is_mixed = not all(one.is_equation for one in around.statement.links())  # as in a = 0.2 > b = 0.1
    *subjects, value = link.claim.sides if is_mixed else around.statement.sides
    is_listed = (
        all(is_lone(one) or _is_a_round_multiple(one) for one in subjects)
        and features_of(value).is_number
        and link.is_equation
    )
    is_plain = numeral(value) or (isinstance(value, tree.Quotient) and not around.is_derived)
    if not (is_listed and is_plain) or link.left in around.scope.sought:
        return None
    is_looked_up = says("from_a_table", around.sentence.words)
    return Novelty("it states a figure") if is_looked_up or not around.is_concluded else None


def _is_a_round_multiple(node: tree.Node) -> bool:
    """Tables print 1000 A_x."""
    match node:
        case tree.Times((tree.Number(value), symbol)):
            return value % 100 == 0 and is_lone(symbol) and bool(features_of(symbol).quantities)
    return False


def _equation(link: Link, around: Surroundings) -> Novelty | None:
    """An equation for a name that has no value yet, or the start of an implication."""
    both, before = features_of(link.claim), around.scope.line_before
    if not link.first or around.is_concluded:
        return None
    if around.statement.implies and len(around.statement.sides) == 2 and not around.is_derived:
        return Novelty("it is the premise of an implication")
    has_figure = both.has_figures or features_of(link.left).is_number or features_of(link.right).is_number
    valued = {bare_name(fact.subject) for fact in around.scope.facts if features_of(fact.value).is_number}
    is_next = around.goes_on and before and both.unknowns & features_of(before.given.node).unknowns
    open_names = sorted(both.unknowns - valued) if has_figure and not is_next else []
    return Novelty(f"it is an equation in {_shown(open_names[0])}") if open_names else None


def _shown(name: str) -> str:
    name = name.removeprefix("own ").rstrip("_")
    return to_text(tree.Symbol(name)) if name.isalpha() else name


def _definition(link: Link, around: Surroundings) -> Novelty | None:
    is_defined = link.relation.sign == ":=" or (link.is_equation and around.statement.role is Role.DEFINED)
    is_formula = link.first and is_lone(link.left) and not _is_worked_out(link.right)
    return Novelty("it is a definition") if is_defined and is_formula else None


_RULES: tuple[Callable[[Link, Surroundings], Novelty | None], ...] = (
    _premise,
    _condition,
    _name,
    _law,
    _years_lived_by_those_dying,
    _data_by_substitution,
    _figure,
    _unknown,
    _two_models,
    _equation,
    _definition,
)
