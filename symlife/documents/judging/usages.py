"""Conventions other than ours, under which a step holds as it is written. It is conditional on one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from symlife.documents.context import Fact, Source
from symlife.documents.judging.alternatives import in_the_table, tacit_conditions, under_other_assumptions
from symlife.documents.judging.readings import everywhere, ringed
from symlife.documents.judging.relevance import other_decrement
from symlife.documents.judging.states import by_decrement, without_the_model
from symlife.documents.judging.views import View
from symlife.documents.prose.assumptions import CFM, CONSTANT_FORCE, FRACTIONAL, STANDARD_RATES, UDD
from symlife.documents.prose.phrases import says
from symlife.documents.shapes import features_of, figures_in, is_lone, numbers_in, numeral
from symlife.documents.statements import Link
from symlife.documents.surroundings import Surroundings
from symlife.notation import build, to_latex, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import read_given
from symlife.theory.models.states.labels import pair_of
from symlife.theory.reading.survey import bare_name, symbols

Usage = tuple[View, tuple[str, ...]]  # a view, and what it takes for granted

_PERIODS = (2, 4, 12)
_CASES = {"k": "K", "K": "k", "t": "T", "X": "x", "V": "v", "D": "d", "L": "l", "p": "P"}  # written: meant
_LONG = 1000  # a shorter figure may be a table's by chance
_DECREMENTS = "no state but 0 can be left"
_NEAR = Fraction(1, 20)


def other_usages(link: Link, around: Surroundings, view: View, ratio: Fraction | None) -> Iterator[Usage]:
    """`ratio` is that of the right side to the left in a counterexample."""
    made = features_of(view.claim)
    for mark, change, meaning in _MARKS:
        is_unwritten = around.style.is_long and mark not in around.style.marks
        is_unwritten &= mark not in ("delta", "i") or bool(made.rates)
        if is_unwritten and (changed := _rewritten(view, change)).claim != view.claim:
            yield changed, (meaning,)
    if "ring" not in around.style.marks and (complete := _rewritten(view, ringed)).claim != view.claim:
        yield complete.under(Fact(read_given(UDD), Source.NAMED)), (UDD,)
    if (whole := _rewritten(view, _in_thousands)).claim != view.claim:
        yield whole, ("a point parts the thousands",)
    yield from _in_other_units(link, around, view, ratio) if ratio else ()
    if made.unknowns and made.unknowns <= {"p", "q"}:
        level = View(view.claim, (Fact(read_given(CONSTANT_FORCE), Source.NAMED),))
        yield _rewritten(level, _at_age_x), ("p and q are the rates at every age",)
    if made.is_number:
        yield from _in_loose_arithmetic(link, around, view)
    else:
        yield from _with_groups_of_ages(around, view)
        yield from ((view.under(fact), (fact.given.text,)) for fact in _unstated(view))
        yield from _for_a_shorter_period(view)
        origins = {pair[0] for pair in map(pair_of, symbols(view.claim)) if pair}
        outline = around.scope.chain
        moves_on = outline.recovers or any(origin != "0" for origin, _ in (*outline.rates, *outline.listed))
        if not moves_on and (origins == {"0"} or (origins and numeral(link.right))):
            table = _rewritten(replace(view, facts=without_the_model(view.facts)), by_decrement)
            table = table.under(*other_decrement(replace(link, left=table.claim), list(table.facts)))
            yield from ((one, (_DECREMENTS,)) for one in (table, *under_other_assumptions(table)))
        yield from _under_each(link, view, (name for name in FRACTIONAL if name in around.scope.unsaid))


def last_resorts(link: Link, view: View) -> Iterator[Usage]:
    """Those that would excuse too many mistakes, and are tried only where nothing else has decided."""
    made = features_of(view.claim)
    if any(one.value * 10**one.places >= _LONG for one in numbers_in(view.claim) if one.places):
        yield from ((found, (name,)) for name in STANDARD_RATES if (found := in_the_table(name, view)))
    if made.has_figures or not made.quantities:
        return
    names = {symbol.name for symbol in symbols(view.claim)}
    for old, new in _CASES.items():
        if old in names and (new in names or old in "VDL" or (old == "p" and names & {"A", "a"})):
            yield _rewritten(view, _in_the_other_case(old)), (f"{old} stands for {new}",)
    if not made.unknowns and any(fact.is_fractional or fact.source is Source.LAW for fact in view.facts):
        yield from _under_each(link, view, (UDD, CFM))


def _under_each(link: Link, view: View, names: Iterable[str]) -> Iterator[Usage]:
    """With each assumption about the year of age in place of the model that is in force."""
    kept = tuple(f for f in view.facts if not (f.is_fractional or f.source is Source.LAW))
    for name in names:
        under = View(view.claim, (*kept, Fact(read_given(name), Source.NAMED)))
        under, tacit = next(tacit_conditions(link, under), (under, ()))
        yield under, (", ".join((name, *tacit)),)


def _at_age_x(node: Node) -> Node:
    return Symbol(bare_name(node), Symbol("x")) if bare_name(node) in ("p", "q") else node


def _in_the_other_case(name: str) -> Callable[[Node], Node]:
    def change(node: Node) -> Node:
        is_meant = isinstance(node, Symbol) and node.name == name and (name != "V" or not node.left)
        return replace(node, name=name.swapcase()) if isinstance(node, Symbol) and is_meant else node

    return change


def _rewritten(view: View, change: Callable[[Node], Node]) -> View:
    facts = (replace(f, given=replace(f.given, node=everywhere(change, f.given.node))) for f in view.facts)
    sides = tuple(everywhere(change, side) for side in view.claim.sides)
    return replace(view, claim=replace(view.claim, sides=sides), facts=tuple(facts))


def _accented(names: str, accent: str) -> Callable[[Node], Node]:
    def change(node: Node) -> Node:
        is_plain = isinstance(node, Symbol) and node.name in names and node.sub and not node.accent
        return replace(node, accent=accent) if isinstance(node, Symbol) and is_plain else node

    return change


def _as_term_insurance(node: Node) -> Node:
    match node:
        case Symbol("A", tree.Joint((life, tree.Angle() | Symbol("n") as term))) if not node.label:
            term = term if isinstance(term, tree.Angle) else tree.Angle(term)
            return replace(node, sub=tree.Joint((tree.Ranked(1, life), term)))
    return node


def _renamed(old: str, new: str) -> Callable[[Node], Node]:
    return lambda node: Symbol(new) if node == Symbol(old) else node


# A slip puts one of the author's symbols for another. A mark that is written nowhere was not dropped here.
_MARKS = (
    ("dots", _accented("as", "ddot"), "a stands for ä"),
    ("bar", _accented("aA", "bar"), "a and A stand for ā and Ā"),
    ("rank", _as_term_insurance, "A with a term stands for the term insurance"),
    ("delta", _renamed("i", "delta"), "i stands for δ"),
    ("i", _renamed("d", "i"), "d stands for i"),
)


def _in_other_units(link: Link, around: Surroundings, view: View, ratio: Fraction) -> Iterator[Usage]:
    """Per cent, thousands, and a symbol that stands for its value times the sum insured."""
    left, right = view.claim.sides
    scales = {Fraction(10**power) for power in range(3, 7)}
    words = f"{around.sentence.words} {around.statement.text.string}"
    if says("per_cent", words):
        scales.add(Fraction(100))
    if link.first and is_lone(left) and features_of(left).quantities and ratio > 1:
        scales |= {
            Fraction(100),
            *(one.value for one in numbers_in(right) if one.value % 50 == 0 and one.value),
        }
    for scale in sorted(scales):
        for factor in (one for one in (scale, 1 / scale) if abs(ratio / one - 1) < _NEAR):
            sides = (
                (left, tree.Times((build.number(1 / factor), right)))
                if numeral(left)
                else (tree.Times((build.number(factor), left)), right)
            )
            larger = "right" if factor > 1 else "left"
            need = f"the {larger} side is in units {scale} times smaller"
            yield replace(view, claim=replace(view.claim, sides=sides)), (need,)


def _in_loose_arithmetic(link: Link, around: Surroundings, view: View) -> Iterator[Usage]:
    left, right = view.claim.sides
    head = right
    while isinstance(head, tree.Plus | tree.Times | tree.Quotient):
        head = next(tree.children(head))
    if head is not right and numeral(head) and link.right is not around.statement.sides[-1]:
        yield View(replace(view.claim, sides=(left, head))), ("= carries a running total",)
    if "log" in link.text:
        yield _rewritten(view, _to_base_ten), ("log is to base 10",)


def _in_thousands(node: Node) -> Node:
    """A figure just above 1 is more likely a year's growth."""
    is_grouped = isinstance(node, tree.Number) and node.places == 3 and node.value >= Fraction(5, 4)
    return build.number(node.value * 1000) if isinstance(node, tree.Number) and is_grouped else node


