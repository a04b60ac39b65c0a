"""What is known in one case of a proof."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import ClassVar, NamedTuple

from symlife.prover.knowledge import Curve, Effort, Floor, ForceBound, ForceLaw, Record, Rule, Shape
from symlife.prover.polynomials.factoring import factor, is_zero, primitive_part, raise_factor
from symlife.prover.polynomials.forms import (
    ZERO,
    Atom,
    Form,
    Split,
    Stuck,
    Undefined,
    atom,
    is_linear,
    multiply,
)
from symlife.prover.polynomials.sign_sets import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NOUGHT,
    POSITIVE,
    Row,
    Signs,
    power_signs,
    product_signs,
    signs_of,
)
from symlife.terms import Condition, ForAll, Term
from symlife.terms.setting import Tabulated
from symlife.terms.signatures import Signature

Proposer = Callable[[Form, Atom, bool, "Scope"], Iterable[Term]]


class Methods(NamedTuple):
    """The procedures that call one another through a scope, so that their modules need not."""

    normalise: Callable[[Term, Scope, Mapping[str, Form]], Form]
    holds: Callable[[Condition, Scope, Mapping[str, Form]], bool]
    plain_signs: Callable[[Form, Scope], Signs]
    signs: Callable[[Form, Scope], Signs]
    whole_bounds: Callable[[Form, Scope], tuple[int | None, int | None]]


class Scope:
    methods: ClassVar[Methods]  # set in `normalising`

    def __init__(
        self, whole: Iterable[Atom] = (), table: Tabulated | None = None, proposer: Proposer | None = None
    ) -> None:
        self.whole = frozenset(whole)
        self.table, self.proposer = table, proposer
        self.causes: Form | None = None
        self.unknowns: frozenset[Atom] = frozenset()  # the letters that equations are solved for first
        self.known: dict[Form, Signs] = {}  # the keys are primitive parts
        self.rules: dict[Atom, Rule] = {}  # no value holds an atom that has a rule
        self.equations: list[Rule] = []  # forms that are 0, and could not be solved
        self.laws: dict[Curve, ForceLaw] = {}
        self.bounds: tuple[ForceBound, ...] = ()
        self.signatures: Mapping[str, Signature] = {}
        self.premises: tuple[tuple[ForAll, str], ...] = ()  # that hold for all t, each with its given
        self.shapes: Mapping[
            tuple[Hashable, int], tuple[Shape, ...]
        ] = {}  # by function and order of derivative
        self.floors: Mapping[Curve, tuple[Floor, ...]] = {}
        self.tail_premise = False  # whether a premise bounds the model at every great age
        self.ends: dict[Curve, Rule] = {}  # an age at which no one is left
        self.ranged: frozenset[Atom] = frozenset()  # variables of integration and summation
        self.tending: tuple[tuple[Atom, bool], ...] = ()  # variables that tend to 0, or to ∞ if True
        self.strict_claim = False  # for strict claims, which do not carry over to a limiting case
        self.solver = False  # whether z3 may be called, which is slow
        self.unbounded_range = False  # whether this is inside a range that goes to ∞
        self.inside_limit = False  # for a limit, which may jump where a denominator in it comes to 0
        self.one_sided = False  # whether that limit is from one side only
        self.effort = Effort.LONG
        self.keeps_sums = False  # whether a sum of many terms stays whole, to be compared as a mean
        self.auxiliary_term = False  # whether the terms at hand are the kernel's own, and not the claim's
        self.infinite_moment_given = False  # whether a given says that some moment is infinite
        self.defined = False  # whether the forms at hand are already known to be defined
        self.record = Record()
        self.outer: tuple[Scope, Atom] | None = None
        self.cache: dict[Form, Signs] = {}
        self.instances: dict[Hashable, list[Row]] = {}  # of axioms, until more is learnt

    def __copy__(self) -> Scope:
        twin = object.__new__(Scope)
        vars(twin).update(vars(self))
        return twin

    def _child(self) -> Scope:
        child = copy.copy(self)
        child.known = dict(self.known)
        child.cache, child.instances = dict(self.cache), {}
        return child

    def case(self) -> Scope:
        """A copy that can learn more, with a record of its own."""
        child = self._child()
        child.rules, child.equations = dict(self.rules), list(self.equations)
        child.laws, child.ends, child.outer = dict(self.laws), dict(self.ends), None
        child.record = Record(anchors={key: list(cuts) for key, cuts in self.record.anchors.items()})
        return child

    def assuming(self, form: Form, allowed: Signs) -> Scope:
        child = self._child()
        child.outer = None
        child.assume(form, allowed)
        return child

    def over(self, variable: Atom, lower: Form, upper: Form, whole: bool = False) -> Scope:
        """For a variable in an open interval, or among the whole numbers of a closed one."""
        child = self._child()
        child.outer, child.ranged = (self, variable), self.ranged | {variable}
        child.unbounded_range |= upper.infinite or lower.infinite
        if whole:
            child.whole = self.whole | {variable}
        for end, side in (lower, 1), (upper, -1):
            if not end.infinite:
                child.assume((variable.form - end) * side, NONNEGATIVE if whole else POSITIVE)
        return child

    def near(self, variable: Atom, infinity: bool = False) -> Scope:
        """For a positive variable that is as small, or as large, as need be."""
        child = self._child()
        child.outer, child.tending = (self, variable), ((variable, infinity), *self.tending)
        child.assume(variable.form, POSITIVE)
        child.assume(variable.form - 1, POSITIVE if infinity else NEGATIVE)
        return child

    def unchecked(self) -> Scope:
        """For working inside a body that is known to be defined, whatever the range of its letter."""
        if self.defined:
            return self
        child = copy.copy(self)
        child.defined = True
        return child

    def aside(self) -> Scope:
        """For terms that the proof brings in. That the claim is defined does not say that they are."""
        child = copy.copy(self)
        child.auxiliary_term = True
        return child

    def for_a_claim(self, strict: bool) -> Scope:
        """For a step of a proof. What it leaves out as a limiting case stays within it."""
        child = self._child()
        child.outer, child.strict_claim = None, strict
        return child

    def at_a_limit(self, one_sided: bool) -> Scope:
        child = copy.copy(self)
        child.one_sided = one_sided
        child.inside_limit = child.strict_claim = True
        return child

    def normalise(self, node: Term, bound: Mapping[str, Form] | None = None) -> Form:
        return self.methods.normalise(node, self, bound or {})

    def satisfies(self, condition: Condition, bound: Mapping[str, Form] | None = None) -> bool:
        """Raises `Split` where that depends on the case."""
        return self.methods.holds(condition, self, bound or {})

    def knows(self, condition: Condition, bound: Mapping[str, Form] | None = None) -> bool:
        """Whether the condition holds without a case of its own."""
        try:
            return self.satisfies(condition, bound)
        except (Split, Stuck, Undefined):
            return False

    def plain_sign(self, form: Form) -> Signs:
        return self.methods.plain_signs(form, self)

    def sign(self, form: Form) -> Signs:
        if (value := form.constant) is not None:
            return signs_of(value)
        if self.outer and self.outer[1] not in form.atoms:
            return self.outer[0].sign(form)
        if (found := self.cache.get(form)) is None:
            self.cache[form] = ANY  # so that a circular question gets no answer
            try:
                found = self.methods.signs(form, self)
            finally:
                self.cache.pop(form, None)
            self.cache[form] = found
        return found

    def positive(self, form: Form) -> bool:
        return self.sign(form) == POSITIVE

    def nonnegative(self, form: Form) -> bool:
        return self.plain_sign(form) <= NONNEGATIVE or self.sign(form) <= NONNEGATIVE

    def is_whole(self, form: Form) -> bool:
        return all(
            c.denominator == 1
            and all(
                (part in self.whole or part.kind == "floor") and e > 0 and e.denominator == 1 for part, e in m
            )
            for m, c in form.terms.items()
        )

    def assume(self, form: Form, allowed: Signs) -> None:
        if form.constant is not None:
            return
        if not is_linear(form):
            for piece, exponent in factor(form)[1]:
                if 0 not in allowed or exponent < 0:
                    self._note(piece, NONZERO)
            self._note(*self.drop_signed_factors(form, allowed))
        self._note(form, allowed)

    def _note(self, form: Form, allowed: Signs) -> None:
        if form.constant is None:
            scale, form = primitive_part(form)
            before = self.known.get(form, ANY)
            if (after := before & product_signs(allowed, signs_of(scale))) != before:
                self.known[form], self.instances = after, {}
                # What is learnt of a model says nothing of letters alone.
                self.cache = {
                    key: found
                    for key, found in self.cache.items()
                    if len(found) == 1 or (form.modelled and not key.modelled)
                }

    def drop_signed_factors(self, form: Form, wanted: Signs) -> tuple[Form, Signs]:
        """The same question, without the factors whose sign is settled."""
        scale, pieces = factor(form)
        if not scale:
            return ZERO, wanted
        wanted, open_pieces = product_signs(wanted, signs_of(scale)), []
        for piece, exponent in pieces:
            found = power_signs(self.sign(piece), exponent)
            if found in (POSITIVE, NEGATIVE):
                wanted = product_signs(wanted, found)
            else:
                open_pieces.append(raise_factor(piece, 1 if exponent % 2 == 1 else max(exponent, -exponent)))
        return multiply(open_pieces), wanted

    def holds(self, form: Form, wanted: Signs) -> bool:
        """Whether the form has one of the signs. Raises `Split` where that depends on the case."""
        if (found := self.plain_sign(form)) <= wanted or not found & wanted:
            return found <= wanted
        if (found := self.sign(form)) <= wanted or not found & wanted:
            return found <= wanted
        form, wanted = self.drop_signed_factors(form, wanted)
        if (found := self.sign(form)) <= wanted or not found & wanted:
            return found <= wanted
        for variable, infinity in self.tending:
            if variable in form.atoms and not form.atoms & self._ranged_within(variable):
                return self.holds(self._leading(form, variable, infinity), wanted)
        raise Split(form, wanted)

    def _leading(self, form: Form, variable: Atom, infinity: bool) -> Form:
        """The coefficient that gives a polynomial its sign. The whole part grows as the variable does."""
        for base in variable, *[atom("floor", variable.form)] * infinity:
            groups = form.split(base)
            sizes = {dict(monomial).get(base, 0): size for monomial, size in groups.items()}
            is_polynomial = all(part is base for monomial in groups for part, _ in monomial)
            if is_polynomial and not any(variable in size.atoms for size in sizes.values()):
                *earlier, last = (sizes[power] for power in sorted(sizes, reverse=infinity))
                return next((size for size in earlier if not self.vanishes(size)), last)
        raise Stuck("a condition is not linear in the variable of a limit")

    def _ranged_within(self, variable: Atom) -> set[Atom]:
        """The variables of integration and summation that are bound inside this one."""
        inner, scope = set(), self
        while scope.outer and scope.outer[1] is not variable:
            inner.add(scope.outer[1])
            scope = scope.outer[0]
        return inner & self.ranged

    def decide(self, form: Form) -> bool:
        return self.holds(form, NONNEGATIVE)

    def vanishes(self, form: Form) -> bool:
        return is_zero(form) or self.holds(form, NOUGHT)

    def require(
        self, form: Form, allowed: Signs, what: str = "a denominator is 0", counted: bool = False
    ) -> None:
        """Take a term to be defined. Along an integral or a sum, that has to be shown.

        A form that is `counted` is a number of lives, and so is not negative.
        """
        found = self.sign(form)
        if found <= allowed:
            return
        if not found & allowed:
            raise Undefined(what)
        if self.defined:
            return
        # Lives that run out are no singularity, but a change of sign may be one.
        one_sided = counted or found <= NONNEGATIVE or found <= NONPOSITIVE
        shown = form.atoms & self.ranged and not (
            one_sided and self.drop_signed_factors(form, allowed)[0].modelled
        )
        # Only a limiting case follows by continuity, and only for a claim that is not strict.
        limiting = found <= allowed | NOUGHT and not self.strict_claim and not self.is_whole(form)
        tending = not form.modelled and any(variable in form.atoms for variable, _ in self.tending)
        if shown or self.inside_limit or tending or (self.auxiliary_term and not limiting):
            if not self.holds(form, allowed):
                raise Undefined(what)
            return
        scope = self
        scope.assume(form, allowed)
        while scope.outer:
            scope, variable = scope.outer
            if variable in form.atoms:
                return
            scope.assume(form, allowed)
        self.record.conditions[form] = allowed & found & self.record.conditions.get(form, ANY)

    def assume_nonzero(self, form: Form) -> bool:
        """Whether the form is not 0, leaving out a limiting case that follows by continuity."""
        found = self.sign(form)
        if 0 not in found or found == NOUGHT:
            return 0 not in found
        if (self.strict_claim and not (form.modelled and form.atoms & self.ranged)) or self.is_whole(form):
            return not self.vanishes(form)
        self.require(form, NONZERO)
        return True

    def lookup(self, part: Atom) -> Form:
        if rule := self.rules.get(part):
            self.record.givens |= rule.givens
            return rule.value
        return part.form

    def value(self, part: Atom) -> Form:
        """The same, for an axiom that may turn out not to be needed."""
        return self.rules[part].value if part in self.rules else part.form

    def used(self, method: str) -> None:
        self.record.methods = [*(other for other in self.record.methods if other != method), method]
