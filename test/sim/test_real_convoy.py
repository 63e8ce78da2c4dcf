import os

import pytest

from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.metrics import measure
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.sim.verdict import judge


@pytest.mark.skipif(
    not os.path.isfile(os.environ.get('FOUR_CARS', '')),
    reason='set FOUR_CARS to the recording that docs/benchmark.md describes',
)
def test_four_real_cars_are_orbited():
    run = evaluate(load_scenario('road_convoy', {'tracks': [os.environ['FOUR_CARS']]}))
    metrics = measure(run)
    assert metrics.rms_error_m <= 2
    assert metrics.closest_approach_m >= 45
    assert 'car3 was silent from 66 to 288 s.' in judge(run, metrics).notes
