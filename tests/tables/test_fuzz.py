"""Damaged files give a sound table or a SymlifeError. SYMLIFE_FUZZ sets how many are tried."""

import os
import random
from itertools import pairwise

from tables.test_reading import SAME, SELECT, SEXES, STACKED, YEARS
from tables.test_soa import EXPORT, xtbml

from symlife import SymlifeError
from symlife.tables.options import Options
from symlife.tables.reading import parse_table

SAMPLES = [
    sample if isinstance(sample, bytes) else sample.encode()
    for sample in (
        *SAME.values(),
        *(YEARS, SEXES, STACKED, SELECT, EXPORT, xtbml()) * 3,
        "x,l[x],l[x]+1,lx+2\n30,1000,990,970\n31,985,968,950\n",
        *["x,lx,d(1),d(2)\n60,1000,10,40\n61,950,19,38\n", "x,q(1),q(2),lx\n60,0.1,0.2,10\n61,0.5,0.5,7\n"]
        * 3,
    )
]
PIECES = [
    piece.encode()
    for piece in (
        *",;\t|\n\r\"' .-+%019\0\ufeff²٣",
        *("age", "x", "qx", "lx", "dx", "Lx", "px", "q[x]", "l[x]+1", "d(1)", "q(2)", "Ult", "2+"),
        *("1e399", "1e-399", "NA", "male", "deaths", "<Y>", "</Axis>"),
        "per 1000",
        "9" * 70,
    )
]
OPTIONS = [
    *[Options()] * 5,
    Options(layout="issue"),
    Options(layout="attained", per=1000),
    Options(where=(("Year", "2020"),)),
    Options(column="qx"),
    Options(column="Males"),
    Options(sheet="1"),
]


def damaged(rng):
    data = rng.choice(SAMPLES)
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        other = rng.choice(SAMPLES)
        borrowed = other[(at := rng.randrange(len(other))) : at + rng.randint(1, 30)]
        piece = rng.choice([b"", rng.choice(PIECES), rng.choice(PIECES), borrowed, rng.randbytes(1)])
        data = data[:start] + piece + data[start + rng.choice([0, 0, 1, 2, 8]) :]
    return data


def test_no_damage_crashes_the_reader():
    rng, read = random.Random(5), 0
    for _ in range(int(os.environ.get("SYMLIFE_FUZZ", "2000"))):
        data, options = damaged(rng), rng.choice(OPTIONS)
        try:
            table = parse_table(data, "damaged", options)
        except SymlifeError:
            continue
        read += 1
        ages = set(range(table.first_age, table.last_age + 1)).difference(
            *(range(a + 1, b) for a, b in table.gaps)
        )
        lives = [table.survivors(age) for age in sorted(ages)]
        assert lives[0] > 0 and all(a >= b >= 0 for a, b in pairwise(lives)), data
        assert table.csv().startswith("x,")
    assert read > 0
