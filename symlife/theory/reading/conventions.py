"""What the letters of a set of formulas stand for, settled before any formula is read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from symlife.errors import Meaningless
from symlife.notation import build, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.terms import PI, Var, exp
from symlife.theory.givens.statements import Kind, Statement, about_the_model
from symlife.theory.givens.variables import is_equation
from symlife.theory.interest.rates import INTEREST_LETTERS
from symlife.theory.reading.context import Abbreviation, Context
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.register import ENTRIES, OPERATORS, entry_for, filled_slots
from symlife.theory.reading.survey import (
    CAUSE_OF_DECREMENT,
    COUNTS_OF_LIVES,
    abbreviation_key,
    age_letters,
    bare_name,
    bound_letters,
    formula_letters,
    free_letters,
    is_a_function,
    is_bare,
    is_benefit,
    issue_ages,
    letter_name,
    parts_of,
    scripts_of,
    shape,
    symbols,
)

_LIFE_TABLE = frozenset({"p", "q", "l", "d", "mu", "e", "L"})
_RANDOM = ("T", "K", "X", *CAUSE_OF_DECREMENT)


@dataclass
class Conventions:
    statements: list[Statement]
    about: list[Node]
    tabulated: tuple[str, ...] = ()  # the labels that have a table
    context: Context = field(default_factory=Context)

    @cached_property
    def nodes(self) -> list[Node]:
        return [*(part for one in self.statements for part in (one.node, *one.ranges)), *self.about]

    @cached_property
    def symbols(self) -> list[Symbol]:
        return symbols(*self.nodes)

    @cached_property
    def written(self) -> set[str]:
        """The bare letters that are free somewhere."""
        return set().union(*map(free_letters, self.nodes))

    @cached_property
    def has_benefits(self) -> bool:
        return any(map(is_benefit, self.symbols))

    @cached_property
    def values(self) -> list[tuple[Symbol, Node]]:
        equations = (one.equation for one in self.statements if one.kind == Kind.VALUE and one.equation)
        return [(left, right) for left, right in equations if isinstance(left, Symbol)]

    def settle(self, indices: list[str]) -> None:
        context = self.context
        fixed = {letter_name(left) for left, _ in self.values}
        unused_w = "w" in fixed and sum(is_bare(symbol, "w") for symbol in self.symbols) == 1
        if unused_w and "omega" in self.written - fixed:
            raise Meaningless("w has a value and is never used, while ω has none", hint="for ω, write omega")
        if "e" not in fixed:
            context.aliases["e"] = exp(1)
        if "pi" not in fixed and not self._pi_is_a_premium():
            context.aliases["pi"] = PI
        if "i" in indices:
            aliases = context.index_aliases if self.has_benefits or "i" in fixed else context.aliases
            aliases["i"] = Var("i" if aliases is context.aliases else "i#decrement")
        self._find_abbreviations()
        self._find_functions()
        self._find_parameters()
        context.two_models = self._two_models()
        context.labels = self._labels_of_a_couple()
        self._tell_labels_from_powers()
        context.counted_labels = frozenset(
            symbol.label + "'" * symbol.primes
            for symbol in self.symbols
            if symbol.name in COUNTS_OF_LIVES and symbol.sub
        ) - {""}
        context.takes_means = any(map(_has_an_operator, self.about))
        of_lives = (symbol.sub for symbol in self.symbols if symbol.name in _LIFE_TABLE or symbol.name == "A")
        context.ages = AGES.union(*(free_letters(age) for age in of_lives if not _starts_with_an_age(age)))
        years = (part for symbol in self.symbols for part in (symbol.left, symbol.deferred))
        context.durations = frozenset(part for part in years if isinstance(part, tree.Number))
        context.counts_payments = "m" in self.written
        context.primed_model = any(
            symbol.primes and not symbol.upper and symbol.name in ("mu", "p", "q")
            for symbol in symbols(*(one.node for one in self.statements if not _is_a_trend(one.node)))
        )
        context.has_laws = any(one.kind == Kind.LAW for one in self.statements)
        context.has_data = any(
            _has_an_operator(one.node)
            or (about_the_model(one.node) and not any(part.name in "TK" for part in symbols(one.node)))
            for one in self.statements
        )
        context.has_data |= bool(self.tabulated) or "omega" in self.written
        ranges = (one.node for one in self.statements if one.kind == Kind.RANGE)
        context.bounded = frozenset[str]().union(*(free_letters(one) for one in ranges if _has_a_figure(one)))
        context.bounds_a_mean = any(
            isinstance(node, tree.Chain) and not is_equation(node) and _has_an_operator(node)
            for node in self.nodes
        )
        ages = issue_ages(self.nodes)
        ages = ages or self._age_of_the_laws()
        if not ages or "x" in age_letters(self.nodes):
            ages = {Symbol("x")}
        context.issue_age = ages.pop() if len(ages) == 1 else None
        names = {symbol.name for symbol in self.symbols if symbol.sub or symbol.args}
        context.lifetime_is_named = bool(names & {"T", "K"}) or {"T", "K"} <= self.written
        demographic = any(isinstance(left, Symbol) and left.name == "T" for left in self._left_sides())
        context.person_years = "K" not in names and (bool(names & {"l", "L", "e"}) or demographic)

    def read_mu_as_the_force(self) -> None:
        """Under CFM, a bare μ that no given mentions is the force in the year that the other symbols name."""
        stated = any("mu" in free_letters(one.node) for one in self.statements)
        if "mu" in self.written and not stated and (age := self.context.issue_age):
            self.context.abbreviations["mu"] = Abbreviation(Symbol("mu", age))
            self.context.note(f"μ is {to_text(Symbol('mu', age))}")

    def _age_of_the_laws(self) -> set[Node]:
        """Beside S(t), μ(t) or f_40(t), with no other age, a bare T is the lifetime that they describe."""
        laws = [symbol for symbol in self.symbols if symbol.name in ("S", "F", "f", "mu") and symbol.args]
        ages = {symbol.sub or build.ZERO for symbol in laws}
        is_clear = len(ages) == 1 and all(isinstance(age, tree.Number) for age in ages)
        return ages if is_clear and not any(symbol.name in AGES for symbol in self.symbols) else set()

    def _parts(self) -> Iterator[Node]:
        return (part for node in self.nodes for part in parts_of(node))

    def _left_sides(self) -> list[Node]:
        return [
            one.equation[0] for one in self.statements if one.equation and not any(symbols(one.equation[1]))
        ]

    def _pi_is_a_premium(self) -> bool:
        in_a_law = any("pi" in free_letters(one.node) for one in self.statements if one.kind == Kind.LAW)
        is_unknown = any(
            free_letters(one.node) == {"pi"} and not about_the_model(one.node)
            for one in self.statements
            if one.kind in (Kind.FACT, Kind.RANGE)
        )
        return is_unknown or (self.has_benefits and not in_a_law)

    def _find_abbreviations(self) -> None:
        short, by_key = self.context.abbreviations, dict[str, list[Statement]]()
        named = [one for one in self.statements if one.kind == Kind.VALUE and one.equation]
        # Y = (1 − Z)/d is random once Z is known to be.
        for one in sorted(named, key=lambda one: not (one.equation and self._is_random(one.equation[1]))):
            assert one.equation is not None
            left, right = one.equation
            assert isinstance(left, Symbol)
            if self._is_random(right):
                short.setdefault(letter_name(left), Abbreviation(right, stated=(one.node,)))
            elif not entry_for(left) and (key := abbreviation_key(left)):
                by_key.setdefault(key, []).append(one)
        short.update((key, found) for key, stated in by_key.items() if (found := _as_one_formula(stated)))

    def _find_functions(self) -> None:
        """A symbol that nobody defines is an unknown function if a letter varies in it, as in g(t)."""
        context = self.context
        varying = set().union(*map(bound_letters, self.nodes), *(one.variables for one in self.statements))
        products = (part for part in self._parts() if isinstance(part, tree.Times))
        heads = {id(product.factors[place]) for product in products for place in product.before_brackets}
        alone = {
            symbol.name for symbol in self.symbols if is_bare(symbol) and id(symbol) not in heads
        } & self.written
        subscripts: dict[str, set[Node]] = {}
        for symbol in self.symbols:
            if symbol.sub and filled_slots(symbol) == {"sub"} and symbol.name not in ENTRIES:
                subscripts.setdefault(symbol.name, set()).add(symbol.sub)
        # Beside c_k, c_1 is no other letter, since k may be 1.
        sequences = {name for name, found in subscripts.items() if len(found) > 1}
        context.functions = frozenset(
            shape(symbol)
            for symbol in self.symbols
            if symbol.name not in ("o", "O") and not is_bare(symbol) and entry_for(symbol) is None
            if abbreviation_key(symbol) not in context.abbreviations
            if (is_a_function(symbol) and free_letters(symbol) and symbol.name not in alone)
            or (symbol.name in sequences and free_letters(symbol.sub) & (COUNTS | {"t", "m"}))
            or (context.opaque and free_letters(symbol) & (varying | AGES | DURATIONS | COUNTS))
        )

    def _is_random(self, node: Node) -> bool:
        if isinstance(node, tree.Function) and node.name in OPERATORS:
            return False
        if isinstance(node, Symbol):
            if letter_name(node) in self.context.abbreviations:
                return True
            if node.name in _RANDOM and entry_for(node):
                return not any(left == node for left, _ in self.values)
        return any(map(self._is_random, tree.children(node)))

    def _find_parameters(self) -> None:
        """Symbols that the givens use as mere letters: the a_1 of a law, or a ₁₀V with no policy."""
        parameters = self.context.parameters
        for one in self.statements:
            for symbol in symbols(one.node):
                undefined = (
                    entry_for(symbol) is None
                    and not is_bare(symbol)
                    and not is_abbreviation(symbol, self.context)
                    and shape(symbol) not in self.context.functions
                )
                if undefined and symbol.name not in {*_LIFE_TABLE, "o", "O"} and not symbol.label.isdecimal():
                    parameters.add(letter_name(symbol))
            if one.kind == Kind.LAW and one.equation:
                formula = one.equation[1]
                parameters.update(map(letter_name, filter(_looks_like_a_parameter, symbols(formula))))
                if not _has_an_operator(formula):
                    parameters.update(formula_letters(formula).intersection(_RANDOM))
        parameters.update(
            left.name
            for left, _ in self.values
            if is_bare(left, *_RANDOM) and not is_abbreviation(left, self.context)
        )

    def _tell_labels_from_powers(self) -> None:
        """One formula may not show whether the s of p_x^s is a label, but all of them together do."""
        labels = {
            symbol.label for symbol in self.symbols if len(symbol.label) == 1 and symbol.label.isalpha()
        }
        labels |= {label for label in self.tabulated if len(label) == 1}
        if not labels:
            return
        raised = [
            part.exponent
            for part in self._parts()
            if isinstance(part, tree.Power) and _takes_a_label(part.base)
        ]
        quantities = {
            symbol.name
            for symbol in self.symbols
            if is_bare(symbol) and all(symbol is not part for part in raised)
        }
        described = {symbol.label for symbol in symbols(*(one.node for one in self.statements))}
        self.context.label_letters = frozenset(labels - quantities)
        self.context.power_letters = frozenset(
            labels & quantities - described - {*self.tabulated, *INTEREST_LETTERS}
        )

    def _labels_of_a_couple(self) -> tuple[str, ...]:
        """The m and f of μ^m_x and μ^f_y, where the givens describe each life by its label alone."""
        used = {
            (symbol.label, *sorted(free_letters(symbol) & AGES))
            for symbol in symbols(*(one.node for one in self.statements))
            if symbol.name in _LIFE_TABLE and len(free_letters(symbol) & AGES) == 1
        }
        labels, ages = zip(*sorted(used, key=lambda pair: pair[1]), strict=True) if used else ((), ())
        return labels if ages == ("x", "y") and all(labels) else ()

    def _two_models(self) -> bool:
        """Are (x) and (y) described apart, with no law for every age?"""
        described: set[str] = set()
        for one in self.statements:
            ages = (age_letters([one.node]) & free_letters(one.node)) | set(one.variables) & AGES
            if len(ages) == 1 and about_the_model(one.node) and one.kind != Kind.VALUE:
                described |= ages
            elif one.variables and ages == AGES and not any(map(_has_both_ages, symbols(one.node))):
                described |= ages  # one life's mortality in terms of the other's
            elif one.kind in (Kind.RANGE, Kind.VALUE) and free_letters(one.node) >= AGES:
                return False
        every_age = [one for one in self.statements if one.kind == Kind.LAW and self._is_for_every_age(one)]
        if every_age and set().union(*(one.variables for one in every_age)) & AGES != AGES:
            return False
        if any(one.kind == Kind.LAW and _is_from_birth(one) for one in self.statements):
            return False
        joint = (
            one for one in self.statements if one.variables and any(map(_has_both_ages, symbols(one.node)))
        )
        return described == AGES or (bool(described) and not every_age and any(joint))

    @staticmethod
    def _is_for_every_age(law: Statement) -> bool:
        return bool(set(law.variables) & AGES)

    def model_letters(self) -> set[str]:
        """The parameters: letters of a law's formula that stand nowhere for an age, a duration or a count."""
        laws = [one for one in self.statements if one.kind == Kind.LAW and one.equation]
        found: set[str] = set()
        for law in laws:
            assert law.equation is not None
            formula = tree.All((law.equation[1], *law.ranges))
            bare = formula_letters(formula) - set(law.variables)
            named = {letter_name(symbol) for symbol in symbols(formula) if not is_bare(symbol)}
            found |= bare | named & self.context.parameters
        return found - self.counted - AGES - set(INTEREST_LETTERS) - self.context.aliases.keys()

    @cached_property
    def counted(self) -> set[str]:
        """The letters that stand in a script, in a limit of a sum, or beside a random variable."""
        found: set[str] = set()
        for part in self._parts():
            if isinstance(part, Symbol) and not is_bare(part) and entry_for(part):
                found |= free_letters(part) & (DURATIONS | COUNTS | {"m", "i", "j"})
            elif isinstance(part, tree.BigOperator) and part.kind != "integral":
                found |= (free_letters(part.lower) | free_letters(part.upper)) & (DURATIONS | COUNTS | {"m"})
            elif isinstance(part, tree.Function) and part.name in OPERATORS:
                found |= free_letters(part) & (DURATIONS | COUNTS)
        return found

    def rates(self) -> set[str]:
        """The j of A_x @ j, which is positive as i is."""
        return {bare_name(symbol.rate) for symbol in self.symbols if symbol.rate} - {"", *INTEREST_LETTERS}

    def multipliers(self) -> set[str]:
        """The k of μ⁽¹⁾ = k μ⁽²⁾, which counts nothing and so need not be whole."""
        about_lives = (one.node for one in self.statements if about_the_model(one.node))
        return set().union(*map(free_letters, about_lives)) & {"m", *COUNTS} - self.counted

    def speaks_of_interest(self) -> bool:
        """The d of a + bx + cx² + dx³ is no rate of discount, unless interest comes in elsewhere."""
        named = {symbol.name for symbol in self.symbols if symbol.name in INTEREST_LETTERS and not symbol.sub}
        in_a_law = any(
            named & free_letters(part)
            for one in self.statements
            if one.kind == Kind.LAW
            for part in (one.node, *one.ranges)
        )
        years = set[str]().union(
            *(free_letters(one) for one in self.symbols if one.name in _LIFE_TABLE and one.sub)
        )
        is_tied = named <= years or (
            named <= {"d", "v"}
            and any(
                one.equation and named < free_letters(one.node) - {"e"} and not about_the_model(one.node)
                for one in self.statements
            )
        )
        return (
            self.has_benefits
            or len(named) > 1
            or not (in_a_law or (named and is_tied))
            or bool(self.context.extensions)
        )

    def interest_letter(self) -> str:
        """The letter that a given fixes, else the first that is written, else the one that reads best."""
        free = [name for name in INTEREST_LETTERS if name not in self.context.aliases]
        for left, _ in self.values:
            if left.name in free and left.sub is None and left.moment is None:
                return left.name if is_bare(left) else "i"
        ranged = set().union(*(free_letters(one.node) for one in self.statements if one.kind == Kind.RANGE))
        varied = {part.variable.name for part in self._parts() if isinstance(part, tree.Derivative)}
        # Solving Pr[v^T > z] for T takes the sign of a logarithm, which shows in δ and in i.
        solved = any(isinstance(part, tree.Function) and part.name == "Pr" for part in self._parts())
        for group in (varied, ranged, self.written - ({"v", "d"} if solved else set())):
            if name := next((name for name in free if name in group), ""):
                return name
        continuous = any(symbol.accent == "bar" for symbol in self.symbols)
        return "delta" if continuous or "i" not in free else "i"


