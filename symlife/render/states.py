"""The diagram of a multi-state model: as TikZ, as lines of text, and on matplotlib's axes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from symlife.notation import to_latex, to_text
from symlife.notation.tree import Node
from symlife.records import record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Point = tuple[float, float]

_APART = 4.0  # centimetres between neighbouring states
_WIDEST = 6.5  # the radius of a ring that fits on a page
_MOST_LABELS = 14  # beyond which they would cover the arrows
_BEND = 14  # degrees


class Arrow(NamedTuple):
    origin: int
    target: int
    label: Node


@record
class Diagram:
    names: tuple[str, ...]  # each is a numeral or one letter
    arrows: tuple[Arrow, ...]

    @property
    def places(self) -> list[Point]:
        """In a line if no arrow would pass a state, and otherwise in a ring that starts at the top left."""
        count = len(self.names)
        if count <= 4 and all(abs(arrow.origin - arrow.target) == 1 for arrow in self.arrows):
            return [(_APART * state, 0.0) for state in range(count)]
        radius = min(_APART / 2 / math.sin(math.pi / count), _WIDEST)
        order = (
            [0, 1, 3, 2]
            if count == 4 and self._crossings([0, 1, 3, 2]) < self._crossings([0, 1, 2, 3])
            else range(count)
        )
        angles = (math.pi / 2 + math.pi * (1 - 2 * place) / count for place in order)
        return [(radius * math.cos(angle), 0.8 * radius * math.sin(angle)) for angle in angles]

    def _crossings(self, order: list[int]) -> int:
        return sum(abs(order[arrow.origin] - order[arrow.target]) == 2 for arrow in self.arrows)

    def is_two_way(self, arrow: Arrow) -> bool:
        return any((other.target, other.origin) == arrow[:2] for other in self.arrows)

    def side(self, arrow: Arrow) -> int:
        """1 if its label stands to its left, and −1 to its right, which is away from the middle."""
        (x0, y0), (x1, y1) = (self.places[state] for state in arrow[:2])
        return 1 if self.is_two_way(arrow) or x0 * y1 - x1 * y0 <= 1e-9 else -1

    def share(self, arrow: Arrow) -> float:
        """How far along its label stands. Arrows across a ring may meet in the middle."""
        (x0, y0), (x1, y1) = (self.places[state] for state in arrow[:2])
        return 0.3 if len(self.names) > 3 and math.hypot(x1 - x0, y1 - y0) > 1.1 * _APART else 0.5


def tikz(diagram: Diagram) -> str:
    """A picture that needs the tikz package, and none of its libraries."""

    def lines() -> Iterator[str]:
        yield r"\begin{center}"
        yield r"\begin{tikzpicture}[>=latex, semithick, state/.style={draw, circle, minimum size=9mm}]"
        for state, (name, (x, y)) in enumerate(zip(diagram.names, diagram.places, strict=True)):
            yield rf"\node[state] (s{state}) at ({x:.2f},{y:.2f}) {{{name}}};"
        for arrow in diagram.arrows:
            side = "left" if diagram.side(arrow) > 0 else "right"
            place = f"auto={side}, pos={diagram.share(arrow)}, inner sep=2pt"
            label = f" node[{place}] {{${to_latex(arrow.label)}$}}" * (len(diagram.arrows) <= _MOST_LABELS)
            bend = f"[bend left={_BEND}]" * diagram.is_two_way(arrow)
            yield rf"\draw[->] (s{arrow.origin}) to{bend}{label} (s{arrow.target});"
        yield r"\end{tikzpicture}\end{center}"

    return "\n".join(lines())


def in_lines(diagram: Diagram, show: Callable[[Node], str] = to_text) -> list[str]:
    """One line for each state, with the arrows that leave it."""
    exits = (
        [arrow for arrow in diagram.arrows if arrow.origin == state] for state in range(len(diagram.names))
    )
    return [
        ", ".join(f"{name} → {diagram.names[arrow.target]} at {show(arrow.label)}" for arrow in arrows)
        or f"{name} absorbs"
        for name, arrows in zip(diagram.names, exits, strict=True)
    ]


def draw(diagram: Diagram, axes: Axes, typeset: Callable[[Node], str]) -> None:
    places = diagram.places
    for name, place in zip(diagram.names, places, strict=True):
        axes.text(
            *place, name, ha="center", va="center", bbox={"boxstyle": "circle,pad=0.6", "facecolor": "white"}
        )
    for arrow in diagram.arrows:
        (x0, y0), (x1, y1), bent = places[arrow.origin], places[arrow.target], diagram.is_two_way(arrow)
        style = {"arrowstyle": "-|>", "color": "black", "shrinkA": 15, "shrinkB": 15}
        axes.annotate(
            "", (x1, y1), (x0, y0), arrowprops=style | {"connectionstyle": f"arc3,rad={-0.15 * bent}"}
        )
        along, aside = (
            diagram.share(arrow),
            diagram.side(arrow) * (0.45 + 0.25 * bent) / math.hypot(x1 - x0, y1 - y0),
        )
        if len(diagram.arrows) <= _MOST_LABELS:
            place = x0 + along * (x1 - x0) - aside * (y1 - y0), y0 + along * (y1 - y0) + aside * (x1 - x0)
            axes.text(*place, typeset(arrow.label), ha="center", va="center")
    xs, ys = zip(*places, strict=True)
    axes.set(xlim=(min(xs) - 1, max(xs) + 1), ylim=(min(ys) - 1.2, max(ys) + 1.2), aspect="equal")
    axes.set_axis_off()
