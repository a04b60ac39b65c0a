"""Prints the table of docs/figures.md: `python -m benchmarks [TOPIC]...`."""

from __future__ import annotations

import sys
from importlib import import_module

TOPICS = (
    "claims",
    "notation",
    "forms",
    "solving",
    "contracts",
    "states",
    "tables",
    "sheets",
    "documents",
    "editing",
)


def main(topics: list[str]) -> None:
    if unknown := [topic for topic in topics if topic not in TOPICS]:
        sys.exit(f"no benchmark is called {unknown[0]}: choose from {', '.join(TOPICS)}")
    print("| What | Measured | Target |\n| --- | --- | --- |")
    for topic in topics or TOPICS:
        for row in import_module(f"benchmarks.{topic}").measure():
            print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
