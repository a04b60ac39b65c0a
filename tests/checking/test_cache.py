import sqlite3
import subprocess
import sys
from fractions import Fraction

import pytest

import symlife
from symlife import allowance
from symlife.checking import cache, checker, plain
from symlife.notation import parse

CLAIMS = [
    (r"{}_tq_x = t\,q_x", ["UDD", "0 <= t <= 1"]),
    (r"{}_tq_x = t\,q_x", []),
    (r"{}_2p_x = p_x^2 + q_x", []),
    (r"q_{60} = 0.0034", []),
    (r"q_x = 0.5", ["q_x = 0.1", "q_x = 0.2"]),
    (r"q_x = 0.5", ["Gompretz"]),
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("SYMLIFE_NO_CACHE")
    monkeypatch.setenv("SYMLIFE_CACHE_DIR", str(tmp_path / "cache"))
    yield tmp_path / "cache"
    cache._store.cache_clear()


@pytest.fixture
def judged(monkeypatch):
    """The claims that reached the kernel."""
    claims, outcome = [], checker._outcome
    monkeypatch.setattr(checker, "_outcome", lambda *args: claims.append(args[1].claim) or outcome(*args))
    return claims


@pytest.mark.parametrize(("claim", "given"), CLAIMS)
def test_a_result_from_the_cache_is_the_same(folder, judged, claim, given):
    table = "SULT" if "60" in claim else None
    first = symlife.check(claim, given, table)
    cache._store.cache_clear()
    judged.clear()
    second = symlife.check(claim, given, table)
    assert not judged
    assert second.to_dict() == first.to_dict()
    assert (folder / "results.sqlite").exists()


def test_the_givens_the_table_and_the_allowance_are_in_the_key(folder, judged):
    def table(rate):
        return symlife.LifeTable.from_rates({60: rate, 61: 1})

    assert symlife.check("q_{60} = 1/4", table=table("0.25")).verdict == "proved"
    assert symlife.check("q_{60} = 1/4", table=table("0.5")).verdict == "refuted"
    assert symlife.check("q_{60} = 1/4", ["p_{60} = 0.75"]).verdict == "proved"
    assert symlife.check("q_{60} = 1/4", ["p_{60} = 0.5"]).verdict == "refuted"
    judged.clear()
    symlife.check("q_{60} = 1/4", ["p_{60} = 0.75"], timeout=50)
    assert judged


def test_what_the_clock_stopped_is_not_stored(folder):
    def stopped():
        with pytest.raises(allowance.StoppedByClock), allowance.on_the_clock(allowance.Timeout(1, clock=-1)):
            allowance.spend()
        return "stopped"

    assert cache.recalled("key", stopped) == "stopped"
    assert cache.recalled("key", lambda: "finished") == "finished"
    assert cache.recalled("key", stopped) == "finished"


def test_a_stored_result_costs_what_it_first_did(folder):
    for _ in range(2):
        with allowance.counted() as cost:
            cache.recalled("key", lambda: allowance.spend(70))
        assert cost.units == 70


def test_a_damaged_file_is_ignored_and_then_replaced(folder):
    folder.mkdir()
    (folder / "results.sqlite").write_bytes(b"no database" * 1000)
    for value in "first", "second":
        assert cache.recalled("key", lambda value=value: value) == value
        cache._store.cache_clear()
    assert cache.recalled("key", lambda: "third") == "second"


def test_a_damaged_entry_is_ignored(folder):
    assert symlife.check("q_x = p_x").verdict == "refuted"
    with sqlite3.connect(folder / "results.sqlite") as database:
        assert database.execute("update results set value = replace(value, 'refuted', 'proved')").rowcount
    assert symlife.check("q_x = p_x").verdict == "refuted"


def test_a_folder_that_cannot_be_written_is_done_without(folder):
    folder.write_text("a file stands in its place")
    assert symlife.check("q_x = 1 - p_x").verdict == "proved"


def test_it_can_be_turned_off(folder, monkeypatch):
    monkeypatch.setenv("SYMLIFE_NO_CACHE", "1")
    assert symlife.check("q_x = 1 - p_x").verdict == "proved"
    assert not folder.exists()


def test_its_size_is_bounded(folder, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 200_000)
    for key in range(300):
        cache.recalled(key, lambda: "x" * 5000)
    with sqlite3.connect(folder / "results.sqlite") as database:
        assert 0 < database.execute("select sum(length(value)) from results").fetchone()[0] < 200_000
    assert cache.recalled(299, lambda: "new") == "x" * 5000


def test_processes_share_it(folder):
    script = "from symlife.checking.cache import *; print(sum(recalled(n, lambda: n) for n in range(300)))"
    runs = [subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) for _ in range(3)]
    assert [int(run.communicate()[0]) for run in runs] == [sum(range(300))] * 3


def test_plain_data_comes_back_as_it_was():
    node = parse(r"\int_0^1 {}_tp_{[x]+1}\,dt = 0.25")
    value = (node, node, Fraction(-(10**5000), 3), {1: frozenset("ab")}, (None, 1.5), symlife.Verdict.PROVED)
    assert plain.loads(plain.dumps(value)) == value


@pytest.mark.parametrize("name", ["checking.cache:Path", "allowance:T", "__main__:main", "os:system"])
def test_only_our_data_classes_are_built(name):
    with pytest.raises(plain.DAMAGE):
        plain.loads(f'{{"@": "{name}"}}')
