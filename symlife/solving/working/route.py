"""The short way from what is known to what is wanted.

Each use of a formula is an equation between quantities, and gives any one of them once the others
are known. Equations are gathered outwards from the question, and the cheapest derivation is picked
by Knuth's extension of Dijkstra's algorithm to such graphs.
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from symlife.allowance import spend
from symlife.solving.working.formula_library import MENTAL_COST, USUAL_COST, Identity
from symlife.solving.working.instances import Instance, bindings, instance
from symlife.solving.working.quantities import Quantity, Skeleton
from symlife.solving.working.search_problem import SearchProblem

_MOST_EQUATIONS, _FEW_EQUATIONS = 2000, 900
_REARRANGING, _SOLVING, _ADDING_UP, _SOLVING_TWO = 3, 8, 22, 1000


@dataclass(frozen=True)
class Move:
    """How a quantity is found: it is simply known, or comes from one equation, or from two with another."""

    quantity: Quantity
    cost: float
    equations: tuple[Instance, ...] = ()
    needs: tuple[Quantity, ...] = ()

    @property
    def is_mental(self) -> bool:
        return len(self.equations) == 1 and self.equations[0].formula.cost <= MENTAL_COST


Route = dict[Quantity, Move]  # each move comes after those that it needs


class Map:
    """The equations that lie around the wanted quantities."""

    def __init__(self, scene: SearchProblem, wanted: list[Quantity]) -> None:
        self.scene, self.wanted = scene, wanted
        self.equations: dict[Quantity, list[Instance]] = {quantity: [] for quantity in wanted}
        self._banned: set[tuple[Quantity, tuple[Instance, ...]]] = set()
        self._frontier = list(wanted)
        self._tried: set[object] = set()
        self._count = 0
        self._reach = 0.0  # about the least that a route beyond the frontier can cost
        self._patterns: dict[Skeleton, list[tuple[Identity, Quantity]]] = defaultdict(list)
        for formula in scene.formulas:
            for pattern in dict(formula.patterns):
                self._patterns[pattern.shape].append((formula, pattern))

    def ban(self, move: Move) -> None:
        self._banned.add((move.quantity, move.equations))

    def route(self) -> Route | None:
        """The cheapest one. The search widens for as long as a longer way round might still cost less."""
        while True:
            route = self.cheapest()
            cost = max(route[quantity].cost for quantity in self.wanted) if route else math.inf
            is_enough = route and (cost <= self._reach or self._count >= _FEW_EQUATIONS)
            if is_enough or not self._widen():
                return route or self.cheapest(in_pairs=True)

    def cheapest(self, supposed: Iterable[Quantity] = (), in_pairs: bool = False) -> Route | None:
        """With `in_pairs`, two equations may be solved together for two unknowns."""
        order = itertools.count()
        known = {quantity: self.scene.cost_of_knowing(quantity) for quantity in self.equations}
        known |= dict.fromkeys(supposed, 0)
        moves = [Move(quantity, cost) for quantity, cost in known.items() if cost is not None]
        found: Route = {}
        pairs: dict[frozenset[Quantity], list[Instance]] = defaultdict(list)
        unknowns = {use: len(use.quantities) for uses in self.equations.values() for use in uses}
        moves += [move for use, count in unknowns.items() if count == 1 for move in _alone(use, found)]
        if in_pairs:
            moves += [
                move for use, count in unknowns.items() if count == 2 for move in _together(use, pairs, found)
            ]
        queue = sorted((move.cost, next(order), move) for move in moves)
        while queue and not all(quantity in found for quantity in self.wanted):
            spend()
            move = heapq.heappop(queue)[2]
            if move.quantity in found or (move.quantity, move.equations) in self._banned:
                continue
            found[move.quantity] = move
            for use in self.equations[move.quantity]:
                unknowns[use] -= 1
                following = _alone(use, found) if unknowns[use] == 1 else ()
                for move in _together(use, pairs, found) if unknowns[use] == 2 and in_pairs else following:
                    heapq.heappush(queue, (move.cost, next(order), move))
        if not all(quantity in found for quantity in self.wanted):
            return None
        shared = self._shared(list(_needed(self.wanted, found, set())))
        return {move.quantity: move for move in _needed(self.wanted, shared, set())}

    def _shared(self, moves: list[Move]) -> Route:
        """Costs take no account of work that is done anyway: once p is there, q is just 1 − p."""
        users = Counter([*self.wanted, *(need for move in moves for need in move.needs)])
        route: Route = {}
        for move in moves:
            if len(move.equations) == 1 and not move.is_mental:
                own = {need for need in move.needs if users[need] == 1 and route[need].equations}
                others = [
                    other
                    for use in self.equations[move.quantity]
                    if use.quantities.keys() - (route.keys() - own) == {move.quantity}
                    for other in _alone(use, route)
                    if (other.quantity, other.equations) not in self._banned
                ]
                best = min(others, key=_own_cost, default=move)
                if _own_cost(best) + MENTAL_COST < _own_cost(move) + sum(
                    _own_cost(route[need]) for need in own
                ):
                    move = best
            route[move.quantity] = move
        return route

    def _widen(self) -> bool:
        """Add the equations of the quantities last reached. False if there is no more to add."""
        frontier, self._frontier = self._frontier, []
        self._reach += 1.5 * USUAL_COST
        for quantity in frontier:  # which grows by the rates of interest, since those cost next to nothing
            if self._count > _MOST_EQUATIONS:
                self._frontier = []
                break
            for formula, pattern in () if self.scene.is_at_hand(quantity) else self._patterns[quantity.shape]:
                spend()
                for binding in bindings(formula, pattern, quantity, self.scene):
                    if (key := (formula, frozenset(binding.items()))) not in self._tried:
                        self._tried.add(key)
                        for new in self._add(instance(formula, binding, self.scene)):
                            (self._frontier if new.slots else frontier).append(new)
        return bool(frontier)

    def _add(self, use: Instance | None) -> list[Quantity]:
        """The quantities that it brings in."""
        if use is None or (len(use.quantities) == 1 and use.quantities.total() > 1 and not use.formula.given):
            return []
        self._count += 1
        new = [quantity for quantity in use.quantities if quantity not in self.equations]
        for quantity in use.quantities:
            self.equations.setdefault(quantity, []).append(use)
        return new


def _alone(use: Instance, found: Route) -> Iterator[Move]:
    """The move that solves an equation for its one unknown."""
    unknown = next(quantity for quantity in use.quantities if quantity not in found)
    needs = [found[quantity] for quantity in use.quantities if quantity != unknown]
    worked = any(need.quantity.slots and need.equations and not need.is_mental for need in needs)
    if use.is_long and (worked or unknown != use.head):
        return  # a sum that is not written out must need no working for its terms
    costs = [need.cost for need in needs]
    # The terms of a sum share most of their work.
    shares = use.terms and all(need.equations or need.cost <= MENTAL_COST for need in needs)
    work = max(costs, default=0) + len(costs) / 10 if shares else sum(costs)
    yield Move(unknown, _effort(use, unknown) + work, (use,), tuple(need.quantity for need in needs))


def _effort(use: Instance, unknown: Quantity) -> float:
    # A sum is a cheap way to its total, and no way to one of its terms.
    least = USUAL_COST if use.terms and unknown != use.head else 0
    cost = max(use.formula.cost, least) + min(len(use.quantities) - 1, 6) / 2 + _ADDING_UP * use.is_long
    if use.quantities[unknown] > 1:
        return cost + _SOLVING
    return cost + _REARRANGING * (use.formula.cost > MENTAL_COST and unknown != use.head)


def _own_cost(move: Move) -> float:
    return _effort(move.equations[0], move.quantity)


def _together(
    use: Instance, pairs: dict[frozenset[Quantity], list[Instance]], found: Route
) -> Iterator[Move]:
    """Two equations in the same two unknowns say different things if they rest on different givens."""
    unknowns = [quantity for quantity in use.quantities if quantity not in found]
    earlier = pairs[frozenset(unknowns)]
    for other in earlier:
        if _sources(use, found) - _sources(other, found) and _sources(other, found) - _sources(use, found):
            needs = tuple(quantity for quantity in other.quantities | use.quantities if quantity in found)
            cost = _SOLVING_TWO + sum(found[need].cost for need in needs)
            yield from (Move(unknown, cost, (other, use), needs) for unknown in unknowns)
    earlier.append(use)


def _sources(use: Instance, found: Route) -> set[object]:
    known = [quantity for quantity in use.quantities if quantity in found]
    sources: set[object] = {move.quantity for move in _needed(known, found, set()) if not move.equations}
    return sources | {use.formula.given} - {""}


def _needed(quantities: Iterable[Quantity], found: Route, done: set[Quantity]) -> Iterator[Move]:
    for quantity in quantities:
        if quantity not in done:
            done.add(quantity)
            yield from _needed(found[quantity].needs, found, done)
            yield found[quantity]
