"""T, K and J; probabilities, moments, densities and percentiles of them and of functions of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from itertools import combinations

from symlife import terms
from symlife.errors import Meaningless
from symlife.notation import to_latex, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import INFINITY, ONE, ZERO, Alive, Condition, Life, Term, Var, compare, letters
from symlife.terms.digests import canonical, digest
from symlife.terms.setting import Fact
from symlife.theory.models.statuses import Single, Status
from symlife.theory.models.survival import lifetime_density
from symlife.theory.models.two_lives import JointLife, LastSurvivor
from symlife.theory.probability.expectation import Lifetime, Lifetimes, only_if, over_causes, settled
from symlife.theory.probability.percentiles import percentile_of
from symlife.theory.probability.thresholds import combination
from symlife.theory.reading.algebra import tidy
from symlife.theory.reading.context import Context, Statistic
from symlife.theory.reading.letters import AGES
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.register import defines, operator
from symlife.theory.reading.scripts import Scripts
from symlife.theory.reading.survey import CAUSE_OF_DECREMENT, is_bare, letter_name, listed, symbols
from symlife.theory.spelling import spell

_USUALLY_RANDOM = ("Z", "Y", "L", "W", "U", "N")


def _status(variable: Scripts) -> Status:
    """T(x) is T_x, so is a bare T beside other symbols at age x, and X is T_0."""
    symbol = variable.symbol
    if symbol.sub and symbol.args:
        raise variable.meaningless("has no definition", "write a product with \\cdot")
    if symbol.name == "X":
        variable = variable.changed(sub=tree.Number(Fraction(0)))
    elif symbol.args:
        variable = variable.changed(sub=symbol.args[0] if len(symbol.args) == 1 else tree.Joint(symbol.args))
    elif symbol.sub is None:
        age = variable.reader.context.issue_age
        if age is None:
            raise variable.meaningless(
                "could belong to a life of more than one age", "write its age below it"
            )
        variable.reader.context.note(f"{symbol.name} belongs to a life aged {to_text(age)}")
        variable = variable.changed(sub=age)
    if symbol.name == "T" and symbol.upper and not is_bare(symbol.upper, "tau"):
        variable = variable.changed(primes=1)  # the time to one decrement is that of its single table
    status = variable.status
    if not status.every_failure_counts:
        raise variable.meaningless("is not the lifetime of a status")
    return status


def _through_lives(status: Status, value: Callable[[Status], Term]) -> Term:
    """The lifetime of several lives is the least or the greatest of theirs."""
    if not isinstance(status, JointLife | LastSurvivor):
        return value(status)
    name = "min" if isinstance(status, JointLife) else "max"
    return reduce(lambda a, b: terms.call(name, a, b), (_through_lives(part, value) for part in status.parts))


def _variable(halo: Scripts, value: Callable[[Lifetime], Term], outside: Callable[[Term], Term]) -> Term:
    lifetimes, status = halo.reader.lifetimes, _status(halo)
    if lifetimes is None:
        return outside(_through_lives(status, lambda life: _as_a_letter(halo, life)))
    if lifetimes.separately:
        if isinstance(status, JointLife | LastSurvivor) and len(set(status.parts)) < len(status.parts):
            raise halo.meaningless("is about lives of one age", "call the ages of two lives x and y")
        return _through_lives(status, lambda life: value(lifetimes.of(life)))
    return value(lifetimes.of(status))


def _as_a_letter(halo: Scripts, life: Status) -> Term:
    """Outside a probability, a formula in T_x and T_y speaks of every value that they can take."""
    seen = halo.reader.context.lifetimes
    seen.add(life)
    two_lives = seen <= {Single(Life(name), Var(age)) for name in ("", "y") for age in AGES}
    alone = (two_lives or len(seen) == 1) and not halo.reader.context.takes_means
    if not isinstance(life, Single) or not alone or _varies(life):
        raise halo.meaningless("is a random variable", "use it inside Pr, E or Var")
    name = letter_name(Symbol("T", spell(life.age)))
    context = halo.reader.context
    context.letters.nonnegative.add(name)
    if context.has_data and not context.may_jump:  # some die at that time
        possible = (Fact(compare(part(Var(name)), ">", 0)) for part in (life.lives, life.force))
        context.facts += [fact for fact in possible if fact not in context.facts]
    return Var(name)


@defines("T", "the future lifetime of {who}", needs="", may="sub args upper primes label")
def future_lifetime(big_t: Scripts) -> Term:
    if (
        big_t.reader.lifetimes is None
        and is_bare(big_t.symbol)
        and not big_t.reader.context.lifetime_is_named
    ):
        return Var("T")
    if big_t.reader.lifetimes is None and big_t.reader.context.person_years and big_t.symbol.sub:
        big_t.reader.context.note(f"{to_text(big_t.symbol)} is the years lived beyond that age")
        return terms.integral(0, INFINITY, big_t.single.lives)
    return _variable(big_t, lambda lifetime: lifetime.time, lambda time: time)


@defines("K", "the curtate future lifetime of {who}", needs="", may="sub args upper label")
def curtate_lifetime(big_k: Scripts) -> Term:
    if (
        big_k.reader.lifetimes is None
        and is_bare(big_k.symbol)
        and not big_k.reader.context.lifetime_is_named
    ):
        return Var("K")
    m = big_k.frequency
    return _variable(
        big_k, lambda lifetime: lifetime.curtate(m), lambda time: tidy(terms.floor(m * time) / m)
    )


@defines("X", "the age at death", needs="")
def age_at_death(big_x: Scripts) -> Term:
    if big_x.reader.lifetimes is None and big_x.reader.context.lifetime_is_named:
        raise big_x.meaningless("is a random variable", "use it inside Pr, E or Var")
    return Var("X") if big_x.reader.lifetimes is None else big_x.reader.lifetimes.of(_status(big_x)).time


@defines(" ".join(CAUSE_OF_DECREMENT), "the cause of decrement", needs="", may="sub")
def cause_of_decrement(big_j: Scripts) -> Term:
    """With no age, it belongs to the one life whose lifetime stands beside it."""
    lifetimes = big_j.reader.lifetimes
    if lifetimes is None:
        context = big_j.reader.context
        if context.causes is not None and (
            context.has_data or big_j.symbol.name == "J"
        ):  # the givens may rule some causes out
            raise big_j.meaningless("is a random variable", "use it inside Pr, E or Var")
        return Var(letter_name(big_j.symbol))
    if big_j.symbol.sub is None and len(lifetimes.members) > 1:
        raise big_j.meaningless("could belong to either life", "write its age, as in J_x")
    lifetime = (
        lifetimes.members[0] if lifetimes.members and not big_j.symbol.sub else lifetimes.of(_status(big_j))
    )
    if not isinstance(lifetime.status, Single) or lifetime.status.life.cause or lifetimes.causes is None:
        raise big_j.meaningless("needs one life with several decrements")
    return lifetime.cause


def _sample_space(reader: Reader, node: tree.Function) -> Reader:
    """The reader for the inside of Pr or E, which knows every lifetime in it."""
    context = reader.context
    for symbol in symbols(*node.args):
        known = letter_name(symbol) in context.abbreviations or symbol.name in context.letters.numbers
        if symbol.name in _USUALLY_RANDOM and is_bare(symbol) and not known:
            hint = f"define it in a given, such as {symbol.name} = v^{{T_x}}"
            raise Meaningless(f"no given says what {symbol.name} is", span=symbol.span, hint=hint)
    for separately in (False, True):
        lifetimes = Lifetimes(
            context.letters,
            context.causes,
            context.may_jump,
            separately=separately,
            has_atoms=context.law_jumps,
        )
        inner = replace(reader, lifetimes=lifetimes)
        for symbol in symbols(*node.args):
            if symbol.name in ("T", "K", "X", "L") or letter_name(symbol) in context.abbreviations:
                inner.term(symbol)
        if len(lifetimes.members) < 2 or all(isinstance(one.status, Single) for one in lifetimes.members):
            break
    for first, second in combinations(lifetimes.members, 2):
        if _may_be_one_life(first.status, second.status):
            message = "these lifetimes may be those of one life or of two"
            raise Meaningless(message, span=node.span, hint="call the ages of two lives x and y")
    return inner


def _may_be_one_life(first: Status, second: Status) -> bool:
    if not isinstance(first, Single) or not isinstance(second, Single):
        return True
    if (first.life.name, first.life.cause) != (second.life.name, second.life.cause):
        return first.life.name == second.life.name and None in (first.life.cause, second.life.cause)
    return ZERO in (first.age, second.age) or bool(letters(first.age) & letters(second.age) & AGES)


def _mean(reader: Reader, node: tree.Function) -> tuple[Reader, Node, Callable[[Term], Term]]:
    """The reader for an operator's argument, its subject, and the mean under its condition, if it has one."""
    inner, subject = _sample_space(reader, node), node.args[0]
    lifetimes = inner.lifetimes
    assert lifetimes is not None

    def mean(value: Term) -> Term:
        if not lifetimes.members:
            raise Meaningless(f"{to_text(node)} has no random variable in it", span=node.span)
        return lifetimes.mean(value)

    if not isinstance(subject, tree.Conditioned):
        return inner, subject, mean
    event = inner.condition(subject.condition)
    if isinstance(event, terms.Compare) and event.sign == "=" and (found := _at_a_time(event, lifetimes)):
        return inner, subject.subject, found
    chance, times = mean(only_if(event, ONE)), {lifetime.time.name for lifetime in lifetimes.members}
    equations = (part for part in terms.walk(event) if isinstance(part, terms.Compare) and part.sign == "=")
    may_be_impossible = tidy(chance) == ZERO or any(letters(part) & times for part in equations)

    def conditional_mean(value: Term) -> Term:
        ratio = mean(only_if(event, value)) / Alive(chance)
        # Written as a case, since tidying would make 0 of 0/0.
        return terms.Cases(((compare(chance, ">", 0), ratio),)) if may_be_impossible else ratio

    return inner, subject.subject, conditional_mean


