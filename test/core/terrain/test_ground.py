import math
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from maps import DATUM, FRAME, metres
from support import guidance_settings, points

from convoy_guidance_ros.core.camera.footprint import Slope, footprint, sees
from convoy_guidance_ros.core.camera.gimbal import Pose3D, attitude
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.terrain import height_grid
from convoy_guidance_ros.core.terrain.height_law import band_over
from convoy_guidance_ros.core.terrain.reported_heights import (
    ABSENT,
    AT_ODDS,
    STUCK,
    ReportedHeights,
)

FOLLOWING = {'terrain': ('map',), 'height_above_ground': 80, 'min_clearance': 60}


class Hills:
    """An `Elevation` under a geoid 50 m above the ellipsoid."""

    def __init__(self, ground):
        self._ground = ground

    def heights(self, latitudes, longitudes, square=0.0):
        return self._ground(metres(latitudes, longitudes)) + 0 * latitudes

    def geoid(self, latitude, longitude):
        return 50.0


def waves(at):
    return 500 + 60 * np.sin(at.real / 150) * np.cos(at.imag / 200)


GRID = height_grid.HeightGrid(Hills(waves), FRAME, 10.0)


@given(points, st.complex_numbers(max_magnitude=5))
def test_the_grid_gives_the_ground_and_no_less_than_the_highest_near_it(at, off):
    assert GRID.at(np.array([at])) == pytest.approx(waves(at), abs=0.1)
    assert GRID.highest(np.array([at])) > waves(at + off) - 0.1


def test_the_grid_answers_for_more_blocks_than_it_keeps(monkeypatch):
    monkeypatch.setattr(height_grid, 'MOST_BLOCKS', 4)
    spread = np.linspace(-3000, 3000 + 500j, 60).reshape(3, 20)
    grid = height_grid.HeightGrid(Hills(waves), FRAME, 10.0)
    assert grid.at(spread) == pytest.approx(waves(spread), abs=0.1)


@given(st.lists(st.floats(0, 300), min_size=31, max_size=31))
def test_from_the_floor_the_planned_climb_clears_all_that_is_ahead(ground):
    times, settings = np.arange(31.0), guidance_settings(**FOLLOWING, max_climb_rate=3)
    band = band_over(times, np.array(ground), np.array(ground), settings)
    assert (band.goal + 3 * np.maximum(times - 3, 0) - ground).min() >= 60


def test_a_bump_that_leaves_the_clearance_is_not_chased():
    times = np.arange(0, 60, 0.5)
    ground = 10.0 * (np.abs(times - 2) < 1)
    assert band_over(times, ground, ground, guidance_settings(**FOLLOWING)).goal < 82


def flown(guidance, seconds, height, fix_height=math.nan, start=0.0):
    for now in start + np.arange(1, 20 * seconds) / 20:
        guidance.take_odometry(Pose(0j, 0.0), now, now, height)
        with suppress(InputError):  # The first has too little odometry to be paired with.
            guidance.take_fix(*DATUM, now, now, fix_height)
        guidance.take_orbit(Orbit(Ellipse(0.0, 100.0, 100.0, 100.0, 0.0)), now, now)
        guidance.step(now)
    return guidance


def over(ground, **changes):
    guidance = Guidance(guidance_settings(**FOLLOWING | changes))
    guidance.take_terrain(Hills(ground))
    return guidance


@pytest.mark.parametrize(('altitude', 'climb'), [(629.0, 0.5), (630.0, 0), (631.0, -0.5)])
def test_the_fix_ties_the_map_to_the_odometry_through_the_geoid(altitude, climb):
    guidance = flown(over(lambda at: 500), 2, height=33, fix_height=altitude)
    assert guidance.climb == pytest.approx(climb)
    assert guidance.altimeter.clearance == pytest.approx(altitude - 550)


@pytest.mark.parametrize(('gnss', 'clearance'), [(621.0, 71), (640.0, 80)])
def test_of_a_barometer_and_a_receiver_the_lower_is_believed(gnss, clearance):
    guidance = flown(over(lambda at: 500), 2, height=33, fix_height=630)
    guidance.ground.add_altitude(gnss, 'gnss')
    assert flown(guidance, 1, 33, 630, start=2).altimeter.clearance == pytest.approx(clearance)


