"""The rules in docs/targets.md, report by report."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import clearance, encirclement_settings

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.core.tracking.report_timing import ReportTiming
from convoy_guidance_ros.parameters.faults import parse_faults


def timing_after(gaps):
    timing = ReportTiming(0.5)
    for now in np.cumsum([1, *gaps]).tolist():
        timing.update(now, now)
    return timing


@pytest.mark.parametrize(
    ('gaps', 'interval'),
    [
        ([30] * 3, 30),
        ([2, 20, 5, 3, 18, 9, 2, 4, 7], 18),
        ([0.2] * 20 + [40] + [0.2] * 5, 0.2),
        ([0.2] * 20 + [20, 20], 20),
        ([0.2] * 20 + [2.4, 0.2, 0.2, 2.4], 0.2),
        ([0.2] * 20 + [2.4] * 9, 2.4),
    ],
    ids=['mesh radio', 'phone', 'one outage', 'slowed', 'dropouts', 'slowed a little'],
)
def test_the_interval_is_learned(gaps, interval):
    assert timing_after(gaps).interval == pytest.approx(interval)


def steps(core, seconds, reports):
    """Yield the time and the orbit twice a second. `reports` gives positions by index."""
    for now in np.arange(0.5, seconds, 0.5).tolist():
        for index, position in reports(now).items():
            with suppress(InputError):
                core.take_report(index, Report(now, position), now)
        yield now, core.step(now)


@settings(max_examples=10)
@example(4, [0, 0, 0, 2] + [0] * 8)
@given(st.sampled_from([4, 10, 20]), st.lists(st.floats(-3, 3), min_size=12, max_size=12))
def test_a_slow_target_is_within_its_disc_however_it_turns(interval, headings):
    core = Encirclement(encirclement_settings(target_topics=['a'], fit='paper'))
    path = np.cumsum(np.repeat(2.5 * np.exp(1j * np.array(headings)), interval))

    def reports(now):
        return {} if now % interval else {0: complex(path[int(2 * now)])}

    for now, _ in steps(core, 6 * interval, reports):
        if now > 3 * interval:
            assert abs(core.discs.positions[0] - path[int(2 * now)]) <= core.discs.radii[0] - 29


@pytest.mark.parametrize(('timeout', 'encircled'), [(None, True), (2.0, False)])
def test_a_lost_target_keeps_its_disc_and_a_set_timeout_drops_it(timeout, encircled):
    core = Encirclement(encirclement_settings(target_timeout=timeout))
    *_, (_, orbit) = steps(core, 80, lambda now: {1: 150, 2: 200} | ({0: 0j} if now < 5 else {}))
    assert core.lost == [0]
    assert (core.discs.states[0], core.discs.positions[0]) == (TrackStatus.LOST, 0)
    assert (clearance(orbit.ellipse, [0]) >= 30) == encircled


@pytest.mark.parametrize(
    ('line', 'cause'),
    [
        ('wobbly', 'must start with one of'),
        ('offset from=3', 'needs x= or y='),
        ('quiet from=9 to=3', 'must end after it starts'),
        ('quiet target=0', 'whole numbers from 1'),
        ('late by=nan', 'needs a number'),
        ('quiet x=3', "not 'x=3'"),
    ],
)
def test_a_bad_fault_is_refused(line, cause):
    with pytest.raises(InputError, match=f'target_faults.*{cause}'):
        parse_faults('target_faults', [line])


@pytest.mark.parametrize('number', [np.float64, np.float32, np.int64])
def test_a_report_of_numpy_scalars_gives_the_same_orbit(number):
    def fitted(kind):
        core = Encirclement(encirclement_settings(target_topics=['a']))
        for now in range(1, 12):
            if not 5 < now < 9:
                core.take_report(0, Report(*map(kind, (now, 3 * now, 3, 3, 4, 50))), float(now))
            orbit = core.step(float(now))
        return orbit.ellipse.harmonics(), core.warnings

    (ours, warnings), (plain, expected) = fitted(number), fitted(float)
    assert ours == pytest.approx(plain, abs=0.01)
    assert warnings == expected
