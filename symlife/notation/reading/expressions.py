"""Sums, products, quotients and powers, by precedence."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from symlife.notation.build import ONE, ZERO, mentions
from symlife.notation.reading.numerals import NumeralReader
from symlife.notation.reading.operators import OperatorReader
from symlife.notation.reading.packages import too_deep
from symlife.notation.reading.statuses import is_letter
from symlife.notation.reading.tokens import Token
from symlife.notation.size_limits import MAX_NESTING
from symlife.notation.tree import (
    BigOperator,
    Cases,
    Dots,
    Function,
    Infinity,
    Items,
    Matrix,
    Minus,
    Node,
    Number,
    Plus,
    Power,
    Quotient,
    Symbol,
    Times,
    Words,
    walk,
)
from symlife.notation.vocabulary import BLANK, QUAD, THIN, UNITS

_OPERATORS = ("integral", "sum", "product", "limit")
_STARTS = frozenset(
    (
        *(
            "number",
            "letter",
            "function",
            "accent",
            "word",
            "infinity",
            "dots",
            "cases",
            "matrix",
            "_",
            "^",
            "partial",
        ),
        *("(", "[", "{", r"\{", r"\lfloor", r"\lceil", r"\frac", r"\binom", r"\angle", r"\rank", *_OPERATORS),
    )
)
_TIMES = ("*", "star", ".")


class ExpressionReader(OperatorReader, NumeralReader):
    def __init__(self, text: str, tokens: list[Token]) -> None:
        super().__init__(text, tokens)
        self.nesting = 0
        self.allowance = 20 * len(self.tokens)  # a few forms are read twice, which must not compound
        self.increments = _increments(tokens) if "d" in text else set()

    def expression(self) -> Node:
        start, operands = self.token.start, [self.sum()]
        sign = self.token
        if sign.text == r"\land" and not any(
            self.tokens[at].kind in ("relation", "word") for at in self.outer(self.at)
        ):
            sign.kind = "wedge"  # no statement follows
        if sign.kind not in ("wedge", "vee"):
            return operands[0]
        while self.take(sign.kind):
            operands.append(self.sum())
        if any(isinstance(side, Plus) and self.text[side.span[0] - 1] != "(" for side in operands):
            raise self.error(f"a sum beside {sign.text} needs brackets", (sign.start, sign.end))
        return Function("min" if sign.kind == "wedge" else "max", tuple(operands), span=self.since(start))

    def sum(self) -> Node:
        start = self.token.start
        terms = [self.term()]
        unclosed = self.open_series(terms[0])
        while self.token.kind in ("+", "-"):
            terms.append(term := self.term())
            if unclosed and _strays_from(unclosed, term):
                hint = f"put brackets around all that is in the {unclosed.kind}"
                raise self.error(
                    f"it is not clear whether this term is inside the {unclosed.kind}", term.span, hint
                )
            unclosed = self.open_series(term) or unclosed
        return terms[0] if len(terms) == 1 else Plus(tuple(terms), span=self.since(start))

    def open_series(self, term: Node) -> BigOperator | None:
        """The sum, product or integral that the term just read ends in, if nothing closes it."""
        while isinstance(term, Minus | Times):
            term = term.operand if isinstance(term, Minus) else term.factors[-1]
        if not isinstance(term, BigOperator) or (term.kind == "integral" and term.variable):
            return None
        return term if term.span[1] == self.since(0)[1] else None

    def term(self) -> Node:
        start = self.token.start
        if self.token.kind not in ("+", "-"):
            return self.product()
        sign = self.advance()
        self.enter()
        operand = self.term()
        self.nesting -= 1
        return Minus(operand, span=self.since(start)) if sign.kind == "-" else operand

    def enter(self) -> None:
        self.nesting += 1
        self.allowance -= 1
        if self.nesting > MAX_NESTING or self.allowance < 0:
            raise too_deep(self.token)

    def product(self) -> Node:
        start, nesting = self.token.start, self.nesting
        factors = [self.factor()]
        while True:
            kind = self.token.kind
            if kind in _TIMES and (kind != "." or self.dot_multiplies()):
                self.advance()
                if self.at not in self.differentials:
                    factors.append(self.signed_factor())
            elif kind == "/":
                self.enter()
                factors = [self.quotient(self.multiplied(factors, start), start)]
            elif kind == "|" and self.bar_evaluates():
                body = self.multiplied(factors, start)
                self.advance()
                factors = [self.evaluated(body, start)]
                self.enter()
            elif self.starts_factor():
                self.refuse_loose_number()
                factors.append(self.factor())
            else:
                self.nesting = nesting
                product = self.multiplied(factors, start)
                return self.units(product) if self.token.kind == "word" else product

    def multiplied(self, factors: list[Node], start: int) -> Node:
        if len(factors) == 1:
            return factors[0]
        places = tuple(
            place
            for place, factor in enumerate(factors[:-1])
            if isinstance(factor, Symbol) and self.text.startswith(("(", "\\left("), factor.span[1])
        )
        return Times(tuple(factors), span=self.since(start), before_brackets=places)

    def bar_evaluates(self) -> bool:
        is_point = (
            self.peek().kind == "_"
            and not self.bar_closes
            and self.tokens[self.after(self.at + 2)].kind != "letter"
        )
        return is_point or self.starts_bounds(self.at + 1)

    def dot_multiplies(self) -> bool:
        """The dot of t.q_x, but not a full stop."""
        widest = QUAD if self.token.gap else THIN + 1
        return self.peek().kind in _STARTS and self.peek().kind != "word" and self.peek().gap < widest

    def starts_factor(self) -> bool:
        token = self.token
        if token.kind not in _STARTS:
            return token.kind == "|" and not self.bar_closes and not self.bar_evaluates()
        if token.kind == "word" and (UNITS.issuperset(token.text.split()) or token.text.startswith("(")):
            return False
        if token.kind == "(" and token.gap and self.encloses_relation(self.at):
            return False
        if token.kind == "[" and self.peek().kind in ("end", ",", "and"):  # the end of [0, 1[
            return False
        return self.at not in self.differentials and (token.gap < QUAD or self.depth > 0)

    def signed_factor(self) -> Node:
        sign = self.take("-")
        factor = self.factor()
        return Minus(factor, span=self.since(sign.start)) if sign else factor

    def quotient(self, top: Node, start: int) -> Node:
        self.advance()
        first, bottom = self.token, self.signed_factor()
        following = self.token
        is_fraction = isinstance(top, Number) and isinstance(bottom, Number) and following.gap >= BLANK
        if self.starts_factor() and not (
            following.gap >= THIN or is_fraction or following.kind in _OPERATORS
        ):
            raise self.error(
                "it is not clear where the divisor ends",
                (first.start, following.end),
                "write a/(bc) or (a/b)c",
            )
        return Quotient(top, bottom, span=self.since(start))

    def factor(self) -> Node:
        self.enter()
        start, nesting = self.token.start, self.nesting
        node = self.primary()
        if self.token.kind == "@" and not (self.in_status or self.in_rate):
            node = self.with_its_rate(node)
        is_bracket = self.tokens[self.at - 1].kind in (")", "]", r"\}")
        while (kind := self.token.kind) in ("^", "_", "!") or (is_bracket and kind in ("'", "%")):
            if kind == "%":
                node = Quotient(
                    node, Number(Fraction(10 ** self.places_of_a_percentage())), span=self.since(start)
                )
            elif kind == "'" or (is_bracket and (self.peek(2).kind, self.peek(3).kind) == ("'", "}")):
                node = self.primed(node, start)
            elif kind == "!":
                self.advance()
                if self.token.kind == "!":
                    raise self.unexpected()
                node = Function("factorial", (node,), span=self.since(start))
            elif is_bracket and (self.peek(2).kind, self.peek(3).kind) == ("+", "}"):
                self.move(self.at + 4)
                node = Function("max", (node, ZERO), span=self.since(start))
            elif is_bracket and self.starts_bounds(self.at):
                node = self.evaluated(node, start)
            elif kind == "_" or (self.token.gap and self.is_moment()):
                break
            elif (
                isinstance(node, Power)
                and node.span[1] == self.since(0)[1]
                and self.tokens[self.at - 1].text == "}"
            ):
                span = (self.token.start, self.token.end)
                raise self.error("a second exponent needs brackets", span, "write (a^b)^c or a^{b^c}")
            elif isinstance(node, Function) and node.name == "E" and _is_a_deviation(node, self.text):
                hint = "write E[(a - b)^2] or (E[a - b])^2"
                raise self.error(
                    "it is not clear whether the power is inside the expectation", node.span, hint
                )
            else:
                self.advance()
                node = Power(node, self.bracketed(self.expression), span=self.since(start))
            is_bracket = False
            self.enter()
        self.nesting = nesting - 1
        return node

    def is_moment(self) -> bool:
        """Whether the ^2 that stands here, after a space, is that of ²A."""
        place = self.letter_after_scripts()
        if place is None or self.token.gap >= THIN:
            return place is not None
        return self.tokens[place].text in "Aa" and not self.tokens[place].gap and self.spaced_only_before()

    def primary(self) -> Node:
        token = self.token
        kind, start = token.kind, token.start
        if kind == "letter":
            return self.lettered()
        if kind == "number":
            return (
                self.indicator() if token.text == "1" and self.is_indicator() else self.cut_off(self.number())
            )
        if kind in (r"\angle", r"\rank") or (
            self.in_status and (kind in ("[", "last") or token.text == "bar")
        ):
            if not self.in_status:
                raise self.error("this mark belongs in a subscript", (start, token.end))
            return self.status_mark()
        if kind in ("_", "^", "accent") or self.varying() or self.is_compound():
            return self.applied(self.symbol())
        if kind in ("(", "[", "{", r"\{"):
            inside = self.bracketed(self.expression, status=self.in_status)
            return self.whole_part(inside, start) if kind == "[" else inside
        if kind == r"\frac":
            return (
                self.derivative()
                if self.is_derivative(self.at)
                else self.over_a_differential() or self.fraction()
            )
        if kind == "function":
            return self.function()
        if kind in _OPERATORS:
            return (
                self.integral() if kind == "integral" else self.limit() if kind == "limit" else self.series()
            )
        if kind in (r"\lfloor", r"\lceil"):
            inside = self.bracketed(self.expression)
            return Function("floor" if kind == r"\lfloor" else "ceiling", (inside,), span=self.since(start))
        if kind == "partial" and (derivative := self.inline_derivative()):
            return derivative
        return self.rare_primary()

    def whole_part(self, inside: Node, start: int) -> Node:
        """Older books write [T] for the whole part. Around one letter the brackets can be nothing else."""
        core = inside.terms[0] if isinstance(inside, Plus) and inside.terms[1:] == (ONE,) else inside
        core = core.factors[1] if isinstance(core, Times) and core.factors[:-1] == (Symbol("m"),) else core
        is_time = is_letter(core, "t") or (isinstance(core, Symbol) and core.name == "T")
        if not is_time or self.starts_bounds(self.at):
            return inside
        if core is not inside or self.text[start - 1 : start].isalpha():
            hint = "write \\lfloor t \\rfloor, or use round brackets"
            raise self.error(
                "it is not clear whether these brackets take the whole part", self.since(start), hint
            )
        return Function("floor", (inside,), span=self.since(start))

    def rare_primary(self) -> Node:
        token = self.token
        start = token.start
        if self.take("infinity"):
            return Infinity(span=self.since(start))
        if self.take("dots"):
            return Dots(span=self.since(start))
        if self.take("word"):
            first = self.at
            if self.token.kind == "_":
                self.skip_scripts()  # EPV_0 is one name
            rest = [part.text for part in self.tokens[first : self.at] if part.kind not in ("_", "{", "}")]
            return Words(" ".join([token.text, *rest]), span=self.since(start))
        if self.take("cases"):
            return self.cases(start)
        if self.take("matrix"):
            return self.matrix(start)
        if self.take(r"\binom"):
            arguments = (self.bracketed(self.expression), self.bracketed(self.expression))
            return Function("binomial", arguments, span=self.since(start))
        if not self.take("|"):
            raise self.unexpected("a quantity")
        saved, self.bar_closes = self.bar_closes, True
        inside = self.expression()
        self.bar_closes = saved
        if not self.take("|"):
            hint = "a deferred probability is written {}_{u|t}q_x"
            raise self.error("this | is never closed", (start, token.end), hint)
        return Function("abs", (inside,), span=self.since(start))

    def lettered(self) -> Node:
        token, following = self.token, self.peek()
        if token.text == "d" and (derivative := self.inline_derivative()):
            return derivative
        is_a_function = following.text in ("l", "S", "F") and self.peek(2).kind in ("_", "(")
        if token.text == "d" and is_a_function and not following.gap:
            span, hint = (token.start, following.end), "write a derivative, as in \\frac{d}{dx} l_x"
            raise self.error("a differential on its own is not read", span, hint)
        if token.text in ("d", "Delta") and self.is_increment():
            self.move(self.at + 2)
            name = f"Delta {following.text}" if token.text == "Delta" else f"d{following.text}"
            return Symbol(name, span=self.since(token.start))
        if token.text == "Delta" and following.kind in ("letter", "accent") and following.gap < THIN:
            return self.difference()
        if token.text == "G" and (meijer := self.meijer()):
            return meijer
        if token.text in ("I", "chi") and self.is_indicator():
            return self.indicator()
        return self.applied(self.symbol())

    def difference(self) -> Node:
        """Δq is a letter of its own, since authors differ on what it is the change over."""
        start, node = self.advance().start, self.applied(self.symbol())
        if not isinstance(node, Symbol) or node.accent or node.varying or node.name == "Delta":
            raise self.error("this difference is not read", self.since(start), "write it out")
        return replace(node, name=f"Delta {node.name}", span=self.since(start))

    def is_increment(self) -> bool:
        """Δt always is. dt is d times t, unless it closes a product or is added to t somewhere."""
        letter, following = self.peek(), self.peek(2)
        if letter.text not in ("t", "x", "s", "u") or letter.gap >= THIN or following.kind == "_":
            return False
        is_last = self.tokens[self.at - 1].kind in ("}", ")") and following.kind in ("end", "relation")
        return self.token.text == "Delta" or letter.text in self.increments or (is_last and not letter.gap)

    def is_indicator(self) -> bool:
        at = self.at + 1 + (self.peek().kind == "_")
        if self.tokens[at].kind not in ("{", r"\{", "(", "["):
            return False
        at += self.tokens[at].kind == "{" and self.tokens[at + 1].kind in (r"\{", "(", "[")
        return self.encloses_relation(at)

    def indicator(self) -> Node:
        start = self.advance().start
        self.take("_")
        return Function("indicator", self.arguments(of_event=True), span=self.since(start))

    def fraction(self) -> Node:
        start = self.advance().start
        top = self.bracketed(self.numerator)
        return Quotient(top, self.bracketed(self.expression), span=self.since(start))

    def numerator(self) -> Node:
        top = ONE if self.at in self.differentials else self.expression()
        if self.at in self.differentials:
            self.move(self.at + 2)
        return top

    def matrix(self, start: int) -> Node:
        lines: list[Items] = []
        while not self.take("end cases"):
            first, cells = self.token.start, [self.expression()]
            while self.take("&"):
                cells.append(self.expression())
            lines.append(Items(tuple(cells), span=self.since(first)))
            if len(cells) != len(lines[0].items):
                raise self.error("this row is not as long as the first", lines[-1].span)
            if self.token.kind != "end cases":
                self.expect("\\\\", "the end of the row")
        if not lines:
            raise self.error("this matrix is empty", self.since(start))
        return Matrix(tuple(lines), span=self.since(start))

    def cases(self, start: int) -> Node:
        rows: list[tuple[Node, Node | None]] = []
        saved, self.depth = self.depth, 0
        while not self.take("end cases"):
            if self.take("&", "\\\\"):
                continue
            value = self.expression()
            while self.take(",", ";", ":", "&", "for"):
                pass
            is_rest = self.take("otherwise")
            condition = None if is_rest else self.condition()

            rows.append((value, condition))
            while self.take(",", ";", "."):
                pass
            if self.token.kind != "end cases":
                self.expect("\\\\", "the end of the row")
        self.depth = saved
        if not rows or any(condition is None for _, condition in rows[:-1]):
            raise self.error("cases need rows, with 'otherwise' only in the last", self.since(start))
        return Cases(tuple(rows), span=self.since(start))


def _strays_from(series: BigOperator, term: Node) -> bool:
    """Whether a later term holds the index of the series, or what must be its index if it names none."""
    if series.variable:
        return mentions(term, series.variable)
    if any(isinstance(part, BigOperator) for part in walk(term)):
        return False
    bounds = [bound for bound in (series.lower, series.upper) if bound]
    letters = (Symbol(name) for name in ("tsu" if series.kind == "integral" else "kj"))
    return any(
        mentions(series.body, letter)
        and mentions(term, letter)
        and not any(mentions(b, letter) for b in bounds)
        for letter in letters
    )


def _is_a_deviation(mean: Function, text: str) -> bool:
    """Older books write E(T − μ)² for a second moment. A bracket around the whole shows that it is none."""
    return isinstance(mean.args[0], Plus) and text[mean.span[1] : mean.span[1] + 1] == "^"


def _increments(tokens: list[Token]) -> set[str]:
    """The letters whose increment the formula uses, as in x + dx, dx → 0 or {}_{dx}q_x."""
    found = set()
    for index, (d, letter) in enumerate(pairwise(tokens)):
        if d.text == "d" and d.kind == letter.kind == "letter":
            before = [token.text for token in tokens[max(index - 2, 0) : index]]
            after = [token.kind for token in tokens[index + 2 : index + 3]]
            if (before in ([letter.text, "+"], ["_", "{"]) and after not in (["^"], ["_"])) or after == [
                "to"
            ]:
                found.add(letter.text)
    return found
