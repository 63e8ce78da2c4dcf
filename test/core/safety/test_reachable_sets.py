"""The bound on where a lawful target can be, and the backups' allowance for a lagging speed."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import angles, guidance_settings

from convoy_guidance_ros.core.discs import Discs, Tracks
from convoy_guidance_ros.core.planar import Pose, shorten, unit
from convoy_guidance_ros.core.safety.backups import backups_after, hold_time
from convoy_guidance_ros.core.safety.hazards import MovingDiscs, Rank, closest_approach
from convoy_guidance_ros.core.safety.reachable_sets import ReachableSets
from convoy_guidance_ros.core.safety.safety_filter import SafetyFilter
from convoy_guidance_ros.core.safety.surroundings import Surroundings
from convoy_guidance_ros.core.safety.target_hazards import TargetHazards
from convoy_guidance_ros.core.steering import STOP, AgentState, Command, Nominal
from convoy_guidance_ros.core.tracking.kalman import Kalman
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.sim.unicycle import Unicycle

FASTEST, HARDEST, DT = 10.0, 4.0, 0.02


def state(pose, speed):
    return AgentState(pose, pose, speed, 0.0, 0.0, 0j)


@given(
    angles,
    st.floats(0, FASTEST),
    angles,
    st.floats(0, 2),
    st.lists(angles, min_size=3, max_size=3),
)
def test_no_lawful_drive_comes_nearer_than_the_clearance_says(bearing, speed, course, age, aims):
    start, velocity = 120 * unit(bearing), speed * unit(course)
    tracks = Tracks(*map(np.atleast_1d, (0.0, start, velocity, 30.0, 0, age)))
    paths = backups_after(
        np.array([(15.0, 0.1)]), state(Pose(0j, 0.0), 15), 10, guidance_settings()
    )
    clearance = ReachableSets(tracks, FASTEST, HARDEST, rank=Rank.MANOEUVRES).clearance(paths)

    times, driven = np.arange(-age, paths.times[-1], DT), [start]
    for time in times[1:]:
        change = shorten(FASTEST * unit(aims[min(int(time / 4), 2)]) - velocity, HARDEST * DT)
        driven.append(driven[-1] + (velocity + change / 2) * DT)
        velocity += change
    for points, promised in zip(paths.points[0], clearance[0, 0], strict=True):
        gaps = np.abs(np.interp(times, paths.times, points) - driven)[times > 0] - 30
        assert gaps.min() >= promised.min() - 0.5


@given(angles, st.floats(0, 50), st.floats(-20, 20))
def test_the_closest_approach_to_a_growing_disc_is_found(course, length, growth):
    shares = np.linspace(0, 1, 1001)
    offsets, radii = 40 + length * unit(course) * shares, 20 + growth * shares
    (found,) = closest_approach(offsets[[0, -1]], radii[[0, -1]])
    assert found == pytest.approx((np.abs(offsets) - radii).min(), abs=0.05)


@pytest.mark.parametrize('speed_lag', [0, 1, 2.5])
def test_a_backup_is_where_a_vehicle_with_that_speed_lag_gets_to(speed_lag):
    values = {'max_speed': 25, 'min_speed': 10, 'speed_lag': speed_lag}
    limits = guidance_settings(**values)
    agent = Unicycle(UnicycleSettings(speed=15, max_turn_rate=0.3, **values))
    hard_left = np.array([(18.0, 0.3)])
    paths = backups_after(hard_left, state(agent.pose, 10), 50, limits, flat_out=True)
    turning = hold_time(limits) + np.pi / 2 / 0.3
    for now in np.linspace(0, turning, 400).tolist()[1:]:
        agent.command(Command(18, 0.3))
        agent.advance(now)
    for now in np.linspace(turning, paths.times[-2], 400).tolist()[1:]:
        agent.command(Command(25, 0))
        agent.advance(now)
    assert np.abs(paths.points[0, :, -2] - agent.pose.position).min() < 0.3


@pytest.mark.parametrize('speed_lag', [0, 1, 2.5])
def test_a_standing_vehicle_starts_in_time_for_its_speed_lag(speed_lag):
    values = {'speed': 5, 'max_turn_rate': 0.4, 'speed_lag': speed_lag}
    limits, agent = guidance_settings(**values, rate=10), Unicycle(UnicycleSettings(**values))
    disc = MovingDiscs(
        *map(np.atleast_1d, (-35 + 1j, 3 + 0j, 15.0)), rank=Rank.TARGETS, margin=0.3
    )
    safety, least = SafetyFilter(), np.inf
    for step in range(150):
        now = state(agent.pose, abs(agent.odometry().velocity))
        around = Surroundings(now, lambda: [disc], step / 10, limits)
        agent.command(safety.filter(Nominal(STOP, guided=True), around).command)
        agent.advance((step + 1) / 10)
        disc.positions = disc.positions + disc.velocities / 10
        least = min(least, abs(disc.positions[0] - agent.pose.position) - 15)
    assert 0 <= least < 3


@pytest.mark.parametrize(('interval', 'variance'), [(1, 1e-6), (0.2, 0.25), (1, 9)])
def test_a_filter_knows_how_far_its_velocity_lags_a_steady_acceleration(interval, variance):
    kalman = Kalman(0j, variance, 10)
    for time in interval * np.arange(1, 200):
        kalman.predict(interval, 1.0)
        kalman.update_position(complex(time**2), variance)
    assert 2 * time - kalman.velocity.real == pytest.approx(2 * kalman.lag)


def test_a_target_lost_long_ago_has_no_reachable_set_even_if_it_alone_is_not_overflown():
    places, radii, states, ages = (
        np.array([0, 90j]),
        np.array([50, 70.0]),
        np.arange(2),
        np.array([0.1, 99]),
    )
    discs = Discs(np.arange(2), places, 0 * places, radii, states, ages)
    targets, limits = TargetHazards(1.0), guidance_settings(max_target_speed=5)
    targets.discs.update(discs.with_tracks(discs.tracks._replace(ages=ages)), 1, 1)
    targets.advance(1, 1)
    assert targets.reachable(0j, limits)[0].tracks.radii.tolist() == [50]
    targets.height = 60
    assert not targets.reachable(0j, limits)
    assert targets.to_avoid.radii == pytest.approx([np.sqrt(70**2 - 60**2)])
