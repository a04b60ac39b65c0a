"""Checked steps as one HTML page. It loads nothing and runs no script: browsers typeset MathML."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from html import escape

from symlife.errors import printable
from symlife.notation import to_mathml
from symlife.notation.tree import Node
from symlife.render.findings import details, label, location, outcome, problems_first, statement
from symlife.steps import Prose, Step, Verdict

_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif }
body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem }
nav { display: flex; flex-wrap: wrap; gap: .5rem 1.2rem; margin: 1rem 0 }
nav label, .verdict { color: var(--tone); font-weight: 600 }
article { display: grid; grid-template-columns: 8rem minmax(0, 1fr); gap: 1rem; margin: .6rem 0;
  padding: .7rem 1rem; border-left: 4px solid var(--tone); background: #8881 }
article p { margin: .3rem 0; overflow-wrap: anywhere }
.formula { overflow: auto hidden; padding: .4rem 0; font-size: 1.15rem }
.formula math { math-style: normal }
.place, summary { font-size: .85rem; opacity: .75 }
summary { cursor: pointer }
pre { white-space: pre-wrap; overflow-wrap: anywhere; margin: .3rem 0 }
.proved, .rounded { --tone: light-dark(#1a7f37, #56d364) }
.given { --tone: light-dark(#0969da, #79c0ff) }
.conditional { --tone: light-dark(#9a6700, #e3b341) }
.undecided, .unreadable { --tone: light-dark(#8250df, #d2a8ff) }
.refuted { --tone: light-dark(#cf222e, #ff7b72) }
@media (max-width: 40rem) { article { grid-template-columns: minmax(0, 1fr); gap: 0 } }
""" + "".join(f"body:has(#{v}:not(:checked)) article.{v} {{ display: none }}\n" for v in Verdict)


def webpage(title: str, remarks: Sequence[str], steps: Sequence[Step]) -> str:
    problems, others = problems_first(steps)
    counts = Counter(outcome(step) for step in (*problems, *others))
    switches = (
        f'<label class="{verdict}"><input type="checkbox" id="{verdict}" checked> {count} {verdict}</label>'
        for verdict, count in counts.items()
    )
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{_text(title)}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{_text(title)}</h1>",
        *(f"<p>{_text(remark)}</p>" for remark in remarks),
        f'<nav aria-label="Verdicts to show">{"".join(switches)}</nav>\n<main>',
        *map(_article, (*problems, *others)),
        "</main>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _article(step: Step) -> str:
    formula, source = statement(step), f"<pre>{_text(step.text or step.place.source)}</pre>"
    parts = [f'<div class="place">{_text(location(step.place))}</div>'] if step.place.file else []
    parts.append(_formula(formula) if formula else source)
    if step.reason:
        parts.append(f"<p>{_prose(step.reason)}</p>")
    parts += [f"<p><b>{name}:</b> {_prose(remark)}</p>" for name, remark in details(step)]
    if step.proof and step.proof.lines:
        lines = "".join(_formula(statement(line), line.reason) for line in step.proof.lines)
        parts.append(f"<details><summary>the proof</summary>{lines}</details>")
    if formula:
        parts.append(f"<details><summary>as written</summary>{source}</details>")
    verdict = f'<div class="verdict">{label(step)}</div>'
    return f'<article class="{outcome(step)}">{verdict}<div>{"".join(parts)}</div></article>'


def _formula(node: Node | None, reason: Prose = ()) -> str:
    aside = f' <span class="place">{_prose(reason)}</span>' if reason else ""
    return f'<div class="formula">{to_mathml(node)}{aside}</div>' if node else ""


def _prose(prose: Prose) -> str:
    return "".join(_text(part) if isinstance(part, str) else to_mathml(part) for part in prose)


def _text(text: str) -> str:
    return escape(printable(text))