def _to_base_ten(node: Node) -> Node:
    is_log = isinstance(node, tree.Function) and node.name == "log"
    return tree.Quotient(node, tree.Function("log", (build.number(10),))) if is_log else node


def _with_groups_of_ages(around: Surroundings, view: View) -> Iterator[Usage]:
    """An abridged table leaves the width of its groups off q, p, d, L and m."""
    ages = (one.sub for one in symbols(view.claim) if one.name in ("l", "T"))
    widths = {age.terms[1] for age in ages if isinstance(age, tree.Plus) and len(age.terms) == 2}
    is_abridged = around.scope.is_demographic or (around.style.is_long and "left" not in around.style.marks)
    if not is_abridged or len(widths) != 1 or (width := widths.pop()) == build.ONE:
        return

    def widened(node: Node) -> Node:
        is_yearly = isinstance(node, Symbol) and node.name in "qpdLma" and node.sub and not node.left
        return replace(node, left=width) if isinstance(node, Symbol) and is_yearly else node

    yield _rewritten(view, widened), (f"its rates are for groups of {to_text(width)} years",)


def _unstated(view: View) -> Iterator[Fact]:
    """A radix of 1, and the end of the select period."""
    made = features_of(view.claim)
    lives = [one for one in symbols(view.claim) if one in made.quantities]
    stated = {symbol.name for fact in view.facts for symbol in symbols(fact.given.node)}
    texts = []
    if sum(one.name == "l" for one in lives) == 1 and not (made.has_figures or view.table or "l" in stated):
        texts.append("l_0 = 1")
    is_select = {any(isinstance(part, tree.Select) for part in tree.walk(one)) for one in lives}
    if len(is_select) > 1 and not any(fact.given.text.startswith("select period") for fact in view.facts):
        texts += [f"select period {years}" for years in (5, 3, 2, 1)]
    return (Fact(read_given(text), Source.STATED) for text in texts)


def _for_a_shorter_period(view: View) -> Iterator[Usage]:
    """The working is at a half, a quarter or a twelfth of the rate that was given."""
    figures = {one.value % 1 for one in figures_in(view.claim) if isinstance(one, tree.Number)}
    for fact in view.facts:
        if bare_name(fact.subject) == "i" and isinstance(fact.value, tree.Number):
            for rate in figures.intersection(fact.value.value / count for count in _PERIODS):
                own = Fact(read_given(f"i = {to_latex(build.decimal(rate))}"), Source.STATED)
                others = tuple(other for other in view.facts if other is not fact)
                yield replace(view, facts=(*others, own)), (own.given.text,)
