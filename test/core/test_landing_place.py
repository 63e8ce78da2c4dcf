"""Where an autopilot's home may be put."""

import numpy as np
import pytest
from support import encirclement_settings, guidance_settings

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.tracking import Report


@pytest.mark.parametrize('agent', [300 + 0j, -300 + 0j, -200j])
def test_it_is_beside_the_road_wherever_the_agent_is(agent):
    convoy = Encirclement(encirclement_settings())
    core = Guidance(guidance_settings(endurance=1000, target_topics=['a', 'b'], carrier='a'))
    for now in np.arange(0.1, 6, 0.1).tolist():
        for index in range(2):
            convoy.take_report(index, Report(now, 50 * index + 3 * now + 0j), now)
        if orbit := convoy.step(now):
            core.take_orbit(orbit, now, now)
            core.take_discs(convoy.discs, now, now)
        core.take_odometry(Pose(agent, 0.0), now, now)
        core.step(now)
    place = core.mission.landing_place(core.last.state)
    assert np.angle(place - 3 * now, deg=True) == pytest.approx(90, abs=20)
    assert place.imag > convoy.settings.standoff
    core.step(now + 60)
    assert core.mission.landing_place(core.last.state) is None
