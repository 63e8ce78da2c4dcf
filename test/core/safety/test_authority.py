"""When guidance may command: in control, high enough, and enabled since the last landing."""

import math

import pytest
from support import guidance_settings

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.pipeline.estimator import LATE
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.safety.failsafe import STOP_REPEATS
from convoy_guidance_ros.core.steering import STOP
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode

FLYING = Mode(True, 'GUIDED', wants_commands=False, armed=True, airborne=True)
AVOIDING = FLYING._replace(obeying=False, words='AVOID_ADSB')
LANDED = AVOIDING._replace(words='GUIDED, on the ground', airborne=False)
DISARMED = LANDED._replace(armed=False)
VEHICLES = pytest.mark.parametrize(
    'vehicle', [{'keep_streaming': True}, {'min_speed': 10}], ids=['copter', 'plane']
)


class Flight:
    def __init__(self, **settings):
        self.guidance = Guidance(guidance_settings(**settings))
        self.pose, self.now = Pose(200 + 0j, math.pi / 2), 100.0

    def fly(self, seconds, mode=None, height=50.0, lag=0.0, odometry=True):
        """Return the commands that were sent."""
        guidance, sent = self.guidance, []
        for _ in range(round(seconds * 20)):
            self.now += 0.05
            if odometry:
                stamp = self.now - (lag(self.now) if callable(lag) else lag)
                guidance.take_odometry(self.pose, stamp, self.now, height)
            guidance.take_orbit(Orbit(Ellipse(0, 0, 200, 200, 0)), self.now, self.now)
            if mode:
                guidance.take_mode(mode, self.now)
            if command := guidance.step(self.now):
                self.pose = self.pose.after_arc(command.speed * 0.05, command.turn_rate * 0.05)
                sent.append(command)
        return sent


@VEHICLES
def test_nothing_at_all_is_sent_to_an_autopilot_that_is_busy(vehicle):
    flight = Flight(**vehicle)
    assert flight.fly(2, FLYING)
    assert flight.fly(1, AVOIDING) == []
    assert flight.guidance.cause == 'the autopilot takes no commands: AVOID_ADSB'
    assert flight.fly(2, AVOIDING, odometry=False) == []
    flight.guidance.enabled = False
    assert flight.fly(1, AVOIDING) == []
    flight.guidance.enabled = True
    assert len(flight.fly(1, FLYING)) == 20


@VEHICLES
def test_an_autopilot_that_wants_commands_first_gets_them(vehicle):
    assert len(Flight(**vehicle).fly(2, AVOIDING._replace(wants_commands=True))) == 40


def test_a_required_mode_is_waited_for_and_missed():
    flight = Flight(require_vehicle_mode=True, keep_streaming=True)
    assert flight.fly(2) == []
    assert flight.guidance.status == 'not in control'
    assert flight.fly(1, FLYING)
    flight.fly(3.1)
    assert flight.fly(1) == []
    assert flight.guidance.cause.endswith('its mode is not known')


@pytest.mark.parametrize(
    ('before', 'after', 'cause'),
    [
        (FLYING, LANDED, 'has landed'),
        (LANDED, DISARMED, 'was disarmed'),
        (Mode(True, armed=True), Mode(False, armed=False, wants_commands=False), 'was disarmed'),
    ],
    ids=['landing', 'disarm on the ground', 'rover'],
)
def test_it_must_be_enabled_again_after(before, after, cause):
    flight = Flight()
    flight.fly(1, before)
    flight.fly(1, Mode(False, wants_commands=False))  # The adapter restarts meanwhile.
    assert flight.fly(1, after) + flight.fly(2, FLYING) == []
    assert (flight.guidance.status, flight.guidance.cause) == ('disabled', f'the vehicle {cause}')
    flight.guidance.enabled = True
    assert flight.fly(1, FLYING)


def test_enabled_before_arming_it_takes_over_after_the_take_off():
    flight = Flight(min_height=5, require_vehicle_mode=True, keep_streaming=True)
    climbing = AVOIDING._replace(words='GUIDED, taking off')
    for mode, height in (DISARMED, 0), (LANDED, 0), (climbing, 0.5), (climbing, 15):
        assert flight.fly(1, mode, height) == []
        assert flight.guidance.status == 'not in control'
    assert flight.fly(1, FLYING, 20)
    assert flight.guidance.status == 'orbiting'


@VEHICLES
def test_below_min_height_nothing_is_sent_but_a_stop_for_what_was_moving(vehicle):
    flight = Flight(min_height=5, **vehicle)
    assert flight.fly(2, height=4.99) == []
    assert (flight.guidance.status, flight.guidance.cause) == (
        'too low',
        "the vehicle is below 'min_height' (5 m)",
    )
    assert flight.fly(2, height=5)
    assert flight.fly(2, height=4.9) == [STOP] * STOP_REPEATS * ('min_speed' not in vehicle)
    assert flight.fly(1, height=5.2) == []
    assert flight.fly(1, height=5.6)


def test_min_height_needs_a_height_and_an_altitude_above_it():
    with pytest.raises(InputError, match="'min_height' needs it"):
        Flight(min_height=5).fly(1, height=math.nan)
    with pytest.raises(InputError, match="must be above 'min_height'"):
        guidance_settings(min_height=0, altitude=-1)


@pytest.mark.parametrize('growth', [0.02, 0.2, 0.8], ids=lambda each: f'{each} s a second')
def test_odometry_that_falls_behind_stops_it_until_it_has_caught_up(growth):
    flight = Flight()
    flight.fly(2)
    start = flight.now
    assert flight.fly(1.05 / growth, lag=lambda now: growth * (now - start))[-1] == STOP
    assert set(flight.fly(200, lag=lambda now: min(growth * (now - start), 3))) <= {STOP}
    assert (flight.guidance.status, flight.guidance.cause) == ('no odometry', LATE)
    flight.fly(1)
    assert flight.guidance.status == 'orbiting'


@pytest.mark.parametrize('jump', [1.0, 3600.0])
def test_our_own_clock_being_set_is_no_backlog(jump):
    flight = Flight()
    flight.fly(2)
    flight.now += jump
    flight.fly(1, lag=jump)
    assert flight.guidance.status == 'orbiting'


def test_a_long_round_trip_stops_it_whatever_the_stamps_say():
    flight = Flight()
    assert STOP not in flight.fly(2, FLYING._replace(delay=0.4))
    assert flight.fly(2, FLYING._replace(delay=0.6)) == [STOP] * STOP_REPEATS
    assert flight.guidance.cause == LATE


def test_a_short_round_trip_shows_that_old_stamps_are_a_clock_that_slipped():
    flight, quick = Flight(), FLYING._replace(delay=0.01)
    flight.fly(2, quick)
    start = flight.now
    assert STOP not in flight.fly(10, quick, lag=lambda now: min(0.5 * (now - start), 2))


def test_after_a_crash_it_says_why_it_is_disabled():
    flight = Flight(enabled=False, restarted=True)
    assert flight.fly(1) == []
    assert flight.guidance.cause == 'restarted after a crash'
