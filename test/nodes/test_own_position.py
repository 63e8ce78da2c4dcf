"""Faults of the agent's own position, over DDS, on a copter that is told of targets by fixes."""

import numpy as np
import pytest

from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.sim.gnss import Globe
from convoy_guidance_ros.sim.receiver import Receiver
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.sim.unicycle import Unicycle

TARGETS = np.array([0j, 25 + 0j])
FAULTS = {
    'route': 'parked',
    'waypoints': TARGETS.view(float).tolist(),
    'start': [12, -30, 0],
    'rate': 5,
    'fix_faults': ['zero to=4', 'frozen from=40'],
    'odom_jump': [20, 1e6, 20, -22],
}


@pytest.mark.long
def test_a_fix_at_zero_an_odometry_reset_and_a_frozen_fix_are_flown_through(bench):
    scenario = load_scenario('mavros_copter', FAULTS)
    agent, receiver, globe = Unicycle(scenario.unicycle), Receiver(scenario.unicycle), Globe()
    commands, path = bench.listen(messages.command_type(scenario.guidance), 'cmd_vel'), []
    for name in ('encirclement', 'guidance'):
        bench.start(f'{name}_node', **getattr(scenario, name).values() | {'announce_steps': True})

    def feed():
        if commands:
            agent.command(messages.read_command(commands[-1]))
            commands.clear()
        agent.advance(bench.now)
        path.append(agent.pose.position)
        bench.send('odom', messages.odometry_message(agent.odometry(), bench.now, 'map', ''))
        for fix in receiver.fixes(bench.now, agent.pose.position):
            bench.send('fix', messages.fix_message(*fix, ''))
            for topic, at in zip(scenario.encirclement.target_topics, TARGETS, strict=True):
                bench.send(topic, messages.fix_message(*globe.fix(at), bench.now, ''))

    def said(words):
        return any(words in each.status[0].message for each in bench.heard['diagnostics'])

    bench.feed = feed
    bench.run(3.5)
    bench.wait(lambda: said('latitude and longitude are 0, 0'))
    assert path[-1] == path[0]
    bench.run(66.5)
    bench.wait(lambda: said("the agent's fix is frozen"))
    sights = np.array(path)[:, None] - TARGETS
    assert np.abs(sights).min() >= 15
    assert np.abs(sights).max() < 55
    assert np.ptp(np.unwrap(np.angle(sights[:, 0]))) > 2 * np.pi
