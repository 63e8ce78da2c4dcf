"""What `evaluate` says of the picture, against what the true positions imply."""

import numpy as np
import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

SHORT = {'duration': 40, 'settle_time': 10, 'fit': 'paper', 'rate': 10}
CAMERA = {'camera_height': 3, 'camera_range': 100}


def flown(**values):
    return evaluate(load_scenario('rover', SHORT | values))


def test_a_wide_lens_sees_what_is_in_range_and_does_not_change_the_flight():
    down = {'field_of_view': [3.1, 3.1], 'tilt_limits': [np.pi / 2] * 2}
    run, plain = flown(**CAMERA | down | {'camera_range': 6}), flown()
    near = np.hypot(np.abs(run.targets - run.positions[:, None]), 3) <= 6
    assert 0.1 < near.mean() < 0.9
    assert (run.in_picture == near).all()
    assert (run.positions == plain.positions).all()
    assert measure(plain).in_picture is None


def test_a_narrow_lens_on_each_in_turn_leaves_a_target_for_the_others_turns():
    metrics = measure(flown(**CAMERA, field_of_view=[0.05, 0.05], look_at='each', look_dwell=2))
    assert list(metrics.in_picture.values()) == pytest.approx([1 / 3] * 3, abs=0.05)
    assert metrics.longest_unseen_s == pytest.approx(4, abs=0.25)


def test_a_picture_cannot_be_judged_without_a_height():
    with pytest.raises(InputError, match='camera_height'):
        flown(field_of_view=[1, 1], camera_range=100)
