"""The table in docs/safety.md, and the limits on every command."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import angles, ellipses, guidance_settings, points

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import LAWS, Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.safety.failsafe import STOP_REPEATS
from convoy_guidance_ros.core.steering import STOP, Command

CIRCLE = Ellipse(0, 0, 200, 200, 0)
SQUARE = [-300, -300, 300, -300, 300, 300, -300, 300]


class Flight:
    """Guidance round a perfect vehicle, with inputs that can be withheld."""

    def __init__(self, **settings):
        self.guidance = Guidance(guidance_settings(**settings))
        self.pose, self.now = Pose(200 + 0j, math.pi / 2), 0.0
        self.orbit = Orbit(CIRCLE)
        self.fly(3)

    def fly(self, seconds, odometry=True, ellipse=True):
        commands = []
        for _ in range(round(seconds * 20)):
            self.now += 0.05
            if odometry:
                self.guidance.take_odometry(self.pose, self.now, self.now)
            if ellipse:
                self.guidance.take_orbit(self.orbit, self.now, self.now)
            commands.append(self.guidance.step(self.now))
            speed, turn_rate = commands[-1] or STOP
            self.pose = self.pose.after_arc(speed * 0.05, turn_rate * 0.05)
        return commands


@pytest.mark.parametrize('missing', ['odometry', 'ellipse'])
def test_a_rover_stops_within_the_timeout_then_falls_silent(missing):
    commands = Flight().fly(3, **{missing: False})
    first = commands.index(STOP)
    assert 0.5 < (first + 1) * 0.05 <= 1
    assert commands[first:] == [STOP] * STOP_REPEATS + [None] * (60 - first - STOP_REPEATS)


def test_an_aircraft_without_odometry_falls_silent():
    commands = Flight(min_speed=10).fly(3, odometry=False)
    assert STOP not in commands
    assert set(commands[19:]) == {None}


def test_an_aircraft_without_an_ellipse_orbits_the_last_held_still():
    flight = Flight(min_speed=10)
    flight.orbit = Orbit(CIRCLE, np.array([3 + 0j, 0, 0]))
    flight.fly(0.05)
    assert all(command.speed >= 10 for command in flight.fly(200, ellipse=False))
    assert abs(flight.pose.position - 3) == pytest.approx(200, abs=0.5)


def test_being_outrun_is_reported_without_flicker_until_there_is_speed_in_hand():
    flight, statuses = Flight(), []
    for drift in (14.5, 15.5, 14.5, 15.5, 10):
        flight.orbit = Orbit(CIRCLE, np.array([drift + 0j, 0, 0]))
        flight.fly(0.05)
        statuses.append(flight.guidance.status)
    assert statuses == ['orbiting', *['cannot orbit'] * 3, 'orbiting']


@pytest.mark.parametrize(('min_speed', 'first'), [(0, STOP), (10, None)])
def test_disabling_acts_on_the_next_step(min_speed, first):
    flight = Flight(min_speed=min_speed)
    flight.guidance.enabled = False
    commands = flight.fly(1)
    assert (commands[0], commands[-1]) == (first, None)


def test_guidance_that_never_drove_sends_nothing():
    assert set(Flight(enabled=False).fly(1)) == {None}


@pytest.mark.parametrize('min_speed', [0, 10])
@pytest.mark.parametrize('missing', ['odometry', 'ellipse'])
def test_commands_resume_smoothly(min_speed, missing):
    flight = Flight(min_speed=min_speed)
    last = flight.fly(3, **{missing: False})[-1] or Command(15 if min_speed else 0, 0)
    flight.orbit = Orbit(CIRCLE._replace(x=-150))
    steps = np.abs(np.diff([last, *flight.fly(1)], axis=0)).max(axis=0)
    assert (steps <= [0.06 * 15, 0.15 * 0.3]).all()
    assert flight.guidance.status == 'orbiting'


def test_guidance_goes_on_after_the_clock_jumps_back():
    flight = Flight()
    flight.now = 0.0
    assert flight.fly(5)[-1] == pytest.approx((15, 15 / 200), abs=0.01)


@pytest.mark.parametrize('pose', [Pose(complex(math.nan), 0), Pose(1e30j, 0), Pose(0j, math.inf)])
def test_an_unusable_pose_is_refused_and_spoils_nothing(pose):
    flight = Flight()
    with pytest.raises(InputError, match='not finite'):
        flight.guidance.take_odometry(pose, flight.now + 0.01, flight.now + 0.01)
    assert flight.fly(1)[0] == pytest.approx((15, 15 / 200), abs=0.01)


@pytest.mark.parametrize('min_speed', [0, 10])
def test_a_convoy_cannot_lead_the_agent_over_the_fence(min_speed):
    flight, furthest = Flight(min_speed=min_speed, geofence=SQUARE), 0
    for x in np.arange(0, 600, 0.15):
        flight.orbit = Orbit(CIRCLE._replace(x=x), np.array([3 + 0j, 0, 0]))
        flight.fly(0.05)
        furthest = max(furthest, flight.pose.position.real)
    assert furthest < 300
    assert flight.guidance.status == 'ellipse crosses the geofence'


@pytest.mark.parametrize('min_speed', [0, 10])
@pytest.mark.parametrize('ellipse', [True, False])
def test_an_agent_outside_the_fence_is_led_back_in(min_speed, ellipse):
    flight = Flight(min_speed=min_speed, geofence=SQUARE)
    flight.pose = Pose(400 + 0j, 0)
    flight.fly(2, ellipse=ellipse)
    assert flight.guidance.status == 'agent outside the geofence'
    flight.fly(45, ellipse=ellipse)
    assert flight.guidance.status == ('orbiting' if ellipse else 'no ellipse')
    assert max(map(abs, (flight.pose.position.real, flight.pose.position.imag))) < 280


def test_an_aircraft_that_does_not_answer_outside_the_fence_is_left_to_its_autopilot():
    flight = Flight(min_speed=10, geofence=SQUARE)
    for _ in range(300):
        flight.pose = Pose(400 + 15j * flight.now, math.pi / 2)
        (command,) = flight.fly(0.05)
    assert (flight.guidance.status, command) == ('not answering', None)


def test_an_agent_far_outside_the_fence_is_not_driven():
    flight = Flight(geofence=SQUARE)
    flight.pose = Pose(40_000 + 0j, 0)
    assert set(flight.fly(1)) == {STOP, None}
    assert 'too far outside' in flight.guidance.cause


@pytest.mark.parametrize('law', LAWS)
@given(st.lists(st.tuples(ellipses, points, points, angles), min_size=1, max_size=10))
def test_no_input_gives_a_command_outside_the_limits(law, inputs):
    guidance = Guidance(guidance_settings(law=law, min_speed=10, max_speed=20, resume_time=0))
    for step, (ellipse, rate, position, heading) in enumerate(inputs, 1):
        now = step * 0.05
        guidance.take_orbit(Orbit(ellipse, np.array([rate, rate.real, rate])), now, now)
        guidance.take_odometry(Pose(position, heading), now, now)
        speed, turn_rate = guidance.step(now)
        assert 10 <= speed <= 20
        assert abs(turn_rate) <= 0.3


@pytest.mark.parametrize('min_speed', [0, 10])
@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.tuples(ellipses, points, angles), min_size=1, max_size=3), st.floats(1, 3000))
def test_no_fence_gives_a_command_outside_the_limits(min_speed, inputs, half):
    fence = [half / 300 * each for each in SQUARE]
    guidance = Guidance(guidance_settings(min_speed=min_speed, geofence=fence, resume_time=0))
    for step, (ellipse, position, heading) in enumerate(inputs, 1):
        now = step * 2.0
        guidance.take_orbit(Orbit(ellipse), now, now)
        guidance.take_odometry(Pose(position, heading), now, now)
        speed, turn_rate = guidance.step(now) or (min_speed, 0)
        assert min_speed <= speed <= 15
        assert abs(turn_rate) <= 0.3
