"""The charge that guidance believes in, against the true one."""

import contextlib
import math

import numpy as np
import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.journey.battery import Battery

FAULTS = {
    'missing': lambda true, _: None,
    'NaN': lambda true, _: math.nan,
    'in per cent': lambda true, _: 100 * true,
    'stuck': lambda _, last: last,
    'full again': lambda *_: 1.0,
    'up by 8%': lambda true, _: true + 0.08,
    'up by 30%': lambda true, _: min(true + 0.3, 1.0),
    'falling at half its rate': lambda true, last: (true + last) / 2,
}


def seconds_to_reserve(lasts, fault=None, noise=0.0):
    """The data sheet says 1000 s. A fault sets in at 400 s."""
    battery, random = Battery(1000.0), np.random.default_rng(0)
    for second in range(3000):
        true = 1 - second / lasts
        reading = fault(true, 1 - 400 / lasts) if fault and second > 400 else true
        with contextlib.suppress(InputError):
            if reading is not None:
                battery.take(round(reading + noise * random.normal(), 2))
        battery.advance(1.0, flying=True)
        if battery.charge <= 0.2:
            return second
    return math.inf


@pytest.mark.parametrize('noise', [0, 0.01])
@pytest.mark.parametrize('lasts', [700, 1000, 1200])
def test_the_rate_of_a_worse_or_a_better_battery_is_learned(lasts, noise):
    assert 0.94 < seconds_to_reserve(lasts, noise=noise) / (0.8 * lasts) < 1.01


@pytest.mark.parametrize('lasts', [800, 1000])
@pytest.mark.parametrize('fault', FAULTS)
def test_a_bad_reading_never_lengthens_the_flight(lasts, fault):
    assert 0.9 < seconds_to_reserve(lasts, FAULTS[fault]) / (0.8 * lasts) < 1.01


def test_one_wild_reading_is_ignored_and_a_lasting_drop_is_believed():
    assert seconds_to_reserve(1000, lambda true, _: true * (round(true, 3) != 0.5)) > 780
    assert seconds_to_reserve(1000, lambda true, _: true - 0.3) < 505


def test_with_no_reading_time_is_counted_in_flight_alone():
    battery = Battery(1000.0)
    battery.advance(300, flying=False)
    battery.advance(250, flying=True)
    assert battery.charge == pytest.approx(0.75)


def test_a_new_battery_is_believed_on_the_ground():
    battery = Battery(1000.0)
    for reading, flying in [(0.4, True), (0.9, False)]:
        battery.take(reading)
        battery.advance(1, flying)
        assert battery.charge == pytest.approx(reading)
