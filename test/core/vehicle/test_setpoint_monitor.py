import pytest

from convoy_guidance_ros.core.planar import Motion, Pose, unit
from convoy_guidance_ros.core.vehicle.setpoint_monitor import (
    OTHER_AIRSPEED,
    OTHER_HEIGHT,
    SetpointMonitor,
)


@pytest.mark.parametrize(
    ('flown', 'turn_rate', 'rise', 'climb', 'warnings'),
    [
        (17, 0.2, 0, 0, []),
        (22, 0.2, 0, 0, [OTHER_AIRSPEED]),
        (14, -0.15, 0, 0, [OTHER_AIRSPEED]),
        (17, 0.0, 0, 0, []),
        (17, 0.2, 10, 0.5, []),
        (17, 0.2, 10, 0, [OTHER_HEIGHT]),
        (17, 0.2, -10, 0, [OTHER_HEIGHT]),
        (17, 0.2, 1, 0, []),
    ],
)
def test_a_refused_airspeed_or_height_is_told_from_wind(flown, turn_rate, rise, climb, warnings):
    monitor = SetpointMonitor()
    for step in range(800):
        now, heading = step / 20, turn_rate * step / 20
        motion = Motion(Pose(0j, heading), flown * unit(heading) + 5 - 3j)
        monitor.add(now, motion, 50 + climb * now, airspeed=17, rise=rise)
    assert monitor.warnings(now) == warnings
    assert monitor.warnings(now + 10) == []
