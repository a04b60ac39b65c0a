"""A recursion or a differential equation in ₜV, as a claim about a contract.

The contract is the one that the text describes, or else a general one whose premium, expenses and benefit
are the letters of the formula. Only one year or one instant is spoken of, so bₜ₊₁ may stand as a plain b.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symlife.documents.context import Fact, Source
from symlife.documents.judging.views import SOUND, Inquiry, View
from symlife.notation import build, to_latex, tree
from symlife.notation.tree import Node, Symbol
from symlife.patterns import regex
from symlife.records import record
from symlife.steps import Place, Step, Verdict
from symlife.theory.contracts.symbols import standard
from symlife.theory.givens.statements import Given, read_given
from symlife.theory.reading.survey import bare_name, free_letters, is_bare, parts_of, symbols

_ROLES = {"P": "premium", "G": "premium", "pi": "premium", "e": "expenses", "E": "claim"}
_ROLES |= dict.fromkeys("bBSF", "benefit")
_FALSE = (Verdict.REFUTED, Verdict.CONDITIONAL)
_SHARES = frozenset("cfrg")  # of the premium, where one multiplies it
_OF_THE_BASIS = frozenset({"p", "q", "mu", "i", "v", "d", "delta"})
_PREMIUM, _EXPENSES = Symbol("G"), Symbol("epsilon")

_DESCRIBED = regex(
    r"(?P<kind>(?:\d+[- ]year (?:term|endowment)|whole[- ]life) (?:insurance|assurance))(?: policy"
    r"| contract)?,? "
    r"(?:of|with (?:a )?(?:sum insured|sum assured|death benefit|face amount)(?: of)?) "
    r"(?:\\?\$|£|€)*(?P<amount>\d(?:\d|,\d|\{,\}\d|\\,\d)*)\$?,? "
    r"(?:is )?(?:on|issued to|sold to) (?:\$?\((?P<life>\d+|x)\)|a (?:life|man|woman) aged? \$?(?P<age>\d+))",
    re.IGNORECASE,
)
_ANY_CONTRACT = regex(r"(?:insurance|assurance|annuity|policy) (?:of|on|with|issued)", re.IGNORECASE)
_IS_SPECIAL = regex(r"special|increas|decreas|return|refund|deferred|bonus|expense|select", re.IGNORECASE)
_PAYS_ITS_VALUE = regex(r"refund|return|(?:plus|to) the (?:\w+ ){0,3}(?:reserve|policy value)", re.IGNORECASE)
_IS_AN_ESTIMATE = regex(r"approximat|Euler|profit|gain|surplus|asset share", re.IGNORECASE)


@record
class Reading:
    claim: tree.Chain
    givens: tuple[str, ...]
    note: str
    refutes: bool = False  # a counterexample under it shows a mistake, unless another reading is proved


def recursion_step(
    view: View, prose: str, place: Place, inquiry: Inquiry, *, may_refute: bool
) -> Step | None:
    """The verdict on a formula in policy values. None leaves it to the usual rules."""
    if any(_states_a_contract(fact.given) for fact in view.facts):
        return None
    tried = []
    for reading in _readings(_disowned(view.claim), prose, view.facts):
        facts = [Fact(read_given(text, place), Source.NAMED) for text in reading.givens]
        kept = [fact for fact in view.facts if _bears_on(fact, reading)]
        tried.append((reading, View(reading.claim, (*kept, *facts), note=reading.note)))
        if step := inquiry.confirm(tried[-1][1], patient=True):
            return _as_written(step, view)
    for reading, under in tried[:1] if may_refute and not inquiry.ran_out else ():
        step = inquiry.judge(under)
        if step.verdict in SOUND or (step.verdict in _FALSE and reading.refutes):
            return _as_written(_explained(step, reading), view)
    return None


def _disowned(claim: tree.Chain) -> tree.Chain:
    """Words such as "with premium P" make a letter the author's own, and here it plays just that part."""

    def visit(node: Node) -> Node:
        node = tree.map_children(node, visit)
        is_own = isinstance(node, Symbol) and node.name.removeprefix(tree.OWN) in ("V", *_ROLES)
        return (
            replace(node, name=node.name.removeprefix(tree.OWN))
            if isinstance(node, Symbol) and is_own
            else node
        )

    return replace(claim, sides=tuple(map(visit, claim.sides)))


def _as_written(step: Step, view: View) -> Step:
    return replace(step, left=view.claim.sides[0], right=view.claim.sides[1], proof=None)


