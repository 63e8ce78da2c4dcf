import pytest

from convoy_guidance_ros.nodes.mavros.round_trip import RoundTrip


def delays(trips, interval=0.1):
    """None is an exchange with no answer."""
    meter, found = RoundTrip(), []
    for step, trip in enumerate([0.01] * 20 + trips):
        if trip is not None:
            meter.add(trip, step * interval)
        found.append(meter.delay((step + 0.9) * interval))
    return found[20:]


def test_a_delay_must_last_to_count_and_is_then_held():
    found = delays([2] + [0.01] * 5 + [2] * 5 + [0.01] * 60)
    assert (max(found[:8]), min(found[8:60]), found[-1]) == (0.01, 2, 0.01)


def test_a_lesser_delay_is_held_too_when_the_worst_is_forgotten():
    assert min(delays([3] * 5 + [0.01] * 30 + [1] * 5 + [0.01] * 40)[3:]) == 1


def test_answers_that_are_overdue_count_as_delay():
    assert delays([None] * 15)[-1] == pytest.approx(1.1)


@pytest.mark.parametrize('interval', [0.1, 1.0])
def test_a_few_lost_answers_do_not(interval):
    assert max(delays([None, None, None, 0.01] * 5, interval)) == 0.01
