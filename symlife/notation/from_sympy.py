"""A SymPy expression as a tree, in the order and form that a textbook would give it."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from itertools import count
from typing import Any

import sympy

from symlife.errors import Unreadable
from symlife.notation import build
from symlife.notation import tree as t
from symlife.notation.reading.statements import parse
from symlife.notation.tree import Node
from symlife.notation.vocabulary import each

_RECIPROCALS = {"sech": "cosh", "csch": "sinh", "coth": "tanh", "sec": "cos", "csc": "sin", "cot": "tan"}
_FUNCTIONS = {
    **{
        name: name
        for name in each("log sin cos tan atan sinh cosh tanh gamma uppergamma lowergamma erf erfc")
    },
    **{name: name for name in each("Ei zeta polygamma lerchphi LambertW floor ceiling factorial binomial")},
    "erfcinv": "erfcinv",
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "re": "Re",
    "im": "Im",
}
_SIGNS = {"==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_VARIABLES = "xytsuk"  # these stand after the parameters of a product, as in Bc^x and δt
_ASSUMPTIONS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_STANDING = frozenset("xytsurhknmi")
_LONGEST_DECIMAL = 12


def from_sympy(expr: Any) -> Node:
    """Raises `Unreadable` for what has no written form here, such as NaN or a matrix."""
    if isinstance(expr, int | Fraction) and not isinstance(expr, bool):
        return _rational(Fraction(expr))
    if isinstance(expr, float):
        expr = sympy.Float(expr)
    if not isinstance(expr, sympy.Basic):
        raise Unreadable(f"a {type(expr).__name__} is no SymPy expression")
    return _written(_with_distinct_names(expr))


def assumed(*sources: Any, standing: bool = True) -> list[Node]:
    """What the assumptions of the SymPy symbols in these sources say, as givens.

    Without `standing`, a symbol such as x or n has no sign and is not whole unless SymPy says so.
    """
    named: dict[str, Any] = {}
    for source in (source for source in sources if isinstance(source, sympy.Basic)):
        for symbol in sorted(_with_distinct_names(source).free_symbols, key=str):
            if named.setdefault(symbol.name, symbol) != symbol:
                hint = "use one Symbol for it throughout, or give them different names"
                raise Unreadable(f"two different SymPy symbols are called {symbol.name}", hint=hint)
    found: list[Node] = []
    for symbol in named.values():
        if not isinstance(node := _symbol(symbol.name), t.Symbol):
            continue
        if symbol.is_extended_real is False:
            raise Unreadable(f"the SymPy symbol {symbol.name} is not real")
        sign = next((sign for name, sign in _ASSUMPTIONS.items() if getattr(symbol, f"is_{name}")), "")
        if not standing and node == t.Symbol(symbol.name) and symbol.name in _STANDING:
            found.append(t.Assumption(f"{symbol.name} real"))
        found += [t.Whole(node)] * bool(symbol.is_integer)
        found += [build.chain(node, sign, build.ZERO)] if sign else []
    return found


def _with_distinct_names(expr: Any) -> Any:
    """Dummies of one name, and symbols that differ only in their assumptions, are different letters."""
    found = sorted(expr.atoms(sympy.Symbol), key=lambda one: (one.is_Dummy, sympy.default_sort_key(one)))
    taken, seen, renamed = {symbol.name for symbol in found}, set[str](), {}
    for symbol in found:
        if symbol.name in seen:
            name = next(name for k in count(1) if (name := f"z_{k}") not in taken)
            renamed[symbol] = sympy.Symbol(name, **symbol.assumptions0)
            taken.add(name)
        seen.add(symbol.name)
    with sympy.evaluate(False):
        return expr.xreplace(renamed) if renamed else expr


def _written(expr: Any) -> Node:
    if expr.is_Rational:
        return _rational(Fraction(int(expr.p), int(expr.q)))
    if expr.is_Float:
        return build.decimal(Fraction(str(expr)))
    if expr.is_Symbol:
        return _symbol(expr.name)
    if expr.is_Add:
        content, primitive = expr.primitive()
        if (
            content.p == 1
            and content.q > 1
            and all(abs(term.as_coeff_Mul()[0]) == content for term in expr.args)
        ):
            return build.quotient(_written(primitive), build.number(int(content.q)))  # (ω − x)/2
        return build.plus(*map(_written, _ordered_terms(expr)))
    if expr.is_Mul or expr.is_Pow or isinstance(expr, sympy.exp):
        return _product(expr)
    if expr.is_Relational:
        return _relation(expr)
    return _constant(expr) or _compound(expr)


def _rational(value: Fraction) -> Node:
    """2/39 and 1/4 stay fractions, but 11/50000 was typed as 0.00022."""
    places = build.decimal_places(value)
    is_decimal = places is not None and value.denominator > 16 and value.denominator % 5 == 0
    return build.decimal(value) if is_decimal and (places or 0) <= _LONGEST_DECIMAL else build.number(value)


def _symbol(name: str) -> Node:
    name = name.lstrip("_").replace("lamda", "lambda")
    if name in ("e", "pi"):  # the constants are `sympy.E` and `sympy.pi`
        return t.own(t.Symbol(name))
    if match := re.fullmatch(r"([A-Za-z]+)_?(\d+)|([A-Za-z]+)_([A-Za-z]+)", name):
        name = f"{match[1] or match[3]}_{{{match[2] or match[4]}}}"
    try:
        node = parse(name)
    except Unreadable:
        return t.Words(name)
    return node if isinstance(node, t.Symbol | t.Function) else t.Symbol(name)


def _constant(expr: Any) -> Node | None:
    constants = {
        sympy.oo: t.Infinity(),
        -sympy.oo: t.Minus(t.Infinity()),
        sympy.E: t.Symbol("e"),
        sympy.pi: t.Symbol("pi"),
        sympy.EulerGamma: t.Minus(t.Function("polygamma", (build.ZERO, build.ONE))),
    }
    return constants.get(expr)


def _relation(expr: Any) -> t.Chain:
    if expr.lhs.is_number and not expr.rhs.is_number:
        expr = expr.reversed
    return build.chain(_written(expr.lhs), _SIGNS[expr.rel_op], _written(expr.rhs))


def _conjunction(expr: Any) -> Node:
    """x ≥ 0 and x < 100 are one chain."""
    if len(expr.args) == 2 and all(part.is_Relational and part.rel_op[0] in "<>" for part in expr.args):
        rising = [part if part.rel_op[0] == "<" else part.reversed for part in expr.args]
        for low, high in (rising, rising[::-1]):
            if low.rhs == high.lhs:
                first, middle, last = map(_written, (low.lhs, low.rhs, high.rhs))
                return build.chain(first, low.rel_op, middle, high.rel_op, last)
    return t.All(tuple(map(_written, expr.args)))


def _in_cases(step: Any) -> Node:
    """A step function, with the value that SymPy gives it at the step."""
    z, values = _written(step.args[0]), [step.func(at, *step.args[1:]) for at in (-1, 0, 1)]
    below, at_zero, above = map(_written, values)
    rows = (
        (below, build.chain(z, "<", build.ZERO)),
        (above, build.chain(z, ">", build.ZERO)),
        (at_zero, None),
    )
    return t.Cases(rows)


def _compound(expr: Any) -> Node:
    kind = type(expr).__name__
    if isinstance(expr, sympy.core.function.AppliedUndef) and isinstance(head := _symbol(kind), t.Symbol):
        return t.Symbol(**{**vars(head), "args": tuple(map(_written, expr.args))})
    if kind == "Ei" and expr.args[0].could_extract_minus_sign() and (-expr.args[0]).is_positive:
        return t.Minus(t.Function("E1", (_written(-expr.args[0]),)))
    if kind in _FUNCTIONS and not (kind == "log" and len(expr.args) > 1):
        return t.Function(_FUNCTIONS[kind], tuple(map(_written, expr.args)))
    if kind == "expint":
        order, z = expr.args
        if order == 1:
            return t.Function("E1", (_written(z),))
        gamma = t.Function("uppergamma", (_written(1 - order), _written(z)))
        return build.times(_written(z ** (order - 1)), gamma)
    if kind in ("hyper", "meijerg"):
        lists = (expr.ap, expr.bq) if kind == "hyper" else (expr.an, expr.aother, expr.bm, expr.bother)
        items = tuple(t.Items(tuple(map(_written, part))) for part in lists)
        return t.Function(kind, (*items, _written(expr.argument)))
    if kind in _RECIPROCALS:
        return t.Quotient(build.ONE, t.Function(_RECIPROCALS[kind], (_written(expr.args[0]),)))
    if kind in ("Heaviside", "sign"):
        return _in_cases(expr)
    if kind == "Piecewise":
        return t.Cases(tuple((_written(v), None if c == sympy.true else _written(c)) for v, c in expr.args))
    if kind in ("And", "Or"):
        return _conjunction(expr) if kind == "And" else t.Either(tuple(map(_written, expr.args)))
    if kind in ("Integral", "Sum", "Product", "Derivative", "Limit"):
        return _operator(kind, expr)
    if kind == "UnevaluatedExpr":
        return _written(expr.args[0])
    if kind == "Mod":
        a, b = map(_written, expr.args)
        return t.Plus((a, t.Minus(t.Times((b, t.Function("floor", (t.Quotient(a, b),)))))))
    if kind == "beta":
        a, b = expr.args
        gammas = [t.Function("gamma", (_written(z),)) for z in (a, b, a + b)]
        return t.Quotient(t.Times(tuple(gammas[:2])), gammas[2])
    if kind in ("BooleanTrue", "BooleanFalse"):
        raise Unreadable(f"SymPy has already made this relation {expr}", hint="build it with evaluate=False")
    raise Unreadable(f"SymPy's {kind} has no written form here")


def _operator(kind: str, expr: Any) -> Node:
    def letter(symbol: Any) -> t.Symbol:
        node = _written(symbol)
        if not isinstance(node, t.Symbol):
            raise Unreadable(f"the variable of this {kind} is no letter")
        return node

    node = _written(expr.args[0])
    if kind == "Limit":
        _, variable, point, side = expr.args
        is_one_sided = point.is_finite and str(side) in ("+", "-")
        return t.Limit(letter(variable), _written(point), str(side) if is_one_sided else "", node)
    if kind == "Derivative":
        for variable in expr.variables:
            node = t.Derivative(letter(variable), node)
        return node
    for variable, *ends in expr.limits:
        lower, upper = map(_written, ends) if len(ends) == 2 else (None, None)
        forward = t.BigOperator(kind.lower(), letter(variable), lower, upper, node)
        node = forward if kind == "Integral" or lower is None else _either_way(forward, *ends)
    return node


def _either_way(forward: t.BigOperator, lower: Any, upper: Any) -> Node:
    """In SymPy a sum whose limits are reversed is minus the sum of the terms between them."""
    terms = upper - lower + 1
    if terms.is_extended_nonnegative:
        return forward
    between = replace(forward, lower=_written(upper + 1), upper=_written(lower - 1))
    backward = t.Minus(between) if forward.kind == "sum" else t.Quotient(build.ONE, between)
    if terms.is_extended_negative:
        return backward
    return t.Cases(((forward, build.chain(_written(upper), ">=", _written(lower - 1))), (backward, None)))


def _ordered_terms(expr: Any) -> list[Any]:
    """Rising powers, as in A + Bc^x and 1 − x/ω, but x + t and c^t − 1; and a positive term first."""

    def key(term: Any) -> tuple[Any, ...]:
        names = sorted(symbol.name for symbol in term.free_symbols)
        if term.is_Rational or term.is_Float:
            is_shift = all(other.is_Symbol or other.is_number for other in expr.args) and term != 1
            is_index = any(other.is_Symbol and other.name in "xyknm" for other in expr.args)
            return (9 if is_shift or (is_index and len(expr.args) == 2) else -1,)
        variables = [_VARIABLES.index(name) for name in names if name in _VARIABLES and len(name) == 1]
        size = sympy.count_ops(term.as_coeff_Mul()[1])
        return (bool(variables), size, variables, names, sympy.default_sort_key(term))

    terms = sorted(expr.args, key=key)
    first = next((term for term in terms if not term.could_extract_minus_sign()), terms[0])
    return [first, *(term for term in terms if term is not first)]


def _product(expr: Any) -> Node:
    coefficient, factors = expr.as_coeff_mul()
    exponent = sympy.Add(*(factor.exp for factor in factors if isinstance(factor, sympy.exp)))
    top, bottom = [], []
    roots = [
        f
        for f in factors
        if f.is_Pow and abs(f.exp) == sympy.S.Half and f.base.is_Atom and f.base.is_positive
    ]
    if len(roots) > 1:  # SymPy keeps √(π/2b) as three roots
        radicand, factors = sympy.Mul(*roots) ** 2, [f for f in factors if f not in roots]
        if coefficient.q > 1 and radicand.as_coeff_Mul()[0] == coefficient.q:
            coefficient, radicand = coefficient * coefficient.q, radicand / coefficient.q**2
        factors.append(sympy.Pow(radicand, sympy.S.Half, evaluate=False))
    for factor in sorted((f for f in factors if not isinstance(f, sympy.exp)), key=_factor_key):
        base, power = factor.as_base_exp() if factor.is_Pow else (factor, sympy.S.One)
        is_lone_power = len(factors) == 1 and not power.is_Rational
        if power.could_extract_minus_sign() and not is_lone_power and (power.is_number or not base.is_number):
            bottom.append(_power(base, -power))
        else:
            top.append(_power(base, power))
    if exponent != 0:
        functions = [isinstance(node, t.Function | t.BigOperator) and not _is_root(node) for node in top]
        top.insert([*functions, True].index(True), _exponential(exponent))
    size = Fraction(int(abs(coefficient.p)), int(coefficient.q))
    is_short = size.numerator == 1 and size.denominator <= 1000
    if isinstance(number := _rational(size), t.Number) and not is_short:
        top.insert(0, number)
    else:
        top.insert(0, build.number(size.numerator))
        bottom.insert(0, build.number(size.denominator))
    node = build.quotient(build.times(*top), build.times(*bottom))
    return build.minus(node) if coefficient < 0 else node


def _is_root(node: Node) -> bool:
    return isinstance(node, t.Function) and node.name == "sqrt"


def _factor_key(factor: Any) -> tuple[Any, ...]:
    """Numbers, parameters, variables, powers, brackets, and then functions."""
    base, power = factor.as_base_exp()
    if factor.is_Number:
        rank = 0
    elif base.is_Symbol and power.is_Integer:
        rank = 3 if base.name in tuple(_VARIABLES) else 2
    elif base.is_Atom:
        rank = 1 if factor.is_number else 4
    else:
        rank = 5 if base.is_Add or base.is_Mul else 6
    name = base.name if base.is_Symbol else ""
    return rank, len(name) == 1, name, sympy.default_sort_key(factor)


def _power(base: Any, power: Any) -> Node:
    if power == sympy.S.Half:
        return t.Function("sqrt", (_written(base),))
    if power != 1 and base.is_Rational and not base.is_Integer and base.q % 5 == 0:
        decimal = build.decimal(Fraction(int(base.p), int(base.q)))  # 0.9^k and 1.1^x
        if isinstance(decimal, t.Number) and decimal.places <= _LONGEST_DECIMAL:
            return t.Power(decimal, _written(power))
    return build.power(_written(base), _written(power))


def _exponential(exponent: Any) -> Node:
    """e^{-δt}, but exp(…) where the exponent would be too small to read."""
    node = _written(exponent)
    parts = list(t.walk(node))
    if len(parts) > 12 or any(isinstance(part, t.Power | t.BigOperator | t.Function) for part in parts):
        return t.Function("exp", (node,))
    return build.power(t.Symbol("e"), node)