def _explained(step: Step, reading: Reading) -> Step:
    if step.verdict is not Verdict.REFUTED:
        return step
    is_continuous = "fully continuous" in reading.givens
    usual = (
        "the policy value grows by interest and by premiums less expenses, and falls by the force of "
        "mortality times the benefit less the policy value"
        if is_continuous
        else "the policy value and the premium less expenses, with a year's interest, pay the benefit of "
        "those who die and the next policy value of those who survive"
    )
    return replace(step, reason=(f"it does not hold {reading.note}",), help=(usual,))


def _states_a_contract(given: Given) -> bool:
    return isinstance(given.node, tree.Assumption) and _ANY_CONTRACT.search(given.node.words) is not None


def _bears_on(fact: Fact, reading: Reading) -> bool:
    """Named assumptions and ranges do. So do rates and mortality, where the formula has figures."""
    node = fact.given.node
    if fact.source in (Source.NAMED, Source.RANGE):
        return True
    has_figures = any(isinstance(part, tree.Number) and part.value > 1 for part in parts_of(reading.claim))
    names = {symbol.name for symbol in symbols(node)}
    return has_figures and fact.firm and bool(names & _OF_THE_BASIS) and names <= _OF_THE_BASIS | {"x", "l"}


def _readings(claim: tree.Chain, prose: str, facts: Sequence[Fact]) -> Iterator[Reading]:
    if claim.relations[0].sign != "=" or not any(symbol.name == "V" for symbol in symbols(claim)):
        return
    if formula := _Formula.of(claim):
        yield from formula.readings(prose)
    if (contract := described_in(prose)) and not _has_letters_of_its_own(claim):
        whole = [
            f"{name} whole"
            for name in "tk"
            if name in free_letters(claim) and "continuous" not in contract[-1]
        ]
        note = "for the contract that the text describes"
        if "continuous" not in contract[-1] and _is_one_year_of(claim, contract[0], facts):
            refutes = not (_IS_AN_ESTIMATE.search(prose[-400:]) or _PAYS_ITS_VALUE.search(prose[-400:]))
            yield Reading(claim, (*contract, *whole, "any premium"), note, refutes)
        yield Reading(claim, (*contract, *whole), note)


def _is_one_year_of(claim: tree.Chain, contract: str, facts: Sequence[Fact]) -> bool:
    """Whether it is a net recursion whose only figures are the sum insured and the stated interest."""
    operands = list(_operands(claim))
    times = {value.left for symbol in operands if not symbol.label and (value := _value(symbol))}
    years = sorted(time.value for time in times if isinstance(time, tree.Number))
    rates = [
        fact.value for fact in facts if fact.firm and is_bare(next(tree.children(fact.given.node), None), "i")
    ]
    figures = {1, *map(int, re.findall(r"of (\d+)", contract))}
    growth = {1 + rate.value for rate in rates if isinstance(rate, tree.Number)}
    numerals = {part.value for part in _outside_scripts(claim) if isinstance(part, tree.Number)}
    names = {symbol.name for symbol in operands}
    is_a_step = len(times) == len(years) == 2 and years[1] - years[0] == 1
    return (
        is_a_step
        and {"P", "q"} <= names <= {"V", "P", "p", "q", "i", "v"}
        and figures <= {1, *numerals} <= {*figures, *growth}
    )


def described_in(prose: str) -> tuple[str, ...]:
    """The givens of the last contract that the words describe, if it is of a plain kind."""
    found = list(_DESCRIBED.finditer(prose))
    if not found or _ANY_CONTRACT.search(prose, found[-1].end()):
        return ()
    match = found[-1]
    words = prose[prose.rfind(". ", 0, match.start()) + 1 :]
    if _IS_SPECIAL.search(words):
        return ()
    timing = next(
        (name for name in ("fully continuous", "semi-continuous") if name in words), "fully discrete"
    )
    amount = re.sub(r"\D", "", match["amount"])
    return f"{match['kind']} of {amount} on ({match['life'] or match['age']})", timing


def _has_letters_of_its_own(claim: Node) -> bool:
    return any(_role(symbol) not in ("", "premium") for symbol in _operands(claim))


def _operands(node: Node) -> Iterator[Symbol]:
    """The symbols outside any script. The e of a power is Euler's number."""
    if isinstance(node, Symbol):
        yield node
    elif isinstance(node, tree.Derivative):
        yield from _operands(node.body)
    elif isinstance(node, tree.Power) and is_bare(node.base, "e"):
        yield from _operands(node.exponent)
    else:
        for child in tree.children(node):
            yield from _operands(child)


