from symlife.tables import LifeTable, read_table


def test_the_digest_follows_the_contents():
    table = LifeTable.from_lives({60: 100, 61: 90, 62: 70})
    assert table.digest == LifeTable.from_lives({62: 70, 61: 90, 60: 100}).digest
    others = [
        LifeTable.from_lives({60: 100, 61: 90, 62: 71}),
        LifeTable.from_lives({61: 100, 62: 90, 63: 70}),
        LifeTable.from_lives({60: 100, 61: 90, 62: 70}, name="Other"),
        read_table("SULT"),
        read_table("SSSM"),
    ]
    assert len({each.digest for each in (table, *others)}) == 6
