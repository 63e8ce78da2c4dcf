from itertools import groupby

import numpy as np
import pytest

from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.sim.driver import Driver
from convoy_guidance_ros.sim.routes import make_route


def driven(waypoints, index, seconds):
    """Return the way that a target is driven in this time."""
    values = {'target_topics': ['a', 'b'], 'max_target_speed': 1, 'gap': 4, 'corner_time': 4}
    route = make_route(ConvoySettings(**values, waypoints=waypoints))
    start, soon = route.track(index, np.array([0, 0.1]))
    driver, poses = Driver(route, index, 1.0), [Pose(start, np.angle(soon - start))]
    for _ in range(5 * seconds):
        poses.append(poses[-1].after_arc(*(0.2 * each for each in driver.command(poses[-1]))))
    return np.array([pose.position for pose in poses])


def test_a_target_goes_straight_over_a_crossing_and_on_round_a_loop():
    way = driven([0, 0, 20, 20, 20, 0, 0, 20, 0, 0], 1, 130)
    near = np.abs(way[:, None] - [20 + 20j, 20, 20j, 0]) < 3.5
    assert [corner for corner, _ in groupby(np.nonzero(near)[1])] == [0, 1, 2, 3, 0]


def test_the_targets_stop_in_file_at_the_end_of_a_line():
    tail, leader = (driven([0, 0, 30, 0], index, 60)[-1] for index in (0, 1))
    assert leader == pytest.approx(30, abs=3.5)
    assert leader - tail == pytest.approx(4, abs=0.2)