def _at_a_time(event: terms.Compare, lifetimes: Lifetimes) -> Callable[[Term], Term] | None:
    """The mean given the value of one lifetime, or of the first or the last of two."""
    names = set[str]().union(*(lifetime.names for lifetime in lifetimes.members))
    found = combination(event.left - event.right, names)
    if found is None or len(found[0]) != 1:
        return None
    ((moving, slope),) = found[0].items()
    t, by_time = tidy(-found[1] / slope), {lifetime.time: lifetime for lifetime in lifetimes.members}
    if isinstance(moving, Var) and moving in by_time and isinstance(tidy(slope), terms.Num):
        return _given_the_time(by_time[moving], t, lifetimes)
    match moving:
        case terms.Call("min" | "max" as name, (Var() as a, Var() as b)) if (
            a != b and {a, b} <= by_time.keys()
        ):

            def weight(value: Term) -> Term:
                ways = (
                    by_time[one].status.density(t)
                    * _given_the_time(by_time[one], t, lifetimes)(
                        only_if(compare(other, "<>"[name == "min"], t), value)
                    )
                    for one, other in ((a, b), (b, a))
                )
                return terms.Add(tuple(ways))

            return lambda value: weight(value) / Alive(weight(ONE))
    return None


def _given_the_time(lifetime: Lifetime, t: Term, lifetimes: Lifetimes) -> Callable[[Term], Term]:
    """Given T = t, each cause has its share of the force."""
    others = replace(lifetimes, members=[member for member in lifetimes.members if member is not lifetime])

    def share(j: Term) -> Term:
        return lifetime.leaving_by(j).force(t) / lifetime.status.force(t)

    def mean(value: Term) -> Term:
        value = others.mean(lifetime.at(value, t))
        match value:
            case terms.Cases(((terms.Compare(lifetime.cause, "=", j), terms.ONE), (terms.TRUE, terms.ZERO))):
                return share(j)
        if lifetime.causes is None or lifetime.cause.name not in letters(value):
            return value
        return over_causes(
            lifetime.causes, lambda j: settled(terms.substitute(value, {lifetime.cause.name: j})) * share(j)
        )

    return mean


