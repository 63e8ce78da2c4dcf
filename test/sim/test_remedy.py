"""Verdicts and remedies, on runs that are flown."""

import numpy as np
import pytest

from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.remedy import find_remedy
from convoy_guidance_ros.sim.scenario import load_scenario


def judged(name, **changes):
    run = evaluate(load_scenario(name, {'rate': 5} | changes))
    metrics = measure(run)
    return run, metrics, judge(run, metrics)


def test_a_slow_lap_that_is_cut_short_is_too_little_to_judge():
    fast = {'waypoints': [0, 0, 7000, 0], 'convoy_speed': 25, 'duration': 170}
    _, metrics, verdict = judged('road_convoy', **fast)
    assert metrics.laps < 1
    assert verdict.too_little_to_judge
    assert "The convoy reached 25 m/s, and 'max_target_speed' is 12 m/s." in verdict.notes


@pytest.mark.parametrize(
    ('name', 'start', 'duration'),
    [
        ('rover', [8.9, -1.7, -2.2], 70),
        ('road_convoy', [386.2, 28.7, -2.6], 150),
        ('road_convoy', [335, 0, 3.14], 150),  # too near to turn away
    ],
)
def test_the_way_in_is_reported_and_judged_as_it_truly_was(name, start, duration):
    run, metrics, verdict = judged(name, start=start, duration=duration)
    truly = np.abs(run.targets - run.positions[:, None]).min()
    assert metrics.closest_approach_m == truly
    assert verdict.can_orbit == (truly >= 0.95 * run.standoff)


def test_the_papers_law_wanders_and_gets_a_note():
    _, metrics, verdict = judged('road_convoy', law='paper', fit='paper', duration=180)
    assert metrics.max_error_m > 14
    assert verdict.can_orbit
    assert 'off the orbit' in verdict.notes[0]


@pytest.mark.parametrize(('recorded', 'can_orbit'), [(15, False), (130, True)])
def test_a_run_past_the_end_of_a_recording_is_not_the_vehicles_fault(
    tmp_path, recorded, can_orbit
):
    tracks = tmp_path / 'car.csv'
    tracks.write_text('time,x,y\n' + ''.join(f'{t},{3 * t},0\n' for t in range(recorded + 1)))
    verdict = judged('road_convoy', tracks=[str(tracks)], duration=200)[2]
    assert (verdict.can_orbit, verdict.too_little_to_judge) == (can_orbit, not can_orbit)
    assert f'too little to judge after {recorded} s' in ' '.join(verdict.notes)


@pytest.mark.long
def test_a_remedy_is_the_least_speed_that_works():
    windy = {'wind': [-0.9, 0], 'duration': 70, 'settle_time': 10}

    def changed(changes):
        return load_scenario('rover', {'rate': 5} | windy | changes)

    remedy = find_remedy(changed({}), evaluate(changed({})), changed)
    ((name, least),) = remedy.changes.items()
    assert name.endswith('speed')
    assert judged('rover', **windy, **{name: least})[2].can_orbit
    assert not judged('rover', **windy, **{name: least - 0.1})[2].can_orbit
