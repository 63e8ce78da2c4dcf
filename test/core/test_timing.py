import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.timing import Latest, SenderClock


def running_clock():
    clock = SenderClock(0.5)
    assert clock.measured_at(100.0, 100.1) == 100.0
    return clock


@pytest.mark.parametrize(
    ('stamp', 'cause'), [(100.0, 'duplicate'), (99.9, 'out of order'), (1e9, 'out of step')]
)
def test_a_bad_stamp_is_refused_and_spoils_nothing(stamp, cause):
    clock = running_clock()
    with pytest.raises(InputError, match=cause):
        clock.measured_at(stamp, 100.15)
    assert clock.measured_at(100.1, 100.2) == 100.1


@pytest.mark.parametrize('restart', [0.1, 1.7e9])
def test_a_sender_whose_clock_is_set_is_believed_shortly(restart):
    clock = running_clock()
    with pytest.raises(InputError):
        clock.measured_at(restart, 101.0)
    assert clock.measured_at(restart + 0.3, 101.3) == pytest.approx(101.3, abs=1e-5)


def test_a_frozen_stamp_is_never_believed():
    clock = running_clock()
    for now in range(101, 120):
        with pytest.raises(InputError):
            clock.measured_at(100.0, now)


def test_a_message_from_before_our_clock_jumped_back_is_stale():
    latest = Latest(0.5)
    latest.update('pose', 100, 100)
    assert latest.fresh(100.5, 1) == 'pose'
    assert latest.fresh(3, 1) is None
    latest.update('again', 3, 3)
    assert latest.fresh(3, 1) == 'again'