def _one_argument(node: tree.Function) -> tree.Function:
    if len(node.args) != 1:
        raise Meaningless(f"{node.name} takes one argument", span=node.span)
    return node


@operator("Pr")
def probability(reader: Reader, node: tree.Function) -> Term:
    if len(node.args) > 1:
        node = replace(node, args=(tree.All(node.args),))
    inner, event, mean = _mean(reader, node)
    _require_ordered_ends(inner, event)
    return mean(only_if(inner.condition(event), ONE))


def _require_ordered_ends(reader: Reader, event: Node) -> None:
    """Whoever writes s < T ≤ t means s ≤ t. But a range that the givens declare is not narrowed."""
    if isinstance(event, tree.Chain) and len(event.sides) == 3:
        lower, upper = reader.term(event.sides[0]), reader.term(event.sides[2])
        names = letters(upper - lower)
        is_declared = reader.context.bounds_a_mean or (len(names) == 1 and names <= reader.context.bounded)
        if all(relation.sign in ("<", "<=") for relation in event.relations) and names and not is_declared:
            reader.not_negative(upper - lower, event, "the length of an interval")
            if not reader.context.letters.at_most(lower, upper):
                reader.context.note(f"the ends of {to_text(event)} are in order, since it is empty otherwise")


@operator("E")
def expected_value(reader: Reader, node: tree.Function) -> Term:
    inner, subject, mean = _mean(reader, _one_argument(node))
    return mean(inner.term(subject))