def _role(symbol: Symbol) -> str:
    """The part that a letter plays by custom. With an age or a duration on its left it is no such letter."""
    is_plain = not (symbol.left or symbol.upper or symbol.deferred or symbol.moment or symbol.varying)
    has_an_age = bool(free_letters(symbol) & {"x", "y"}) or isinstance(symbol.sub, tree.Number)
    is_plain &= not has_an_age and (not symbol.accent or (symbol.accent == "bar" and symbol.name != "e"))
    return _ROLES.get(symbol.name, "") if is_plain else ""


def _value(symbol: Symbol) -> Symbol | None:
    """The symbol as a policy value, whatever its label and its primes."""
    return standard(Symbol("V", symbol.sub, symbol.left, args=symbol.args)) if symbol.name == "V" else None


@record
class _Formula:
    """A formula with its letters sorted by the parts that they play."""

    claim: tree.Chain
    times: tuple[Node, ...]
    life: Node
    letters: dict[str, list[Node]]
    is_continuous: bool
    is_usual: bool  # it has no figures, and steps by a whole year or an instant

    @classmethod
    def of(cls, written: tree.Chain) -> _Formula | None:
        operands = list(dict.fromkeys(_operands(written)))
        values = [symbol for symbol in operands if symbol.name == "V"]
        times = tuple(
            dict.fromkeys(found.left for symbol in values if (found := _value(symbol)) and found.left)
        )
        lives = {_at_issue(symbol) for symbol in operands if symbol.name in ("p", "q", "mu")}
        time = (
            next(iter(sorted(free_letters(times[0]) & {"t", "k", "n", "h", "j"}, reverse=True)), "")
            if times
            else ""
        )
        if not time or not all(map(_value, values)) or len({symbol.label for symbol in values}) > 1:
            return None
        is_continuous = any(isinstance(part, tree.Derivative) for part in parts_of(written)) or any(
            symbol.primes for symbol in values
        )
        if len(lives) != 1 or (life := lives.pop()) is None or len(times) != 2 - is_continuous:
            return None
        plain: dict[Node, Node] = {}
        letters: dict[str, list[Node]] = {}
        for symbol in operands:
            if not (played := _plain(symbol, time, written)):
                return None
            role, plain[symbol] = played
            letters.setdefault(role, []).append(plain[symbol])
        if len(set(plain.values())) < len(plain):  # one letter at two times, or two premiums
            return None
        claim = _with(written, plain)
        assert isinstance(claim, tree.Chain)
        return cls(claim, times, life, letters, is_continuous, _is_usual(claim, times, time, is_continuous))

    def readings(self, prose: str) -> Iterator[Reading]:
        letters, time = self.letters, "t" if self.is_continuous else "k"
        benefit = build.plus(*letters.get("benefit", []), *letters.get("claim", []))
        shares = (build.times(share, _PREMIUM) for share in letters.get("share", []))
        expenses = build.plus(*letters.get("expenses", []), *shares)
        basis = ["fully continuous" if self.is_continuous else "fully discrete", *self._ranges()]
        basis.append("any premium" if "premium" in letters else "G = 0")
        if expenses != build.ZERO:
            basis.append(f"{'continuous ' * self.is_continuous}expenses {to_latex(expenses)}")
        life, note = (
            f"on ({to_latex(self.life)})",
            "for a contract whose premium, expenses and benefit are its letters",
        )

        def insuring(amount: Node, *more: str, refutes: bool = False) -> Reading:
            return Reading(
                self.claim,
                (f"whole life insurance of {to_latex(amount)} {life}", *more, *basis),
                note,
                refutes,
            )

        refutes = (
            self.is_usual
            and not self._adds_the_value_to_the_benefit()
            and not _IS_AN_ESTIMATE.search(prose[-400:])
        )
        own = Symbol("V", left=Symbol(time), label="g")
        figures = [
            part for part in _outside_scripts(self.claim) if isinstance(part, tree.Number) and part.value > 2
        ]
        yield insuring(
            build.ONE if benefit == build.ZERO else benefit, refutes=refutes and benefit != build.ZERO
        )
        for amount in (build.ZERO, *figures) if benefit == build.ZERO else ():
            yield insuring(amount)
        if _PAYS_ITS_VALUE.search(prose[-400:]) or self._adds_the_value_to_the_benefit():
            # For life, such a contract would have no finite value.
            kind = f"N-year term insurance {life}", f"b_{time} = {to_latex(build.plus(benefit, own))}"
            yield Reading(self.claim, (*kind, *basis, f"{to_latex(self.times[0])} < N"), note)
        if "premium" not in letters and benefit != build.ZERO:
            annuity = "continuous annuity" if self.is_continuous else "annuity-due"
            yield Reading(self.claim, (f"whole life {annuity} of {to_latex(benefit)} {life}", *basis), note)
        if not self.is_continuous and "delta" in free_letters(self.claim):
            at_once = insuring(benefit, "UDD")
            yield replace(
                at_once,
                givens=tuple(text.replace("fully discrete", "semi-continuous") for text in at_once.givens),
            )

    def _ranges(self) -> Iterator[str]:
        if self.is_continuous:
            return
        first, *others = sorted(
            set[str]().union(*map(free_letters, self.times)), key=lambda name: name in "rsuh"
        )
        yield f"{first} whole"
        yield from (f"0 < {name} < 1" for name in others)

    def _adds_the_value_to_the_benefit(self) -> bool:
        benefits = set(self.letters.get("benefit", []))
        sums = (part.terms for part in parts_of(self.claim) if isinstance(part, tree.Plus))
        is_added = any(
            benefits & set(terms) and any(isinstance(term, Symbol) and term.name == "V" for term in terms)
            for terms in sums
        )
        return is_added and any(symbol.name == "p" for symbol in symbols(self.claim))


