"""Values with units, the turn limit in a data sheet's terms, and every fault at once."""

import math

import pytest
from support import guidance_settings

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.units import unit_of
from convoy_guidance_ros.parameter_file import KNOWN

PLANE = {'speed': 22, 'min_speed': 16}


@pytest.mark.parametrize(
    ('name', 'text', 'value'),
    [
        ('speed', '72 km/h', 20),
        ('speed', '72KPH', 20),
        ('speed', '72\N{NO-BREAK SPACE}km / hr', 20),
        ('speed', '40 kt', 20.5778),
        ('speed', '40 Knots', 20.5778),
        ('speed', '45 miles per hour', 20.1168),
        ('max_climb_rate', '500 ft/min', 2.54),
        ('max_turn_rate', '20 deg/s', 0.349066),
        ('max_turn_rate', '20°/s', 0.349066),
        ('max_turn_rate', '3 rpm', 0.314159),
        ('max_bank', '35 degrees', 0.610865),
        ('standoff', '400 ft', 121.92),
        ('standoff', '.5 NM', 926),
        ('standoff', '1e-1km', 100),
        ('ground_height', '\N{MINUS SIGN}10 ft', -3.048),
        ('lost_time', '2 min', 120),
        ('turn_lag', '300 ms', 0.3),
        ('rate', '10 Hz', 10),
        ('qnh', '29.92 inHg', 1013.208),
        ('k_psi', '2 1/s', 2),
        ('traffic_acceleration', '5 ft/s^2', 1.524),
        ('track_utc_offset', '330 min', 5.5),
        ('wind', ['10 kt', -2], (5.14444, -2)),
        ('start', ['1 km', '100 ft', '90 deg'], (1000, 30.48, math.pi / 2)),
    ],
)
def test_a_value_may_carry_its_unit(name, text, value):
    assert KNOWN[name].checked(text) == pytest.approx(value, rel=1e-5)


def test_every_parameter_is_in_a_unit_that_can_be_converted():
    units = {unit for each in KNOWN.values() for unit in each.rule.unit.split(', ')}
    assert {unit for unit in units if not unit_of(unit)} == {''}


def test_the_same_speed_in_two_units_is_not_above_itself():
    assert guidance_settings(speed=20, min_speed='72 km/h', max_speed='72 km/h').top_speed == 20


@pytest.mark.parametrize(
    ('name', 'text', 'cause'),
    [
        ('speed', '400 ft', 'must be a speed, .* is a length'),
        ('speed', '20 ms', 'is a time'),
        ('lost_time', '2 m', 'must be a time'),
        ('max_turn_rate', '20 deg', 'is an angle'),
        ('max_turn_rate', '2 Hz', 'is a frequency'),
        ('max_bank', '20 deg/s', 'is a rate of turn'),
        ('speed', '3 furlongs', 'no known unit'),
        ('standoff', '1,200 ft', 'must have the type'),
        ('standoff', '1 200 ft', 'must have the type'),
        ('standoff', '5 ft 6 in', 'no known unit'),
        ('gain_scale', '1 m', 'must have the type'),
        ('max_bank', '80 deg', 'which is 1.4 rad'),
        ('max_bank', 45, "write '45 deg', which is 0.785 rad"),
        ('field_of_view', [60, 40], "write '60 deg'"),
        ('speed', '1e999 kt', 'finite'),
    ],
)
def test_a_unit_of_the_wrong_kind_is_refused(name, text, cause):
    with pytest.raises(InputError, match=f"'{name}'.*{cause}|'{name}' {cause}"):
        KNOWN[name].checked(text)


@pytest.mark.parametrize(
    ('limits', 'rate'),
    [
        ({'max_bank': 0.2}, 0.0904),
        ({'max_bank': '45 deg', 'max_speed': 28}, 9.80665 / 28),
        ({'min_turn_radius': 110}, 0.2),
        ({'min_turn_radius': 110, 'max_bank': 0.2}, 0.0904),
        ({'min_turn_radius': 110, 'max_bank': 1}, 0.2),
        ({'min_turn_radius': 110, 'max_turn_rate': 0.1}, 0.1),
    ],
)
def test_the_turn_rate_follows_from_the_tightest_limit(limits, rate):
    assert GuidanceSettings(**PLANE, **limits).max_turn_rate == pytest.approx(rate, abs=1e-4)


def test_a_turn_rate_that_follows_from_the_bank_follows_the_speed_too():
    launched = GuidanceSettings.from_values(GuidanceSettings(**PLANE, max_bank='45 deg').values())
    for speed in (18, 30):
        assert launched.changed({'speed': speed}).max_turn_rate == pytest.approx(9.80665 / speed)
    assert launched.changed({'max_turn_rate': 0.2}).changed({'speed': 18}).max_turn_rate == 0.2
    with pytest.raises(InputError, match="that 'max_bank' allows"):
        launched.changed({'max_turn_rate': '30 deg/s'})


@pytest.mark.parametrize(
    ('values', 'warning'),
    [
        ({'speed': 22, 'max_turn_rate': 6}, '6 rad/s at 22 m/s is 13 g'),
        ({'speed': 12, 'max_turn_rate': 3}, "write '3 deg/s'"),
        ({'speed': 0.2, 'max_turn_rate': 90}, "write '90 deg/s'"),
        ({'max_turn_rate': None, 'min_turn_radius': 2}, "'min_turn_radius' is very tight"),
        ({'lost_place': [47.3977, 8.5456]}, 'look like degrees'),
    ],
)
def test_a_likely_slip_gets_a_warning(values, warning):
    (given,) = guidance_settings(**values).warnings
    assert warning in given


def test_a_hard_turn_or_a_nimble_robot_gets_none():
    assert GuidanceSettings(**PLANE, max_bank=1.2).warnings == []
    assert guidance_settings(speed=0.5, max_turn_rate=2.84, lost_place=[47.5, 8]).warnings == []


def test_faults_that_do_not_depend_on_a_refused_value_are_named_beside_it():
    with pytest.raises(InputError, match=r"^3 faults: .*'rate'.*'max_turn_rate'.*'min_speed'"):
        GuidanceSettings(speed=10, min_speed=12, rate='fast')
