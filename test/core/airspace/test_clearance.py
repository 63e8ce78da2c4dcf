"""The raster and the map, against shapely's and pyproj's own distances."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod
from shapely.geometry import Point, Polygon

from convoy_guidance_ros.core.airspace.areas import (
    Area,
    allowed_region,
    check_zone,
    on_map,
    outline,
)
from convoy_guidance_ros.core.airspace.clearance_map import ClearanceMap
from convoy_guidance_ros.core.airspace.zones import Zone
from convoy_guidance_ros.core.geodesy import LocalFrame


@st.composite
def stars(draw):
    ranges = np.array(draw(st.lists(st.floats(0.05, 30), min_size=3, max_size=12)))
    centre = complex(draw(st.floats(-20, 20)), draw(st.floats(-20, 20)))
    ring = centre + ranges * np.exp(1j * math.tau * np.arange(len(ranges)) / len(ranges))
    return Polygon(np.column_stack([ring.real, ring.imag]))


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(stars(), min_size=1, max_size=3), st.booleans(), st.sampled_from([30, 500]))
def test_clearance_is_never_more_than_the_truth_and_is_close_to_it(zones, fenced, spread):
    areas = [Area('', False, zone) for zone in zones]
    region = allowed_region(areas + [Area('', True, Point(5, 0).buffer(60, 2))] * fenced)
    points = np.random.default_rng(0).uniform(-spread, spread, 300).view(complex)
    places, edge = [Point(at.real, at.imag) for at in points], region.boundary
    truth = np.array([edge.distance(at) * (1 if region.contains(at) else -1) for at in places])
    lacking = truth - ClearanceMap(region, 0.5).at(points)
    assert lacking.min() >= 0
    assert (lacking < (1 if spread == 30 else 16) + 0.02 * np.abs(truth)).all()


@pytest.mark.parametrize('stay_in', [True, False])
@pytest.mark.parametrize('centre', [(47.0, 8.0), (-70.0, 179.999)])
def test_a_circle_errs_on_the_safe_side(stay_in, centre):
    (area,) = on_map([Zone('', stay_in, centre=centre, radius=500)], LocalFrame(*centre))
    nearest, furthest = (
        area.shape.boundary.distance(Point(0, 0)),
        np.hypot(*area.shape.exterior.xy),
    )
    assert furthest.max() <= 500.001 if stay_in else nearest >= 499.999
    assert 499.9 < nearest < furthest.max() < 500.1


def test_a_long_edge_follows_its_parallel_across_the_antimeridian():
    zone = Zone('', False, [[[(60, 179.5), (60, -179.5), (61, -179.5), (61, 179.5)]]])
    check_zone(zone)
    east, north, _ = Geod(ellps='WGS84').fwd(180, 60, 180, 10)
    (area,) = on_map([zone], LocalFrame(north, east))
    assert area.shape.distance(Point(0, 0)) == pytest.approx(10, abs=0.05)


def test_an_outline_has_few_edges_and_keeps_a_tiny_zone():
    areas = [
        Area('', True, Point(0, 0).buffer(1e4, 2500)),
        Area('', False, Point(9, 9).buffer(0.1)),
    ]
    edges = outline(areas, 0.01, 100)
    assert 30 < len(edges) <= 108
    assert np.abs(edges - (9 + 9j)).min() < 0.2
