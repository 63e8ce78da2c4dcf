"""What the stages promise each other."""

import math
from dataclasses import dataclass

import numpy as np
from support import guidance_settings

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.pipeline import hazard_list
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.safety.hazards import Hazard, Rank
from convoy_guidance_ros.core.steering import STOP

CIRCLE = Orbit(Ellipse(0, 0, 200, 200, 0))


@dataclass
class NorthWall(Hazard):
    y: float

    def clearance(self, paths):
        return (self.y - paths.points[None, ..., 1:].imag).clip(max=1e3)


def northmost(guidance):
    pose, furthest = Pose(200 + 0j, math.pi / 2), 0.0
    for now in np.arange(1, 25, 0.2):
        guidance.take_odometry(pose, now, now)
        guidance.take_orbit(CIRCLE, now, now)
        speed, turn_rate = guidance.step(now)
        pose = pose.after_arc(0.2 * speed, 0.2 * turn_rate)
        furthest = max(furthest, pose.position.imag)
    return furthest


def test_a_new_hazard_is_one_class_and_one_line(monkeypatch):
    settings = guidance_settings(rate=5, min_speed=15)
    assert northmost(Guidance(settings)) > 195
    wall = NorthWall(150, rank=Rank.AIRSPACE, margin=5)
    monkeypatch.setattr(hazard_list, 'SOURCES', [*hazard_list.SOURCES, lambda at: [wall]])
    assert 140 < northmost(Guidance(settings)) < 150


def test_a_stop_carries_no_climb():
    class Halt:
        def steer(self, orbit, agent, dt, settings):
            return STOP

    guidance = Guidance(guidance_settings(altitude=50), Halt)
    guidance.take_odometry(Pose(200 + 0j, 0.0), 1.0, 1.0, height=10.0)
    guidance.take_orbit(CIRCLE, 1.0, 1.0)
    assert guidance.step(1.0) == STOP
    assert guidance.last.nominal.climb > 0
    assert guidance.climb == 0
