"""A result, and the work that it takes, depend neither on the hash seed nor on what was checked before."""

import json
import os
import subprocess
import sys
from pathlib import Path

COUNT = int(os.environ.get("SYMLIFE_REPEATS", 24))
SCRIPT = """
import json, sys
import symlife
from soundness import claims
from symlife import allowance

found = {}
for seed in map(int, sys.argv[1:]):
    given, text, _ = claims.claim(seed)
    with allowance.counted() as cost:
        report = symlife.check(text, given)
    found[f"{seed}: {text} given {given}"] = cost.units, report.to_dict()
print(json.dumps(found))
"""


def checked(seeds, hash_seed):
    path = os.pathsep.join(filter(None, (str(Path(__file__).parents[1]), os.environ.get("PYTHONPATH"))))
    environment = {**os.environ, "PYTHONHASHSEED": hash_seed, "PYTHONPATH": path}
    command = [sys.executable, "-c", SCRIPT, *map(str, seeds)]
    return json.loads(subprocess.run(command, env=environment, capture_output=True, check=True).stdout)


def test_in_another_order_and_under_another_hash_seed():
    seeds = range(0, 7 * COUNT, 7)
    forwards, backwards = checked(seeds, "1"), checked(reversed(seeds), "2")
    assert {report["verdict"] for _, report in forwards.values()} >= {"proved", "refuted"}
    differing = {key: (one[0], backwards[key][0]) for key, one in forwards.items() if one != backwards[key]}
    assert differing == {}
