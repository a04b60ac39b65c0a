"""Curves as a matplotlib figure. It needs no display, and touches no global state of pyplot's."""

from __future__ import annotations

import io
import re
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from symlife.errors import SymlifeError, printable
from symlife.notation import to_latex, to_text
from symlife.notation.tree import Node
from symlife.records import record
from symlife.render.states import Diagram, draw
from symlife.steps import Prose

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart; dashes serve in print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#555555")
_LONGEST_TITLE = 70  # characters on a line
_DASHES = ("-", "--", "-.", ":")


@record
class Curve:
    label: str
    xs: Sequence[float]
    ys: Sequence[float]  # nan leaves a gap


@record
class Panel:
    title: str
    xlabel: str
    curves: Sequence[Curve]
    stacked: bool = False  # the curves share their xs, and are drawn one on top of another
    mark: float | None = None  # where to draw a vertical line
    logarithmic: bool = False  # where the values span enough for that to help
    formula: Node | None = None  # typeset after the title


def figure(panels: Sequence[Panel], title: str | Prose = "", diagram: Diagram | None = None) -> Figure:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise SymlifeError("plots need matplotlib", hint="install the matplotlib package") from None

    class Picture(Figure):
        def _repr_png_(self) -> bytes:
            """Jupyter shows a plain `Figure` only once pyplot has been used."""
            self.savefig(buffer := io.BytesIO(), format="png")
            return buffer.getvalue()

    count = len(panels) + (diagram is not None)
    picture = Picture(figsize=(max(3.8 * count, 6), 3.6), layout="constrained")
    row = list(picture.subplots(1, count, squeeze=False)[0])
    if diagram is not None:
        draw(diagram, row.pop(0), mathtext)
    for axes, panel in zip(row, panels, strict=True):
        _draw(axes, panel)
    if title:
        picture.suptitle(_typeset((title,) if isinstance(title, str) else title))
    return picture


def _draw(axes: Axes, panel: Panel) -> None:
    curves, labels = panel.curves, [_plain(curve.label) for curve in panel.curves]
    if panel.stacked:
        axes.stackplot(
            curves[0].xs, *(curve.ys for curve in curves), labels=labels, colors=_COLOURS, alpha=0.8
        )
    else:
        for curve, label, colour, dashes in zip(curves, labels, cycle(_COLOURS), cycle(_DASHES)):
            dots = "o" if len(curve.xs) <= 15 else ""
            axes.plot(
                curve.xs, curve.ys, label=label, color=colour, linestyle=dashes, marker=dots, markersize=4
            )
    if panel.mark is not None:
        axes.axvline(panel.mark, color="grey", linewidth=0.8, linestyle=":")
    if all(x == int(x) for curve in curves for x in curve.xs):
        axes.locator_params(axis="x", integer=True)
    positive = [y for curve in curves for y in curve.ys if y > 0]
    if panel.logarithmic and positive and max(positive) > 30 * min(positive):
        axes.set_yscale("log")
    else:
        axes.ticklabel_format(axis="y", useOffset=False)
    if len(curves) > 1:
        axes.legend(frameon=panel.stacked)
    title = (panel.title, *((" ", panel.formula) if panel.formula else ()))
    axes.set(title=_typeset(title), xlabel=_plain(panel.xlabel))
    axes.margins(x=0.01)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)


def _typeset(title: Prose) -> str:
    lines, filled = [""], 0
    for part in title:
        for piece in re.findall(r"\S+\s*|\s+", part) if isinstance(part, str) else [part]:
            size = len(piece if isinstance(piece, str) else to_text(piece))
            if filled and filled + size > _LONGEST_TITLE and size > 2:
                lines, filled = [*lines, ""], 0
            lines[-1] += _plain(piece) if isinstance(piece, str) else mathtext(piece)
            filled += size
    return "\n".join(lines).strip()


def mathtext(formula: Node) -> str:
    """matplotlib knows a part of LaTeX. A formula that needs more is shown as it is in a terminal."""
    from matplotlib.mathtext import MathTextParser

    latex = re.sub(r"\\(le|ge|ne)(?![a-z])", r"\\\1q", f"${to_latex(formula)}$").replace("{}_", r"\,_")
    try:
        MathTextParser("path").parse(latex)
    except ValueError:
        return _plain(to_text(formula))
    return latex


def _plain(text: str) -> str:
    """matplotlib would typeset what stands between dollar signs."""
    return printable(text).replace("$", r"\$")
