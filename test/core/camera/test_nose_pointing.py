"""A multicopter that flies whatever velocity it is sent, and yaws as it is told."""

import cmath

import pytest
from support import guidance_settings

from convoy_guidance_ros.core.camera.nose_pointing import Nose
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import Pose, unit, wrap
from convoy_guidance_ros.core.steering import STOP, Command

SETTINGS = guidance_settings(nose_on_look_at=True, command_frame='world', max_yaw_rate=0.5)
CIRCLE, DT = Command(15.0, 0.15), 0.05  # about 100j


def fly(point_at):
    """Return the position, yaw, course and yaw rate of each step."""
    nose, pose, steps = Nose(0.5), Pose(0j, 0.0), []
    for now in (DT * step for step in range(1, 800)):
        if (point := point_at(now)) is not None:
            nose.take_point(point, now, now)
        course = nose.travelling(pose, now, SETTINGS).heading
        rate = nose.yaw_rate(CIRCLE, now, SETTINGS)
        steps.append((*pose, course, rate))
        pose = Pose(pose.position + DT * CIRCLE.speed * unit(course), pose.heading + DT * rate)
    return steps


def test_the_nose_stays_on_a_moving_point_and_the_path_is_the_same():
    facing, plain = fly(lambda now: 100j + now), fly(lambda now: None)
    assert [step[0] for step in facing] == [step[0] for step in plain]
    assert max(abs(step[3]) for step in facing) == 0.5
    for step, (position, yaw, _, _) in enumerate(facing[300:], 301):
        assert abs(wrap(cmath.phase(100j + DT * step - position) - yaw)) < 0.01


def test_without_a_point_the_nose_returns_to_the_course():
    _, yaw, course, _ = fly(lambda now: 100j if now < 20 else None)[-1]
    assert abs(wrap(course - yaw)) < 0.01


def test_a_stop_is_a_stop():
    nose = Nose(0.5)
    nose.take_point(100j, 1.0, 1.0)
    nose.travelling(Pose(0j, 0.0), 1.0, SETTINGS)
    assert nose.yaw_rate(STOP, 1.0, SETTINGS) == 0


def test_a_vehicle_that_is_steered_by_its_nose_cannot_turn_it():
    with pytest.raises(InputError, match='command_frame'):
        guidance_settings(nose_on_look_at=True)
