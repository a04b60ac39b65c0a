"""The arguments of `derive`, read as a model. They may be text, SymPy expressions or functions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import TYPE_CHECKING, Any

from symlife import terms
from symlife.checking import inputs
from symlife.checking.checker import Checker
from symlife.checking.inputs import life_table, listed, read, seconds
from symlife.derivation.model import LifetimeModel
from symlife.derivation.quantity import DIGITS_KEPT
from symlife.derivation.sections import NAMES
from symlife.errors import Inconsistent, SymlifeError
from symlife.notation import build, parse, to_latex, to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.theory.givens.statements import Given, read_given
from symlife.theory.reading.algebra import whole_number
from symlife.theory.reading.survey import free_letters
from symlife.theory.spelling import spell

if TYPE_CHECKING:
    pass

_EXAMPLES = (
    "write 'S0(t) = 8(t+2)^(-3)', 'mu(x) = A + B*c^x', 'l_x = 100 - x' or 'q_x = 0.02, x = 0, 1, ...', "
    "or name a law such as Makeham"
)
_MOST_DIGITS = DIGITS_KEPT - 5


def read_model(
    model: Any,
    functions: Mapping[str, Any],
    given: Any,
    table: Any,
    timeout: Any,
    age: Any,
    digits: Any,
    variable: Any,
    sections: Any,
) -> LifetimeModel:
    """`functions` holds the right side for each function that was passed by its name."""
    if not isinstance(digits, int) or not 1 <= digits <= _MOST_DIGITS:
        raise SymlifeError(f"the number of digits must be from 1 to {_MOST_DIGITS}, not {digits!r}")
    if variable is not None and not functions:
        raise SymlifeError(
            "`variable` names the age in a formula that is passed as force=, survival= or the like"
        )
    sources, givens, symbols = [*listed(model), *listed(given)], [], dict[str, Any]()
    for name, formula in _one_by_one(functions):
        expression = _as_a_formula(formula, name, variable)
        named = variable if expression is formula else variable or _letters_for(name)[0]
        law, letter = _equation(name, expression, named)
        sources.append(expression)
        givens.append(law)
        symbols |= {letter: variable} if hasattr(variable, "free_symbols") else {}
    givens += [inputs.given(source) for source in sources[: len(sources) - len(givens)]]
    givens += _assumed(sources, variable)
    own = {symbol.name: symbol for source in sources for symbol in getattr(source, "free_symbols", ())}
    symbols = {name: own[name] for name in sorted(own) if own[name] != variable} | symbols
    result = LifetimeModel(
        tuple(givens), life_table(table), seconds(timeout), _age(age), digits, symbols, _sections(sections)
    )
    return _with_its_table(result)


def _assumed(sources: list[Any], variable: Any) -> list[Given]:
    """Return what SymPy's symbols assume, but for the age and for what holds of any letter in a law."""
    if not any(hasattr(source, "free_symbols") for source in sources):
        return []
    from symlife.notation.from_sympy import assumed

    ages = {"x", "t", str(variable)}
    stated = (node for node in assumed(*sources) if not free_letters(node) & ages)
    return [read_given(node) for node in stated if getattr(node, "relations", ()) != (tree.Relation(">"),)]


def checked(model: LifetimeModel) -> LifetimeModel:
    """Return it, if it is a law or a table for one life and the age is one that it covers."""
    if not (model.basis.laws or model.table):
        what = f"{model.givens[0].text} states no law" if model.givens else "no model was given"
        raise SymlifeError(f"{what}: a model is a formula for every age or duration", hint=_EXAMPLES)
    _check_forces(model)
    _check_age(model)
    return model


def _with_its_table(model: LifetimeModel) -> LifetimeModel:
    """A table that was computed from a law stands for that law. No other law may cover its ages."""
    if not (table := model.table):
        return model
    for law in replace(model, table=None).basis.laws:
        if law.life == terms.Life() and (whole_number(law.start) or 0) < table.last_age:
            raise Inconsistent(
                f"{law.givens[0]} and the table ({table.name}) both say what mortality is: give one of them",
                law.givens,
            )
    if not table.law:
        return model
    givens = (*map(read_given, table.law), *model.givens)
    return replace(
        model, givens=givens, table=None, stated_age=model.stated_age or build.number(table.first_age)
    )


def _sections(names: Any) -> tuple[str, ...]:
    chosen = [name.strip() for each in listed(names) for name in str(each).split(",")]
    if unknown := [name for name in chosen if name not in NAMES]:
        raise SymlifeError(
            f"there is no section {unknown[0][:40]!r}", hint=f"the sections are {', '.join(NAMES)}"
        )
    return tuple(chosen) or NAMES


