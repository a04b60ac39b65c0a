"""Pages, prose and errors as the plain data that the browser typesets."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import Any

from symlife.errors import SymlifeError
from symlife.notation import build, to_latex
from symlife.render import page
from symlife.render.findings import listed
from symlife.render.plots import Panel
from symlife.render.states import Diagram
from symlife.steps import Prose, Step

Data = dict[str, Any]


def units(text: str) -> int:
    """Return the length that JavaScript gives a text."""
    return len(text.encode("utf-16-le", errors="surrogatepass")) // 2


def fault(error: SymlifeError) -> Data:
    span = error.span and {
        "from": units(error.text[: error.span[0]]),
        "to": units(error.text[: error.span[1]]),
    }
    return {"message": error.message, "hint": error.hint, "text": error.text, "span": span}


def prose(parts: Prose) -> list[str | Data]:
    return [part if isinstance(part, str) else {"tex": [to_latex(part)]} for part in parts]


def blocks(found: Iterable[page.Block]) -> list[Data]:
    return [data for block in found for data in _block(block)]


def _block(block: page.Block) -> Iterator[Data]:
    match block:
        case page.Heading():
            yield {"kind": "heading", "level": block.level + 1, "text": prose(block.text)}
        case page.Paragraph():
            lead = [{"style": "italic", "text": [f"{block.lead} "]}] if block.lead else []
            yield {"kind": "paragraph", "text": [*lead, *prose(block.text)]}
        case page.Bullets():
            yield {"kind": "bullets", "items": list(map(prose, block.items))}
        case page.Givens() if block.lead and block.statements:
            statements = listed(((node,) for node in block.statements), "; ")
            yield {"kind": "paragraph", "text": prose((f"{block.lead} ", *statements, "."))}
        case page.Working():
            chains = [list(map(_line, chain)) for chain in block.chains()]
            yield {"kind": "working", "chains": chains, "boxed": block.boxed}
        case page.Grid():
            yield {"kind": "grid", "rows": [list(map(prose, row)) for row in (block.header, *block.rows)]}
        case page.Item():
            yield {"kind": "item", "label": block.label, "blocks": blocks(block.blocks)}
        case page.Picture():
            yield {"kind": "plots", "panels": list(map(_panel, block.panels))}
            yield from [{"kind": "paragraph", "text": prose(block.caption)}] if block.caption else []
        case Diagram():
            moves = (
                (f"{block.names[one.origin]} → {block.names[one.target]}: ", one.label)
                for one in block.arrows
            )
            yield {"kind": "bullets", "items": list(map(prose, moves))}


def _line(step: Step) -> Data:
    sign = to_latex(build.chain(build.ZERO, step.relation, build.ZERO)).strip("0 ")
    left, right = ("" if side is None else to_latex(side) for side in (step.left, step.right))
    return {"left": left, "sign": sign if right else "", "right": right, "reason": prose(step.reason)}


def _panel(panel: Panel) -> Data:
    return {
        "title": prose((panel.title, *((" ", panel.formula) if panel.formula else ()))),
        "xlabel": panel.xlabel,
        "stacked": panel.stacked,
        "logarithmic": panel.logarithmic,
        "curves": [
            {
                "label": curve.label,
                "xs": list(curve.xs),
                "ys": [y if math.isfinite(y) else None for y in curve.ys],
            }
            for curve in panel.curves
        ],
    }
