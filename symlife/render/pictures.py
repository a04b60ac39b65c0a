"""Curves as a LaTeX `picture`, so that a handout stays one file and needs no package."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from symlife.render.plots import Curve, Panel
from symlife.steps import Prose

_PAGE, _HEIGHT = 440.0, 95.0  # points
_LEFT, _RIGHT, _BELOW, _ABOVE = 30.0, 12.0, 26.0, 16.0
_MOST_SEGMENTS, _MOST_TICKS = 54, 5
_PEAK = 4  # times the usual height, beyond which a curve that has no bound is cut off

Point = tuple[float, float]


def picture(panels: Sequence[Panel], caption: Prose, words: Callable[[Prose], str]) -> str:
    """Return the panels side by side. `words` typesets a title or a label."""
    room = min(_PAGE / len(panels), _PAGE / 2)
    drawn = ("\n".join(_panel(panel, room, words)) for panel in panels)
    opening = r"\begin{center}\setlength{\unitlength}{1pt}\scriptsize"
    return "\n".join(
        (opening, "%\n".join(drawn), rf"\par\nopagebreak\small {words(caption)}", r"\end{center}")
    )


def _panel(panel: Panel, room: float, words: Callable[[Prose], str]) -> Iterator[str]:
    width = room - _LEFT - _RIGHT
    across = _ticks(max(max(curve.xs) for curve in panel.curves), cover=False)
    up = _ticks(max(map(_height, panel.curves)), cover=True)
    far = max(max(curve.xs) for curve in panel.curves)
    yield rf"\begin{{picture}}({room:.0f},{_HEIGHT + _BELOW + _ABOVE:.0f})({-_LEFT:.0f},{-_BELOW:.0f})"
    yield rf"\put(0,0){{\line(1,0){{{width:.0f}}}}}\put(0,0){{\line(0,1){{{_HEIGHT:.0f}}}}}"
    title = (panel.title, *((" ", panel.formula) if panel.formula else ()))
    yield _label((width / 2, _HEIGHT + 8), "b", rf"\footnotesize {words(title)}")
    yield _label((width / 2, -16), "t", words((panel.xlabel,)))
    for tick in across:
        yield rf"\put({width * tick / far:.1f},0){{\line(0,-1){{2}}}}"
        yield _label((width * tick / far, -5), "t", f"{tick:g}")
    for tick in up:
        yield rf"\put(0,{_HEIGHT * tick / up[-1]:.1f}){{\line(-1,0){{2}}}}"
        yield _label((-4, _HEIGHT * tick / up[-1]), "r", f"{tick:g}")
    yield r"\thicklines"
    for index, curve in enumerate(panel.curves):
        scaled = [(width * x / far, _HEIGHT * y / up[-1]) for x, y in zip(curve.xs, curve.ys, strict=True)]
        points = [point for point in scaled if 0 <= point[1] <= _HEIGHT * 1.001]
        yield from _strokes(points[:: len(points) // _MOST_SEGMENTS + 1] + points[-1:], index)
        if len(panel.curves) > 1:
            key = [(width - 62 + 2.5 * step, _HEIGHT - 4 - 9 * index) for step in range(7)]
            yield from (*_strokes(key, index), _label((width - 44, key[0][1]), "l", words((curve.label,))))
    yield r"\end{picture}"


def _strokes(points: Sequence[Point], dashes: int) -> Iterator[str]:
    """The first curve is solid, the second has a gap after each stroke, the third after every two."""
    for index, ((x0, y0), (x1, y1)) in enumerate(pairwise(points)):
        if math.dist((x0, y0), (x1, y1)) > 0.3 and (not dashes or index % (dashes + 1) < dashes):
            yield rf"\qbezier({x0:.1f},{y0:.1f})({(x0 + x1) / 2:.2f},{(y0 + y1) / 2:.2f})({x1:.1f},{y1:.1f})"


def _label(at: Point, side: str, text: str) -> str:
    return rf"\put({at[0]:.1f},{at[1]:.1f}){{\makebox(0,0)[{side}]{{{text}}}}}"


def _height(curve: Curve) -> float:
    heights = sorted(y for y in curve.ys if math.isfinite(y)) or [1.0]
    return min(heights[-1], _PEAK * heights[len(heights) * 9 // 10]) or heights[-1] or 1.0


def _ticks(end: float, cover: bool) -> list[float]:
    """Return round numbers from 0 up to the end, or with `cover` to just beyond it."""
    unit = 10.0 ** math.floor(math.log10(end / _MOST_TICKS))
    step = next(unit * times for times in (1, 2, 5, 10) if end <= unit * times * _MOST_TICKS * 1.001)
    count = math.ceil(end / step - 0.001) if cover else math.floor(end / step + 0.001)
    return [float(f"{step * index:.6g}") for index in range(count + 1)]
