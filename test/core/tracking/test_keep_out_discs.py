"""The discs hold their targets through outages, backlogs, steps of the clock and stated errors."""

from contextlib import suppress

import numpy as np
import pytest
from support import encirclement_settings

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.sim.gnss import DATUM, Globe

STANDOFF, SPEED = 30, 5
FIXES = {'target_type': 'navsatfix', 'datum': DATUM}


def start(count=1, **changes):
    topics = list('abc'[:count])
    return Encirclement(encirclement_settings(target_topics=topics, fit='paper', **changes))


def give(core, index, report, now):
    with suppress(InputError):
        core.take_report(index, report, now)


def ticks(seconds):
    return [(tick, 100 + tick / 10) for tick in range(10 * seconds)]


def room(core, truths):
    """Return the least room round any target, with the discs grown as guidance grows them."""
    discs = core.discs
    grown = 0 if TrackStatus.TRACKED in discs.states else SPEED * discs.ages
    return (discs.radii + grown - np.abs(discs.positions - truths)).min()


@pytest.mark.parametrize('every', [1, 10, 20], ids=['10 Hz', '1 Hz', '0.5 Hz'])
@pytest.mark.parametrize('turn', [1, 1j, -1, 0], ids=['on', 'left', 'back', 'stop'])
def test_an_outage_leaves_each_target_in_its_disc_until_it_is_heard_again(every, turn):
    core = start(3)
    for tick, now in ticks(50):
        truths = 40 * np.arange(3) + SPEED * (min(now, 130) + turn * max(now - 130, 0)) + 0j
        for index in range(3):
            if (tick + 3 * index) % every == 0 and not 130 < now < 140:
                give(core, index, Report(now, complex(truths[index])), now)
        core.step(now)
        unheard = core.discs.ages > max(now - 140, every / 10) + 0.01
        if now > 130 and unheard.any():
            core.discs = type(core.discs)(*(field[unheard] for field in core.discs))
            assert room(core, truths[unheard]) >= STANDOFF - 1e-6
    assert core.lost == []


def test_a_dropout_of_one_target_while_others_are_heard_costs_little():
    core = start(2)
    for tick, now in ticks(22):
        for index in range(2):
            if tick % 10 == 5 * index and tick != 200:
                give(core, index, Report(now, 40 * index + SPEED * now), now)
        core.step(now)
        assert tick < 205 or core.discs.radii.max() < STANDOFF + 2


@pytest.mark.parametrize('behind', [0, 1.7e9], ids=['a right clock', 'a wrong clock'])
@pytest.mark.parametrize('late', [2, 45, 900])
@pytest.mark.parametrize('pause', [0, 1], ids=['replayed', 'held up'])
def test_a_backlog_never_passes_as_fresh(behind, late, pause):
    core = start()
    for now in np.arange(2e9, 2e9 + 40 + pause * late).tolist():
        elapsed = now - 2e9
        measured = elapsed if elapsed < 20 else elapsed - late
        if not (pause and 20 <= elapsed < 20 + late):
            give(core, 0, Report(2e9 + measured - behind, complex(SPEED * measured)), now)
        core.step(now)
        if elapsed > 20:
            assert room(core, SPEED * elapsed) >= STANDOFF - 1e-3
            assert core.discs.ages[0] >= min(late, elapsed - 19) - 1e-3


def test_fresh_reports_overtake_a_backlog_and_are_not_a_second_vehicle():
    core = start()
    for tick, now in ticks(100):
        if tick % 10 == 0 and not 120 <= now < 170:
            give(core, 0, Report(now, SPEED * now), now)
        if tick % 10 == 5 and now > 150:
            give(core, 0, Report(now - 30, SPEED * (now - 30)), now)
        core.step(now)
    assert core.discs.radii.tolist() == [pytest.approx(STANDOFF, abs=2)]


