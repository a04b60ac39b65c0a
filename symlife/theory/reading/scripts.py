"""The scripts of a symbol, read: whose life it is about, for how long, how often and at what interest."""

from __future__ import annotations

from dataclasses import replace

from symlife.errors import Meaningless
from symlife.notation import to_text, tree
from symlife.notation.tree import Node, Symbol
from symlife.records import record
from symlife.terms import INFINITY, ONE, ZERO, Life, Term, letters
from symlife.theory.interest.rates import Interest
from symlife.theory.models.statuses import Certain, Cover, Single, Status
from symlife.theory.models.two_lives import Contingent, JointLife, LastSurvivor
from symlife.theory.reading.algebra import whole_number
from symlife.theory.reading.letters import AGES, COUNTS, DURATIONS
from symlife.theory.reading.reader import Reader
from symlife.theory.reading.survey import BY_CAUSE, bare_name, free_letters, is_bare, names_a_cause, parts_of

_MOST_LIVES = 5


@record
class Scripts:
    reader: Reader
    symbol: Symbol
    second: bool = False  # its life is the second of a pair
    labelled: bool = False  # its label stood on the age

    def meaningless(self, reason: str, hint: str = "") -> Meaningless:
        return Meaningless(f"{to_text(self.symbol)} {reason}", span=self.symbol.span, hint=hint)

    def changed(self, **slots: Node | str | tuple[Node, ...] | int | None) -> Scripts:
        return Scripts(self.reader, replace(self.symbol, **slots))  # type: ignore[arg-type]

    def years(self, node: Node | None, omitted: Term) -> Term:
        if node is None:
            return omitted
        return self.reader.not_negative(self.reader.term(node), node, "a duration")

    def whole(self, value: Term, what: str) -> Term:
        return self.reader.whole(value, self.symbol, f"{what} of {to_text(self.symbol)}")

    @property
    def duration(self) -> Term:
        return self.years(self.symbol.left, ONE)

    @property
    def deferral(self) -> Term:
        return self.years(self.symbol.deferred, ZERO)

    @property
    def argument(self) -> Term:
        if len(self.symbol.args) != 1:
            raise self.meaningless("takes one argument")
        return self.years(self.symbol.args[0], ZERO)

    @property
    def interest(self) -> Interest:
        """The 2 of ²A doubles the force."""
        if self.symbol.moment is None:
            return self.reader.interest
        return self.reader.interest.at_times_the_force(self.reader.term(self.symbol.moment))

    @property
    def frequency(self) -> Term:
        """The m of ⁽ᵐ⁾."""
        upper = self.symbol.upper
        if upper is None or self._names_a_cause:
            return ONE
        if "delta" in free_letters(upper):
            raise self.meaningless(
                "has a force where a frequency should stand", "write {}^2A_x for twice the force"
            )
        m = self.reader.term(upper)
        if self.symbol.accent == "bar" and self.symbol.name in "aAsP":
            raise self.meaningless("is paid both continuously and a number of times a year")
        if m == INFINITY or self.reader.context.letters.at_most(m, ZERO):
            raise self.meaningless("must be paid a positive, finite number of times a year")
        return m

    @property
    def _names_a_cause(self) -> bool:
        upper = self.symbol.upper
        if upper is not None and names_a_cause(self.symbol):
            return True
        count = whole_number(self.reader.context.causes)
        if self.symbol.name != "A" or not isinstance(upper, tree.Number) or not count or upper.value > count:
            return False
        self.reader.context.note(f"in {to_text(self.symbol)}, {upper.value} is a decrement")
        return True

    @property
    def single(self) -> Single:
        status = self.status
        if not isinstance(status, Single):
            raise self.meaningless("is defined for one life only")
        return status

    @property
    def status(self) -> Status:
        cover = self.cover
        if cover != Cover(cover.status):
            raise self.meaningless("cannot have a term in its subscript", "a duration stands on the left")
        return cover.status

    @property
    def cover(self) -> Cover:
        subscript = self.symbol.sub
        if subscript is None:
            raise self.meaningless("has no age")
        if isinstance(subscript, tree.Angle):
            return Cover(Certain(), self.years(subscript.term, ZERO))
        if not isinstance(subscript, tree.Joint | tree.Last | tree.Items):
            if self.symbol.name in ("a", "s") and not self.symbol.args and self._lacks_its_angle(subscript):
                self.reader.context.note(f"{to_text(self.symbol)} is an annuity certain")
                return Cover(Certain(), self.years(subscript, ZERO))
            return Cover(self._status(subscript))
        *others, last = tree.children(subscript)
        term = self._term_certain(last.part if isinstance(last, tree.Ranked) else last)
        if term is None or not others:
            return Cover(self._status(subscript))
        if isinstance(subscript, tree.Last):
            return Cover(self._status(tree.Last(tuple(others))), guaranteed=term)
        if isinstance(last, tree.Ranked):
            self._expect_first(last)
            return Cover(self._status(tree.Joint(tuple(others))), term, on_failure=False, on_expiry=True)
        if len(others) == 1 and isinstance(others[0], tree.Ranked):
            self._expect_first(others[0])
            return Cover(self._status(others[0].part), term)
        status = self._status(tree.Joint(tuple(others)))
        return Cover(status, term, on_expiry=not isinstance(status, Contingent))

    def _lacks_its_angle(self, subscript: Node) -> bool:
        """The n of a_n and the K + 1 of ä_{K+1} are terms, as is any number under an s."""
        first = subscript.terms[0] if isinstance(subscript, tree.Plus) else subscript
        if isinstance(first, tree.Number):
            return self.symbol.name == "s" and not self.symbol.label
        if not isinstance(first, Symbol) or first.name in self.reader.context.ages:
            return False
        return first.name in ("T", "K") or is_bare(first, "n", "t", "k", "m")

    def _expect_first(self, ranked: tree.Ranked) -> None:
        if ranked.rank != 1:
            raise self.meaningless("has a numeral other than 1 over a life or a term")

    def _term_certain(self, node: Node) -> Term | None:
        if isinstance(node, tree.Angle):
            return self.years(node.term, ZERO)
        found = free_letters(node)
        in_n = "n" in found and not found & AGES and self._is_bare_term(node)
        # Beside ₂₀E₄₀, the 20 of A with 40:20 is no second life.
        numbered = self.symbol.name in ("A", "a", "e") and node in self.reader.context.durations
        if is_bare(node, *DURATIONS, *COUNTS) or in_n or numbered:
            self.reader.context.note(f"in {to_text(self.symbol)}, {to_text(node)} is a term of years")
            return self.years(node, ZERO)
        return None

    def _is_bare_term(self, node: Node) -> bool:
        """n − 1 is a term whose angle was left out, and 50 + n is an age."""
        return not isinstance(node, tree.Plus) or not isinstance(node.terms[0], tree.Number)

    def _status(self, node: Node, second: bool = False) -> Status:
        if not isinstance(node, tree.Joint | tree.Last | tree.Items):
            return self._life(node, second)
        members = list(tree.children(node))
        if len(members) == 1:
            return self._status(members[0], second)
        ranked = [(index, part) for index, part in enumerate(members) if isinstance(part, tree.Ranked)]
        members = [part.part if isinstance(part, tree.Ranked) else part for part in members]
        if (
            sum(isinstance(part, tree.Joint | tree.Last) for part in parts_of(node)) + len(members)
            > _MOST_LIVES + 1
        ):
            raise self.meaningless("is about too many lives")
        parts = tuple(self._status(part, second or index > 0) for index, part in enumerate(members))
        if not all(part.every_failure_counts for part in parts):
            raise self.meaningless("mixes several lives with a cause or an order of death")
        if isinstance(members[-1], tree.Number):
            self.reader.context.note(f"{to_text(self.symbol)} is about several lives, and has no term")
        if not ranked:
            return LastSurvivor(parts) if isinstance(node, tree.Last) else JointLife(parts)
        (index, first), *more = ranked
        if more or isinstance(node, tree.Last) or not 1 <= first.rank <= len(parts):
            raise self.meaningless("has an order of deaths that is not defined")
        if self.reader.context.law_jumps:
            raise self.meaningless("needs a density, and the survival function jumps")
        return Contingent(parts, index, first.rank)

    def _expect_a_model(self) -> None:
        """A label names a separate survival model, unless it may well mean something else."""
        context, symbol = self.reader.context, self.symbol
        if symbol.label.isdecimal():
            raise self.meaningless("belongs to a multi-state model")
        brackets = f"write ^{{({symbol.label})}}"
        if symbol.label and context.causes is not None and symbol.upper is None and symbol.name in BY_CAUSE:
            raise self.meaningless("could be a decrement or a separate model", f"for a decrement, {brackets}")
        if symbol.label == "m" and context.counts_payments and symbol.name in ("a", "A", "P"):
            raise self.meaningless("could be paid m times a year, or be a separate model", brackets)

    def _life(self, node: Node, second: bool) -> Single:
        """x, [x] + k, or either of them in the table of one decrement."""
        context, symbol = self.reader.context, self.symbol
        if isinstance(node, tree.Labelled):
            if symbol.label not in ("", node.label):
                raise self.meaningless("has two labels for one life")
            # On an age, a label can be nothing but a model's.
            return replace(self.changed(label=node.label), labelled=True)._life(node.part, second)
        selected, parts = None, node.terms if isinstance(node, tree.Plus) else (node,)
        if isinstance(parts[0], tree.Select):
            selected = self.reader.not_negative(self.reader.term(parts[0].age), node, "an age")
            age = selected + self.years(tree.Plus(parts[1:]), ZERO) if parts[1:] else selected
        else:
            age = self.reader.not_negative(self.reader.term(node), node, "an age")
        if not self.labelled:
            self._expect_a_model()
        count = whole_number(context.causes) or 0
        is_an_index = isinstance(node, tree.Number) and 0 < node.value <= count and symbol.upper is None
        if is_an_index and symbol.name in ("q", "mu") and "x" in free_letters(symbol):
            raise self.meaningless(
                "could have an age or a decrement below it", "write a decrement as in q_x^{(1)}"
            )
        run_together = isinstance(node, tree.Times) and all(
            isinstance(one, Symbol) and one.sub for one in node.factors
        )
        if run_together or (is_bare(node, "o", "Z", "Y", "L") and bare_name(node) not in self.reader.bound):
            raise self.meaningless(f"has {to_text(node)} where an age should stand")
        named = free_letters(node) & AGES or letters(age) & AGES
        numbered = not isinstance(parts[0], Symbol)  # the 65 of 60:65 is the second life, but z is a third
        is_y = named == {"y"} or ((second or self.second) and not named and numbered)
        usual = context.labels[is_y] if context.labels else "y" if is_y and context.two_models else ""
        life = Life(symbol.label or usual, selected)
        if life.name or (symbol.primes and context.primed_model):
            context.uses_labels = True
        if symbol.upper is None or is_bare(symbol.upper, "tau") or not self._names_a_cause:
            if symbol.primes == 1 and context.primed_model:
                return Single(replace(life, name=f"{life.name}'"), age)
            if symbol.primes:
                raise self.meaningless("has a prime and no decrement", "write the decrement, as in q'^{(1)}")
            return Single(life, age)
        cause = self.reader.cause(symbol.upper)
        if not symbol.primes:
            return Single(life, age, cause)
        if symbol.primes > 1:
            raise self.meaningless("has more than one prime")
        context.uses_single_tables = context.uses_single_tables or symbol.name != "mu"
        return Single(replace(life, cause=cause), age)
