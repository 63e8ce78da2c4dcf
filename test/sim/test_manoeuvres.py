"""Titled closed-loop runs, judged on their outcomes."""

import dataclasses
import math

import numpy as np
import pytest

from benchmark.faults import missions
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.vehicle.velocity_command import linear_velocity
from convoy_guidance_ros.formats.tracks import Track
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.routes import Recorded
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.sim.unicycle import Motion

TIMES = np.arange(0, 200, 0.2)
STRAIGHT = {'waypoints': [0, 0, 9000, 0]}

# Each is a change to road_convoy, and the RMS error in metres that it must stay under.
MANOEUVRES = {
    'square corners': ({'waypoints': [0, 0, 900, 0, 900, 500, 0, 500], 'corner_time': 0}, 0.5),
    'a U-turn': ({'waypoints': [0, 0, 1000, 0, -2000, 0], 'corner_time': 2}, 0.5),
    'clockwise in a strong wind': ({'direction': 'cw', 'wind': [-3, 6], 'max_wind': 7}, 0.5),
    'gusts': ({'wind': [3, 0], 'gust': 1.5}, 2),
    'lag that guidance knows of': ({'turn_lag': 1.2, 'command_delay': 0.2, 'response_time': 1}, 1),
    'lag that it does not': ({'command_delay': 0.1, 'response_time': 0.5}, 1),
    'late, noisy, lossy reports': ({'report_delay': 0.3, 'report_noise': 2, 'dropout': 0.3}, 1),
    'reports at 1 Hz': ({'report_rate': 1, 'report_noise': 1}, 1),
    'a 5 Hz loop': ({'rate': 5}, 1),
    'a convoy that needs more than cruise speed': (
        {**STRAIGHT, 'convoy_speed': 20, 'max_target_speed': 20},
        1,
    ),
}


def assert_orbits(run, error):
    metrics = measure(run)
    assert judge(run, metrics).faults == []
    assert metrics.rms_error_m < error


@pytest.mark.parametrize('title', MANOEUVRES)
@pytest.mark.long
def test_the_orbit_is_held_through(title):
    changes, error = MANOEUVRES[title]
    assert_orbits(evaluate(load_scenario('road_convoy', {'duration': 200} | changes)), error)


def orbit_cars(xs):
    tracks = [
        Track(f'car{i}', TIMES[~np.isnan(x)], np.stack([x, 0 * x + 5 * i], 1)[~np.isnan(x)])
        for i, x in enumerate(xs)
    ]
    return evaluate(load_scenario('road_convoy', route=Recorded(tracks)))


@pytest.mark.parametrize(
    'xs',
    [
        [9 * TIMES, 300 + 6 * TIMES, 600 + 3 * TIMES],
        [np.minimum(8 * TIMES + start, 900) for start in (0, 200, 400)],
        [5 * TIMES, 5 * TIMES + 100, np.where(abs(TIMES - 100) < 30, np.nan, 5 * TIMES + 400)],
    ],
    ids=['overtaking', 'bunching', 'leaving and joining'],
)
@pytest.mark.long
def test_the_orbit_is_held_as_the_convoy_changes_shape(xs):
    assert_orbits(orbit_cars(xs), 1)


@pytest.mark.parametrize(('rest', 'error'), [(15, 2), (45, 2.5)])
@pytest.mark.long
def test_the_orbit_is_held_as_cars_bolt_from_rest(rest, error):
    # The cars jump from rest to 12 m/s. The orbit round parked cars takes most of the turn limit,
    # so an aircraft that is flying the other way just then saturates its turn and swings wide.
    # The error therefore depends on where in its lap the aircraft is, which `rest` decides.
    times = TIMES + 45 - rest
    driven = 12 * np.maximum(times % 80 - 45, 0) + 420 * (times // 80)
    assert_orbits(orbit_cars([driven, driven + 9]), error)


@pytest.mark.parametrize('heading', [0, 1.5, math.pi, -2])
@pytest.mark.parametrize('start', [(300, 200), (400, 300), (300, 1500)], ids=str)
@pytest.mark.long
def test_capture_from_the_centre_the_major_axis_and_afar_has_no_chatter(start, heading):
    changes = {'start': [*start, heading], 'duration': 150, 'standoff': 19}
    run = evaluate(load_scenario('paper_case_1', changes))
    assert abs(run.errors[-1]) < 0.05
    turn_rates = run.commands[:, 1]
    assert np.count_nonzero(np.diff(np.sign(turn_rates[np.abs(turn_rates) > 0.05]))) <= 4
    if start == (300, 1500):
        assert np.nanmin(run.errors) > -1


def test_an_agile_rover_does_not_weave_under_lag_that_it_is_not_told_of():
    changes = {'response_time': 0.4, 'command_delay': 0.1, 'duration': 100}
    assert_orbits(evaluate(load_scenario('rover', changes)), 0.05)


def test_a_wrong_wind_estimate_is_put_right():
    scenario = load_scenario('road_convoy', {'wind': [4, 0], 'duration': 100})
    guidance = Guidance(scenario.guidance)
    guidance.wind = -40j
    assert measure(evaluate(scenario, guidance=guidance)).max_error_m < 0.5
    assert guidance.wind == pytest.approx(4, abs=0.1)


@pytest.mark.long
def test_a_convoy_that_is_too_fast_is_chased_and_reported():
    run = evaluate(load_scenario('road_convoy', STRAIGHT | {'convoy_speed': 30, 'duration': 150}))
    assert run.commands[-1, 0] == pytest.approx(28)
    assert abs(run.headings[-1]) < 0.3
    assert 'faster than' in judge(run, measure(run)).faults[0]


def test_a_wind_that_the_orbit_was_not_told_of_costs_neither_laps_nor_standoff():
    changes = {'wind': [10, 0], 'max_target_speed': 1, 'convoy_speed': 1, 'gap': 5, 'standoff': 20}
    run = evaluate(load_scenario('road_convoy', changes | {'max_speed': 22, 'duration': 150}))
    assert measure(run).laps > 1
    assert run.ranges.min() >= 20


@pytest.mark.parametrize('seed', range(5))
@pytest.mark.long
def test_a_random_mission_is_flown_untuned(seed):
    outcome = missions.fly(seed)
    assert outcome.captured
    assert outcome.within_limits
    assert outcome.standoff_kept >= 0.95


class Multicopter:
    """Its velocity lags a world-frame command, and its yaw follows the turn rate on its own."""

    def __init__(self, scenario):
        x, y, heading = scenario.unicycle.start
        self.pose = Pose(complex(x, y), heading)
        self._settings = dataclasses.replace(scenario.guidance, command_frame='world')
        self._velocity = self._wanted = self._turn_rate = 0

    def command(self, command):
        x, y, _ = linear_velocity(command, self.pose.heading, 0, self._settings)
        self._wanted, self._turn_rate = complex(x, y), command.turn_rate

    def advance(self, now):
        self._velocity += (self._wanted - self._velocity) * 0.05 / 0.7
        position, heading = self.pose
        self.pose = Pose(position + 0.05 * self._velocity, heading + 0.05 * self._turn_rate)

    def odometry(self):
        return Motion(self.pose, self._velocity)


@pytest.mark.long
def test_the_copter_profile_flies_a_point_mass_by_world_velocity():
    scenario = load_scenario('mavros_copter', {'duration': 200})
    assert_orbits(evaluate(scenario, agent=Multicopter(scenario)), 0.3)