@pytest.mark.parametrize('step', [-1e6, -20, -0.3, 0.3, 20, 1e6])
@pytest.mark.parametrize('steady', [True, False], ids=['a steady clock', 'none'])
@pytest.mark.parametrize('shared', [True, False], ids=['our stamps', 'their stamps'])
def test_a_step_of_the_clock_forgets_nothing_and_widens_nothing(step, steady, shared):
    core = start(2)
    for tick, true in ticks(60):
        now = 2e6 + true + step * (true >= 120)
        if steady:
            core.take_steady_time(true, now)
        for index in range(2 if true < 110 else 1) if tick % 10 == 0 else ():
            give(core, index, Report(now if shared else 2e6 + true, 60j * index), now)
        core.step(now)
        if tick == 210 and (steady or not 0 < step < 3):
            assert any('clock stepped' in words for words in core.warnings)
    assert core.discs.states.tolist() == [TrackStatus.TRACKED, TrackStatus.LOST]
    assert core.discs.radii == pytest.approx(STANDOFF, abs=2)
    assert core.discs.ages[1] >= 50.9 - 0.2


@pytest.mark.parametrize(
    ('changes', 'variance', 'margin'),
    [
        ({}, 0, 8),
        ({}, float('nan'), 8),
        ({}, 1e-6, 0),
        ({}, 25, 15),
        ({'position_error': 3}, 0, 3),
        ({'position_error': 3}, 1e-6, 3),
        ({'position_error': 3}, 25, 15),
        ({'use_covariance': False}, 25, 8),
    ],
)
def test_a_covariance_replaces_the_default_error_and_not_a_stated_one(changes, variance, margin):
    core = start(**FIXES, **changes)
    for _, now in ticks(2):
        core.take_fix(0, *DATUM, now, now, variance)
        core.step(now)
    assert core.discs.radii[0] == pytest.approx(STANDOFF + margin, abs=0.05)


def test_a_covariance_that_says_nothing_of_the_place_is_refused():
    with pytest.raises(InputError, match='covariance'):
        start().take_report(0, Report(1, 0j, variance=1e9), 1)


@pytest.mark.parametrize('grid', [40, 360])
def test_a_rounded_position_is_held_by_a_disc_that_does_not_jump(grid):
    core, globe, centres = start(**FIXES, position_error=grid / 2**0.5), Globe(), []
    for now in range(1, 250):
        truth = (3 + 4j) * now
        cell = grid * complex(round(truth.real / grid), round(truth.imag / grid))
        core.take_fix(0, *globe.fix(cell), now, now)
        core.step(now)
        if now > 2:
            assert room(core, truth) >= STANDOFF
            centres.append(core.discs.positions[0])
    assert np.abs(np.diff(centres)).max() < 3 * SPEED


@pytest.mark.parametrize('apart', [25, 2000])
@pytest.mark.parametrize('every', [(10, 10), (1, 10)], ids=['alike', 'one quicker'])
@pytest.mark.parametrize('behind', [0, 1e6], ids=['one clock', 'two clocks'])
def test_two_vehicles_on_one_topic_get_a_disc_each_until_one_has_long_gone(apart, every, behind):
    core, noise = start(), np.random.default_rng(1).normal(0, 0.5, (1500, 4)).view(complex)
    for tick, now in ticks(150):
        truths = SPEED * now + np.array([0, apart * 1j])
        for which in range(2 if now < 120 else 1):
            if tick % every[which] == 0:
                report = Report(now - which * behind, complex(truths[which] + noise[tick, which]))
                give(core, 0, report, now)
        core.step(now)
        if tick == 190:
            assert core.discs.ids.tolist() == [0, 0]
            assert np.abs(core.discs.positions - truths[:, None]).min(axis=1).max() < 3
            assert 'a: two vehicles publish on one topic' in ' '.join(core.warnings)
    assert (core.discs.ids.tolist(), core.lost, core.warnings) == ([0], [], [])


def test_noise_is_not_a_second_vehicle():
    core, noise = start(), np.random.default_rng(2).normal(0, 6, 4000).view(complex)
    for tick, now in ticks(200):
        give(core, 0, Report(now, complex(noise[tick])), now)
        core.step(now)
        assert len(core.discs.ids) <= 1


def test_a_vehicle_that_outruns_its_stated_top_speed_is_not_two():
    core = start()
    for _, now in ticks(20):
        give(core, 0, Report(now, complex(2 * core.settings.max_target_speed * now)), now)
        core.step(now)
        assert len(core.discs.ids) <= 1
    assert core.lost.count(0) == 0
