import pytest

from symlife.notation import parse
from symlife.notation.reading.scanned import MAX_READINGS, readings


@pytest.mark.parametrize(
    ("scanned", "meant"),
    [
        ("nq_y = 1 - np_y", "{}_nq_y = 1 - {}_np_y"),
        ("3|2q_{41}", "{}_{3|2}q_{41}"),
        ("n + 1p_x", "{}_{n+1}p_x"),
        (r"\int_0^n t \cdot t p_X dt", r"\int_0^n t \cdot {}_tp_x dt"),
        ("l_{[20]3}p_{[20]}", "l_{[20]} {}_3p_{[20]}"),
        ("0.2x7", "0.2 * 7"),
        ("1 - q_x^{(2)}", "1 - q_x'^{(2)}"),
    ],
)
def test_the_likeliest_reading(scanned, meant):
    first = readings(scanned)[0]
    assert first.node == parse(meant) == parse(first.text)
    assert first.note.startswith("reading ")


def test_a_product_may_stand_beside_a_flattened_symbol():
    assert parse("{}_sp_x = 1 - s q_x") in [reading.node for reading in readings("sp_x = 1 - sq_x")]


def test_clean_text_has_no_other_reading():
    assert readings(r"{}_tp_x = v^t p_x \cdot q_{x+t} p_x") == []


def test_the_readings_are_few():
    assert len(readings(" + ".join(["tp_x^{(1)}"] * 30))) == MAX_READINGS
