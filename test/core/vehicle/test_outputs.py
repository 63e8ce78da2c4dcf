import math

import pytest
from support import AGENT, guidance_settings

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.core.steering import STOP, Command
from convoy_guidance_ros.core.terrain.height_law import level_climb
from convoy_guidance_ros.core.vehicle.bank import roll_for
from convoy_guidance_ros.core.vehicle.velocity_command import linear_velocity


def test_a_body_command_is_forward_whatever_the_heading():
    assert linear_velocity(Command(3, 0.1), 2, 0, guidance_settings()) == (3, 0, 0)


def test_a_world_command_points_along_the_heading_and_into_the_turn():
    settings = guidance_settings(command_frame='world', turn_lag=0.45)
    x, y, _ = linear_velocity(Command(3, 0.2), math.pi / 2, 0, settings)
    assert (math.hypot(x, y), math.atan2(y, x)) == pytest.approx((3, math.pi / 2 + 0.1))


@pytest.mark.parametrize(('height', 'climb'), [(0, 1), (19, 0.5), (20, 0), (90, -1)])
def test_altitude_is_held_within_the_climb_limit(height, climb):
    assert level_climb(height, guidance_settings(altitude=20)) == climb


def test_a_stop_does_not_climb():
    assert linear_velocity(STOP, 0, 1, guidance_settings(altitude=20)) == (0, 0, 0)


def test_a_left_turn_is_a_negative_roll_within_the_bank_limit():
    assert roll_for(Command(9.80665, 1), 1) == pytest.approx(-math.pi / 4)
    assert roll_for(Command(30, -1), 0.6) == 0.6


@pytest.mark.parametrize(
    ('values', 'name'),
    [({'max_bank': 0.8}, 'min_speed'), ({'max_bank': 0.2, 'min_speed': 9}, 'max_turn_rate')],
)
def test_an_aircraft_that_cannot_do_as_told_is_refused(values, name):
    with pytest.raises(InputError, match=name):
        FixedWingSettings(**AGENT | values)
