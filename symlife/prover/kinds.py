"""What the rest of the prover may ask of an atom. Each kind of atom has a class that answers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from symlife import terms
from symlife.prover.polynomials.forms import (
    ONE,
    UNKNOWN_KINDS,
    Atom,
    Form,
    Monomial,
    Rational,
    Stuck,
    add,
    term,
)
from symlife.prover.polynomials.sign_sets import ANY, Row, Signs
from symlife.prover.scope import Scope
from symlife.records import record
from symlife.terms import Term

KINDS: dict[str, Kind] = {}


class Kind:
    """A subclass that gives its `tag` is the class of the atoms of that kind."""

    unknown = False  # whether it is a value of an unknown function
    opaque = False  # whether it has no formula: an unknown function, or an integral or a sum that is left
    survivors = False  # whether it is a number of lives: not negative, continuous and never rising
    nature = ANY  # the signs that every atom of the kind has
    solved = 0  # an equation is solved for the atom with the highest of these, and for none with 0

    def __init_subclass__(cls, tag: str = "") -> None:
        if tag:
            KINDS[tag] = cls()
            UNKNOWN_KINDS.update([tag] * cls.unknown)

    def position(self, part: Atom) -> Form | None:
        """The age or the time at which it is taken."""
        return None

    def moved(self, part: Atom, position: Form, scope: Scope) -> Form:
        """The same function at another position."""
        raise Stuck("an atom has no position")

    def jumps(self, part: Atom, scope: Scope) -> bool:
        """Whether it may be discontinuous. It is then taken from the right."""
        return False

    def rebuilt(self, part: Atom, values: Mapping[Atom, Form], scope: Scope) -> Form:
        """The atom with forms in place of atoms that it holds."""
        raise Stuck("an atom has no parts")

    def slope(self, part: Atom, d: Differential) -> Form:
        raise Stuck("this derivative is beyond the method")

    def antiderivative(self, part: Atom, body: Monomial, variable: Atom, scope: Scope) -> Form | None:
        """The integral of a body that holds the atom, if that is the derivative of something simpler."""
        return None

    def at_infinity(self, part: Atom, scope: Scope) -> Form | None:
        """Its limit as its position grows, if it has a finite one."""
        return None

    def growth(self, part: Atom, scope: Scope) -> tuple[Form, Form] | None:
        """What must be taken from it to leave a limit at ∞, and a body that has to converge for that."""
        return None

    def is_share(self, part: Atom, exponent: Rational) -> bool:
        """Whether this power of it only shares out lives that leave, and so keeps their moments finite."""
        return False

    def signs(self, part: Atom, scope: Scope) -> Signs:
        return self.nature

    def axioms(self, present: set[Atom], scope: Scope) -> Iterable[Row]:
        """What is true of the atoms of this kind among those present, and is cheap to state."""
        return ()

    def further_axioms(self, present: set[Atom], scope: Scope) -> Iterable[Row]:
        """The same, for what is costly or not linear."""
        return ()

    def solved_for(self, part: Atom, scope: Scope, anew: bool) -> None:
        """Learn what follows from the value that the atom has been given, for the first time if `anew`."""

    def lifted(self, part: Atom, lift: Callable[[Form], Term]) -> Term:
        return terms.Constant(part.kind)


def kind(part: Atom) -> Kind:
    return KINDS[part.kind]


def position(part: Atom) -> Form | None:
    return KINDS[part.kind].position(part)


def is_opaque(form: Form, variable: Atom) -> bool:
    """Whether it depends on the variable through an unknown function, or an integral with no closed form."""
    return any(KINDS[part.kind].opaque and part.has(variable) for part in form.atoms)


def powered(part: Atom, exponent: Rational, variable: Atom) -> tuple[Atom, Form]:
    """The atom that this is a power of, seeing through exp(c log z), and the power."""
    strength = ONE * exponent
    if part.kind == "exp":
        ((inside, coefficient),) = part.args[0].split(variable).items()
        if len(inside) == 1 and inside[0][1] == 1 and inside[0][0].kind == "log":
            argument = inside[0][0].args[0]
            if argument == argument.top[0].form:
                return argument.top[0], strength * coefficient
    return part, strength


@record
class Differential:
    """d/d`variable`. Unless it is taken `at_a_point`, the form must be the integral of what it returns."""

    variable: Atom
    scope: Scope
    at_a_point: bool = False
    endless: frozenset[tuple[object, ...]] = frozenset()  # the letter, body and step of each sum to ∞

    def __call__(self, form: Form) -> Form:
        far = {part.args[:3] for part in form.atoms if part.kind == "primitive" and part.args[3].infinite}
        inner = replace(self, endless=self.endless | far) if far else self
        slopes = {part: inner._of_atom(part) for part in form.top if part.has(self.variable)}
        return add(
            term({**dict(monomial), part: exponent - 1}, c * exponent) * slopes[part]
            for monomial, c in form.terms.items()
            for part, exponent in monomial
            if part in slopes
        )

    def _of_atom(self, part: Atom) -> Form:
        if not self.at_a_point and kind(part).jumps(part, self.scope):
            raise Stuck("a function that may jump is differentiated along a range")
        return kind(part).slope(part, self)

    def fixed(self, *forms: Form | None) -> bool:
        return not any(form is not None and self.variable in form.atoms for form in forms)