def _as_one_formula(stated: list[Statement]) -> Abbreviation | None:
    """The formula that givens such as b_k = 1000 k define. Those with a range are its cases."""
    general = [(one, *found) for one in stated if (found := _indices_and_formula(one))]
    if not general:
        return None
    first, indices, formula = general[0]
    if not first.bounds:
        # Any more values than a recursion needs are data, which may clash with it.
        lowest = sorted(_at_numbers(stated).items(), key=lambda pair: pair[1][0].value)
        starts = dict(lowest[: len(_recurring(first))])
        return Abbreviation(
            formula, indices, (first.node, *(one.node for one in starts)), tuple(starts.values())
        )
    cases = [
        (one, value, tree.All(one.bounds)) for one, own, value in general if own == indices and one.bounds
    ]
    rows: list[tuple[Statement, Node, Node]] = [
        (one, value, build.equation(indices[0], at)) for one, (at, value) in _at_numbers(stated).items()
    ]
    rows += cases
    whole = tree.Cases(tuple((value, when) for _, value, when in rows))
    return Abbreviation(whole, indices, tuple(one.node for one, _, _ in rows), has_gaps=True)


def _at_numbers(stated: list[Statement]) -> dict[Statement, tuple[tree.Number, Node]]:
    """The index and the value of each that is like b_1 = 500."""
    found: dict[Statement, tuple[tree.Number, Node]] = {}
    for one in stated:
        match one.equation:
            case (Symbol() as left, value) if not _recurring(one) and not scripts_of(left)[1:]:
                found |= {one: (at, value)} if isinstance(at := scripts_of(left)[0], tree.Number) else {}
    return found


