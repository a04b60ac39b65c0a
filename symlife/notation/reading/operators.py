"""Integrals, sums, products, limits and derivatives, and how far each one reaches."""

from __future__ import annotations

from dataclasses import replace

from symlife.notation.build import ONE, mentions, plus
from symlife.notation.reading.calls import CallReader
from symlife.notation.reading.statuses import is_letter
from symlife.notation.reading.tokens import Token
from symlife.notation.tree import (
    BigOperator,
    Cases,
    Derivative,
    Evaluated,
    Function,
    Infinity,
    Limit,
    Minus,
    Node,
    Number,
    Plus,
    Power,
    Quotient,
    Symbol,
    Times,
    walk,
)
from symlife.notation.vocabulary import QUAD, THIN

_BRACKETS = ("(", "[", r"\{")
_ENDS_SIDE = frozenset(("relation", "arrow", ",", ";", "and", "or", "for", "&", "\\\\"))


class OperatorReader(CallReader):
    def __init__(self, text: str, tokens: list[Token]) -> None:
        super().__init__(text, tokens)
        self.differentials: set[int] = set()  # the places of the d of each dt that an integral waits for

    def variable(self) -> Symbol:
        node = self.factor() if self.token.kind == "letter" else None
        if not isinstance(node, Symbol):
            raise self.error("expected a letter", node.span) if node else self.unexpected("a letter")
        return node

    def bounds(self) -> tuple[Symbol | None, Node | None, Node | None, Node | None]:
        """The variable, the lower and upper bounds, and an index that is skipped."""
        variable = named = lower = upper = top = skipped = None
        seen, is_series = set[str](), self.tokens[self.at - 1].kind in ("sum", "product")
        while self.token.kind in ("_", "^") and self.token.kind not in seen and self.token.gap < THIN:
            following = self.tokens[self.after(self.at + 1)]
            if self.token.gap and not seen and following.text in ("p", "q") and not following.gap:
                break  # the left subscript of \sum _kp_x
            seen.add(mark := self.advance().kind)
            if mark == "_":
                variable, lower, top, skipped = self.bracketed(lambda: self.lower_bound(is_series))
                upper = top if upper is None else upper
            else:
                named, upper = self.bracketed(self.upper_bound)
        if upper is not None and (
            (variable and named and variable != named) or top not in (None, upper, Infinity())
        ):
            raise self.error("these bounds disagree", upper.span, "write them as _{k=0}^{n}")
        return variable or named, lower, upper, skipped

    def upper_bound(self) -> tuple[Symbol | None, Node]:
        named = self.variable() if self.token.kind == "letter" and self.peek().text == "=" else None
        if named:
            self.advance()
        return named, self.expression()

    def lower_bound(self, is_series: bool) -> tuple[Symbol | None, Node | None, Node | None, Node | None]:
        if self.token.text == "all" or self.token.kind == "for":
            self.advance()
        first = self.expression()
        if self.take(":"):  # the j: j ≠ i of a set
            if (found := self.lower_bound(is_series))[0] != first:
                raise self.error("this range is not read", self.since(first.span[0]), "write j \\ne i")
            return found
        if self.token.kind == "in" and isinstance(first, Symbol) and self.peek().text in ("S", "E", "Omega"):
            self.move(self.at + 2)  # the set of all states
            if not self.take(",", ";"):
                return first, None, None, None
            self.variable()
        if self.token.kind != "relation":
            return None, first, None, None
        sign, second = self.advance(), self.expression()
        if sign.text in ("<=", "<") and isinstance(second, Symbol) and self.token.text in ("<=", "<"):
            first = plus(first, ONE) if sign.text == "<" and is_series else first
            is_short, last = self.advance().text == "<" and is_series, self.expression()
            return second, first, Plus((last, Minus(ONE)), span=last.span) if is_short else last, None
        if not isinstance(first, Symbol) or sign.text not in ("=", ">=", ">", "!="):
            raise self.error("this range is not read", self.since(first.span[0]), "write it as _{k=0}^{n}")
        if sign.text == ">":
            if not (is_series and isinstance(second, Number) and not second.places):
                raise self.error(
                    "this range is not read", self.since(first.span[0]), "write it as _{k=0}^{n}"
                )
            second = replace(second, value=second.value + 1)
        ranges = {sign.text == "!=": second}
        if self.take(",", ";") or self.token.gap >= QUAD:
            is_skipping = sign.text == "!="
            if self.variable() != first or self.advance().text != ("=" if is_skipping else "!="):
                raise self.error("this range is not read", self.since(first.span[0]), "write j=1, j \\ne i")
            ranges[not is_skipping] = self.expression()
        upper = Infinity(span=second.span) if sign.text[0] == ">" else None
        return first, ranges.get(False), upper, ranges.get(True)

    def integral(self) -> Node:
        start = self.advance().start
        variable, lower, upper, skipped = self.bounds()
        if skipped is not None or (lower is None) != (upper is None):
            raise self.error("an integral needs both of its bounds", self.since(start))
        saved, self.in_exponent = self.in_exponent, False
        place, is_in_fraction = self.differential()
        if place is None:
            body = self.term()
        elif self.is_of_a_function(place):
            variable, body = self.against_a_function(place, variable, (lower, upper))
        else:
            self.differentials.add(place)
            is_empty = place == self.at
            body = ONE if is_empty else self.term() if is_in_fraction else self.expression()
            end = self.at
            if not is_in_fraction and end != place:
                raise self.unexpected("the differential of the integral")
            self.differentials.remove(place)
            self.move(place + 1)
            named = Symbol(self.token.text, span=(self.token.start, self.token.end))
            self.advance()
            if self.token.kind == "'":
                named = replace(named, primes=1, span=(named.span[0], self.advance().end))
            self.move(end if is_in_fraction else self.at)
            if variable not in (None, named):
                raise self.error("the bounds and the differential name different variables", named.span)
            if is_empty and self.starts_factor():
                raise self.error("write the differential after the integrand", named.span)
            variable = named
        self.in_exponent = saved
        return BigOperator("integral", variable, lower, upper, body, span=self.since(start))

    def against_a_function(
        self, place: int, variable: Symbol | None, bounds: tuple[Node | None, ...]
    ) -> tuple[Symbol, Node]:
        """The variable of ∫ g dF, and g F′."""
        self.differentials.add(place)
        weight = [] if place == self.at else [self.expression()]
        self.differentials.remove(place)
        if self.at != place:
            raise self.unexpected("the differential of the integral")
        start, function = self.advance().start, self.factor()
        steps = (part for part in walk(function) if isinstance(part, Cases | Function))
        is_smooth = all(getattr(part, "name", "") in ("log", "exp", "sqrt") for part in steps)
        # The bounds of ∫ d(x + s) may be those of x + s, and those of ∫ dℓ those of ℓ.
        is_shifted = isinstance(function, Plus | Times | Quotient) and all(
            is_letter(part) for part in walk(function) if isinstance(part, Symbol | Power | Function)
        )
        is_bounded = any(
            isinstance(bound, Symbol | Power) and not is_letter(bound) and type(bound) is type(function)
            for bound in bounds
        )
        if self.starts_factor() or is_shifted or is_bounded or not is_smooth:
            hint = "write the density and dt, as in f(t)\\,dt"
            raise self.error("an integral against this function is not read", self.since(start), hint)
        variable = variable or self.variable_of(function, start)
        slope = Derivative(variable, function, span=self.since(start))
        return variable, Times((*weight, slope), span=(weight[0].span[0], slope.span[1])) if weight else slope

    def variable_of(self, function: Node, start: int) -> Symbol:
        """The one duration in it, or else its age."""
        for names in ("tsu", "x"):
            if len(found := [name for name in names if mentions(function, Symbol(name))]) == 1:
                return Symbol(found[0], span=function.span)
            if found:
                break
        raise self.error("it is not clear which letter varies here", self.since(start), "write \\frac{d}{dt}")

    def primed(self, body: Node, start: int) -> Node:
        """(…)′, with the variable below it or not."""
        self.move(self.at + (1 if self.token.kind == "'" else 4))
        if self.token.kind == "^" or (isinstance(body, Symbol) and body.upper):
            raise self.error("this prime could be a derivative or a mark", self.since(start))
        if (
            self.token.kind == "_"
            and not self.token.gap
            and self.peek(3).kind == "}"
            and self.peek(4).text not in ("p", "q")
        ):
            self.advance()
            return Derivative(self.bracketed(self.variable), body, span=self.since(start))
        return Derivative(self.variable_of(body, start), body, span=self.since(start))

    def over_a_differential(self) -> Node | None:
        """dℓ/(ℓ dx), if that fraction starts here."""
        top = self.at + 2 + (self.peek(2).kind == "-")
        last = self.after(self.after(self.at + 1)) - 3
        d, letter = self.tokens[last : last + 2]
        if (
            (self.tokens[top].text, d.text) != ("d", "d")
            or letter.text not in ("t", "x")
            or top in self.differentials
        ):
            return None
        is_a_sum = any(self.tokens[at].kind in ("+", "-") for at in self.outer(self.after(self.at + 1) + 1))
        if is_a_sum or self.tokens[top + 1].kind not in ("letter", "function"):
            return None
        start, is_negative = self.advance().start, self.peek().kind == "-"

        def above() -> Node:
            self.move(top + 1)
            return self.term()

        def below() -> Node:
            self.differentials.add(last)
            divisor = self.term()
            self.differentials.remove(last)
            self.move(last + 2 if self.at == last else self.at)
            return divisor

        variable = Symbol(letter.text, span=(letter.start, letter.end))
        slope = Derivative(variable, self.bracketed(above), span=self.since(start))
        return Quotient(
            Minus(slope, span=slope.span) if is_negative else slope,
            self.bracketed(below),
            span=self.since(start),
        )

    def differential(self) -> tuple[int | None, bool]:
        """The place of this integral's dt, and whether that is in the top of a fraction."""
        inner, of_a_function = 0, None
        for place in self.outer(self.at):
            token = self.tokens[place]
            if token.kind in _ENDS_SIDE or place in self.differentials:
                break
            in_fraction = token.kind == r"\frac" and not self.is_derivative(place)
            candidate = self.after(place + 1) - 3 if in_fraction else place
            if in_fraction and any(
                self.tokens[inside].kind == "integral" for inside in self.outer(place + 2)
            ):
                continue
            if token.kind == "integral":
                if of_a_function is not None:
                    break
                inner += 1
            elif self.is_of_a_function(candidate):
                of_a_function = (
                    place if of_a_function is None and not (inner or in_fraction) else of_a_function
                )
            elif self.is_differential(candidate):
                if not inner:
                    return candidate, in_fraction
                inner -= 1
        return of_a_function, False

    def is_of_a_function(self, place: int) -> bool:
        """Whether the d here is that of dF(t), d ln S or d(…), unless it is a rate of discount."""
        d, letter, following = self.tokens[place : place + 3]
        is_function = letter.text in ("F", "S", "s", "G", "l", "H") and following.kind in ("(", "_")
        is_left_script = letter.kind == "_" and letter.gap >= THIN
        is_a_power = (
            letter.text in ("t", "x", "s", "u", "e", "v") and following.kind == "^" and following.gap < THIN
        )
        return (
            (d.kind, d.text) == ("letter", "d")
            and self.tokens[place - 1].kind != "/"
            and (is_function or is_left_script or is_a_power or letter.kind in ("function", "(", "["))
        )

    def is_differential(self, place: int) -> bool:
        d, letter, following = self.tokens[place : place + 3]
        if d.kind != "letter" or d.text != "d" or self.tokens[place - 1].kind == "/" or letter.text == "d":
            return False
        return letter.kind == "letter" and (following.kind not in ("_", "^") or following.gap >= THIN)

    def series(self) -> Node:
        token = self.advance()
        variable, lower, upper, skipped = self.bounds()
        if variable is None and upper is None and isinstance(lower, Symbol):
            variable, lower = lower, None
        first = self.at
        body = self.term()
        if token.kind == "product" and variable is not None and isinstance(body, Times):
            body = self.factors_in_product(body, variable, first)
        return BigOperator(token.kind, variable, lower, upper, body, skipped, span=self.since(token.start))

    def factors_in_product(self, body: Times, index: Symbol, first: int) -> Node:
        """Factors at the end that lack the index stand outside the product, if a sign sets them apart."""
        factors = list(body.factors)
        if self.tokens[first].kind in _BRACKETS and self.after(first) == self.at:
            return body
        while factors and not mentions(factors[-1], index):
            outside = factors.pop()
        if len(factors) in (0, len(body.factors)):
            return body
        place = self.place_of(outside, first)
        if self.tokens[place - 1].kind not in ("*", "star", ".") and not isinstance(outside, BigOperator):
            hint = "put brackets around the product, or around all that it multiplies"
            raise self.error("it is not clear whether this factor is inside the product", outside.span, hint)
        self.move(place - (self.tokens[place - 1].kind in ("*", "star", ".")))
        return factors[0] if len(factors) == 1 else Times(tuple(factors), span=self.since(body.span[0]))

    def place_of(self, factor: Node, first: int) -> int:
        """The place of the factor's first token, or of the bracket around it."""
        return max(
            place
            for place in self.outer(first)
            if self.tokens[place].start <= factor.span[0]
            and (place == first or self.tokens[place - 1].start < factor.span[0])
        )

    def limit(self) -> Node:
        start = self.advance().start
        self.expect("_", "the variable of the limit, as in _{h \\to 0},")
        variable, point, side = self.bracketed(self.approach)
        return Limit(variable, point, side, self.term(), span=self.since(start))

    def approach(self) -> tuple[Symbol, Node, str]:
        variable = self.variable()
        arrow = self.take("to", "down", "up")
        if not arrow:
            raise self.unexpected("\\to")
        side, end = {"down": "+", "up": "-"}.get(arrow.kind, ""), self.at
        for place in self.outer(self.at):
            end = self.after(place)
        kinds = [token.kind for token in self.tokens[self.at : end]]
        length = 1 if kinds[-1:] in (["+"], ["-"]) else 0
        if kinds[-4:] in (["^", "{", "+", "}"], ["^", "{", "-", "}"], ["_", "{", "+", "}"]):
            length = 4
        if not length:
            return variable, self.expression(), side
        mark = self.tokens[end - length]
        self.tokens[end - length] = replace(mark, kind="side")
        try:
            point = self.expression()
        finally:
            self.tokens[end - length] = mark
        if self.at != end - length:
            raise self.unexpected("the end of the limit")
        self.move(end)
        return variable, point, kinds[-1 if length == 1 else -2]

    def is_derivative(self, place: int) -> bool:
        top = self.tokens[place + 2 + (self.tokens[place + 2].kind == "-")]
        below = self.after(place + 1)
        bottom, letter = self.tokens[below + 1 : below + 3]
        if (top.text, bottom.text) == ("delta", "delta") and letter.text in ("t", "x"):  # typed for ∂
            is_an_operator = self.tokens[place + 3].kind == self.tokens[below + 3].kind == "}"
            is_alone = sum(token.text == "delta" for token in self.tokens) == 2
            return (
                is_an_operator
                and is_alone
                and self.tokens[below + 4].kind not in ("relation", "end", "+", "-")
            )
        if not all(
            token.kind == "partial" or (token.kind, token.text) == ("letter", "d") for token in (top, bottom)
        ):
            return False
        if letter.kind == "letter" and self.tokens[below + 3].kind in ("}", "^"):
            return True
        is_age = letter.kind == "_" and top.kind == "letter" and self.tokens[place + 3].kind == "}"
        if letter.kind in ("letter", "(") or bottom.kind == "partial" or is_age:
            span = (self.tokens[place].start, self.tokens[self.after(below) - 1].end)
            raise self.error(
                "this derivative is not read", span, "differentiate by one letter, as in \\frac{d}{dt}"
            )
        return False

    def derivative(self) -> Node:
        start = self.advance().start

        is_negative = self.peek().kind == "-"

        def top() -> tuple[int, Node | None]:
            self.move(self.at + 1 + is_negative)
            return self.order(), None if self.token.kind == "}" else self.term()

        def bottom() -> tuple[Symbol, int]:
            self.advance()
            letter = self.advance()
            return Symbol(letter.text, span=(letter.start, letter.end)), self.order()

        (order, body), (variable, again) = self.bracketed(top), self.bracketed(bottom)
        if order != again:
            raise self.error("the orders of this derivative differ", self.since(start))
        body = body or self.differentiated(variable)
        body = self.derived(body, variable, order, start)
        return Minus(body, span=body.span) if is_negative else body

    def derived(self, body: Node, variable: Symbol, order: int, start: int) -> Node:
        """The derivative. A bar that fixes its variable, as in f(t)|_{t=3}, comes after it."""
        match body:
            case Evaluated(inner, at, point, None) if at in (None, variable) and not mentions(
                point, variable
            ):
                inside = self.derived(inner, variable, order, start)
                return Evaluated(inside, variable, point, None, span=self.since(start))
        for _ in range(order):
            body = Derivative(variable, body, span=self.since(start))
        return body

    def order(self) -> int:
        if self.token.kind != "^" or self.token.gap >= THIN:
            return 1
        self.advance()
        order = self.bracketed(self.expression)
        if not (isinstance(order, Number) and order.value in range(1, 10)):
            raise self.error("the order of a derivative must be a digit", order.span)
        return int(order.value)

    def inline_derivative(self) -> Node | None:
        """d/dt f or df/dt, if that starts here."""
        d, slash = self.token, self.at + 1
        if self.peek().kind == "letter" and not self.peek().gap and self.at not in self.differentials:
            slash += 1
            while self.tokens[slash].kind in ("_", "^", "{", "("):
                slash = self.after(slash)
        again, letter = self.tokens[slash + 1 : slash + 3]
        if self.tokens[slash].kind != "/" or d.text != again.text or letter.kind != "letter" or letter.gap:
            return None
        self.advance()
        body = self.factor() if self.at < slash else None
        self.expect("/")
        self.move(slash + 3)
        variable = Symbol(letter.text, span=(letter.start, letter.end))
        return self.derived(body or self.differentiated(variable), variable, 1, d.start)

    def differentiated(self, variable: Symbol) -> Node:
        if self.token.kind in _BRACKETS and self.tokens[self.after(self.at)].kind in ("*", "star", "/"):
            return self.factor()
        first, body = self.at, self.term()
        has_slash = any(self.tokens[place].kind == "/" for place in self.outer(first) if place < self.at)
        if has_slash and isinstance(body, Quotient) and mentions(body.bottom, variable):
            hint = "put brackets around what is differentiated"
            raise self.error("it is not clear whether the divisor is differentiated too", body.span, hint)
        return body

    def starts_bounds(self, place: int) -> bool:
        """Whether the scripts here are those of [F(t)]_a^b or F(t)|_{t=a}, and no left scripts."""
        if self.tokens[place].kind not in ("_", "^") or self.tokens[place].gap >= THIN:
            return False
        second = self.after(place + 1)
        if {self.tokens[place].kind, self.tokens[second].kind} == {"_", "^"}:
            return self.tokens[second].gap < THIN
        return self.tokens[place].kind == "_" and self.tokens[place + 3].text == "="

    def evaluated(self, body: Node, start: int) -> Node:
        variable, lower, upper, skipped = self.bounds()
        if lower is None or skipped is not None or (variable is not None and not is_letter(variable)):
            raise self.error("these bounds are not read", self.since(start), "write [F(t)]_{t=a}^{b}")
        return Evaluated(body, variable, lower, upper, span=self.since(start))
