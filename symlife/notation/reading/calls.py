"""Functions and their arguments. A bracket after a letter is an argument or a factor, by its look."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from symlife.notation.build import ONE, mentions, number
from symlife.notation.reading.statuses import DURATIONS, LIVES, is_letter
from symlife.notation.reading.symbols import SymbolReader
from symlife.notation.reading.tokens import Token
from symlife.notation.tree import (
    Conditioned,
    Function,
    Infinity,
    Items,
    Minus,
    Node,
    Number,
    Plus,
    Power,
    Quotient,
    Select,
    Symbol,
    Times,
    walk,
)
from symlife.notation.vocabulary import QUAD, THIN

_ARITY = {
    **dict.fromkeys(("root", "binomial", "uppergamma", "lowergamma", "Cov", "percentile"), 2),
    "lerchphi": 3,
    "min": 0,
    "max": 0,
}
_TRIGONOMETRIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "atan")
_NEED_NO_BRACKETS = ("log", "exp", "sqrt", *_TRIGONOMETRIC)
_SPECIAL = {
    ("Gamma", 1): "gamma",
    ("Gamma", 2): "uppergamma",
    ("gamma", 2): "lowergamma",
    ("Phi", 1): "Phi",
    ("Phi", 3): "lerchphi",
    ("zeta", 1): "zeta",
    ("zeta", 2): "zeta",
}
_STATISTICS = {"E": "E", "V": "Var", "sigma": "SD"}
_RANDOM = frozenset("TKXYZLSNJRUW")
_BRACKETS = ("(", "[", r"\{")
_TIMES = (*DURATIONS, *"xyzwabjT", "omega", "xi", "Delta t", "dt", "dx")
_FUNCTION_LETTERS = ("g", "G", "H", "Lambda", "phi", "Psi", "M")


class CallReader(SymbolReader):
    def function(self) -> Node:
        token = self.advance()
        name = token.text
        base = self.base_of_logarithm() if "log" in self.source((token.start, token.end)).lower() else None
        exponent = self.bracketed(self.expression) if self.token.gap < THIN and self.take("^") else None
        if isinstance(exponent, Minus):
            raise self.error("this could be an inverse or a reciprocal", self.since(token.start))
        if [self.token.kind, self.peek().kind, self.peek(2).kind, self.peek(3).kind] == [
            "[",
            "number",
            "]",
            "(",
        ]:
            message = "it is not clear whether this is the argument or a power"
            raise self.error(message, (self.token.start, self.peek(2).end), "write a power as (\\ln x)^2")
        saved, self.in_exponent = self.in_exponent, self.in_exponent or name == "exp"
        if self.token.kind in (*_BRACKETS, "{"):
            if name in _ARITY:
                self.refuse_thousands(self.at)
            arguments = self.arguments(of_event=name in ("Pr", "indicator"))
        elif name in _NEED_NO_BRACKETS or (name == "Var" and self.token.text in _RANDOM):
            arguments = (self.bare_argument(name),)
        else:
            raise self.unexpected(f"the bracket of {name}")
        self.in_exponent = saved
        span, wanted = self.since(token.start), _ARITY.get(name, 1)
        wanted += name == "LambertW" and len(arguments) == 2  # the second is the branch
        if len(arguments) != wanted and (wanted or len(arguments) < 2):
            count = f"{wanted} argument{'s' * (wanted > 1)}" if wanted else "two arguments or more"
            raise self.error(
                f"{name} takes {count}", span, "a comma between arguments needs a space after it"
            )
        if name == "log" and self.token.kind == "^" and self.token.gap < THIN and self.peek(2).text != "2":
            hint = "write \\ln(a^n) or (\\ln a)^n"
            raise self.error("it is not clear whether the power is inside the logarithm", span, hint)
        node: Node = Function(name, arguments, span=span)
        if base is not None and base != Symbol("e"):
            node = Quotient(node, Function("log", (base,), span=base.span), span=span)
        return node if exponent is None else Power(node, exponent, span=span)

    def refuse_thousands(self, opening: int) -> None:
        """Where commas part arguments, 10,100 may be two of them, unless the others have a space."""
        inside = [self.tokens[place] for place in self.outer(opening + 1)]
        is_spaced = any(token.kind == "," and after.gap for token, after in pairwise(inside))
        for token in inside if not is_spaced else ():
            if token.kind == "number" and re.fullmatch(r"\d+(?:,[1-9]\d\d)+(?:\.\d+)?", token.text):
                hint = "put a space after a comma between arguments, or write the number without commas"
                raise self.error("this could be one number or two", (token.start, token.end), hint)

    def base_of_logarithm(self) -> Node | None:
        mark = self.token
        is_named = (
            not mark.gap and self.text[: mark.start].lower().endswith("log") and self.peek().kind in _BRACKETS
        )
        if mark.text in ("10", "2") and is_named:
            return Number(Fraction(self.advance().text), span=(mark.start, mark.end))  # log10(x)
        if mark.kind != "_" or mark.gap >= THIN:
            return None
        self.advance()
        base = self.bracketed(self.expression)
        if mark.gap and self.token.text in ("p", "q", "E") and not self.token.gap:
            hint = "write \\ln({}_tp_x), or \\log_{10}(p_x)"
            raise self.error("it is not clear whether this subscript is a base", self.since(mark.start), hint)
        return base

    def bare_argument(self, name: str) -> Node:
        """The p_x of ln p_x, or the 2t of sin 2t."""
        if self.token.kind in ("+", "-"):
            raise self.unexpected(f"the argument of {name} in brackets")
        start, factors = self.token.start, [self.factor()]
        while name in _TRIGONOMETRIC and self.token.kind == "letter" and self.token.gap < THIN:
            if not self.starts_factor():
                break
            factors.append(self.factor())
        is_apart = self.token.gap > THIN - (self.token.kind not in ("_", "^"))
        if self.starts_factor() and not is_apart and self.token.kind in ("letter", "accent", "_", "^"):
            raise self.error(
                f"it is not clear where the argument of {name} ends",
                (start, self.token.end),
                "put the argument in brackets",
            )
        return factors[0] if len(factors) == 1 else Times(tuple(factors), span=self.since(start))

    def arguments(self, of_event: bool = False) -> tuple[Node, ...]:
        is_wrapped = self.token.kind == "{" and self.peek().kind in _BRACKETS
        if is_wrapped and self.after(self.at + 1) + 1 == self.after(self.at):
            return self.bracketed(lambda: self.arguments(of_event))
        return self.bracketed(lambda: self.argument_list(of_event), bar_closes=True)

    def argument_list(self, of_event: bool) -> tuple[Node, ...]:
        start = self.token.start
        if of_event and (slash := self.slash_for_a_bar()):
            slash.kind = "|"
        found = [self.condition() if of_event else self.expression()]
        while self.take(",", ";"):
            found.append(self.expression())
        if self.take("|", "given"):
            given = self.condition()
            found[-1] = Conditioned(found[-1], given, span=self.since(start))
        return tuple(found)

    def slash_for_a_bar(self) -> Token | None:
        """The / of P(X > x + t / X > x), which stands between two statements about lifetimes."""
        places = list(self.outer(self.at))
        signs = [place for place in places if self.tokens[place].kind == "relation"]
        for place in places if signs[1:] else ():
            is_between = signs[0] < place < signs[-1] and self.tokens[place].kind == "/"
            if is_between and self.tokens[place + 1].text in ("T", "K", "X"):
                return self.tokens[place]
        return None

    def applied(self, node: Node) -> Node:
        """The symbol with the bracket that follows it, if that holds its arguments."""
        if self.token.kind not in _BRACKETS or self.varying():
            return self.bare_expectation(node) if is_letter(node, "E") and self.starts_factor() else node
        if isinstance(node, Power):
            return self.applied_power(node)
        if not isinstance(node, Symbol):
            return node
        start, is_bare = node.span[0], is_letter(node)
        outer = {self.tokens[place].kind for place in self.outer(self.at + 1)}
        if self.peek().kind in _BRACKETS and self.encloses_relation(self.at + 1):
            outer.add("relation")
        if (
            (is_bare or node == Symbol("P", Symbol("r")))
            and node.name in "PI"
            and not outer.isdisjoint(("relation", "in", "word", "and", "or", "|"))
        ):
            name = "Pr" if node.name == "P" else "indicator"
            return Function(name, self.arguments(of_event=True), span=self.since(start))
        if is_bare and self.is_statistic(node.name, outer):
            arguments = self.arguments()
            if len(arguments) > 1:
                raise self.error(f"{node.name} takes 1 argument", self.since(start))
            return Function(_STATISTICS[node.name], arguments, span=self.since(start))
        if node.name == "F" and isinstance(node.left, Number) and isinstance(node.sub, Number):
            return self.hypergeometric(node)
        is_distribution = node.name in ("S", "F", "f") and node.sub is not None and self.token.gap < QUAD
        if not (
            is_distribution
            or (self.token.kind == "(" and self.token.gap < THIN and self.may_be_call(node, outer))
        ):
            return node
        if is_bare and node.name in "TK" and (self.peek().text == "bar" or self.holds_lives()):
            status = self.bracketed(lambda: self.status(of_lives=True), bar_closes=True, status=True)
            return replace(node, sub=status, span=self.since(start))
        place, arguments = self.at, self.arguments()
        if special := _special(node, arguments):
            return replace(special, span=self.since(start))
        if len(arguments) > 1 or self.is_argument(node, arguments[0]):
            self.refuse_thousands(place)
            if node == Symbol("e", accent="ring") and not arguments[1:]:
                return replace(node, sub=arguments[0], span=self.since(start))
            return replace(node, args=arguments, span=self.since(start))
        self.move(place)
        return node

    def bare_expectation(self, letter: Node) -> Node:
        """E T^2, with no bracket. Before anything that is not random, E is a factor."""
        end = self.at + 1
        while self.tokens[end].kind in ("_", "^", "{"):
            end = self.after(end)
        if not any(token.kind == "letter" and token.text in "TKXYZL" for token in self.tokens[self.at : end]):
            return letter
        variable = self.factor()
        if self.starts_factor() or self.token.kind in ("*", "star"):
            span = (letter.span[0], self.token.end)
            raise self.error("it is not clear where this expectation ends", span, "write E[...]")
        return Function("E", (variable,), span=self.since(letter.span[0]))

    def may_be_call(self, symbol: Symbol, outer: set[str]) -> bool:
        """A cheap first test, so that nested brackets are not read twice at every level."""
        if symbol.name in ("S", "F", "f") and (symbol.sub is not None or symbol.name != "S" or symbol.primes):
            return True
        if "," in outer or symbol.name in ("Gamma", "Phi", "zeta", "psi") or symbol == Symbol("E", ONE):
            return True
        return sum(token.kind == "(" for token in self.tokens[self.at : self.after(self.at)]) <= 2

    def applied_power(self, node: Power) -> Node:
        """S^2(t) is the square of S(t), and S^{-1}(p) is no reciprocal."""
        base, is_numeral = node.base, isinstance(node.exponent, Number) or node.exponent == Minus(ONE)
        if (
            not isinstance(base, Symbol)
            or base.name
            not in ("S", "F", "f", "mu", "Phi", *_STATISTICS, *("g", "H", "Lambda", "T", "K") * is_numeral)
            or self.token.gap >= THIN
        ):
            return node
        call = self.applied(base)
        if node.exponent == Minus(ONE) and isinstance(call, Function) and call.name == "Phi":
            return replace(call, name="Phiinv")
        is_inverse = node.exponent == Minus(ONE) and base.name in ("S", "F", "f", "Phi")
        if call is base and not is_inverse:
            return node
        span = self.since(node.span[0])
        if isinstance(node.exponent, Minus):
            raise self.error("an inverse function is not read", span, "state the equation that it solves")
        if base.name == "mu" and isinstance(call, Symbol) and isinstance(node.exponent, Number):
            hint = "write \\mu^{(2)}(x) for a decrement, or (\\mu(x))^2 for a power"
            raise self.error("it is not clear whether this superscript is a power", span, hint)
        return Power(call, node.exponent, span=span)

    def holds_lives(self) -> bool:
        """The (xy) or (x:y) of T(xy)."""
        texts = [self.tokens[place].text for place in self.outer(self.at + 1)]
        return ":" in texts or (len(texts) > 1 and LIVES.issuperset(texts))

    def is_statistic(self, name: str, outer: set[str]) -> bool:
        """E(...) always is. V(...) and σ(...) are if they hold a random variable."""
        if name not in ("V", "sigma") or (name == "sigma" and not outer <= {"letter", "_", "{"}):
            return name == "E"
        inside = self.tokens[self.at : self.after(self.at)]
        return any(token.kind == "letter" and token.text in _RANDOM for token in inside)

    def parameters(self) -> list[Items]:
        """Lists parted by semicolons or set in two rows, as the hypergeometric functions take them."""
        lists: list[Items] = []
        while not lists or self.take(";", "\\\\") or (self.take("|") and self.expect("matrix", "two rows")):
            start, items = self.token.start, list[Node]()
            if self.token.kind == "-" and self.peek().kind in ("\\\\", "end cases"):
                self.advance()  # an empty row
            while self.token.kind not in (";", ")", "\\\\", "end cases") and (not items or self.take(",")):
                items.append(self.expression())
            lists.append(Items(tuple(items), span=self.since(start)))
        self.take("end cases")
        return lists

    def meijer(self) -> Node | None:
        """G_{p,q}^{m,n}(z; a_1, ..., a_p; b_1, ..., b_q), if that starts here."""
        start, texts = self.token.start, [token.text for token in self.tokens[self.at : self.at + 14]]
        spelt = "".join(texts)
        orders = re.fullmatch(r"G_\{(\d),(\d)\}\^\{(\d),(\d)\}\(", spelt)
        raised = re.fullmatch(r"G\^\{(\d),(\d)\}_\{(\d),(\d)\}\(", spelt)
        digits = orders.groups() if orders else raised.group(3, 4, 1, 2) if raised else ()
        if not digits:
            return None
        self.move(self.at + 13)
        p, q, m, n = map(int, digits)
        lists = [part.items for part in self.bracketed(self.parameters, bar_closes=True)]
        if list(map(len, lists)) != [1, p, q] or m > q or n > p:
            raise self.error("the numbers of parameters do not match the scripts of G", self.since(start))
        (point,), upper, lower = lists
        parts = map(Items, (upper[:n], upper[n:], lower[:m], lower[m:]))
        return Function("meijerg", (*parts, point), span=self.since(start))

    def hypergeometric(self, symbol: Symbol) -> Node:
        lists = self.bracketed(self.parameters)
        span = self.since(symbol.span[0])
        if [symbol.left, symbol.sub, ONE] != [number(len(part.items)) for part in lists]:
            raise self.error("the numbers of parameters do not match the subscripts of F", span)
        return Function("hyper", (lists[0], lists[1], *lists[2].items), span=span)

    def is_argument(self, symbol: Symbol, inside: Node) -> bool:
        name, sub = symbol.name, symbol.sub
        if name in "TK" and any(isinstance(part, Symbol) and part.name in "TK" for part in walk(inside)):
            return False  # T(T − 1)
        if name in ("F", "f") or (name == "S" and (sub is not None or symbol.primes)):
            # F_0(1 + i) is a fund that grows.
            return not (isinstance(inside, Plus) and inside.terms[0] == ONE and mentions(inside, Symbol("i")))
        if isinstance(inside, Number) and inside.places and self.token.kind == "^":
            return False  # μ(1.05)^x
        if name in "PV" and isinstance(inside, Symbol) and inside.sub is not None:
            return inside.name == "A" or (inside.name == "a" and inside.deferred is not None)
        if name in ("alpha", "beta") and sub is None:
            return is_letter(inside) or isinstance(inside, Infinity) or _is_whole(inside)
        if isinstance(inside, Conditioned):
            return True
        if (
            name in ("g", "phi")
            and sub is None
            and any(isinstance(part, Symbol) and part.name == "K" for part in walk(inside))
        ):
            return True
        if name == "mu":
            return self.is_argument_of_force(symbol, inside)
        opens_an_equation = self.token.text == "=" and symbol.span[0] == self.tokens[0].start
        if opens_an_equation and is_letter(symbol) and is_letter(inside) and name not in "idv":
            return True  # k(t) = …, which would hardly be written for a product
        if is_letter(inside, (*DURATIONS, "x", "y", "i", "j", "omega")):
            return name not in DURATIONS or name in "shmur"
        if sub is not None or not _is_time(inside):
            return bool(symbol.primes) and sub is None
        if name == "v" and (
            _is_whole(inside) or (isinstance(inside, Plus) and is_letter(inside.terms[0], DURATIONS))
        ):
            return True  # a discount function
        if name in "id" and _is_whole(inside):
            return True  # i(12) is meant as a nominal rate, and is no product
        if name not in DURATIONS and self.is_applied_elsewhere(name):
            return True
        if (
            name in ("u", "h", "w", "b", "c", "lambda")
            and _is_whole(inside)
            and self.only_heads_brackets(name)
        ):
            return True  # u(2) = 2u(1) would hardly be written for products
        if name in ("S", "l", "T", "K", *_FUNCTION_LETTERS) or symbol.primes:
            return name not in "GM" or not _subtracts(inside)
        starts_with_age = (
            isinstance(inside, Plus) and is_letter(inside.terms[0], "xy") and not _subtracts(inside)
        )
        if (name in ("s", "p", "q", "e", "m") or symbol.upper is not None) and not symbol.accent:
            return starts_with_age or _is_whole(inside) or (name == "s" and _is_age_plus(inside))
        if name == "A" and isinstance(inside, Number):
            return _is_whole(inside)  # A(40) is meant as an insurance, and is no product
        return bool(symbol.accent) and name in ("e", "a", "A")

    def is_applied_elsewhere(self, name: str) -> bool:
        """Beside a v(t), v(t + 1) is no product."""
        shapes = (
            [token.kind for token in self.tokens[at + 1 : at + 4]]
            for at, t in enumerate(self.tokens)
            if t.text == name
        )
        return ["(", "letter", ")"] in shapes

    def only_heads_brackets(self, name: str) -> bool:
        shapes = [
            [token.kind for token in self.tokens[at + 1 : at + 4]]
            for at, letter in enumerate(self.tokens)
            if letter.text == name
        ]
        return len(shapes) > 1 and all(shape == ["(", "number", ")"] for shape in shapes)

    def is_argument_of_force(self, force: Symbol, inside: Node) -> bool:
        if not _is_time(inside):
            return False
        span = self.since(force.span[0])
        hint = "write the age as a subscript, as in \\mu_{x+t}, or put \\cdot before a factor"
        unclear = self.error("it is not clear whether this bracket is an argument or a factor", span, hint)
        if force.sub is not None:
            if any(is_letter(part, DURATIONS) for part in walk(force.sub)):
                return False
            if _subtracts(inside):
                raise unclear
        elif is_letter(force) and not is_letter(inside):
            has_age = any(is_letter(part, "xy") for part in walk(inside))
            if self.in_exponent and (has_age or isinstance(inside, Number)):
                raise unclear
            is_factor = _subtracts(inside) or (isinstance(inside, Plus) and inside.terms[0] == ONE)
            return not self.in_exponent and (has_age or not is_factor)
        return True


def _special(symbol: Symbol, arguments: tuple[Node, ...]) -> Function | None:
    if is_letter(symbol) and (name := _SPECIAL.get((symbol.name, len(arguments)))):
        return Function(name, arguments)
    if symbol == Symbol("E", ONE) and len(arguments) == 1:
        return Function("E1", arguments)
    if symbol == Symbol("psi", upper=symbol.upper, primes=symbol.primes) and len(arguments) == 1:
        return Function("polygamma", (symbol.upper or number(symbol.primes), *arguments))
    return None


def _is_whole(node: Node) -> bool:
    return isinstance(node, Number) and not node.places


def _is_time(node: Node) -> bool:
    """Whether the node looks like an age or a duration: letters and numbers, but no rate among them."""
    return all(
        part.name in _TIMES and (part.sub is None or part.name in "xtT")
        if isinstance(part, Symbol)
        else isinstance(part, Number | Plus | Minus | Times | Quotient | Infinity | Select)
        for part in walk(node)
    )


def _subtracts(node: Node) -> bool:
    return isinstance(node, Plus) and any(isinstance(term, Minus) for term in node.terms)


def _is_age_plus(node: Node) -> bool:
    return is_letter(node, ("omega",)) or (
        isinstance(node, Plus) and any(is_letter(t, "xy") for t in node.terms)
    )
