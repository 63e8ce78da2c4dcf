from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode


def test_asking_for_the_cause_between_steps_does_not_forget_the_mode():
    guidance = Guidance(GuidanceSettings(speed=2.0, max_turn_rate=0.5))
    guidance.take_odometry(Pose(10 + 0j, 0.0), 1.0, 1.0)
    guidance.take_orbit(Orbit(Ellipse(0.0, 0.0, 10.0, 10.0, 0.0)), 1.0, 1.0)
    guidance.take_mode(Mode(False, 'LOITER'), 1.0)
    guidance.step(1.0)
    guidance.take_mode(Mode(False, 'LOITER'), 1.02)
    assert 'LOITER' in guidance.cause
    guidance.step(1.05)
    assert guidance.status == 'not in control'
