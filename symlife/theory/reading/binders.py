"""Sums, integrals, derivatives and limits. The letter that they vary reaches names and laws as well."""

from __future__ import annotations

from dataclasses import replace

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import INFINITY, ONE, TRUE, ZERO, Num, Term, Var, compare, letters
from symlife.terms.setting import Fact, defined
from symlife.terms.states import StateTerm
from symlife.theory.interest.rates import INTEREST_LETTERS, Interest
from symlife.theory.reading.algebra import whole_number
from symlife.theory.reading.context import INTEREST
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import entry_for
from symlife.theory.reading.survey import (
    bare_name,
    free_letters,
    is_bare,
    letter_name,
    over_causes,
    parts_of,
    symbols,
)
from symlife.theory.spelling import letter

_MOST_TERMS_WRITTEN_OUT = 50


def _at(reader: Reader, variable: Symbol, value: Term, body: Node, counts: bool = False) -> Term:
    """The body where the variable has that value. An index that `counts` is never a rate of interest."""
    name = letter_name(variable)
    if name in INTEREST_LETTERS and name not in reader.bound and not counts:
        may_be_zero = not isinstance(value, Var)
        inner = replace(reader, interest=Interest(name, value, may_be_zero)).binding(INTEREST, value)
        return _through_the_laws(inner, INTEREST, inner.term(body))
    inner = reader.binding(name, value)
    if (rate := reader.context.names.get(INTEREST)) and name in rate.depends:
        assert isinstance(rate.formula, tree.Chain)
        left, formula = rate.formula.sides
        inner = replace(inner, interest=Interest(bare_name(left), inner.term(formula), may_be_zero=True))
        inner = inner.binding(INTEREST, value)
    in_a_script = name in DURATIONS | COUNTS | AGES and any(
        name in free_letters(symbol) for symbol in symbols(body) if not is_bare(symbol) and entry_for(symbol)
    )
    return _through_the_laws(inner, name, inner.term(body), reaches=not in_a_script)


def _through_the_laws(inner: Reader, name: str, body: Term, reaches: bool = True) -> Term:
    """The body with the laws written out, if what varies is among their constants and `reaches` them."""
    context = inner.context
    solved = {
        *context.derived,
        *(one.letter for one in context.statistics),
        *(one.letter for one in context.values),
    }
    if solved and name not in DURATIONS | {"k", "j"} and (hidden := solved & letters(body)):
        what = "interest" if name == INTEREST else to_text(letter(name))
        message = f"{to_text(letter(min(hidden)))} may vary with {what}"
        raise Meaningless(message, hint="write its formula in its place")
    if not reaches or name not in context.law_letters | context.premise_letters:
        return body
    if not any(isinstance(part, terms.Life | terms.Apply | StateTerm) for part in terms.walk(body)):
        return body
    if name in context.premise_letters:
        message = f"the givens do not say how the model varies with {to_text(letter(name))}"
        raise Meaningless(message, hint="state the law as a formula for the force or the survival function")

    def varies(constant: str) -> bool:
        if constant in context.names:
            return name in context.names[constant].depends or constant == name
        return name == (INTEREST if constant in INTEREST_LETTERS and name == INTEREST else constant)

    written = defined(body, context.model)
    moved = {one: inner.term(letter(one)) for one in sorted(letters(written)) if varies(one)}
    return terms.substitute(written, moved) if moved else body


def _varying(reader: Reader, variable: Symbol, body: Node) -> Var:
    """A fresh variable for a letter that can vary while the others stay as they are."""
    name, context = letter_name(variable), reader.context
    if not is_bare(variable) and entry_for(variable):
        raise Meaningless(f"{to_text(variable)} is not a variable", span=variable.span)
    varied = INTEREST if name in INTEREST_LETTERS and name not in reader.bound else name
    for tie in (tie for tie in context.ties if varied in tie.depends):
        if others := tie.follow & free_letters(body) - {name, *context.letters.numbers, *reader.bound}:
            message = f"{to_text(letter(min(others)))} may vary with {to_text(variable)}, since {tie.given}"
            raise Meaningless(message, span=variable.span, hint="give it a formula in that letter")
    bound = terms.fresh(variable.name)
    if name in context.letters.nonnegative and varied != INTEREST:
        context.letters.nonnegative.add(bound.name)
    return bound


def derivative(reader: Reader, node: tree.Derivative) -> Term:
    bound = _varying(reader, node.variable, node.body)
    body = _at(reader, node.variable, bound, node.body)
    is_fixed = bare_name(node.body) in {*reader.context.letters.numbers, *reader.context.names}
    if is_bare(node.body) and isinstance(body, Var) and body != bound and not is_fixed:
        message = f"no given says how {to_text(node.body)} varies with {to_text(node.variable)}"
        raise Meaningless(
            message, span=node.body.span, hint="give it a formula, or write its age or argument"
        )
    return terms.Derivative(bound, reader.term(node.variable), body)


def evaluated(reader: Reader, node: tree.Evaluated) -> Term:
    """[F(t)] from a to b is F(b) − F(a), with a limit at ∞."""
    span = tree.BigOperator("integral", None, node.lower, node.upper, node.body, span=node.span)
    variable = node.variable or _implied_variable(span, "bracket")

    def at(point: Node) -> Term:
        if isinstance(point, tree.Infinity):
            return reader.term(tree.Limit(variable, point, "", node.body))
        return _at(reader, variable, reader.term(point), node.body)

    return at(node.upper) - at(node.lower) if node.upper else at(node.lower)