@operator("Var SD")
def variance(reader: Reader, node: tree.Function) -> Term:
    inner, subject, mean = _mean(reader, _one_argument(node))
    value = inner.term(subject)
    spread = mean(value**2) - mean(value) ** 2
    return spread if node.name == "Var" else spread ** Fraction(1, 2)


@operator("Cov")
def covariance(reader: Reader, node: tree.Function) -> Term:
    if len(node.args) != 2:
        raise Meaningless("Cov takes two arguments", span=node.span)
    inner, _, mean = _mean(reader, node)
    first, second = map(inner.term, node.args)
    return mean(first * second) - mean(first) * mean(second)


@operator("median percentile mode")
def statistic(reader: Reader, node: tree.Function) -> Term:
    """A letter for the value, with the fact that defines it."""
    context, inner = reader.context, _sample_space(reader, node)
    assert inner.lifetimes is not None
    members, value = inner.lifetimes.members, inner.term(node.args[0])
    is_time = len(members) == 1 and value == members[0].time
    if (
        len(members) != 1
        or len(node.args) != 1 + (node.name == "percentile")
        or (node.name == "mode" and not is_time)
    ):
        what = "a future lifetime T" if node.name == "mode" else "a function of one future lifetime"
        raise Meaningless(f"the {node.name} is defined for {what} only", span=node.span)
    (lifetime,) = members
    if _varies(lifetime.status):
        raise Meaningless(f"a {node.name} cannot vary inside a sum, integral or derivative", span=node.span)
    level = None if node.name == "mode" else reader.term(node.args[1]) if node.args[1:] else ONE / 2
    if level is not None and (context.letters.at_most(level, ZERO) or context.letters.at_most(ONE, level)):
        raise Meaningless("a percentile needs a probability between 0 and 1", span=node.span)
    if is_time or level is None:
        return _statistic(context, to_latex(node), level, lifetime.status.survival, lifetime.status.density)
    if (found := percentile_of(value, lifetime, level, partial(_time_at, context, lifetime))) is None:
        message = f"{to_text(node.args[0])} is not known to rise or to fall with the time of death"
        raise Meaningless(message, span=node.span, hint="ask for a probability instead")
    return found


def _statistic(
    context: Context,
    name: str,
    level: Term | None,
    survival: Callable[[Term], Term],
    density: Callable[[Term], Term],
) -> Term:
    letter, t = Var(name), terms.fresh("t")
    for known in context.statistics:  # a median is a percentile
        is_at_that_level = level and known.probability and tidy(known.probability - level) == ZERO
        if is_at_that_level and known.survival(t) == survival(t):
            return Var(known.letter)
    if name not in (known.letter for known in context.statistics):
        fact: Condition = terms.ForAll(
            t, False, compare(t, ">=", 0), compare(density(t), "<=", density(letter))
        )
        context.facts.append(Fact(fact if level is None else compare(survival(letter), "=", 1 - level)))
        context.letters.nonnegative.add(name)
        context.statistics.append(
            Statistic(name, "mode" if level is None else "percentile", level, survival, density)
        )
    return letter


