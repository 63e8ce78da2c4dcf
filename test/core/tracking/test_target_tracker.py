import contextlib
import math

import numpy as np
import pytest
from support import encirclement_settings

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.core.tracking.target_tracker import TargetTracker

SETTINGS = encirclement_settings()
VELOCITY = 3 + 4j
NAN = complex(math.nan, math.nan)


def follow(report, rate=10, seconds=60, delay=0.0):
    """Feed a straight drive, and return each estimate's error in position and in velocity."""
    tracker, errors = TargetTracker(SETTINGS.max_latency), []
    for time in np.arange(1, seconds, 1 / rate).tolist():
        now = time + delay
        with contextlib.suppress(InputError):
            tracker.update(report(time, VELOCITY * time), now, SETTINGS)
        if track := tracker.track:
            errors.append((track.at(now) - VELOCITY * now, track.best.velocity - VELOCITY))
    return np.abs(errors).T


@pytest.mark.parametrize('rate', [1, 5, 50])
@pytest.mark.parametrize(
    'twists',
    [(VELOCITY, 5 + 0j), (5 + 0j, VELOCITY), (0j, 0j), (-VELOCITY, 9j), (NAN, NAN), (1e7, 1e7)],
    ids=['body', 'world', 'absent', 'wrong', 'nan', 'huge'],
)
def test_noise_is_filtered_whatever_the_twist(rate, twists):
    random = np.random.default_rng(rate)

    def report(time, position):
        return Report(time, position + complex(*random.normal(0, 1.5, 2)), *twists)

    position, velocity = follow(report, rate, seconds=120)[:, 20 * rate :]
    assert np.sqrt(np.mean(position**2)) < (0.9 if rate == 1 else 0.6) * 1.5 * math.sqrt(2)
    assert np.sqrt(np.mean(velocity**2)) < 0.8


def test_a_late_report_is_brought_up_to_now():
    assert follow(Report, delay=0.4)[0, -1] < 0.01


@pytest.mark.parametrize('offset', [None, -5, 5, 3e7, 1.7e9], ids=str)
def test_zero_stamps_and_wrong_clocks_simply_work(offset):
    errors = follow(lambda time, at: Report(0 if offset is None else time + offset, at))
    assert errors[0, 20:].max() < 0.05


def test_one_wild_jump_moves_nothing():
    errors = follow(lambda time, at: Report(time, at + (80 if 30 <= time < 30.05 else 0)))
    assert errors[0, 20:].max() < 0.05


def test_a_wild_first_report_starts_no_track():
    assert follow(lambda time, at: Report(time, at + (5000 if time == 1 else 0)))[0].max() < 1


def test_a_lasting_jump_is_accepted():
    errors = follow(lambda time, at: Report(time, at + (80 if time >= 30 else 0)), seconds=32)
    assert errors[0, -1] == pytest.approx(80, abs=0.1)


@pytest.mark.parametrize('position', [NAN, complex(math.inf, 0), 1e200j])
def test_an_impossible_position_is_refused(position):
    with pytest.raises(InputError, match='position'):
        TargetTracker(0.5).update(Report(1, position), 1, SETTINGS)
