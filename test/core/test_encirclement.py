import numpy as np
import pytest
from support import clearance, encirclement_settings

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.tracking import Report

SPOTS = [0j, 300 + 0j, 600 + 0j]


def run(core, start, end, present, spots=SPOTS, velocity=0j):
    for now in np.arange(start, end, 0.05).tolist():
        for index in present:
            core.take_report(index, Report(now, spots[index] + velocity * now), now)
        orbit = core.step(now)
    return orbit


@pytest.fixture
def core():
    return Encirclement(encirclement_settings())


def test_a_silent_target_is_coasted_then_dropped_and_rejoins(core):
    run(core, 0, 10, [0, 1, 2], velocity=2j)
    run(core, 10, 12, [0, 1], velocity=2j)
    assert core.targets.positions[2] == pytest.approx(600 + 2j * 11.95, abs=0.01)
    run(core, 12, 14, [0, 1], velocity=2j)
    assert core.lost == [2]
    run(core, 14, 15, [0, 1, 2], velocity=2j)
    assert core.lost == []


def test_a_target_that_never_appears_does_not_block_the_rest(core):
    assert clearance(run(core, 0, 4, [0, 2]).ellipse, SPOTS[::2]) >= 30
    assert core.lost == [1]


def test_with_no_target_left_there_is_no_orbit(core):
    assert run(core, 0, 1, [0, 1, 2])
    assert run(core, 1, 5, []) is None


def test_a_clock_that_jumps_back_starts_afresh(core):
    run(core, 100, 101, [0, 1, 2])
    elsewhere = [spot + 5000j for spot in SPOTS]
    assert clearance(run(core, 0, 1, [0, 1, 2], elsewhere).ellipse, elsewhere) >= 30


@pytest.mark.parametrize(('spots', 'warned'), [(SPOTS, False), ([0j, 0.1j, 0.2 + 0j], True)])
def test_targets_on_one_spot_are_noticed(core, spots, warned):
    run(core, 0, 1, [0, 1, 2], spots)
    assert core.on_one_spot is warned
