"""The outcome of checking a claim or a document."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from symlife.errors import printable
from symlife.notation import to_latex
from symlife.notation.tree import Node
from symlife.render import proofs
from symlife.render.diagnostics import annotation, diagnostic, painted, passed_over
from symlife.render.findings import outcome, problems_first, statement
from symlife.render.page import Block, Page, Paragraph
from symlife.render.result import Result
from symlife.render.terminal import WIDTH, columns, filled, prose
from symlife.render.webpage import webpage
from symlife.render.webpage_text import Manuscript
from symlife.steps import IGNORED, Extent, Place, Step, Unchecked, Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Report(Result):
    steps: tuple[Step, ...]
    givens: tuple[Node, ...] = ()  # those declared for all of the steps
    readings: tuple[str, ...] = ()  # what was assumed about letters
    clash: tuple[str, ...] = ()  # givens that no survival model satisfies
    skipped: int = 0  # formulas outside our subject
    files: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    table: str = ""  # the `source` of the life table
    unchecked: tuple[Unchecked, ...] = ()  # every relation of the documents that is no step
    manuscripts: tuple[Callable[[], Manuscript], ...] = field(default=(), compare=False)
    position: int = field(default=0, compare=False)  # among the parts of one report

    @classmethod
    def joined(cls, reports: Iterable[Report]) -> Report:
        parts = sorted(reports, key=lambda part: part.position)

        def merged(name: str) -> tuple[Any, ...]:
            return tuple(dict.fromkeys(item for part in parts for item in getattr(part, name)))

        return cls(
            steps=tuple(step for part in parts for step in part.steps),
            skipped=sum(part.skipped for part in parts),
            table=next((part.table for part in parts if part.table), ""),
            **{
                name: merged(name)
                for name in ("givens", "readings", "clash", "files", "notes", "manuscripts")
            },
            unchecked=merged("unchecked"),
            position=0,
        )

    @property
    def verdict(self) -> Verdict:
        """The worst of the steps. One with the verdict that its author expected counts as proved."""
        return max(map(outcome, self.steps), key=list(Verdict).index, default=Verdict.GIVEN)

    @property
    def counts(self) -> dict[str, int]:
        """The number of steps with each verdict."""
        counts = Counter(step.verdict for step in self.steps)
        return {str(verdict): counts[verdict] for verdict in Verdict}

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": str(self.verdict),
            "counts": self.counts,
            "skipped": self.skipped,
            "files": list(self.files),
            "givens": [to_latex(given) for given in self.givens],
            "inconsistent": list(self.clash),
            "readings": list(self.readings),
            "notes": list(self.notes),
            "steps": [_step_dict(step) for step in self.steps],
            "unchecked": [
                {**_place_dict(one.place), "text": one.text, "reason": one.reason} for one in self.unchecked
            ],
        }

    def text(self, verbose: bool = False, colour: bool = False) -> str:
        """Diagnostics and a summary. Of a document only the problems are listed, unless `verbose`."""
        entries = [diagnostic(step, proof=verbose, colour=colour) for step in self._shown(verbose)]
        entries += [passed_over(one) for one in self.unchecked if verbose]
        closing = [line for remark in self._remarks(verbose) for line in filled((remark,), WIDTH)]
        closing += self._rows(colour) if len(self.files) > 1 else []
        if self.files or len(self.steps) != 1:
            closing.append(painted(self._summary(), self.verdict, colour))
        return "\n\n".join(filter(None, (*entries, "\n".join(closing))))

    def html(self) -> str:
        """A self-contained page of the documents' own text, with each sign marked with its verdict."""
        remarks, texts = (
            [self._summary(), *self._remarks(verbose=True)],
            (made() for made in self.manuscripts),
        )
        return webpage(self._title(), remarks, self.steps, self.unchecked, texts)

    def annotations(self) -> str:
        """The problems as workflow commands for GitHub Actions, and the summary."""
        remarks = (prose((remark,)) for remark in self._remarks(verbose=False))
        return "\n".join((*map(annotation, problems_first(self.steps)[0]), *remarks, self._summary()))

    def plot(self) -> Figure:
        """The two sides of the first step that has a counterexample, in that model."""
        from symlife.checking.charts import two_sides

        return two_sides(self.steps, self.givens)

    def __bool__(self) -> bool:
        """Whether every step stands, so that `assert check(...)` means what it says."""
        return not self.clash and self.verdict in (Verdict.GIVEN, Verdict.PROVED, Verdict.ROUNDED)

    def __str__(self) -> str:
        return self.text()

    def __repr__(self) -> str:
        return f"<Report: {self._summary()}>"

    def _page(self) -> Page:
        blocks: list[Block]
        if self.files:
            blocks = [Paragraph((self._summary(),)), *proofs.findings(self._shown(False), self.table)]
        else:
            blocks = list(proofs.claims(self.steps, self.givens, self.table))
        blocks += [Paragraph((f"{remark[0].upper()}{remark[1:]}.",)) for remark in self._remarks(False)]
        return Page(self._title() if self.files else "", tuple(blocks))

    def _title(self) -> str:
        subject = self.files[0] if len(self.files) == 1 else _counted(len(self.files), "file")
        return f"Check of {subject if self.files else _counted(len(self.steps), 'step')}"

    def _shown(self, verbose: bool) -> list[Step]:
        if not self.files:
            return list(self.steps)
        problems, others = problems_first(self.steps)
        return problems + [step for step in others if verbose or not step.place.file]

    def _remarks(self, verbose: bool) -> Iterator[str]:
        if self.clash:
            yield f"inconsistent: no survival model satisfies {' together with '.join(self.clash)}"
        yield from (f"note: {note.rstrip('.')}" for note in self.notes)
        if self.readings and (verbose or not self.files):
            yield f"read as: {'; '.join(self.readings)}"

    def _rows(self, colour: bool) -> Iterator[str]:
        """One for each file, as a marker of a folder of answers would want."""
        steps, unchecked = (
            defaultdict(list),
            Counter(one.place.file for one in self.unchecked if one.reason != IGNORED),
        )
        for step in self.steps:
            steps[step.place.file].append(step)
        names = [printable(file) for file in self.files]
        width = max(map(columns, names))
        for file, name in zip(self.files, names, strict=True):
            tally = ", ".join(
                filter(None, (_tally(steps[file]), f"{unchecked[file]} unchecked" * (file in unchecked)))
            )
            verdict = Report(tuple(steps[file])).verdict
            yield name + " " * (width + 2 - columns(name)) + painted(tally or "no relations", verdict, colour)

    def _summary(self) -> str:
        summary = _counted(len(self.steps), "step")
        if self.files:
            summary += f" in {_counted(len(self.files), 'file')}"
        if self.steps:
            summary += f": {_tally(self.steps)}"
        if missed := sum(step.expected not in (None, step.verdict) for step in self.steps):
            summary += f"; {missed} not as expected"
        if unchecked := sum(one.reason != IGNORED for one in self.unchecked):
            summary += (
                f"; {unchecked} unchecked ({100 * len(self.steps) // (len(self.steps) + unchecked)}% checked)"
            )
        return summary


