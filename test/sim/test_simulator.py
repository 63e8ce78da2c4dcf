import math

import numpy as np
import pytest
from support import AGENT, CONVOY

from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.sim.convoy import Convoy
from convoy_guidance_ros.sim.routes import make_route
from convoy_guidance_ros.sim.unicycle import Unicycle


def drive(command, seconds, **settings):
    unicycle = Unicycle(UnicycleSettings(**AGENT | {'command_timeout': 1000} | settings))
    unicycle.command(command)
    unicycle.advance(seconds)
    return unicycle.pose


def test_half_a_circle_is_exact_in_one_step_and_drifts_with_the_wind():
    pose = drive(Command(10, 0.2), math.pi / 0.2, wind=[1, 0])
    assert pose.position == pytest.approx(100j + math.pi / 0.2)


def test_commands_are_held_to_the_limits():
    assert drive(Command(99, 99), 2) == drive(Command(15, 0.3), 2)
    assert drive(Command(0, 0), 2, min_speed=10).position == 20


def test_a_command_is_delayed_and_times_out():
    assert drive(Command(10, 0), 9, command_delay=1, command_timeout=0.5).position == 5
    assert drive(Command(10, 0), 3, command_delay=1).position == 20


def test_the_turn_rate_lags():
    assert drive(Command(10, 0.2), 10, response_time=0.5).heading == pytest.approx(0.2 * 9.5)


def reports(times, **changes):
    settings = ConvoySettings.from_values(CONVOY | {'report_noise': 1.5} | changes)
    convoy = Convoy(make_route(settings), settings)
    return [sample for time in times for sample in convoy.reports(time)]


def test_reports_depend_on_the_seed_alone():
    assert reports([60]) == reports(range(61)) != reports([60], seed=1)


def test_reports_are_noisy_late_and_lossy_as_asked():
    samples = reports([101], route='parked', waypoints=[0] * 6, report_delay=1, dropout=0.3)
    assert 99 < samples[-1].time <= 100
    assert len(samples) == pytest.approx(0.7 * 3 * 1000, rel=0.05)
    assert np.std([each.motion.pose.position.real for each in samples]) == pytest.approx(1.5, 0.05)
