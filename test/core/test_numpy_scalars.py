"""Every public method takes numpy's scalars, and flies the same on them."""

import numpy as np
import pytest
from support import encirclement_settings, guidance_settings

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode

TEAM = {'teammate_topics': ['b'], 'separation': 30, 'altitude': 50, 'altitude_step': 10}


def exact(number):
    return float(np.float32(number))


def fly(real, point, whole, by_fix):
    """Return all that two agents say. The inputs are exact in single precision."""
    core = Encirclement(encirclement_settings(target_type=['odometry', 'navsatfix'][by_fix]))
    team = {name: Guidance(guidance_settings(**TEAM), name=name) for name in 'ab'}
    team['b'].rank, team['b'].wind, team['b'].enabled = whole(1), point(1j), whole(1) == 1
    said = []
    for step in range(1, 40):
        now = real(step / 16 + (2 if step > 30 else 0))
        core.take_steady_time(real(step / 16), now)
        core.take_odometry(point(-200), now, now)
        if step > 1:
            core.take_own_fix(real(47), real(8), now, now, real(1))
        for index in range(3 if step > 6 else 0):
            if by_fix:
                fix = real(47 + index / 1024), real(exact(8.003))
                core.take_fix(whole(index), *fix, now, now, real(1), real(400))
            else:
                core.take_report(whole(index), Report(now, point(20j * index + step / 4)), now)
        orbit = core.step(now)
        for (name, each), other, x in zip(team.items(), 'ba', (-200, 200), strict=True):
            each.take_odometry(Pose(point(x + step * 1j), real(1.5)), now, now, real(45))
            each.take_fix(real(47), real(8), now, now, real(450))
            each.take_mode(Mode(True), now)
            each.take_discs(core.discs, now, now)
            each.take_heights(core.heights, now, now)
            each.take_roll(core.roll, now)
            if orbit:
                each.take_orbit(orbit, now, now)
            said.append((each.step(now), each.climb, each.status, each.cause, each.warnings))
            core.take_ability(each.ability, now, name)
            team[other].take_presence(name, each.presence, now, now)
            team[other].take_sightings({name: each.sighting} if each.sighting else {}, now)
        said.append((core.warnings, core.height_warnings, core.lost))
    return said


@pytest.mark.parametrize('by_fix', [False, True])
def test_numpy_scalars_fly_as_python_numbers_do(by_fix):
    expected = fly(float, complex, int, by_fix)
    assert expected[-2][2] == 'orbiting'
    assert 'clock stepped' in expected[-1][0][0]
    assert fly(np.float64, np.complex128, np.int64, by_fix) == expected
    assert fly(np.float32, np.complex64, np.int32, by_fix) == expected
