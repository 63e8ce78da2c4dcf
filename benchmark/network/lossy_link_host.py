"""What runs in each of `benchmark.network`'s namespaces: `ground` or `vehicles`."""

import contextlib
import json
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist
from rclpy.node import Node

from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.sim.scenario import load_scenario

VEHICLES = {'rover': 'rover', 'aircraft': 'road_convoy'}
LOSS = 30  # per cent, each way, from before the nodes start
PARTITION, RECOVERY, STEADY = 10.0, 40.0, 30.0  # s


class Sample(NamedTuple):
    """What guidance said of itself."""

    time: float
    state: str
    error: float


class Witness:
    """Listens to one vehicle, on its own side of the link."""

    def __init__(self, node: Node, name: str) -> None:
        self.name = name
        self.commands: list[tuple[float, float]] = []  # time, speed
        self.samples = [Sample(0, '', np.nan)]
        node.create_subscription(Twist, f'/{name}/cmd_vel', self._command, 50)
        node.create_subscription(DiagnosticArray, '/diagnostics', self._status, 50)

    def _command(self, message: Twist) -> None:
        self.commands.append((time.monotonic(), message.linear.x))

    def _status(self, message: DiagnosticArray) -> None:
        if message.status[0].name == f'/{self.name}/guidance_node':
            values = {pair.key: pair.value for pair in message.status[0].values}
            self.samples.append(
                Sample(time.monotonic(), values['state'], float(values['orbit_error']))
            )

    def worst_error(self, start: float, end: float) -> float:
        """Return the largest orbit error in a span, or NaN if guidance ever stopped in it."""
        return float(
            np.abs([each.error for each in self.samples if start < each.time < end]).max()
        )

    def findings(self, cut: float) -> list[str]:
        """Check the failsafe table, and return one column of results."""
        mended = cut + PARTITION
        times, speeds = np.array(self.commands).T
        during = (cut < times) & (times < mended)
        stops = times[during & (speeds == 0)] - cut
        back = next(s.time for s in self.samples if s.time > mended and s.state == 'orbiting')
        before = self.worst_error(cut - STEADY / 3, cut)
        after = self.worst_error(mended + RECOVERY - STEADY / 3, np.inf)
        held = self.worst_error(cut + 5, mended)
        gap = np.diff([cut, *times[during], mended]).max()
        sound = len(stops) == 0 and gap < 0.5 and self.samples_say('no ellipse', cut + 2, mended)
        what = f'commands at most {gap:.2f} s apart, {held:.1f} m off the widening orbit'
        if not (sound and before < 1 and after < 1):
            raise SystemExit(f'the {self.name} failed: {what}; errors {before:g} and {after:g} m')
        return [f'{before:.3f} m', what, f'{back - mended:.2f} s', f'{after:.3f} m']

    def samples_say(self, state: str, start: float, end: float) -> bool:
        """Tell whether guidance was in one state throughout a span."""
        return {each.state for each in self.samples if start < each.time < end} == {state}


def _start(stack: contextlib.ExitStack, parts: tuple[str, str]) -> None:
    for name, scenario in VEHICLES.items():
        loaded = load_scenario(scenario)
        nodes = {f'{part}_node': getattr(loaded, part).values() for part in parts}
        stack.enter_context(running(nodes, ['-r', f'__ns:=/{name}', '--log-level', 'error']))


def _lose(percent: int) -> None:
    """Drop this share of the packets that cross the link, each way."""
    drop = f'numgen random mod 100 < {percent} drop' if percent < 100 else 'drop'
    rules = f"""flush ruleset
    table inet lossy {{
        chain inward {{ type filter hook input priority 0; iifname radio {drop}; }}
        chain outward {{ type filter hook output priority 0; oifname radio {drop}; }}
    }}\n"""
    subprocess.run(['nft', '-f', '-'], input=rules, text=True, check=True)


def ground() -> None:
    """Run the convoys and encirclement until standard input closes."""
    with contextlib.ExitStack() as stack:
        _start(stack, ('convoy', 'encirclement'))
        sys.stdin.read()


def vehicles() -> None:
    """Run the vehicles, cut the link and mend it, and print the table as JSON."""
    _lose(LOSS)
    rclpy.init(args=[])
    node = rclpy.create_node('witness')
    rover, aircraft = witnesses = [Witness(node, name) for name in VEHICLES]

    def spin(seconds: float, until: Callable[[], bool] = bool) -> None:
        end = time.monotonic() + seconds
        while time.monotonic() < end and not until():
            rclpy.spin_once(node, timeout_sec=0.01)

    with contextlib.ExitStack() as stack:
        _start(stack, ('unicycle', 'guidance'))
        spin(240, lambda: all(abs(each.samples[-1].error) < 0.5 for each in witnesses))
        spin(STEADY)
        _lose(100)
        cut = time.monotonic()
        spin(PARTITION)
        _lose(LOSS)
        spin(RECOVERY)
    labels = [
        'worst error under loss',
        'in the partition',
        'orbiting again after',
        'worst error at the end',
    ]
    rows = zip(labels, rover.findings(cut), aircraft.findings(cut), strict=True)
    print(json.dumps([['', *VEHICLES], list(rows)]))


if __name__ == '__main__':
    {'ground': ground, 'vehicles': vehicles}[sys.argv[1]]()
