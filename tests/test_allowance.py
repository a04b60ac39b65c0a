import pytest

from symlife import allowance
from symlife.allowance import UNITS_A_SECOND, OutOfWork, StoppedByClock, Timeout, allowed, counted, spend


def test_an_inner_allowance_ends_alone():
    with allowed(1):
        with pytest.raises(OutOfWork), allowed(0.25):
            spend(UNITS_A_SECOND)
        assert allowance.remaining() == pytest.approx(0.75, abs=1e-3)


def test_no_inner_block_goes_on_past_the_clock():
    went_on = False
    with pytest.raises(StoppedByClock), allowed(Timeout(1, clock=-1)):
        try:
            with allowed(0.5):
                spend()
        except OutOfWork:
            went_on = True
    assert not went_on


def test_a_remembered_result_costs_the_same_whatever_went_before():
    @allowance.remembered(10)
    def inner(units):
        spend(units)

    @allowance.remembered(10)
    def outer(units):
        inner(units), inner(units), spend(1)

    def cost(*calls):
        with counted() as found:
            for call in calls:
                call(10)
        return found.units

    assert [cost(inner, outer, outer), cost(outer), cost(inner, outer, outer)] == [21, 11, 21]


def test_stale_work_is_cancelled():
    with pytest.raises(allowance.Cancelled), allowance.cancellable(lambda: True):
        spend()