def _one_by_one(functions: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """A list of forces has one for each decrement."""
    for name, formula in functions.items():
        if not isinstance(formula, list | tuple):
            yield name, formula
        elif name == r"\mu" and formula:
            yield from ((rf"\mu^{{({cause})}}", force) for cause, force in enumerate(formula, 1))
        else:
            raise SymlifeError("only `force` takes a list, which has a force for each decrement")


def _as_a_formula(formula: Any, name: str, variable: Any) -> Any:
    """A function of the age, such as a SymPy `Lambda`, is applied to a symbol."""
    if not callable(formula) or getattr(formula, "is_Symbol", False):
        return formula
    import sympy

    age = (
        variable
        if isinstance(variable, sympy.Symbol)
        else sympy.Symbol(str(variable or _letters_for(name)[0]))
    )
    try:
        value = sympy.sympify(formula(age), strict=True)
    except (TypeError, ValueError, sympy.SympifyError) as error:
        raise SymlifeError(
            f"the function could not be applied to a symbol: {error}",
            hint="write it with SymPy's exp and log",
        ) from None
    if value.atoms(sympy.core.function.AppliedUndef):
        raise SymlifeError(f"{value} has no formula", hint="pass an expression or a Lambda")
    return value


def _letters_for(name: str) -> str:
    return "txs" if name.endswith("0") else "xts"


def _equation(name: str, formula: Any, variable: Any) -> tuple[Given, str]:
    """Return the law with this right side, and its variable: the one named, t or x, or its only letter."""
    node = _numeral(formula) or read(formula)[1]
    letters, ours = free_letters(node) - {"e", "pi"}, _letters_for(name)
    named = None if variable is None else read(variable)[1]
    if named is None and (letter := next((letter for letter in ours if letter in letters), None)):
        return read_given(build.equation(parse(f"{name}({letter})"), node)), letter
    is_force = name.startswith(r"\mu")
    if named is None and len(letters) == 1 and not is_force:
        named = Symbol(min(letters))
    if named is None and (not is_force or (letters and not isinstance(node, Symbol))):
        raise SymlifeError(
            f"{to_text(node)} has no variable",
            hint="write it in x or t, or name the age, as in variable=y; for a constant, pass variable='x'",
        )
    if named is not None and not isinstance(named, Symbol):
        raise SymlifeError(f"the variable must be one symbol, not {to_text(named)}")
    if named and (taken := sorted(letters & {"x", "t"} - {to_text(named)})):
        raise SymlifeError(
            f"{taken[0]} is kept for the age or the duration", hint="give that constant another name"
        )
    node = build.substitute(node, {named: Symbol(ours[0])})
    return read_given(build.equation(parse(f"{name}({ours[0]})"), node)), ours[0]


def _numeral(value: Any) -> Node | None:
    if hasattr(value, "free_symbols") or isinstance(value, bool) or not isinstance(value, Real):
        return None
    try:
        return build.decimal(Fraction(str(value)))
    except ValueError:
        raise SymlifeError(f"{value} is no finite number") from None


def _age(age: Any) -> Node | None:
    if age is None:
        return None
    node = _numeral(age) or read(age)[1]
    is_fraction = isinstance(node, tree.Quotient) and all(
        isinstance(part, tree.Number) for part in tree.children(node)
    )
    if not (isinstance(node, tree.Number) or is_fraction or node in (Symbol("x"), Symbol("y"))):
        raise SymlifeError(
            f"an age is a number that is not negative, or the letter x; {to_latex(node)} is neither"
        )
    return node


def _check_forces(model: LifetimeModel) -> None:
    """μ₁(x) and μ₂(x) look like two decrements, but are one force from the ages 1 and 2 on."""
    sides = (
        part.sides[0]
        for given in model.givens
        for part in tree.walk(given.node)
        if isinstance(part, tree.Chain)
    )
    subs = {
        side.sub
        for side in sides
        if isinstance(side, Symbol) and side.name == "mu" and side.args and not side.upper
    }
    if {build.number(1), build.number(2)} <= subs:
        raise SymlifeError(
            "μ₁(x) is the force at age 1 + x, and μ₂(x) the same force at age 2 + x",
            hint="for decrements write mu_x^(1) and mu_x^(2)",
        )


def _check_age(model: LifetimeModel) -> None:
    if model.stated_age is None:
        return
    age, table = to_text(model.age), model.table
    if table and not (
        isinstance(model.age, tree.Number) and table.first_age <= model.age.value < table.last_age
    ):
        raise SymlifeError(
            f"age {age} is not in the table, which has lives from {table.first_age} to {table.last_age - 1}"
        )
    if model.limit is not None:
        limit = spell(model.limit)
        if Checker(model.givens, timeout=model.timeout).proves(build.chain(model.age, ">=", limit)):
            raise SymlifeError(f"no one reaches age {age}: the limiting age is {to_text(limit)}")
