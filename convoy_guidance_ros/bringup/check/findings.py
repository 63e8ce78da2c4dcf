"""Judges what was received on a topic, and says what to change. It needs no ROS."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from convoy_guidance_ros.bringup.check.needs import Need
from convoy_guidance_ros.bringup.plan import Parameters
from convoy_guidance_ros.core.guarantee import guarantee
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.timing import EARLY

# These take a command without moving a vehicle.
BYSTANDERS = (
    'rosbag2_recorder',
    'rviz',
    'markers_node',
    'autopilot_node',
    '_ros2cli',
    'foxglove_bridge',
)
DATUM_TOLERANCE = 3.0  # m between the agent's fix and its odometry, with a moment's travel


@dataclass
class Received:
    """What came on one topic."""

    topic: str  # in full
    offered: set[str] = field(default_factory=set)  # the publishers' types
    arrivals: list[float] = field(default_factory=list)  # s on our clock
    lags: list[float] = field(default_factory=list)  # s: arrival less stamp, where it has one
    frame: str = ''
    refusals: list[str] = field(default_factory=list)  # why, for each that a node would skip


class Result(NamedTuple):
    """One topic's verdict."""

    topic: str
    facts: list[str]
    faults: list[str]  # each says what to change
    warnings: Sequence[str] = ()  # as does each of these, which do not fail the check

    def __str__(self) -> str:
        mark = 'FAIL' if self.faults else 'warn' if self.warnings else 'ok  '
        head = f'{mark}  {self.topic}  {", ".join(self.facts)}'
        return '\n      '.join([head.rstrip(), *self.faults, *self.warnings])


def of_input(
    need: Need,
    received: Received,
    end: float,
    max_latency: float,
    graph: Mapping[str, Sequence[str]],
) -> Result:
    """Judge a topic that was listened to until `end`. `graph` has each live topic's types."""
    if need.kind not in received.offered:
        if received.offered:
            fault = f'it carries {min(received.offered)}, not {need.kind}: {_change(need)}'
        else:
            fault = f"nothing publishes it: start its sender, or change '{need.parameter}'"
            fault += _others(need.kind, graph)
        return Result(received.topic, [], [fault])
    if not received.arrivals:
        fault = f'it has a publisher, but nothing came: {need.speed_up}'
        return Result(received.topic, [need.kind], [f'{fault}; if it is slow, raise --seconds'])

    facts, faults = [need.kind], []
    span = received.arrivals[-1] - received.arrivals[0]
    rate = (len(received.arrivals) - 1) / span if span > 0 else 0.0
    gap = max(later - earlier for earlier, later in pairwise([*received.arrivals, end]))
    facts += [f'{rate:.1f} Hz' if rate else 'one message', f"frame '{received.frame}'"]
    if rate < need.least_rate:
        faults.append(f'it needs {need.least_rate:.2g} Hz or more: {need.speed_up}')
    elif gap > need.longest_gap:
        faults.append(
            f'nothing came for {gap:.1f} s, and {need.longest_gap:g} s is the most: '
            f'{need.speed_up}'
        )

    lag = median(received.lags) if received.lags else 0.0
    age = f'stamps {abs(lag):.2f} s {"old" if lag > -0.005 else "ahead"}'
    facts.append(age if received.lags else 'no stamps')
    if not -EARLY <= lag <= max_latency:
        remedy = "synchronise the sender's clock, or raise 'max_latency' if the link is that slow"
        if '/clock' in graph:
            remedy = "/clock is published: give every node the same 'use_sim_time', and this check"
        faults.append(f'its delay cannot be made up for, as its clock is off: {remedy}')

    if len(received.refusals) > len(received.arrivals) / 2:
        faults.append(f'its messages would be skipped: {received.refusals[-1]}')
    return Result(received.topic, facts, faults)


def of_output(
    need: Need, topic: str, listeners: Mapping[str, str], graph: Mapping[str, Sequence[str]]
) -> Result:
    """Judge the command topic, by the type that each listening node expects."""
    listeners = {name: kind for name, kind in listeners.items() if not name.startswith(BYSTANDERS)}
    if not listeners:
        fault = f"nothing listens: start the vehicle's driver, or change '{need.parameter}'"
        return Result(topic, [need.kind], [fault + _others(need.kind, graph)])
    faults = [
        f'{name} expects {kind}: {_change(need)}'
        for name, kind in listeners.items()
        if kind != need.kind
    ]
    return Result(topic, [need.kind, f'read by {" and ".join(sorted(listeners))}'], faults)


def of_commanders(topic: str, ours: Sequence[str], strangers: Sequence[str]) -> Result:
    """Judge who publishes a command topic: our own nodes, and any others."""
    fault = f'{len(ours)} nodes would command it, and only the oldest does: end all but one launch'
    warnings = [f'{name} publishes it too, and may fight guidance' for name in strangers]
    facts = [f'by {" and ".join(ours)}'] if ours else []
    return Result(f'commands on {topic}', facts, [fault] if len(ours) > 1 else [], warnings)


def of_datum(miss: float) -> Result:
    """Judge `datum`, by how far it puts the agent's own fix from its odometry, m."""
    fault = "it would misplace the targets as far: correct 'datum', or unset it"
    facts = [f"puts the agent's fix {miss:.1f} m from its odometry"]
    return Result('datum', facts, [fault] if miss > DATUM_TOLERANCE else [])


def of_guarantee(nodes: Parameters) -> Result:
    """Judge from the profile alone whether the standoff is guaranteed."""
    fit = EncirclementSettings.from_values(nodes['encirclement_node'])
    found = guarantee(fit, GuidanceSettings.from_values(nodes['guidance_node']))
    return Result(
        'standoff', ['not guaranteed' if found.obstacles else str(found)], [], found.obstacles
    )


def _change(need: Need) -> str:
    return 'change ' + ' or '.join(f"'{name}'" for name in (need.retype, need.parameter) if name)


def _others(kind: str, graph: Mapping[str, Sequence[str]]) -> str:
    others = sorted(topic for topic, kinds in graph.items() if kind in kinds)
    return f' (of that type: {", ".join(others[:4])})' if others else ''
