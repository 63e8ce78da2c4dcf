"""What both kinds of shape promise, and how an orbit of either travels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import angles, ellipses, points

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import NAMES, Orbit, named_values, speed_plan
from convoy_guidance_ros.core.orbit.racetrack import ORDER, Racetrack
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.rim import following


@st.composite
def racetracks(draw):
    """A blurred ellipse, and a ripple of any order that leaves it convex."""
    harmonics = Racetrack.like(draw(ellipses)).harmonics()
    order = draw(st.integers(2, ORDER))
    room = Racetrack(harmonics).rim().radii.min()
    harmonics[order] += 0.7 * room / (order**2 - 1) * unit(draw(angles))
    return Racetrack(harmonics)


LOPSIDED = Racetrack(Racetrack.like(Ellipse(30, -20, 300, 90, 0.4)).harmonics())
LOPSIDED.harmonics()[3] += 2 + 1j
RATES = np.r_[4 - 1j, 0.3, 0.2j, 0.05, np.zeros(ORDER - 3)]
SPEEDS = np.array([20, 2 + 1j, 0.5j, 0.2])
ORBIT = Orbit.of(LOPSIDED, RATES, SPEEDS)


def planned(orbit, position):
    return (speed_plan.waves(orbit.shape.harmonics(), position) @ orbit.speeds).real


@given(racetracks(), points)
def test_the_nearest_point_is_that_of_a_dense_outline(shape, position):
    outline, found = shape.outline(4000), shape.nearest(position)
    spacing = np.abs(np.diff(outline)).max()
    assert abs(found.distance) == pytest.approx(np.abs(outline - position).min(), abs=spacing)
    foot = position - found.distance * found.normal
    assert shape.nearest(foot).distance == pytest.approx(0, abs=0.01 * spacing)


@given(racetracks())
def test_the_holding_ellipse_holds_it_and_is_not_much_larger(shape):
    ellipse = shape.holding_ellipse()
    assert 0.9 < ellipse.gamma(shape.outline(2000)).max() <= 1 + 1e-9


@given(racetracks())
def test_the_perimeter_and_the_extent_are_those_of_the_outline(shape):
    outline = shape.outline(2000)
    assert shape.perimeter == pytest.approx(np.abs(np.diff(outline)).sum(), rel=1e-3)
    assert shape.extent(1j) == pytest.approx(outline.imag.max(), abs=1e-3 * shape.perimeter)


@pytest.mark.parametrize('shape', [LOPSIDED, Ellipse(5, 5, 90, 400, 1)])
def test_the_samples_of_a_rim_agree_with_each_other(shape):
    at, normals, radii = shape.rim()
    turns = np.angle(following(normals) / normals)
    assert np.abs(following(at) - at) == pytest.approx(
        turns * (radii + following(radii)) / 2, rel=0.03
    )
    assert shape.distances(at + 3 * normals) == pytest.approx(3, abs=0.2)
    gamma, outward = shape.level(at[7])
    assert (gamma, outward / abs(outward)) == pytest.approx((1, normals[7]))


@given(angles, points, st.booleans())
def test_shape_rates_and_speeds_all_move_with_the_frame(turn, shift, mirrored):
    def move(point):
        return (point.conjugate() if mirrored else point) * unit(turn) + shift

    before, after = ORBIT.after(2), ORBIT.moved(turn, shift, mirrored).after(2)
    for point in before.shape.outline(7).tolist():
        assert after.shape.nearest(move(point)).distance == pytest.approx(0, abs=1e-5)
        assert planned(after, move(point)) == pytest.approx(planned(before, point))
    assert after.ellipse.centre == pytest.approx(move(before.ellipse.centre))


def test_the_rim_moves_outward_as_fast_as_it_says():
    position = 100 + 200j
    point, later = LOPSIDED.nearest(position), ORBIT.after(1e-3).shape.nearest(position)
    outward = (ORBIT.rim_velocity(point) / point.normal).real
    assert (point.distance - later.distance) / 1e-3 == pytest.approx(outward, rel=1e-3)


def test_as_a_tuple_an_orbit_is_its_holding_ellipse_with_the_rates_of_that():
    ellipse, rates = ORBIT
    assert ellipse == LOPSIDED.holding_ellipse()
    later = ORBIT.after(0.5).shape.holding_ellipse()
    assert Orbit(ellipse, rates).after(0.5).ellipse == pytest.approx(later, abs=0.01)


def test_a_held_orbit_keeps_its_shape_and_widens_evenly():
    held = ORBIT.held_still().widened(10, rate=2).after(5)
    assert held.speeds is None
    assert LOPSIDED.distances(held.shape.rim().points) == pytest.approx(20)


@pytest.mark.parametrize('orbit', [ORBIT, Orbit.of(ORBIT.ellipse, ORBIT.rates, SPEEDS)])
def test_named_values_are_read_back_in_any_order_and_hold_the_bare_ellipse(orbit):
    names, values, rates = named_values.of(orbit)
    read = named_values.read(names[::-1], values[::-1], rates[::-1])
    assert read.shape.harmonics() == pytest.approx(orbit.shape.harmonics())
    assert read.shape_rates == pytest.approx(orbit.shape_rates)
    assert read.speeds == pytest.approx(SPEEDS)
    assert named_values.read(NAMES, values[:5], []).shape == orbit.ellipse


@pytest.mark.parametrize(
    ('name', 'value', 'words'),
    [
        ('support_cos_9', np.nan, 'support must be finite'),
        ('speed', np.inf, 'speed must be finite'),
        ('support_cos_9', 50.0, 'convex'),
        ('support_sin_4', None, 'each of support to support_sin_14 once'),
    ],
)
def test_a_wrong_orbit_is_refused(name, value, words):
    named = dict(zip(*named_values.of(ORBIT)[:2], strict=True)) | {name: value}
    named = {key: each for key, each in named.items() if each is not None}
    with pytest.raises(InputError, match=words):
        named_values.read(list(named), list(named.values()), [])
