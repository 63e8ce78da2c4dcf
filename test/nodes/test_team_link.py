import math

import pytest
from geometry_msgs.msg import Twist
from sensor_msgs.msg import JointState, NavSatFix
from support import AGENT, CONVOY

from convoy_guidance_ros.core.ability import Ability
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.team.presence import Hypothesis, Presence, RelayedState
from convoy_guidance_ros.core.team.sightings import Sighting
from convoy_guidance_ros.nodes.messages import ellipse_message, odometry_message, set_header
from convoy_guidance_ros.nodes.supervision import (
    ability_message,
    read_ability,
    read_roll,
    read_sightings,
    sightings_message,
)
from convoy_guidance_ros.nodes.team import presence_message, read_presence

DATUM, HOME = (47.0, 8.0), (47.0, 8.0026)


def test_an_agent_with_its_own_origin_and_height_joins_a_shared_ellipse(bench):
    east = complex(*LocalFrame(*DATUM).to_xy(*HOME))
    circle = Orbit(Ellipse(0.0, 0.0, abs(east), abs(east), 0.0))
    hears = frozenset([bench.namespace])
    ahead = Presence(1j * east, -15 + 0j, 0.07, 0j, -1, 1, 0.0, 10.0, 15.0, 20.0, False, hears)
    said, commands = bench.listen(JointState, 'presence'), bench.listen(Twist, 'cmd_vel')

    def feed():
        pose = Pose(0j, math.pi / 2)
        odometry = odometry_message(Motion(pose, 0j), bench.now, 'map', 'base_link')
        odometry.pose.pose.position.z = 20.0
        fix = NavSatFix(latitude=HOME[0], longitude=HOME[1])
        fix.status.status = 0
        set_header(fix.header, bench.now, 'gps')
        bench.send('odom', odometry)
        bench.send('fix', fix)
        bench.send('ground/ellipse', ellipse_message(circle, bench.now, 'map'))
        bench.send(f'/a{bench.namespace}/presence', presence_message(ahead, bench.now, 'map'))

    bench.feed = feed
    team = {'teammate_topics': ['presence', f'/a{bench.namespace}/presence'], 'separation': 30.0}
    shared = {'encirclement_namespace': 'ground', 'team_datum': list(DATUM), 'fix_topic': 'fix'}
    heights = {'altitude': 20.0, 'altitude_step': 5.0}
    bench.start('guidance_node', **AGENT | team | shared | heights)
    bench.run_until(lambda: said and read_presence(said[-1]).hears and commands)
    assert read_presence(said[-1]).position == pytest.approx(east, abs=2)
    assert read_presence(said[-1]).hears == {f'/a{bench.namespace}'}
    assert commands[-1].linear.z > 0.1  # One teammate sorts before it, so it is a step too low.
    bench.run_until(lambda: bench.status['teammates_heard'] == '1')


def test_the_roll_tells_a_lost_link_from_a_lost_teammate(bench):
    mate, hears = f'/a{bench.namespace}', frozenset([bench.namespace])
    wreck = RelayedState('/c', 30.0, (Hypothesis(900j, 0j, 5.0),))
    said = Presence(-200, -15j, 0.07, math.nan, -1, 1, 0.0, 10.0, 15.0, 20.0, False, hears, wreck)
    rolls, links = bench.listen(JointState, 'roll'), {'presence', 'ability'}

    def feed():
        turned = Pose(200 + 0j, math.pi / 2).after_arc(15 * bench.now, 0.075 * bench.now)
        bench.send('odom', odometry_message(Motion(turned, 0j), bench.now, 'map', ''))
        bench.send('a', odometry_message(Motion(Pose(0j, 0.0), 0j), bench.now, 'map', ''))
        if 'presence' in links:
            bench.send(f'{mate}/presence', presence_message(said, bench.now, 'map'))
        if 'ability' in links:
            ability = Ability(0.3, orbiting=True)
            bench.send('ability', ability_message(ability, mate, bench.now, 'map'))
            seen = {mate: Sighting(-900 + 0j, -15j, 0.0)}
            bench.send('sighting', sightings_message(seen, bench.now, 'map'))

    bench.feed = feed
    bench.start('encirclement_node', **AGENT | CONVOY | {'target_topics': ['a']})
    team = {'teammate_topics': [f'{mate}/presence'], 'separation': 30.0, 'answer_timeout': 1e3}
    bench.start('guidance_node', **AGENT | team)
    said_by_us = bench.listen(JointState, 'presence')
    bench.run_until(lambda: rolls and read_roll(rolls[-1]).keys() == {mate, bench.namespace})
    bench.run_until(lambda: said_by_us and read_presence(said_by_us[-1]).hears)
    bench.run_until(lambda: 'no message from /c' in bench.log)
    relayed = bench.listen(JointState, 'sightings')
    bench.run_until(lambda: relayed and len(read_sightings(relayed[-1])) == 2)
    assert read_sightings(relayed[-1])[mate].offset == -900
    links.remove('presence')
    bench.run_until(lambda: read_presence(said_by_us[-1]).lane > 100)
    links.remove('ability')
    bench.run_until(lambda: read_presence(said_by_us[-1]).lane == 0)


def test_an_ability_need_not_say_whether_it_orbits():
    message = ability_message(Ability(0.3, orbiting=True), '/a', 1.0, 'map')
    message.name, message.position = message.name[:-1], message.position[:-1]
    assert read_ability(message) == ('/a', Ability(0.3))
