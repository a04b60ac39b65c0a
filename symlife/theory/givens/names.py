"""Names, such as y = x²: each stands for its formula everywhere, and so varies with what that does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from symlife.errors import Meaningless
from symlife.notation import build, parse, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import Given, Kind, Statement, about_the_model, is_an_event
from symlife.theory.givens.variables import script_letters
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.models.named_laws import LAWS, NamedLaw
from symlife.theory.reading.context import INTEREST, Context, NamedFormula, Tie
from symlife.theory.reading.conventions import Conventions, is_abbreviation
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.register import entry_for
from symlife.theory.reading.survey import (
    abbreviation_key,
    bare_name,
    formula_letters,
    free_letters,
    is_a_function,
    is_bare,
    is_benefit,
    letter_name,
    symbols,
)
from symlife.theory.spelling import letter

_VARIABLES = AGES | DURATIONS | COUNTS
_DEEPEST = 8  # names in terms of names
_MOST_SYMBOLS = 200


def with_cases_joined(stated: list[Statement]) -> list[Statement]:
    """`Z = v^T, T ≤ n` and `Z = 0, T > n` are the cases of one definition."""
    rows: dict[Node, list[tuple[Node, Node]]] = {}
    taken: dict[Statement, Node] = {}
    for one, following in zip(stated, [*stated[1:], None], strict=False):
        if one.equation and is_bare(name := one.equation[0]) and not is_bare(name, "T", "K"):
            events = [part for part in one.ranges if is_an_event(part)]
            if not events and following and following.given == one.given and is_an_event(following.node):
                events, taken[following] = [following.node], name
            if events:
                taken[one] = name
                rows.setdefault(name, []).append((one.equation[1], events[0]))
    sources = {name: one.given for one, name in reversed(taken.items())}
    joined = (
        Statement(sources[name], build.equation(name, tree.Cases(tuple(cases))))
        for name, cases in rows.items()
    )
    return [*(one for one in stated if one not in taken), *joined] if rows else stated


def with_names_put_in(stated: list[Statement]) -> list[Statement]:
    """Beside H = t², S_0(t) = e^{−H} has t on both sides, and so is a law."""
    formulas = {
        bare_name(one.equation[0]): one.equation[1]
        for one in reversed(stated)
        if one.kind == Kind.VALUE and one.equation and symbols(one.equation[1])
        if bare_name(one.equation[0]) not in {"", *_VARIABLES} and not about_the_model(one.node)
    }

    def written_out(node: Node) -> Node:
        names = sorted(formula_letters(node) & formulas.keys())
        return build.substitute(node, {Symbol(name): formulas[name] for name in names}) if names else node

    def put_in(statement: Statement) -> Statement:
        if statement.kind == Kind.VALUE or not formula_letters(statement.node) & formulas.keys():
            return statement
        node, wanted = statement.node, script_letters(statement.node) - formula_letters(statement.node)
        for _ in range(_DEEPEST if wanted else 0):
            if len(symbols(node := written_out(node))) > _MOST_SYMBOLS:
                break
            if wanted & formula_letters(node):
                return replace(statement, node=node)
        return statement

    return list(map(put_in, stated)) if formulas else stated


def settle_names(conventions: Conventions, taken: list[Node]) -> None:
    """Record in the context what each name varies with, and which letters an equation ties together.

    `taken` are the laws that an extension reads for itself.
    """
    context = conventions.context
    laws = [one for one in conventions.statements if one.kind == Kind.LAW and one.equation]
    in_laws = frozenset[str]().union(
        *(_letters(node) - set(law.variables) for law in laws for node in (law.node, *law.ranges))
    )
    formulas = {
        letter_name(left): right
        for left, right in reversed(conventions.values)
        if symbols(right) and not is_abbreviation(left, context)
        if left.name not in INTEREST_LETTERS or left.sub
    }
    direct = {
        name: _letters(node) | (in_laws if about_the_model(node) else set())
        for name, node in formulas.items()
    }

    for key, short in context.abbreviations.items():
        direct[key] = _letters(short.formula).difference(*map(free_letters, short.indices))
    if context.extensions:  # their symbols may depend on anything that is written
        direct.update(
            (name, direct[name] | conventions.written | {INTEREST})
            for name, node in formulas.items()
            if not all(map(is_bare, symbols(node)))
        )

    def reached(names: Iterable[str]) -> frozenset[str]:
        found, pending = set[str](), list(names)
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += direct.get(name, ())
        return frozenset(found)

    context.names = {name: NamedFormula(node, reached(direct[name])) for name, node in formulas.items()}
    context.law_letters = reached(in_laws)
    for left, right in reversed(conventions.values):
        if (
            is_bare(left, *INTEREST_LETTERS)
            and INTEREST not in (depends := reached(_letters(right)))
            and depends
        ):
            context.names[INTEREST] = NamedFormula(build.equation(left, right), depends)
    facts = [one.node for one in conventions.statements if one.kind in (Kind.FACT, Kind.PREMISE, Kind.VALUE)]
    unseen = [node for node in facts if _is_a_datum(node, context)] + taken
    in_data = reached(frozenset[str]().union(*map(formula_letters, unseen)) | {"mu"})
    context.premise_letters = in_data - context.law_letters - _VARIABLES - {INTEREST}
    ties = []
    for one in conventions.statements:
        if (
            one.equation
            and one.kind == Kind.FACT
            and (follow := formula_letters(one.node) - {"e", *INTEREST_LETTERS})
        ):
            ties.append(Tie(one.given.text, reached(_letters(one.node)), follow))
        elif one.equation and one.kind == Kind.VALUE and (name := bare_name(one.equation[0])) in formulas:
            ties.append(
                Tie(one.given.text, frozenset([name]), reached(formula_letters(one.equation[1])) - {"e"})
            )
    context.ties = tuple(ties)


def _is_a_datum(node: Node, context: Context) -> bool:
    """Does it say something of the model or of an unknown function, and define no name?"""
    left = node.sides[0] if isinstance(node, tree.Chain) else None
    if isinstance(left, Symbol) and (letter_name(left) in context.names or is_abbreviation(left, context)):
        return False
    unknown = any(is_a_function(symbol) and not is_abbreviation(symbol, context) for symbol in symbols(node))
    return unknown or about_the_model(node)


def _letters(node: Node) -> frozenset[str]:
    """The free letters, those with an index too, and a mark for interest if the formula depends on it."""
    found = symbols(node)
    indexed = {letter_name(symbol) for symbol in found if not is_bare(symbol) and not entry_for(symbol)}
    interest = any(
        is_benefit(symbol) or (symbol.name in INTEREST_LETTERS and not symbol.sub) for symbol in found
    )
    indexed |= {abbreviation_key(symbol) for symbol in found} - {""}
    indexed |= {"x" for symbol in found if is_bare(symbol, "T", "K", "J")}
    return free_letters(node) | indexed | ({INTEREST} if interest else set())


def expect_parameters(named: list[tuple[NamedLaw, Given]], conventions: Conventions) -> None:
    """An unused value for a letter that the law lacks is a slip, as C for Makeham's c is."""
    laws = [one for one in conventions.statements if one.kind == Kind.LAW]
    own = frozenset[str]().union(*(_letters(law.node) - set(law.variables) for law in laws))
    own |= {"mu"} if named else set()
    lacking = own - {letter_name(left) for left, _ in conventions.values}
    unfixed = lacking - {"mu"} if laws and any(law is not LAWS[0] for law, _ in named) else lacking
    has_data = any(one.kind == Kind.FACT for one in conventions.statements)
    unfixed = frozenset(name for name in unfixed if name[-1] not in "_)" and not has_data) - {
        "l_0",
        "e",
        "pi",
    }
    by_text = {given.text: law for law, given in named}
    uses = Counter(map(letter_name, conventions.symbols)) if own else Counter[str]()
    for one in conventions.statements if own else ():
        if one.kind != Kind.VALUE or not one.equation or not isinstance(left := one.equation[0], Symbol):
            continue
        name, law = letter_name(left), by_text.get(one.given.text)
        if name in own or left.name in INTEREST_LETTERS or uses[name] > 1:
            continue
        may_be_meant = name.swapcase() in lacking - AGES or (
            named and name not in AGES | DURATIONS and unfixed
        )
        if law or (may_be_meant and not symbols(one.equation[1])):
            law = law or (named[0][0] if named and name.swapcase() not in lacking else None)
            hint = (
                f"{law.name} is {to_text(parse(law.givens[0]))}"
                if law
                else f"did you mean {name.swapcase()}?"
            )
            message = f"the law has no constant {to_text(letter(name))}"
            raise Meaningless(message, text=one.given.text, span=left.span, hint=hint)
