"""What the printers share: where brackets go, and in what order the parts of a formula stand."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from symlife.notation import build
from symlife.notation import tree as t
from symlife.notation.printing.hazards import is_life, is_open, is_states, is_term_insurance, takes_power
from symlife.notation.reading.statuses import is_letter
from symlife.notation.tree import Node

_SPECIAL = {"gamma": "Gamma", "uppergamma": "Gamma", "lowergamma": "gamma", "lerchphi": "Phi"}
_SPECIAL |= {"Phi": "Phi", "zeta": "zeta"}
_NAMES = {"log": "ln", "atan": "arctan"}
_FENCES = {"abs": ("|", "|"), "floor": ("⌊", "⌋"), "ceiling": ("⌈", "⌉")}


class Printer(ABC):
    """A subclass spells the parts. Signs are named by their Unicode characters."""

    def __init__(self) -> None:
        self.small = 0  # how many scripts deep we are

    @abstractmethod
    def sign(self, sign: str) -> str:
        """An operator or a relation between two operands, with its space."""

    @abstractmethod
    def mark(self, sign: str) -> str:
        """A sign with no space around it."""

    @abstractmethod
    def letter(self, name: str, accent: str = "") -> str: ...

    @abstractmethod
    def numeral(self, digits: str) -> str: ...

    @abstractmethod
    def words(self, text: str) -> str: ...

    @abstractmethod
    def name(self, name: str) -> str: ...

    @abstractmethod
    def fenced(self, inside: str, opening: str = "(", closing: str = ")") -> str: ...

    @abstractmethod
    def scripts(self, base: str, sub: str = "", sup: str = "", primes: int = 0) -> str: ...

    @abstractmethod
    def left_scripts(self, base: str, sub: str, sup: str) -> str: ...

    @abstractmethod
    def stacked(self, top: str, bottom: str) -> str: ...

    @abstractmethod
    def radical(self, inside: Node, index: Node | None) -> str: ...

    @abstractmethod
    def over(self, base: str, mark: str) -> str: ...

    @abstractmethod
    def angle(self, term: str) -> str: ...

    @abstractmethod
    def last(self, parts: str) -> str: ...

    @abstractmethod
    def cases(self, rows: list[tuple[str, str]]) -> str: ...

    @abstractmethod
    def space(self, wide: bool = False) -> str: ...

    @abstractmethod
    def between(self, left: Node, right: Node, printed: tuple[str, str]) -> str:
        """What stands between two factors."""

    def stacks(self) -> bool:
        return not self.small

    def show(self, node: Node) -> str:
        match node:
            case t.Symbol():
                return self.symbol(node)
            case t.Number():
                return self.number(node)
            case t.Plus(terms):
                return self.sum(terms)
            case t.Minus(operand):
                return self.mark("−") + self.operand(operand)
            case t.Times():
                return self.product(_factors(node))
            case t.Quotient(top, bottom):
                return self.quotient(top, bottom)
            case t.Power(base, exponent):
                return self.power(base, exponent)
            case t.Function(name, args):
                return self.function(name, args)
            case t.Infinity():
                return self.mark("∞")
            case t.Dots():
                return self.mark("⋯")
            case t.Assumption(_, opening, Node() as formula):
                return self.words(opening) + self.show(formula)
            case t.Words(text) | t.Assumption(text):
                return self.words(text)
            case t.Unread():
                return self.words("(unreadable)")
            case t.Items(items):
                return self.listed(items)
            case t.Matrix(lines):
                return self.matrix([list(map(self.show, line.items)) for line in lines])
            case t.Conditioned(subject, condition):
                return self.show(subject) + self.sign("|") + self.inline(condition)
            case t.Cases(rows):
                return self.cases(
                    [(self.show(v), self.inline(c) if c else self.words("otherwise")) for v, c in rows]
                )
            case t.BigOperator() | t.Derivative() | t.Limit() | t.Evaluated():
                return self.operator(node)
            case t.Select() | t.Angle() | t.Joint() | t.Last() | t.Ranked() | t.Reversion() | t.Labelled():
                return self.status(node)
        return self.statement(node)

    def script(self, node: Node | None) -> str:
        if node is None:
            return ""
        self.small += 1
        printed = self.show(node)
        self.small -= 1
        return printed

    def listed(self, items: Sequence[Node]) -> str:
        return self.sign(",").join(self.mark("…") if item == t.Dots() else self.show(item) for item in items)

    def number(self, node: t.Number) -> str:
        places = build.decimal_places(node.value)
        if places is None:
            return self.fenced(self.show(build.number(node.value)))
        places = max(places, node.places)
        digits = str(Decimal(int(node.value * 10**places))).rjust(
            places + 1, "0"
        )  # str(int) has a size limit
        return self.numeral(f"{digits[:-places]}.{digits[-places:]}" if places else digits)

    # Symbols

    def symbol(self, node: t.Symbol, exponent: str = "") -> str:
        if node.name.startswith(t.OWN):
            node = replace(node, name=node.name.removeprefix(t.OWN))
        if len(node.args) == 1 and node == t.Symbol("mu", args=node.args) and not is_letter(node.args[0]):
            node = t.Symbol("mu", node.args[0])  # μ(x + t) could be a product
        if node.name.startswith("Delta ") or (len(node.name) == 2 and node.name[0] == "d"):
            base = "".join(map(self.letter, node.name.split() if " " in node.name else node.name))
        else:
            base = self.letter(node.name, node.accent)
        if node.varying:
            trend = self.letter(node.varying[0], node.varying[1:])
            if node.steps:
                trend = self.scripts(trend, sup=self.mark("(") + self.script(node.steps) + self.mark(")"))
            base = self.mark("(") + trend + base + self.mark(")")
        sub, upper = node.sub, exponent
        if is_term_insurance(node):
            assert isinstance(sub, t.Joint) and isinstance(sub.parts[0], t.Ranked)
            sub, upper = t.Joint((sub.parts[0].part, sub.parts[1])), self.numeral("1")
        if node.upper is not None:
            upper = self.mark("(") + self.script(node.upper) + self.mark(")")
        if node.label:
            label = self.label(node.label)
            label = self.barred(label) if node.stays else label
            if upper and is_states(node.label):
                upper += label
            else:
                base, upper = (self.scripts(base, sup=label), upper) if upper else (base, label)
        printed = self.scripts(base, self.script(sub), upper, node.primes)
        left = self.script(node.left)
        if node.deferred is not None:
            left = self.script(node.deferred) + self.mark("|") + left
        if left or node.moment is not None:
            printed = self.left_scripts(printed, left, self.script(node.moment))
        printed += self.fenced(self.listed(node.args)) if node.args else ""
        return printed + self.sign("@") + self.rate(node.rate) if node.rate else printed

    def rate(self, rate: Node) -> str:
        if isinstance(rate, t.Number) and rate.places >= 2:
            return self.number(t.Number(100 * rate.value, rate.places - 2)) + self.mark("%")
        return (
            self.show(rate) if isinstance(rate, t.Number) or is_letter(rate) else self.fenced(self.show(rate))
        )

    def barred(self, label: str) -> str:
        return self.last(label)

    @abstractmethod
    def matrix(self, lines: list[list[str]]) -> str: ...

    def label(self, text: str) -> str:
        if text.isdigit():
            return self.numeral(text)
        if is_states(text):
            spell = {",": self.mark(","), ".": self.mark("·")}
            return "".join(spell.get(c) or (self.numeral if c.isdigit() else self.letter)(c) for c in text)
        if not text.strip("*+-"):
            return "".join(self.mark(sign.replace("-", "−")) for sign in text)
        return self.letter(text) if len(text) == 1 and text.isalpha() and text.isascii() else self.words(text)

    def status(self, node: Node) -> str:
        match node:
            case t.Select(age):
                return self.mark("[") + self.show(age) + self.mark("]")
            case t.Angle(term):
                return self.angle(self.show(term))
            case t.Last(parts):
                return self.last(self.show(t.Joint(parts)))
            case t.Ranked(rank, part):
                return self.over(self.show(part), self.numeral(str(rank)))
            case t.Labelled(label, part):
                inside = self.fenced(self.show(part)) if isinstance(part, t.Plus) else self.show(part)
                return self.scripts(inside, sup=self.label(label))
            case t.Reversion(first, second):
                return self.show(first) + self.mark("|") + self.show(second)
        assert isinstance(node, t.Joint)
        printed = self.show(node.parts[0])
        for before, part in pairwise(node.parts):
            printed += ("" if is_life(before) and is_life(part) else self.mark(":")) + self.show(part)
        return printed

    # Arithmetic

    def sum(self, terms: Sequence[Node]) -> str:
        printed = ""
        for index, term in enumerate(terms):
            negative = isinstance(term, t.Minus)
            size = term.operand if isinstance(term, t.Minus) else term
            if index:
                printed += self.sign("−" if negative else "+")
            elif negative:
                printed += self.mark("−")
            series = _factors(size)[-1]
            would_capture = (
                isinstance(series, t.BigOperator)
                and (series.kind != "integral" or series.variable is None)
                and any(
                    series.variable and build.mentions(later, series.variable) for later in terms[index + 1 :]
                )
            )
            printed += self.fenced(self.show(size)) if would_capture else self.operand(size)
        return printed

    def operand(self, node: Node) -> str:
        return self.fenced(self.show(node)) if isinstance(node, t.Plus | t.Minus) else self.show(node)

    def product(self, factors: Sequence[Node]) -> str:
        printed: list[str] = []
        for index, factor in enumerate(factors):
            is_last = index == len(factors) - 1
            is_inline_fraction = isinstance(factor, t.Quotient) and not self.stacks()
            if is_inline_fraction or (is_open(factor) and not is_last):
                piece = self.fenced(self.show(factor))
            elif _is_log(factor) and not is_last:
                assert isinstance(factor, t.Function)
                piece = self.name("ln") + self.fenced(self.show(factor.args[0]))
            else:
                piece = self.operand(factor)
            if index:
                printed.append(self.between(factors[index - 1], factor, (printed[-1], piece)))
            printed.append(piece)
        return "".join(printed)

    def quotient(self, top: Node, bottom: Node) -> str:
        if self.stacks():
            return self.stacked(self.show(top), self.show(bottom))
        last = _factors(top)[-1]
        loose = isinstance(top, t.Plus | t.Minus | t.Quotient) or is_open(last)
        # d/dt would be a derivative.
        loose |= top == t.Symbol("d") and not isinstance(bottom, t.Plus | t.Number)
        above = self.fenced(self.show(top)) if loose else self.show(top)
        loose = isinstance(bottom, t.Plus | t.Minus | t.Quotient | t.Times | t.BigOperator) or is_open(bottom)
        return above + self.mark("/") + (self.fenced(self.show(bottom)) if loose else self.show(bottom))

    def power(self, base: Node, exponent: Node) -> str:
        raised = self.script(exponent)
        if isinstance(base, t.Symbol) and takes_power(base, exponent):
            return self.symbol(base, raised)
        is_atom = isinstance(base, t.Number) or (isinstance(base, t.Function) and base.name in ("floor", "E"))
        is_atom = is_atom and not (
            isinstance(base, t.Function) and base.name == "E" and isinstance(base.args[0], t.Plus)
        )
        return self.scripts(self.show(base) if is_atom else self.fenced(self.show(base)), sup=raised)

    def function(self, name: str, args: tuple[Node, ...]) -> str:
        if name in _FENCES:
            return self.fenced(self.show(args[0]), *_FENCES[name])
        if name in ("sqrt", "root"):
            return self.radical(args[0], args[1] if name == "root" else None)
        if name == "factorial":
            is_atom = is_letter(args[0]) or isinstance(args[0], t.Number)
            return (self.show(args[0]) if is_atom else self.fenced(self.show(args[0]))) + self.mark("!")
        if name == "log" and (isinstance(args[0], t.Number) or _is_plain(args[0])):
            return self.name("ln") + self.after_name() + self.show(args[0])
        if name in ("Pr", "E"):
            head = self.name(name) if name == "Pr" else self.letter("E")
            return head + self.fenced(self.inline(args[0]), "[", "]")
        if name == "indicator":
            return self.letter("I") + self.fenced(self.inline(args[0]))
        if name in ("hyper", "meijerg"):
            return self.hypergeometric(name, args)
        if name == "Phiinv":
            head = self.scripts(self.letter("Phi"), sup=self.mark("−") + self.numeral("1"))
        elif name == "E1":
            head = self.symbol(t.Symbol("E", build.ONE))
        elif name == "polygamma":
            head, args = (
                self.symbol(t.Symbol("psi", upper=None if args[0] == build.ZERO else args[0])),
                args[1:],
            )
        else:
            head = self.letter(_SPECIAL[name]) if name in _SPECIAL else self.name(_NAMES.get(name, name))
        return head + self.fenced(self.listed(args))

    def after_name(self) -> str:
        return " "

    def hypergeometric(self, name: str, args: tuple[Node, ...]) -> str:
        lists = [part.items for part in args if isinstance(part, t.Items)]
        if name == "hyper":
            head = self.symbol(t.Symbol("F", build.number(len(lists[1])), build.number(len(lists[0]))))
        else:
            upper, lower = t.Items(lists[0] + lists[1]), t.Items(lists[2] + lists[3])
            sub, sup = (
                self.mark(",").join(self.numeral(str(len(items))) for items in pair)
                for pair in ((upper.items, lower.items), (lists[2], lists[0]))
            )
            return self.scripts(self.letter("G"), sub, sup) + self.rows_of_parameters(args[-1], upper, lower)
        return head + self.fenced(self.sign(";").join(map(self.show, args)))

    def rows_of_parameters(self, point: Node, upper: t.Items, lower: t.Items) -> str:
        return self.fenced(self.sign(";").join(map(self.show, (point, upper, lower))))

    def operator(self, node: t.BigOperator | t.Derivative | t.Limit | t.Evaluated) -> str:
        if isinstance(node, t.Evaluated):
            lower = self.script(build.equation(node.variable, node.lower) if node.variable else node.lower)
            return self.scripts(self.fenced(self.show(node.body), "[", "]"), lower, self.script(node.upper))
        body = self.operand(node.body)
        if isinstance(node, t.Derivative):
            if isinstance(node.body, t.Times) or (isinstance(node.body, t.Quotient) and not self.stacks()):
                body = self.fenced(self.show(node.body))
            d = self.letter("d")
            return self.stacked(d, d + self.show(node.variable)) + self.space() + body
        if isinstance(node, t.Limit):
            side = self.mark("+" if node.side == "+" else "−") if node.side else ""
            self.small += 1
            point = self.operand(node.point) if side else self.show(node.point)
            approach = self.show(node.variable) + self.sign("→") + self.scripts(point, sup=side)
            self.small -= 1
            return self.large(self.name("lim"), approach, "") + body
        if node.kind == "integral":
            head = self.scripts(self.mark("∫"), self.script(node.lower), self.script(node.upper))
            end = self.space() + self.letter("d") + self.show(node.variable) if node.variable else ""
            return head + self.after_name() + body + end
        if node.kind == "product" and isinstance(node.body, t.Times):
            body = self.fenced(body)
        return (
            self.large(
                self.mark("∑" if node.kind == "sum" else "∏"), self.index(node), self.script(node.upper)
            )
            + body
        )

    def large(self, sign: str, below: str, above: str) -> str:
        return self.scripts(sign, below, above) + self.after_name()

    def index(self, node: t.BigOperator) -> str:
        if node.variable is None:
            return self.script(node.lower)
        ranges = [(sign, end) for sign, end in (("=", node.lower), ("!=", node.skipped)) if end is not None]
        parts = tuple(build.chain(node.variable, sign, end) for sign, end in ranges)
        return self.script(t.Items(parts) if parts else node.variable)

    # Statements

    def inline(self, node: Node) -> str:
        """A condition inside a formula, where wide space would part it from the rest."""
        if isinstance(node, t.All):
            return self.sign(",").join(map(self.part, node.parts))
        return self.show(node)

    def part(self, node: Node) -> str:
        return self.fenced(self.inline(node)) if isinstance(node, t.Either | t.All) else self.show(node)

    def statement(self, node: Node) -> str:
        match node:
            case t.Relation(sign, note):
                return self.noted(SIGNS[sign], note) if note else self.sign(SIGNS[sign])
            case t.Chain(sides, relations) | t.Implication(sides, relations):
                rest = (
                    self.show(sign) + self.show(side) for sign, side in zip(relations, sides[1:], strict=True)
                )
                return self.show(sides[0]) + "".join(rest)
            case t.Whole(letter):
                return self.show(letter) + self.sign("∈") + self.mark("ℕ")
            case t.All(parts):
                return (self.mark(",") + self.space(wide=True)).join(map(self.part, parts))
        assert isinstance(node, t.Either)
        return self.words(" or ").join(map(self.part, node.parts))

    @abstractmethod
    def noted(self, sign: str, note: str) -> str: ...


SIGNS = {"=": "=", "<": "<", ">": ">", "<=": "≤", ">=": "≥", "!=": "≠", "approx": "≈", ":=": "≔", "~": "∼"}
SIGNS |= {"=>": "⇒", "<=>": "⇔", "<==": "⇐"}


def _factors(node: Node) -> list[Node]:
    if not isinstance(node, t.Times):
        return [node]
    return [part for factor in node.factors for part in _factors(factor)]


def _is_plain(node: Node) -> bool:
    return isinstance(node, t.Symbol) and (node.left, node.deferred, node.moment, node.varying) == (
        None,
        None,
        None,
        "",
    )


def _is_log(node: Node) -> bool:
    return isinstance(node, t.Function) and node.name == "log"
