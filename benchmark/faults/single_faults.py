"""Faults that people report of real receivers, links and vehicles, one flight each."""

from typing import Any

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario, numbered_topics

THREE = {'target_topics': numbered_topics(3)}
WALKING = THREE | {'waypoints': [0, 0, 400, 0], 'gap': 25, 'convoy_speed': 1}
SETTINGS: dict[str, tuple[str, dict[str, Any]]] = {
    'aircraft': ('road_convoy', {}),
    'copter': ('mavros_copter', WALKING),
    'rover': ('rover', {}),
}
PARKED = {'route': 'parked', 'waypoints': [0, 0, 25, 0, 60, 0]}
SQUARE = [-200, -200, 200, -200, 200, 200, -200, 200]

FAULTS: dict[str, dict[str, dict[str, Any]]] = {
    'aircraft': {
        'none': {},
        'a target says 0, 0 for its first 5 s': {'target_faults': ['zero target=2 to=5']},
        'the link is down for 6 s, then a target is 25 km off': {
            'target_faults': ['quiet from=60 to=66', 'offset target=2 from=66 to=67 x=25000']
        },
        'the leader freezes at 70 s': {'target_faults': ['frozen target=4 from=70']},
        'the same, with no twist': {'target_faults': ['stuck target=4 from=70']},
        'the tail is excluded, and drives on': {'excluded_targets': ['target_1']},
        'a report every 5 s': {'report_rate': 1 / 5},
        'a report every 8 s': {'report_rate': 1 / 8},
        'a report every 30 s': {'report_rate': 1 / 30},
        'it starts heading into the convoy': {'start': [386.2, 28.7, -2.6]},
    },
    'copter': {
        'none': {},
        'a parked target goes quiet': PARKED | {'target_faults': ['quiet target=1 from=50']},
        'the map jumps by 32 m': {
            'target_faults': ['offset from=80 y=32'],
            'odom_jump': [80, 1e6, 0, 32],
        },
        'its own fix is 0, 0 for 4 s': {'fix_faults': ['zero to=4']},
        'its own fix freezes': {'fix_faults': ['frozen from=50']},
        'its odometry is reset by 30 m': {'simulate_fixes': True, 'odom_jump': [80, 1e6, 20, 22]},
        'the convoy drives out of the fence': {'convoy_speed': 1.5, 'geofence': SQUARE},
    },
    'rover': {
        'none': {},
        'it starts heading into the convoy': {'start': [8.9, -1.7, -2.2]},
        'its yaw is clockwise from north': {'yaw_from_north': True},
        'its pose is 0.5 m behind its axle': {'odom_lever_arm': [-0.5, 0]},
        'its antenna is 0.8 m ahead, 0.3 m left': {'odom_lever_arm': [0.8, 0.3]},
        'it ignores turn commands': {'ignores_turns': [0, 1e6]},
        'its pose freezes at 50 s': {'odom_frozen': [50, 1e6]},
        'the pilot hands over at 40 s': {'ignores_commands': [0, 40]},
    },
}


def fly(vehicle: str, values: dict[str, Any]) -> Run:
    """Fly one of SETTINGS with these changes."""
    name, setting = SETTINGS[vehicle]
    return evaluate(load_scenario(name, {'rate': 10, 'duration': 200} | setting | values))


def row(job: tuple[str, str]) -> list[str]:
    """Fly one fault, and return its row."""
    vehicle, title = job
    run = fly(vehicle, FAULTS[vehicle][title])
    metrics = measure(run)
    figures = (run.ranges.min(), metrics.farthest_range_m, metrics.max_error_m, metrics.laps)
    cells = ('none' if each is None else figure(each) for each in figures)
    return [vehicle, title, *cells, f'`{run.statuses[-1]}`']


def table() -> Table:
    """Fly them all."""
    jobs = [(vehicle, title) for vehicle, faults in FAULTS.items() for title in faults]
    distances = ['closest (m)', 'farthest (m)', 'worst error (m)']
    header = ['', 'fault', *distances, 'laps', 'state at the end']
    return Table(header, in_parallel(row, jobs))
