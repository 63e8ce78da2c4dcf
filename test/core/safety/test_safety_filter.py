"""The filter alone, in closed loop on a perfect vehicle that starts at 0 and heads east."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import angles, guidance_settings

from convoy_guidance_ros.core.planar import Pose, clip, unit, wrap
from convoy_guidance_ros.core.safety.backups import backups_after
from convoy_guidance_ros.core.safety.hazards import MovingDiscs, Rank
from convoy_guidance_ros.core.safety.safety_filter import SafetyFilter
from convoy_guidance_ros.core.safety.surroundings import Surroundings
from convoy_guidance_ros.core.steering import AgentState, Command, Nominal

AIRCRAFT, ROVER = guidance_settings(min_speed=15, rate=5), guidance_settings(rate=5)
STEP = 0.2  # s


def at(pose, command=(15, 0)):
    return AgentState(pose, pose, *command, 0.0, 0j)


def disc(position, radius, velocity=0j, rank=Rank.TARGETS, margin=2.0, **more):
    return MovingDiscs(
        *map(np.atleast_1d, (complex(position), complex(velocity), radius)),
        rank=rank,
        margin=margin,
        **more,
    )


def fly(hazards, seconds, limits=AIRCRAFT, heading=0.0, speed=15.0, curious=False):
    """Steer for a heading. Return the path, the commands, and each hazard's least clearance."""
    safety, pose, rows = SafetyFilter(), Pose(0j, 0.0), []
    for step in range(round(seconds / STEP)):
        nominal = Command(speed, clip(wrap(heading - pose.heading), limits.max_turn_rate))
        around = Surroundings(at(pose), lambda: hazards, step * STEP, limits)
        if curious:
            around.is_safe(Command(speed, -nominal.turn_rate))
        command, _, guarding, _ = safety.filter(Nominal(nominal, guided=True), around)
        assert guarding or command == nominal
        pose = pose.after_arc(command.speed * STEP, command.turn_rate * STEP)
        for each in hazards:
            each.positions = each.positions + STEP * each.velocities
        rooms = [(abs(pose.position - each.positions) - each.radii).min() for each in hazards]
        rows.append((pose.position, command, rooms))
    path, commands, rooms = map(np.array, zip(*rows, strict=True))
    return path, commands, rooms.min(axis=0)


def test_a_safe_nominal_passes_unchanged():
    _, commands, _ = fly([disc(200 + 45j, 40)], 20)
    assert (commands == (15, 0)).all()


@settings(max_examples=25)
@given(st.floats(-60, 60), st.floats(10, 100), st.floats(0, 7), angles, st.booleans())
def test_any_slower_disc_is_kept_clear_of_within_the_limits(
    aside, radius, speed, course, can_stop
):
    limits, velocity = ROVER if can_stop else AIRCRAFT, speed * unit(course)
    hazard = disc(300 + 1j * aside - 20 * velocity, radius, velocity)
    _, commands, (room,) = fly([hazard], 30, limits)
    assert room >= 0
    assert np.abs(commands[:, 1]).max() <= 0.3 + 1e-9
    assert limits.min_speed - 1e-9 <= commands[:, 0].min() <= commands[:, 0].max() <= 15 + 1e-9


def test_it_slows_where_no_turn_at_cruise_would_do():
    assert fly([disc(60, 40)], 15)[2] < 0
    _, commands, room = fly([disc(60, 40)], 15, ROVER)
    assert room >= 0
    assert commands[0, 0] < 15


def test_a_standing_vehicle_moves_only_for_what_comes_for_it():
    assert not fly([disc(-100 + 50j, 30, 5)], 40, ROVER, speed=0)[0].any()
    assert fly([disc(-100 + 5j, 30, 5)], 40, ROVER, speed=0)[2] >= 0


def test_from_inside_a_disc_it_is_led_out():
    path, _, _ = fly([disc(20, 100)], 15)
    assert abs(path[-1] - 20) > 100


@pytest.mark.parametrize('side', [1, -1])
def test_the_lower_rank_is_given_up_and_by_no_more_than_it_must(side):
    kept, given_up = disc(70 + 35j * side, 40), disc(70 - 35j * side, 40, rank=Rank.TEAMMATES)
    _, _, (teammate, target) = fly([given_up, kept], 10)
    assert target >= -0.5
    assert -12 < teammate < 0


def test_a_teammate_is_predicted_along_its_turn():
    paths = backups_after(np.array([(15.0, 0.0)]), at(Pose(0j, 0.0)), 30, AIRCRAFT, 1)
    straight, turning = (
        disc(30 + 50j, 20, 15, turn_rates=np.array([rate])).clearance(paths).min()
        for rate in (0, -0.3)
    )
    assert turning < 0 < straight


def test_it_turns_the_long_way_round_from_a_hazard_that_keeps_abreast():
    path, _, room = fly([disc(45j, 40, 15)], 45, heading=math.pi / 2)
    assert room >= 0
    assert path[-1].imag > 100


# A disc 20 m aside leaves room to creep round, so the rover need only slow to a tenth of cruise.
@pytest.mark.parametrize(('aside', 'slowest'), [(0, 1), (5, 1), (-15, 1), (-20, 1.5)])
def test_a_rover_that_has_had_to_stop_pivots_one_way_and_gets_round(aside, slowest):
    path, commands, (room,) = fly([disc(43 + 1j * aside, 40)], 40, ROVER)
    assert commands[:, 0].min() < slowest
    assert room >= 0
    assert path[-1].real > 100


def test_asking_whether_a_command_is_safe_changes_nothing():
    plain, asked = (
        fly([disc(45j, 40, 15)], 20, heading=math.pi / 2, curious=each)[1]
        for each in (False, True)
    )
    np.testing.assert_array_equal(asked, plain)
