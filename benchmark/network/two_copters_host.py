"""What runs in each of `two_copters`'s namespaces: a copter's whole system, or the ground's."""

import json
import math
import select
import sys
from pathlib import Path
from typing import Any

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import NavSatFix

from benchmark.autopilots.flight import GROUND, enabled, launched
from benchmark.autopilots.track import Mission
from benchmark.autopilots.vehicles import HOME, VEHICLES, Vehicle, emptied
from benchmark.network.phases import Track
from benchmark.network.two_copters import STARTS
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes.diagnostics import read_reports
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT
from convoy_guidance_ros.sim.gnss import Globe

MISSION = Mission.of(VEHICLES['arducopter'])
TARGETS = [GROUND + name for name in MISSION.route.names]
# The lines that docs/team.md adds to a profile: for any team, and for one with a ground station.
TEAM = {'teammate_topics': [f'/{name}/presence' for name in STARTS], 'separation': 20.0}
SHARED = {'datum': HOME[:2], 'team_datum': HOME[:2], 'encirclement_namespace': GROUND[:-1]}


def _is_over() -> bool:
    return bool(select.select([sys.stdin], [], [], 0)[0])


def _track(fixes: list[Any]) -> Track:
    times, path = MISSION.place(fixes)
    return list(zip(times, path.real, path.imag, strict=True))


def ground(vehicle: Vehicle, folder: Path) -> list[Track]:
    """Simulate the convoy, and return its tracks."""
    rclpy.init(args=[])
    node, heard = rclpy.create_node('benchmark'), [list[NavSatFix]() for _ in TARGETS]
    for topic, fixes in zip(TARGETS, heard, strict=True):
        node.create_subscription(NavSatFix, topic, fixes.append, BEST_EFFORT)
    with launched(vehicle._replace(part='ground'), MISSION, folder / 'launch.log'):
        print(flush=True)
        while not _is_over():
            rclpy.spin_once(node, timeout_sec=0.1)
    return [_track([(seconds(m.header.stamp), m.latitude, m.longitude) for m in h]) for h in heard]


def copter(vehicle: Vehicle, folder: Path) -> tuple[Track, list[tuple[float, str, float]]]:
    """Fly. Return the true track, and the time, state and received teammates of each status."""
    name = vehicle.namespace[1:]
    system, home = 1 + list(STARTS).index(name), Globe(HOME[:2]).fix(STARTS[name])
    parameters = f'SYSID_THISMAV {system}\n'
    vehicle = vehicle._replace(home=(*home, HOME[2]), system=system, parameters=parameters)
    with enabled(vehicle, folder, mission=MISSION._replace(rehearsed=False)) as flight:
        statuses = flight.listen(DiagnosticArray, '/diagnostics')
        flight.pilot.take_off()
        flight.take_over()
        print(flush=True)
        flight.until('the end', _is_over, math.inf)
    return _track(flight.pilot.truth), [
        (seconds(message.header.stamp), report.state, float(report.values['teammates_heard']))
        for message in statuses
        for report in read_reports(message)
        if (report.role, report.namespace) == ('guidance', vehicle.namespace)
    ]


def main(host: str, part: str, logs: str) -> None:
    """Run until standard input closes."""
    folder, values = emptied(Path(logs, host)), TEAM | (SHARED if part == 'onboard' else {})
    vehicle = VEHICLES['arducopter'].with_values(folder, target_topics=TARGETS, **values)
    vehicle = vehicle._replace(namespace=f'/{host}', part=part)
    print(json.dumps((copter if host in STARTS else ground)(vehicle, folder)))


if __name__ == '__main__':
    main(*sys.argv[1:])
