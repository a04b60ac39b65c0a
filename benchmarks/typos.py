"""Puts one typo into each proved step of some notes in turn, and counts those that are refuted.

`python -m benchmarks.typos FOLDER... [--most N] [--seed S] [--missed]`. It needs no labels.
"""

from __future__ import annotations

import argparse
import random
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from symlife import Step, Verdict, check_file
from symlife.checking import cache
from symlife.documents import findings
from symlife.steps import Place

# For each kind of typo, what is written and what is typed in its place.
TYPOS = {
    "sign": [(r"(?<=[\w})\]] )\+(?= )", "-"), (r"(?<=[\w})\]] )-(?= )", "+"), (r"(?<=\^\{)-", "")],
    "index": [
        (r"(?<=[_{][xy])\s?\+\s?[a-z1](?=[}:])", ""),
        (r"(?<=\{[kntsm])\s?[-+]\s?1(?=\})", ""),
        (r"(?<=[pqldAaE]_)x(?![a-z])", "{x+1}"),
        (r"(?<=[pqldAaE]_\{x)(?=[}:])", "+1"),
    ],
    "limit": [
        (r"(?<=\\sum_\{[a-z]=)0", "1"),
        (r"(?<=\\sum_\{[a-z]=)1", "0"),
        (r"(?<=\\int_)0|(?<=\\int_\{)0", "1"),
        (r"(?<=\}\^\{n)(?=\})", "-1"),
    ],
}
_NUMBER = re.compile(r"(?<![\w.,#])(?:0\.0*)?(?P<digits>[1-9][\d.,]*)(?![\w.]*(?:pt|em|ex|in|cm|mm)\b)")


@dataclass(frozen=True)
class Typo:
    kind: str
    step: Step
    start: int
    end: int
    typed: str


def _position(place: Place | None) -> tuple[int, int] | None:
    return place and (place.line, place.column)


def _offset(text: str, place: Place) -> int:
    return sum(len(line) + 1 for line in text.split("\n")[: place.line - 1]) + place.column - 1


def _typos(text: str, step: Step, chance: random.Random) -> Iterator[Typo]:
    """Those that could be made in the step's right side."""
    assert step.extent
    start, end = _offset(text, step.place), _offset(text, step.extent.end)
    for kind, changes in TYPOS.items():
        for written, typed in changes:
            for found in re.compile(written).finditer(text, start, end):
                yield Typo(kind, step, *found.span(), typed)
    for found in _NUMBER.finditer(text, start, end):
        # A slip after the third digit is within what rounding along the way may do.
        at = chance.choice([n for n in range(*found.span("digits")) if text[n].isdigit()][:3])
        yield Typo("digit", step, at, at + 1, chance.choice([d for d in "123456789" if d != text[at]]))


def _outcome(path: Path, text: str, typo: Typo) -> Verdict | None:
    """The verdict on the step. It counts as refuted if the next link, which has the same side, is."""
    line, typed = typo.step.place.line, text[: typo.start] + typo.typed + text[typo.end :]
    for part in findings(path, texts={path.resolve(): typed}, line=line):
        steps = [step for step in part.steps if _position(step.opening) == _position(typo.step.opening)]
        own = [n for n, step in enumerate(steps) if _position(step.place) == _position(typo.step.place)]
        if own:
            verdicts = [step.verdict for step in steps[own[0] : own[0] + 2]]
            return Verdict.REFUTED if Verdict.REFUTED in verdicts else verdicts[0]
        if any(
            one.place.line > line for one in (*part.steps, *part.unchecked) if one.place.file == str(path)
        ):
            break
    return None


def measure(paths: list[str], most: int | None, seed: int, show_missed: bool) -> dict[str, Counter[str]]:
    cache.keep_in_memory()  # the steps before the typo are asked about again and again
    chance, steps = random.Random(seed), check_file(paths).steps
    faulty = {step.opening for step in steps if step.verdict is Verdict.REFUTED}
    sound = [
        step
        for step in steps
        if step.verdict in (Verdict.PROVED, Verdict.ROUNDED)
        if step.relation in ("=", ":=", "approx")  # an inequality often survives a typo
        if step.extent and step.place.cell is None and step.opening not in faulty
    ]
    chance.shuffle(sound)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for step in sound:
        path = Path(step.place.file)
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        possible = list(_typos(text, step, chance))
        if not possible or (most is not None and counts["all"].total() >= most):
            continue
        kind = chance.choice(sorted({typo.kind for typo in possible}))
        typo = chance.choice([typo for typo in possible if typo.kind == kind])
        outcome = str(_outcome(path, text, typo) or "unchecked")
        counts[kind][outcome] += 1
        counts["all"][outcome] += 1
        if show_missed and outcome != Verdict.REFUTED:
            change = (
                f"{text[max(0, typo.start - 12) : typo.start]}«{text[typo.start : typo.end]}→{typo.typed}»"
            )
            print(
                f"{path.name}:{step.place.line}: {outcome}: {' '.join(change.split())} in {step.text}",
                flush=True,
            )
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", metavar="FOLDER")
    parser.add_argument("--most", type=int, help="put in no more typos than this")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--missed", action="store_true", help="list each typo that was not refuted")
    options = parser.parse_args()
    counts = measure(options.paths, options.most, options.seed, options.missed)
    print("| Typo | Put in | Refuted | Otherwise |\n| --- | --- | --- | --- |")
    for kind in (*TYPOS, "digit", "all"):
        if total := counts[kind].total():
            others = ", ".join(f"{n} {name}" for name, n in counts[kind].most_common() if name != "refuted")
            print(f"| {kind} | {total} | {counts[kind]['refuted'] / total:.0%} | {others} |")


if __name__ == "__main__":
    main()
