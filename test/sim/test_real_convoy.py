import os

import numpy as np
import pytest

from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario


@pytest.mark.skipif(
    not os.path.isfile(os.environ.get('FOUR_CARS', '')),
    reason='set FOUR_CARS to the recording that docs/benchmark.md describes',
)
def test_four_real_cars_are_orbited():
    run = evaluate(load_scenario('road_convoy', {'tracks': [os.environ['FOUR_CARS']]}))
    metrics = measure(run)
    # While car3 is silent, the agent leaves the orbit to keep clear of where it was last seen.
    assert np.abs(run.errors[run.times > 288]).max() <= 1
    assert metrics.mean_range_m <= 95
    assert metrics.closest_approach_m >= 50
    assert 'car3 was silent from 66 to 288 s.' in judge(run, metrics).notes
