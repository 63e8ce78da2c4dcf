"""A target that is excluded is no longer orbited, and is still kept clear of."""

import numpy as np
import pytest
from support import clearance, encirclement_settings, guidance_settings

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.tracking import Report

STEP = 0.05  # s
NAMED = {'target_topics': ['/van/gps/fix', 'bus/fix', 'car/fix'], 'target_names': ['A', 'B', 'C']}


def run(core, start, end, spots, excluded):
    core.settings = core.settings.changed({'excluded_targets': excluded})
    for now in np.arange(start, end, STEP).tolist():
        for index, spot in spots.items():
            core.take_report(index, Report(now, spot), now)
        yield now, core.step(now)


@pytest.mark.parametrize('name', ['/van/gps/fix', 'van/gps/fix', 'van', 'A'])
def test_it_is_named_by_its_topic_or_its_name(name):
    assert encirclement_settings(**NAMED, excluded_targets=[name]).excluded == {0}


@pytest.mark.parametrize(
    ('names', 'words'), [(['vna'], "no target is 'vna'; they are A, B, C"), ([*'ABC'], 'leave a')]
)
def test_an_unknown_name_and_the_whole_convoy_are_refused(names, words):
    with pytest.raises(InputError, match=words):
        encirclement_settings(**NAMED).changed({'excluded_targets': names})


def test_the_orbit_glides_off_it_and_back():
    core, spots = Encirclement(encirclement_settings()), {0: 0j, 1: 60 + 0j, 2: 400 + 0j}
    orbits = [orbit for _, orbit in run(core, 0, 5, spots, []) if orbit]
    orbits += [orbit for _, orbit in run(core, 5, 125, spots, ['c'])]
    assert clearance(orbits[-1].ellipse, [spots[2]]) < -200
    assert (core.lost, core.warnings, core.discs.ids.tolist()) == ([], [], [0, 1, 2])
    orbits += [orbit for _, orbit in run(core, 125, 245, spots, [])]
    assert clearance(orbits[-1].ellipse, spots.values()) >= 30
    moves = np.abs(np.diff([orbit.ellipse.harmonics() for orbit in orbits], axis=0)).sum(axis=1)
    assert moves.max() / STEP < core.settings.speed / 2


@pytest.mark.parametrize(('excluded', 'room'), [('c', False), ('b', True)])
def test_room_is_kept_for_a_lost_target_unless_it_is_the_one_excluded(excluded, room):
    core, spots = Encirclement(encirclement_settings()), {0: 0j, 1: 100 + 0j}
    list(run(core, 0, 2, spots | {2: 150 + 0j}, []))
    list(run(core, 2, 8, spots, []))
    list(run(core, 8, 9, spots, [excluded]))
    assert any('keeps room' in each for each in core.warnings) == room
    assert 2 in core.discs.ids


def test_the_agent_keeps_clear_of_one_that_stands_on_the_orbit():
    core, guidance = Encirclement(encirclement_settings()), Guidance(guidance_settings())
    spots, pose, path = {0: -20 + 0j, 1: 20 + 0j, 2: 70j}, Pose(-200j, 0.0), []
    for now, orbit in run(core, STEP, 90, spots, ['c']):
        if orbit:
            guidance.take_orbit(orbit, now, now)
            guidance.take_discs(core.discs, now, now)
        guidance.take_odometry(pose, now, now)
        if command := guidance.step(now):
            pose = pose.after_arc(command.speed * STEP, command.turn_rate * STEP)
        path.append(pose.position)
    assert abs(clearance(orbit.ellipse, [spots[2]])) < 15
    assert 30 <= np.abs(np.array(path) - spots[2]).min() < 60