def limit(reader: Reader, node: tree.Limit) -> Term:
    known, name, point = reader.context.letters, node.variable.name, reader.term(node.point)
    bound = _varying(reader, node.variable, node.body)
    try:
        body = _at(reader, node.variable, bound, node.body)
    except Meaningless:  # a number of payments tends to ∞ through whole values
        if name not in known.whole or point != INFINITY:
            raise
        body = _at(reader, node.variable, terms.floor(bound), node.body)
    # A duration can reach 0 only from above.
    side = node.side or ("+" if name in known.nonnegative and point == ZERO else "")
    return terms.Limit(bound, point, {"+": 1, "-": -1, "": 0}[side], body)


def big_operator(reader: Reader, node: tree.BigOperator) -> Term:
    """The x of a sum or an integral up to ω − x is below ω, even where that would leave it empty."""
    value = _big_operator(reader, node)
    for part in terms.walk(value) if "omega" in free_letters(node.upper) and not reader.guarded else ():
        match part:
            case terms.Alive(terms.Lives(_, Var("x" | "y") as age)):
                need = Fact(compare(reader.term(Symbol("omega")) - age, ">", 0))
                reader.context.needs += [need] * (need not in reader.context.needs)
    return value


def _big_operator(reader: Reader, node: tree.BigOperator) -> Term:
    written = node.variable or _implied_variable(node, node.kind)
    node = replace(node, variable=written)
    lower, upper = _limits(reader, node)
    variable = terms.fresh(written.name)
    if reader.context.letters.is_nonnegative(lower):
        reader.context.letters.nonnegative.add(variable.name)
    if node.kind == "integral":
        slopes = (part for part in parts_of(node.body) if isinstance(part, tree.Derivative))
        if reader.context.may_jump and any(entry_for(one) and not is_bare(one) for one in symbols(*slopes)):
            raise Meaningless("this integral may or may not count the deaths at a jump", span=node.span)
        small = [part.exponent for part in parts_of(node.body) if isinstance(part, tree.Power)]
        small += (symbol for symbol in symbols(node.body) if not is_bare(symbol))
        # The v of ∫ μ_{x+v} dv and of ∫ e^{−δv} dv is a duration.
        is_dummy = written.name in ("v", "d", "i") and any(
            written.name in free_letters(part) for part in small
        )
        return terms.Integral(variable, lower, upper, _at(reader, written, variable, node.body, is_dummy))
    reader.context.letters.whole.add(variable.name)

    def body(index: Term) -> Term:
        return _at(reader, written, index, node.body, counts=True)

    combine, operator = (terms.Add, terms.Sum) if node.kind == "sum" else (terms.Mul, terms.Product)
    skipped = reader.cause(node.skipped) if node.skipped else None
    indices = _written_out(reader, node, lower, upper)
    if indices is not None and (skipped is None or isinstance(skipped, Num)):
        parts = tuple(body(index) for index in indices if index != skipped)
        return combine(parts) if parts else ZERO if node.kind == "sum" else ONE
    causes = reader.context.causes
    # Taking one term out again is right only where it is sure to be among them.
    every_cause = (
        over_causes(node)
        and causes
        and lower == ONE
        and reader.context.letters.evaluated(upper - causes) == ZERO
    )
    if skipped is not None and not every_cause:
        left_out = compare(variable, "=", skipped), ZERO if node.kind == "sum" else ONE
        return operator(variable, lower, upper, terms.Cases((left_out, (TRUE, body(variable)))))
    every = (
        combine(tuple(map(body, indices))) if indices else operator(variable, lower, upper, body(variable))
    )
    if skipped is None:
        return every
    return every - body(skipped) if node.kind == "sum" else every / body(skipped)


def _limits(reader: Reader, node: tree.BigOperator) -> tuple[Term, Term]:
    if node.upper is None and node.kind != "integral" and over_causes(node) and reader.context.causes:
        return reader.term(node.lower) if node.lower else ONE, reader.context.causes
    if node.lower is None or node.upper is None:
        raise Meaningless(f"this {node.kind} has no limits", span=node.span, hint="write both limits")
    lower, upper = reader.term(node.lower), reader.term(node.upper)
    if node.kind == "integral":
        return lower, upper
    what = f"a limit of a {node.kind}"
    return reader.whole(lower, node.lower, what), reader.whole(upper, node.upper, what)


def _written_out(reader: Reader, node: tree.BigOperator, lower: Term, upper: Term) -> list[Term] | None:
    """The values of an index that labels things, as in q⁽ʲ⁾ and c_j, where there are few."""
    first, last = (whole_number(reader.context.letters.evaluated(end)) for end in (lower, upper))
    if first is None or last is None or last - first >= _MOST_TERMS_WRITTEN_OUT:
        return None
    labels = (symbol.sub for symbol in symbols(node.body) if not entry_for(symbol))
    if over_causes(node) or node.variable in symbols(*labels):
        return [terms.term(index) for index in range(first, last + 1)]
    return None


def _implied_variable(node: tree.BigOperator, what: str) -> Symbol:
    """The variable of an integral with no dt, or a sum with no index, where only one letter can be it."""
    inside = free_letters(node.body)
    free = inside - free_letters(node.lower) - free_letters(node.upper)
    if node.kind == "integral":  # authors write ∫₀ᵗ of a formula in t
        choices = [free & DURATIONS, inside & DURATIONS, free & AGES]
    else:
        choices = [free & {"j"}, free & (COUNTS | DURATIONS)]
    candidates = next(filter(None, choices), frozenset())
    if len(candidates) != 1:
        hint = "end it with dt" if what == "integral" else "name it in the lower limit, as in k=0"
        raise Meaningless(f"this {what} does not say what its variable is", span=node.span, hint=hint)
    return Symbol(min(candidates))
