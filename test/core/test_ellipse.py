import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ellipe
from support import angles, ellipses, points

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import NAMES, Orbit
from convoy_guidance_ros.core.planar import Pose, dot, unit, wrap

RATES = [1.0, -2.0, 0.5, -0.25, 0.01]
MOVING = Orbit.from_named(NAMES, [10, 20, 300, 100, 0.7], RATES)


@given(ellipses, points)
def test_nearest_point_is_on_the_rim_and_none_is_nearer(ellipse, position):
    rim = ellipse.nearest(position)
    assert ellipse.gamma(position - rim.distance * rim.normal) == pytest.approx(1, abs=1e-4)
    assert abs(rim.distance) <= np.abs(ellipse.outline(4000) - position).min() + 1e-6


@pytest.mark.parametrize(('position', 'distance'), [(0, -3), (7, 2), (2j, -1), (4.5, -0.5)])
def test_nearest_point_is_found_on_the_axes(position, distance):
    assert Ellipse(0, 0, 5, 3, 0).nearest(complex(position)).distance == pytest.approx(distance)


@given(ellipses)
def test_perimeter_matches_the_elliptic_integral(ellipse):
    short, long = sorted([ellipse.a, ellipse.b])
    assert ellipse.perimeter == pytest.approx(4 * long * ellipe(1 - (short / long) ** 2), rel=1e-3)


@given(ellipses, angles)
def test_extent_is_the_furthest_point_of_the_rim(ellipse, angle):
    furthest = dot(ellipse.outline(4000), unit(angle)).max()
    assert ellipse.extent(unit(angle)) == pytest.approx(furthest, abs=0.01)


@given(ellipses)
def test_harmonics_give_back_the_same_rim(ellipse):
    assert Ellipse.from_harmonics(ellipse.harmonics()).gamma(ellipse.outline()) == pytest.approx(1)


@given(st.floats(-100, 100))
def test_wrap_keeps_the_direction(angle):
    assert -math.pi <= wrap(angle) <= math.pi
    assert unit(wrap(angle)) == pytest.approx(unit(angle))


def test_a_quarter_arc_ends_exactly():
    position, heading = Pose(0j, 0).after_arc(math.pi / 2 * 10, math.pi / 2)
    assert (position, heading) == pytest.approx((10 + 10j, math.pi / 2))


def test_an_orbit_is_read_by_name_in_any_order():
    orbit = Orbit.from_named(
        ['other', *NAMES[::-1]], [9, 0.7, 100, 300, 20, 10], [9, *RATES[::-1]]
    )
    assert orbit.ellipse == MOVING.ellipse
    assert orbit.named_rates() == pytest.approx(RATES)


def test_an_orbit_moves_at_its_named_rates():
    change = np.subtract(MOVING.after(1e-3).ellipse, MOVING.ellipse)
    assert change / 1e-3 == pytest.approx(RATES, abs=1e-3)


@pytest.mark.parametrize('mirrored', [False, True])
def test_an_orbit_keeps_its_motion_in_another_frame(mirrored):
    rim = MOVING.after(5).ellipse.outline()
    moved = (rim.conjugate() if mirrored else rim) * unit(1.2) + 50j
    assert MOVING.moved(1.2, 50j, mirrored).after(5).ellipse.gamma(moved) == pytest.approx(1)


@pytest.mark.parametrize(
    ('names', 'values', 'rates'),
    [
        (NAMES[:4], [0, 0, 5, 3], []),
        ([*NAMES, 'a'], [0, 0, 5, 3, 0, 5], []),
        (NAMES, [0, 0, 5, 3], []),
        (NAMES, [0, 0, 5, 3, 0], [1]),
        (NAMES, [0, 0, 5, 0, 0], []),
        (NAMES, [0, 0, -5, 3, 0], []),
        (NAMES, [math.nan, 0, 5, 3, 0], []),
        (NAMES, [0, 0, 1e300, 3, 0], []),
        (NAMES, [0, 0, 5, 3, 0], [0, 0, 0, 0, math.inf]),
    ],
)
def test_a_malformed_ellipse_is_refused(names, values, rates):
    with pytest.raises(InputError, match=r'(?i)ellipse'):
        Orbit.from_named(names, values, rates)


def geometry(number, flag):
    """Return what the methods of Pose, Ellipse and Orbit give, for numbers of one type."""
    ellipse, two, at = Ellipse(*map(number, (10, 20, 300, 100, 1))), number(2), number(400)
    orbit = Orbit.from_named(NAMES, ellipse, [two] * 5)._replace(ellipse=ellipse)
    orbits = [orbit.after(two), orbit.widened(two, two), orbit.moved(two, at, flag(True))]
    return np.hstack(
        [
            Pose(at, two).after_arc(at, two),
            Pose(at, two).after_arc(at, number(0)),
            [ellipse.perimeter, ellipse.tightest_radius, ellipse.gamma(at)],
            ellipse.extent(number(1)),
            ellipse.level(at),
            ellipse.nearest(at),
            ellipse.outline(np.int64(8)),
            ellipse.rim().radii,
            orbit.flown_at(two).speed_at(at),
            *(each.ellipse.harmonics() for each in orbits),
            *(each.named_rates() for each in orbits),
        ]
    )


@pytest.mark.parametrize('number', [np.float64, np.float32, np.int64])
def test_numpy_scalars_give_what_python_numbers_give(number):
    assert geometry(number, np.bool_) == pytest.approx(geometry(float, bool), rel=1e-4, abs=1e-4)