def _time_at(context: Context, lifetime: Lifetime, level: Term, by_periods: bool) -> Term:
    """A percentile of T. If only its year matters, any interpolation between whole ages will do."""
    status, since = lifetime.status, lifetime.since
    linear = by_periods and lifetime.m in (None, ONE) and not context.has_laws

    def survival(t: Term) -> Term:
        year = terms.floor(t)
        return (
            status.survival(year) - (t - year) * status.failure(year, year + 1)
            if linear
            else status.survival(t)
        )

    level = level if since == ZERO else 1 - (1 - level) * status.survival(since)
    ages = [part.age for part in terms.walk(status.survival(ZERO)) if isinstance(part, terms.Lives)]
    lifetime_node = Symbol("K" if linear else "T", spell(ages[0]) if isinstance(status, Single) else None)
    is_plain = isinstance(status, Single) and status.life == Life() and isinstance(tidy(level), terms.Num)
    shown = (
        spell(level, decimals=True)
        if is_plain
        else tree.Words(digest(canonical((status.survival(Var("t")), level)))[:8])
    )
    name = to_latex(tree.Function("percentile", (lifetime_node, shown)))
    return _statistic(context, name, level, survival, status.density)


@defines("p", "the probability function of a random variable", needs="sub args")
@defines("f", "the density of the future lifetime of {who}", needs="args", may="sub upper primes label")
def density(f: Scripts) -> Term:
    """f_x(t), and the joint, marginal and conditional densities f_{T,J}, f_J and f_{J|T}."""
    symbol = f.symbol
    subscript = (
        symbol.sub.parts if isinstance(symbol.sub, tree.Joint) else (symbol.sub,) if symbol.sub else ()
    )
    variables, values = list(listed(*subscript)), list(listed(*symbol.args))
    if not any(
        isinstance(part, Symbol) and part.name in ("T", "K", "X", *CAUSE_OF_DECREMENT) for part in variables
    ):
        if symbol.name == "p":
            raise f.meaningless("has no definition", "a duration stands on the left, as in {}_tp_x")
        return lifetime_density(f)
    if len(variables) != len(values) or len(variables) > 2 or symbol.upper or symbol.primes or symbol.label:
        raise f.meaningless("needs one argument for each random variable")
    joint = _joint_density(f, list(zip(variables, values, strict=True)), variables)
    if not isinstance(symbol.sub, tree.Conditioned | tree.Reversion):
        return joint
    return joint / _joint_density(f, [(variables[1], values[1])], variables)


def _joint_density(f: Scripts, pairs: list[tuple[Node, Node]], variables: list[Node]) -> Term:
    inner = _sample_space(f.reader, tree.Function("f", tuple(variables), span=f.symbol.span))
    found = [(inner.term(variable), value) for variable, value in pairs]
    assert inner.lifetimes is not None
    result: list[Term] = []
    for lifetime in inner.lifetimes.members:
        own = {variable: value for variable, value in found if letters(variable) & lifetime.names}
        cause = inner.cause(own.pop(lifetime.cause)) if lifetime.cause in own else None
        if lifetime.time in own and len(own) == 1:
            status = lifetime.status if cause is None else lifetime.leaving_by(cause)
            result.append(status.density(f.years(own[lifetime.time], ZERO)))
        elif letters(tuple(own)) <= {lifetime.periods.name, *letters(lifetime.m)}:
            tests = [compare(variable, "=", inner.term(value)) for variable, value in own.items()]
            tests += [] if cause is None else [compare(lifetime.cause, "=", cause)]
            result.append(lifetime.mean(only_if(terms.And(tuple(tests)), ONE)))
        else:
            raise f.meaningless("is not a density of T, K and J")
    if not result:
        raise f.meaningless("is not a density of T, K and J")
    return reduce(lambda a, b: a * b, result)


def _varies(status: Status) -> bool:
    """Does its age depend on the variable of a sum, an integral or a derivative?"""
    return any("#" in name for name in letters(status.survival(ONE)))
