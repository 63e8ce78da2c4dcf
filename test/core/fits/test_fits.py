"""What all fits promise, for any convoy."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import UTM, clearance, encirclement_settings, points, targets_at

from convoy_guidance_ros.core.encirclement import FITS


@st.composite
def convoys(draw):
    count = draw(st.integers(1, 200))
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    cloud = draw(st.floats(0.01, 2000)) * random.standard_normal(2 * count).view(complex)
    shapes = {
        'cloud': cloud,
        'vertical': 1j * cloud.imag,
        'horizontal': cloud.real + 0j,
        'coincident': 0 * cloud,
        'ring': cloud.real.max() * np.exp(2j * np.pi * np.arange(count) / count),
        'few': np.array(draw(st.lists(points, min_size=1, max_size=5))),
    }
    return shapes[draw(st.sampled_from(sorted(shapes)))] + draw(st.sampled_from([0, UTM]))


@pytest.mark.parametrize('name', FITS)
@given(convoys(), st.floats(0, 300), st.floats(0.05, 2))
def test_every_target_is_a_standoff_inside_a_flyable_orbit(name, positions, standoff, turn_rate):
    settings = encirclement_settings(standoff=standoff, max_turn_rate=turn_rate)
    fit = FITS[name]()
    for _ in range(8):
        orbit = fit.update(targets_at(positions), 0.05, settings)
    assert (
        min(clearance(orbit.ellipse, positions), clearance(orbit.shape, positions))
        >= standoff - 1e-5
    )
    radius = settings.radius_floor if name == 'paper' else settings.turn_radius
    assert orbit.shape.rim().radii.min() >= radius * (1 - 1e-9)
    assert np.isfinite(orbit.named_rates()).all()


@pytest.mark.parametrize('name', FITS)
def test_utm_coordinates_give_the_same_shape(name):
    positions, settings = np.array([0, 1 + 200j, 0.5 + 420j, 610j]), encirclement_settings()
    near, far = (FITS[name]().update(targets_at(positions + o), 0, settings) for o in (0, UTM))
    expected = near.ellipse.harmonics() + np.array([UTM, 0, 0])
    assert far.ellipse.harmonics() == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize('name', FITS)
def test_a_steady_convoy_gives_its_velocity_as_the_rates(name):
    fit, settings, velocity = FITS[name](), encirclement_settings(), 3 - 2j
    for time in np.arange(0, 60, 0.05):
        positions = np.array([0, 200, 400 + 90j]) + velocity * time
        orbit = fit.update(targets_at(positions, velocity), 0.05, settings)
    assert orbit.rates == pytest.approx([velocity, 0, 0], abs=0.05)