def test_nothing_is_commanded_until_the_height_is_tied():
    guidance = flown(over(lambda at: 500), 2, height=33)
    assert (guidance.status, guidance.last.output.command) == ('no airspace', None)
    assert "the agent's fix has no height" in guidance.cause
    assert flown(over(lambda at: 500, origin_altitude=540), 2, height=33).climb == 1


def test_over_a_void_it_does_not_descend_and_warns():
    guidance = over(lambda at: np.where(abs(at) < 40, np.nan, 100), origin_altitude=500)
    assert flown(guidance, 2, height=80).climb == 0
    assert flown(guidance, 1, height=79, start=2).climb == 0.5
    assert 'does not descend' in ' '.join(guidance.warnings)


def test_with_no_height_to_hold_an_agent_up_a_stack_stays_where_it_is():
    guidance = over(lambda at: np.nan, origin_altitude=500, altitude_step=10)
    guidance.rank = 2
    assert flown(guidance, 2, height=80).climb == 0


@pytest.mark.parametrize(
    ('ground', 'height', 'status'),
    [(300, -120, 'orbiting'), (490, 0, 'too low'), (600, 180, 'orbiting'), (300, -198, 'too low')],
)
def test_min_height_drops_with_the_ground_but_not_by_an_error_of_the_map(ground, height, status):
    guidance = over(lambda at: ground, origin_altitude=500, min_height=5)
    assert flown(guidance, 2, height).status == status


@pytest.mark.parametrize(
    ('changes', 'words'),
    [
        ({'terrain': ()}, "needs 'terrain'"),
        ({'min_clearance': 90}, "above 'height_above_ground'"),
        ({'height_above_ground': 130}, "above 'max_height_above_ground'"),
        ({'height_above_targets': 80}, 'not both'),
        ({'min_height': 80}, "above 'min_height'"),
    ],
)
def test_heights_that_do_not_go_together_are_refused(changes, words):
    with pytest.raises(InputError, match=words):
        guidance_settings(**FOLLOWING | changes)


def reported(*heights):
    """Drive three cars 400 m up a 10% road. Each function makes a report of a true height."""
    found = ReportedHeights(geodetic=True)
    for second in range(41):
        for index, report in enumerate(heights):
            along = 10.0 * second + 30 * index
            found.add(index, along, report(500 + 0.1 * along, second), second)
    return found.check(40, range(3))


def true(height, second):
    return height


@pytest.mark.parametrize(
    ('report', 'fault'),
    [
        (lambda height, second: height - 50, AT_ODDS),
        (lambda height, second: height + 90, AT_ODDS),
        (lambda height, second: 503.0, STUCK),
        (lambda height, second: 0.0, ABSENT),
        (lambda height, second: math.nan, ABSENT),
    ],
    ids=['the other datum', 'far too high', "the home's", 'zero', 'none'],
)
def test_a_wrong_height_is_left_out(report, fault):
    heights, faults = reported(true, report, true)
    assert heights == pytest.approx({0: 540, 2: 546}, abs=2.1)
    assert faults.get(1) == fault


def test_a_spike_in_a_height_is_passed_over_and_of_two_the_higher_is_believed():
    assert reported(lambda h, second: h - 300 * (second > 38))[0] == pytest.approx({0: 537}, abs=2)
    assert reported(lambda h, second: h - 60, true)[0].keys() == {1}


@given(st.complex_numbers(max_magnitude=0.6), st.floats(0.1, 1.5), st.floats(-3, 3))
def test_the_footprint_on_a_slope_is_the_edge_of_what_is_seen(gradient, tilt, pan):
    settings = CameraSettings(field_of_view=(0.8, 0.6), camera_range=400.0)
    camera, ground = Pose3D(0j, 100.0, attitude(pan, tilt)), Slope(0j, 10.0, gradient)
    if len(corners := footprint(camera, settings, ground)) > 2:
        for share, seen in ((0.97, True), (1.1, False)):
            probes = corners.mean() + share * (corners - corners.mean())
            assert (sees(camera, probes, settings, ground.at(probes)) == seen).all()