def _at_issue(symbol: Symbol) -> Node | None:
    age = symbol.sub or next(iter(symbol.args), None)
    first = age.terms[0] if isinstance(age, tree.Plus) else age
    is_one_life = is_bare(first, "x", "y") or isinstance(first, tree.Number | tree.Select)
    return first if is_one_life and not (symbol.upper or symbol.label or symbol.primes) else None


def _plain(symbol: Symbol, time: str, claim: Node) -> tuple[str, Node] | None:
    """The part that a symbol plays, and the symbol that stands for it in the general contract."""
    if value := _value(symbol):
        value = replace(value, label="g")
        return "value", tree.Derivative(Symbol(time), value) if symbol.primes else value
    if (
        symbol.name in ("i", "delta", "v")
        and not symbol.upper
        and time in free_letters(symbol)
        and not symbol.args[symbol.name != "v" :]
    ):
        return "basis", Symbol(symbol.name)
    if symbol.name in _OF_THE_BASIS or (symbol.name == "E" and symbol.left):
        return "basis", symbol
    if role := _role(symbol):
        return role, {"premium": _PREMIUM, "expenses": _EXPENSES}.get(role, Symbol(symbol.name))
    products = (part.factors for part in parts_of(claim) if isinstance(part, tree.Times))
    premiums = [part for part in _operands(claim) if _role(part) == "premium"]
    if (
        symbol.name in _SHARES
        and any(
            any(one in premiums for one in factors) and any(symbol in _operands(one) for one in factors)
            for factors in products
        )
        and bare_name(symbol)
        not in set[str]().union(*(free_letters(part) for part in _operands(claim) if part != symbol))
    ):
        return "share", Symbol(symbol.name)
    return ("time", symbol) if is_bare(symbol, "r", "s", "u", "h") else None


def _with(node: Node, plain: dict[Node, Node]) -> Node:
    if isinstance(node, tree.Power) and is_bare(node.base, "e"):
        return replace(node, exponent=_with(node.exponent, plain))
    if isinstance(node, Symbol):
        return plain.get(node, node)
    return tree.map_children(node, lambda child: _with(child, plain))


def _outside_scripts(node: Node) -> Iterator[Node]:
    yield node
    for child in () if isinstance(node, Symbol) else tree.children(node):
        yield from _outside_scripts(child)


def _is_usual(claim: Node, times: Sequence[Node], time: str, is_continuous: bool) -> bool:
    parts = list(_outside_scripts(claim))
    numerals = {
        part.value
        for node in (*parts, *times)
        for part in (parts_of(node) if node in times else (node,))
        if isinstance(part, tree.Number)
    }
    names = {symbol.name for symbol in _operands(claim)}
    # A force in a yearly recursion, or a rate in Thiele's equation, speaks of another way of paying.
    is_mixed = bool(names & ({"i", "d", "p", "q"} if is_continuous else {"delta", "mu"}))
    has_interest = bool(names & {"i", "v", "d", "delta"})
    return (
        numerals <= {1}
        and all(free_letters(each) == {time} for each in times)
        and has_interest
        and not is_mixed
    )
