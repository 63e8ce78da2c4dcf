"""The gaps in the paper's algorithms, which docs/method.md lists."""

import math

import numpy as np
import pytest
from support import encirclement_settings, targets_at

from convoy_guidance_ros.core.fits.paper_fit import Box, PaperFit, bounding_box, circumscribe
from convoy_guidance_ros.core.planar import unit, wrap


@pytest.mark.parametrize('tilt', [0, 0.4, math.pi / 2, 1.6, 2.5, -math.pi / 2, -3])
def test_the_first_box_lies_along_the_convoy_and_points_at_the_leader(tilt):
    box = bounding_box(np.array([-100, 10j, -10j, 100]) * unit(tilt), None)
    assert (box.length, box.width, wrap(box.tilt - tilt)) == pytest.approx((200, 20, 0), abs=0.05)


def test_a_leader_on_the_centroid_keeps_the_tilt():
    before = bounding_box(np.array([100, -100, -1]) * unit(0.5), None)
    assert bounding_box(np.array([100, -100, 0]) * unit(0.5), before).tilt == pytest.approx(
        before.tilt
    )


def test_a_leader_passing_the_centroid_gives_no_tilt_rate():
    fit, settings = PaperFit(), encirclement_settings()
    for leader in np.linspace(1, -1, 21):
        targets = targets_at([-300, 300, leader])._replace(velocities=np.array([0, 0, -2 + 0j]))
        assert fit.update(targets, 0.05, settings).named_rates()[4] == pytest.approx(0, abs=1e-9)


def test_a_round_convoy_is_followed_as_it_turns():
    box = None
    for tilt in np.arange(0, 1, 0.001):
        box = bounding_box(np.array([-100, 95j, -95j, 100]) * unit(tilt), box)
    assert box.tilt == pytest.approx(tilt, abs=0.002)


def test_a_wide_box_still_gives_a_flyable_ellipse():
    assert circumscribe(Box(0j, 10, 900, 0), 0, 80).tightest_radius == pytest.approx(80)


def test_the_sizing_rule_passes_through_the_corners():
    box = Box(5 + 5j, 800, 400, 0.3)
    assert circumscribe(box, 0, 10).gamma(box.outline()) == pytest.approx(1)


def test_wind_widens_the_tightest_radius():
    settings = encirclement_settings(max_wind=4.0, standoff=0.0)
    ellipse = PaperFit().update(targets_at([0]), 0, settings).ellipse
    assert ellipse.tightest_radius == pytest.approx((15 + 5 + 4) / 0.3)