def _tally(steps: Sequence[Step]) -> str:
    """The number of steps with each verdict, the worst first."""
    counts = Counter(
        f"{verdict} as expected"
        if verdict == step.expected
        else "carried forward"
        if step.follows
        else str(verdict)
        for verdict in reversed(Verdict)
        for step in steps
        if step.verdict == verdict
    )
    return ", ".join(f"{count} {name}" for name, count in counts.items())


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _place_dict(place: Place) -> dict[str, Any]:
    return {"file": place.file or None, "cell": place.cell, "line": place.line, "column": place.column}


def _extent_dict(extent: Extent) -> dict[str, Any]:
    return {"start": _place_dict(extent.start), "end": _place_dict(extent.end)}


def _line_dict(step: Step) -> dict[str, Any]:
    formula = statement(step)
    return {"latex": to_latex(formula) if formula else None, "reason": prose(step.reason)}


def _step_dict(step: Step) -> dict[str, Any]:
    proof, example = step.proof, step.counterexample
    origins = [*step.origins, *[None] * len(step.givens)]
    return {
        **_place_dict(step.place),
        "text": step.text,
        "verdict": str(step.verdict),
        "expected": step.expected and str(step.expected),
        "follows": step.follows and _place_dict(step.follows),
        "extent": step.extent and _extent_dict(step.extent),
        "edits": [{**_extent_dict(edit.extent), "text": edit.text} for edit in step.edits],
        **_line_dict(step),
        "help": prose(step.help),
        "givens": [
            {"text": given, "place": origin and _place_dict(origin)}
            for given, origin in zip(step.givens, origins, strict=False)
        ],
        "conditions": [to_latex(condition) for condition in step.conditions],
        "needs": list(step.needs),
        "proof": proof
        and {
            "reason": proof.reason,
            "assumptions": list(proof.assumptions),
            "lines": [_line_dict(line) for line in proof.lines],
        },
        "counterexample": example
        and {
            "model": [to_latex(node) for node in example.model],
            "values": [to_latex(node) for node in example.values],
            "left": example.left,
            "right": example.right,
        },
    }
