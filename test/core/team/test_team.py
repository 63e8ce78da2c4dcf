import cmath
import contextlib
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import angles, guidance_settings

from convoy_guidance_ros.core.airspace.zones import Zone
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.localization.placement import Placement
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.team.presence import Hypothesis, Presence, RelayedState
from convoy_guidance_ros.core.team.timetable import Timetable

CIRCLE = Ellipse(0.0, 0.0, 200.0, 200.0, 0.0)
OPPOSITE = Presence(
    -200 + 0j, -15j, 0.075, 0j, -1, 1, 0.0, 10.0, 15.0, 20.0, False, frozenset('a')
)
WRECK = Hypothesis(200j, 0j, 5.0)


def hearing(presence, seconds=0.3, ellipse=CIRCLE, zones=(), **changes):
    """Return agent 'a' on the east of the orbit, after it has heard 'b' for a while."""
    values = {'min_speed': 10, 'max_speed': 20, 'teammate_topics': ('b',), 'separation': 30}
    guidance = Guidance(guidance_settings(**values | changes), name='a')
    if zones:
        guidance.take_zones(zones)
    pose = Pose(complex(ellipse.a), math.pi / 2)
    for now in np.arange(1, 1 + seconds, 0.05).tolist():
        guidance.take_odometry(pose, now, now)
        guidance.take_orbit(Orbit(ellipse), now, now)
        command = guidance.step(now)
        guidance.take_presence('b', presence, now, now)
        pose = pose.after_arc(0.05 * command.speed, 0.05 * command.turn_rate)
    return guidance


def place(table, shares):
    """Return the positions at shares of the lap, and the velocities relative to the rim."""
    points, normals, passing = (
        np.interp(shares % 1, table._shares, each)
        for each in (table._points, table._normals, table.passing)
    )
    return points, 1j * table._sense * normals * passing


@given(st.floats(100, 300), st.floats(100, 300), angles, angles, st.sampled_from([-1, 1]))
def test_the_timetable_is_where_an_agent_at_that_airspeed_would_be(a, b, tilt, course, sense):
    drift = cmath.rect(7, course)
    table = Timetable(Ellipse(50.0, -20.0, a, b, tilt), drift, 15.0, sense)
    shares = np.linspace(0, 1, 17)
    points, _ = place(table, shares)
    later, along = place(table, shares + 0.002)
    assert np.abs((later - points) / (0.002 * table.period) + drift) == pytest.approx(15, rel=0.15)
    assert np.abs(along + drift) == pytest.approx(15, rel=0.05)
    assert (table.locate(points)[0] - shares + 0.5) % 1 == pytest.approx(0.5, abs=0.003)


def test_a_presence_survives_its_named_values():
    presence = OPPOSITE._replace(
        misses=RelayedState('/c d', 12.5, (WRECK, Hypothesis(1j, 2 + 3j, 4.0)))
    )
    named = presence.named()
    assert Presence.from_named(list(named)[::-1], list(named.values())[::-1]) == presence


@pytest.mark.parametrize(
    'spoilt',
    [
        {'x': math.nan},
        {'sense': 2},
        {'slowest': 30},
        {'misses c': -1},
        {'misses c': 3, 'guess 0 x': 1},
    ],
)
def test_a_spoilt_presence_is_refused(spoilt):
    named = OPPOSITE.named() | spoilt
    with pytest.raises(InputError, match='a presence needs'):
        Presence.from_named(list(named), list(named.values()))


@pytest.mark.parametrize(('bearing', 'sign'), [(2.0, -1), (-2.0, 1)])
def test_it_slows_behind_a_teammate_and_hurries_ahead_of_one(bearing, sign):
    there = cmath.rect(1, bearing)
    guidance = hearing(OPPOSITE._replace(position=200 * there, velocity=15j * there))
    assert 1 < sign * (guidance.last.reference.speed - 15) <= 5
    assert guidance.warnings == []


def test_it_slows_until_a_teammate_in_an_outer_lane_can_keep_its_place():
    guidance = hearing(OPPOSITE._replace(position=-400 + 0j, lane=200.0))
    assert guidance.last.reference.speed == pytest.approx(OPPOSITE.fastest / 2, abs=0.5)


def test_a_teammate_with_another_origin_is_placed_by_what_both_see():
    shift = 700 - 300j
    guidance = hearing(OPPOSITE._replace(position=-200 + shift, mark=shift))
    assert guidance.team.mates.teammates['b'].presence.position == pytest.approx(-200)


@pytest.mark.parametrize(
    ('changes', 'words'),
    [
        ({'sense': -1}, "our 'direction' is ccw, but not that of b"),
        ({'slowest': 25, 'preferred': 26, 'fastest': 30}, 'is shared with b'),
        ({'hears': frozenset()}, 'not received by b'),
    ],
)
def test_what_keeps_a_team_from_working_is_said_from_across_the_orbit(changes, words):
    assert words in ' '.join(hearing(OPPOSITE._replace(**changes), seconds=4.5).warnings)


def test_a_teammate_that_has_only_just_been_met_is_not_called_deaf():
    assert 'not received' not in ' '.join(hearing(OPPOSITE._replace(hears=frozenset())).warnings)


@pytest.mark.parametrize(
    ('fence', 'words'),
    [((), 'is flown wider'), ((-260, -260, 260, -260, 260, 260, -260, 260), 'no room to widen')],
)
def test_an_orbit_that_is_too_small_is_widened_or_said_to_be(fence, words):
    assert words in ' '.join(hearing(OPPOSITE, 2, separation=370, geofence=fence).warnings)


@pytest.mark.parametrize(
    ('radius', 'words'), [(2000, 'is flown wider'), (260, 'no room to widen')]
)
def test_a_zone_limits_the_widening_as_the_geofence_does(radius, words):
    zones, placed = [Zone('field', True, centre=(47, 8), radius=radius)], {'datum': (47, 8)}
    guidance = hearing(OPPOSITE, 2, zones=zones, separation=370, airspace=['field'], **placed)
    assert words in ' '.join(guidance.warnings)


def test_a_newcomer_learns_of_a_teammate_that_fell_silent_before_it_came():
    guidance = hearing(OPPOSITE._replace(misses=RelayedState('c', 40.0, (WRECK,))))
    assert guidance.team.mates.relayed['c'][1].hypotheses == (WRECK,)
    assert 'no message from c' in guidance.warnings[0]


def test_the_separation_is_the_standoff_unless_it_is_set():
    values = {'speed': 1, 'max_turn_rate': 1, 'teammate_topics': ['b']}
    assert GuidanceSettings.from_values(values | {'standoff': 7}).separation == 7
    with pytest.raises(InputError, match="needs 'separation' or 'standoff'"):
        GuidanceSettings.from_values(values)


def test_a_fix_puts_odometry_on_the_teams_map():
    datum, home = (47.0, 8.0), (47.001, 8.002)
    team_map = Placement(datum, by_fix=True, max_latency=0.5)
    assert team_map.offsets == []
    for now in np.arange(1.1, 4, 0.1).tolist():
        team_map.add_position(5 + 0j, now, 15.0)
        with contextlib.suppress(InputError):
            team_map.add_fix(*home, now, now, 15.0)
    placed = 5 - team_map.offsets[0]
    assert placed == pytest.approx(complex(*LocalFrame(*datum).to_xy(*home)), abs=0.01)