def _recurring(statement: Statement) -> set[Symbol]:
    match statement.equation:
        case (Symbol() as left, value):
            return {part for part in symbols(value) if abbreviation_key(part) == abbreviation_key(left)}
    return set()


def _indices_and_formula(statement: Statement) -> tuple[tuple[Node, ...], Node] | None:
    assert statement.equation is not None
    left, right = statement.equation
    assert isinstance(left, Symbol)
    found = [free_letters(index) for index in scripts_of(left)]
    if any(len(one) != 1 for one in found) or len(set(found)) < len(found):
        return None
    return (
        (scripts_of(left), right)
        if left.args or found[0] <= free_letters(right) | DURATIONS | COUNTS
        else None
    )


def is_abbreviation(symbol: Symbol, context: Context) -> bool:
    """Is this symbol read by writing out its formula, and not as a letter that has a value?"""
    short = context.abbreviations
    if letter_name(symbol) in short:
        return True
    return abbreviation_key(symbol) in short and bool(symbol.args or not is_bare(symbol.sub, "i", "j"))


def _takes_a_label(node: Node) -> bool:
    return isinstance(node, Symbol) and not is_bare(node) and not node.label and entry_for(node) is not None


def _is_a_trend(node: Node) -> bool:
    """In μ′ ≥ 0 the prime is a derivative, since it would go without saying of another force."""
    match node:
        case tree.Chain((Symbol("mu"), tree.Number(0)), (tree.Relation("<" | "<=" | ">" | ">="),)):
            return True
    return False


def _looks_like_a_parameter(symbol: Symbol) -> bool:
    numbered = filled_slots(symbol) == {"sub"} and isinstance(symbol.sub, tree.Number) and not symbol.accent
    constant_force = symbol.name == "mu" and filled_slots(symbol) == {"upper"}
    return constant_force or (numbered and symbol.name not in _LIFE_TABLE)


def _starts_with_an_age(subscript: Node | None) -> bool:
    while isinstance(subscript, tree.Plus | tree.Joint | tree.Ranked | tree.Select | tree.Labelled):
        subscript = next(tree.children(subscript))
    return isinstance(subscript, tree.Number) or is_bare(subscript, *AGES)


def _has_a_figure(node: Node) -> bool:
    return any(isinstance(part, tree.Number) and part.value for part in parts_of(node))


def _has_an_operator(node: Node) -> bool:
    return any(isinstance(part, tree.Function) and part.name in OPERATORS for part in parts_of(node))


def _has_both_ages(symbol: Symbol) -> bool:
    return free_letters(symbol) >= AGES


def _is_from_birth(law: Statement) -> bool:
    return law.equation is not None and not age_letters([law.equation[0]]) and not set(law.variables) & AGES
