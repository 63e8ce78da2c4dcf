import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ellipses, guidance_settings

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.vehicle import speed_schedule
from convoy_guidance_ros.core.vehicle.bank import corner_speed, level_speed
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

RANGE = guidance_settings(min_speed=11, max_speed=20)
SMALL = Ellipse(0, 0, 55, 50, 0)


@given(ellipses, st.complex_numbers(max_magnitude=60))
def test_the_speed_is_within_the_limits_and_makes_headway_if_it_can(ellipse, drift):
    speed = speed_schedule.lap_speed(ellipse, drift, RANGE)
    assert 11 <= speed <= 20
    assert speed >= min(abs(drift) / speed_schedule.HEADWAY, 20) - 1e-9


@pytest.mark.parametrize(
    ('ellipse', 'settings', 'speed'),
    [
        (SMALL, RANGE, corner_speed(RANGE)),
        (SMALL, guidance_settings(max_speed=20), 10.5),
        (SMALL, guidance_settings(min_speed=11), 15),
        (Ellipse(0, 0, 100, 90, 0), RANGE, 15),
    ],
    ids=['tight', 'able to stop', 'not known to obey a speed', 'flyable at cruise'],
)
def test_the_agent_slows_only_where_that_helps(ellipse, settings, speed):
    assert speed_schedule.lap_speed(ellipse, 3, settings) == pytest.approx(speed)


@given(st.floats(1, 14), st.floats(0.01, 0.6))
def test_the_corner_speed_is_the_stall_speed_in_a_full_turn(level, turn_rate):
    corner = corner_speed(
        guidance_settings(min_speed=level, max_speed=40, max_turn_rate=turn_rate)
    )
    bank = math.atan(corner * turn_rate / 9.80665)
    assert corner == pytest.approx(level / math.sqrt(math.cos(bank)))
    assert level_speed(corner, turn_rate) == pytest.approx(level)


@pytest.mark.parametrize('sense', [1, -1])
def test_on_a_drifting_circle_the_hardest_turn_is_against_the_drift(sense):
    ahead, left, _, right = speed_schedule.turning(1j ** np.arange(4), 6, 15, sense)
    assert [left, right][::sense] == pytest.approx([21**2 / 15, 9**2 / 15])
    assert ahead == pytest.approx(math.sqrt(15**2 - 6**2))


@pytest.mark.parametrize('sense', [1, -1])
def test_the_agent_hurries_only_while_it_catches_up_from_behind(sense):
    normals = np.exp(1j * np.radians(np.arange(360)))
    speeds = np.array(
        [speed_schedule.catch_up_speed(normal, 20 + 0j, sense) for normal in normals]
    )
    catching_up = (normals.real < 0) & (sense * normals.imag < 0)
    assert speeds[~catching_up].max() == pytest.approx(20)
    assert speeds[catching_up].max() == pytest.approx(1.58 * 20, rel=0.02)
    assert np.abs(np.diff(speeds)).max() < 0.7


def test_the_turn_foreseen_is_the_turn_flown():
    changes = {'waypoints': [0, 0, 9000, 0], 'gap': 20, 'duration': 100, 'max_speed': 22}
    run = evaluate(load_scenario('road_convoy', changes | {'rate': 5}))
    foreseen = speed_schedule.hardest_turn(run.ellipse(-1), 8, 22)
    assert run.commands[-250:, 1].max() == pytest.approx(foreseen, rel=0.03)
