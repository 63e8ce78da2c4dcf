"""One flight as a user would make it: power up, launch, check, enable, and only then take off."""

import contextlib
import itertools
import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from rclpy.node import Node
from sensor_msgs.msg import JointState, NavSatFix
from std_srvs.srv import SetBool

from benchmark.autopilots import vehicles
from benchmark.autopilots.pilot import PATIENCE, Pilot
from benchmark.autopilots.track import Mission, in_autopilot_frame
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.frames import IDENTITY
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT, queued
from convoy_guidance_ros.nodes.shell import STANDING_BY
from convoy_guidance_ros.parameter_file import PACKAGE

GROUND = '/ground/'  # the namespace of a team's ground station


class Flight:
    """Records the truth, the orbit and each node's state, all by the wall clock."""

    def __init__(self, pilot: Pilot, mission: Mission, node: Node, launch: int) -> None:
        self.pilot, self.mission, self.node = pilot, mission, node
        self._guidance = node.resolve_topic_name('guidance_node')
        self.launcher, self.state, self.cause = psutil.Process(launch), '', ''  # guidance's last
        self.orbits: list[tuple[float, Orbit]] = []
        self.fixes: list[list[tuple[float, float, float]]] = [[] for _ in mission.route.names]
        self.states: list[tuple[float, str, str]] = []  # time, node, state
        onboard = pilot.vehicle.part == 'onboard'
        takers: dict[str, tuple[type, Callable[[Any], None]]] = {
            f'{GROUND * onboard}ellipse/orbit': (JointState, self._take_orbit),
            '/diagnostics': (DiagnosticArray, self._take_states),
        }
        for topic, fixes in zip(mission.route.names, self.fixes, strict=True):
            takers[topic] = NavSatFix, partial(self._take_fix, fixes)
        self._inputs = [
            (node.create_subscription(kind, topic, take, BEST_EFFORT), take)
            for topic, (kind, take) in takers.items()
        ]
        pilot.meanwhile = self._record

    def listen(self, kind: type, topic: str) -> list[Any]:
        """Return the list that a topic's messages will collect in."""
        heard: list[Any] = []
        subscription = self.node.create_subscription(kind, topic, heard.append, BEST_EFFORT)
        self._inputs.append((subscription, heard.append))
        return heard

    def _record(self) -> None:
        for subscription, take in self._inputs:
            for message, _ in queued(subscription):
                take(message)

    def _take_orbit(self, message: JointState) -> None:
        self.orbits.append((seconds(message.header.stamp), messages.read_orbit(message, IDENTITY)))

    def _take_fix(self, fixes: list, message: NavSatFix) -> None:
        fixes.append((seconds(message.header.stamp), message.latitude, message.longitude))

    def _take_states(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if (
                status.values
                and status.values[0].key == 'state'
                and not status.message.startswith(STANDING_BY)
            ):
                self.states.append((time.time(), status.name[1:], status.values[0].value))
                if status.name == self._guidance:
                    values = {pair.key: pair.value for pair in status.values}
                    self.state, self.cause = values['state'], values.get('cause', '')

    def until(self, what: str, done: Callable[[], Any], patience: float = PATIENCE) -> None:
        """Keep recording until something is so."""

        self.pilot.wait(what, done, patience=patience)

    def fly(self, duration: float) -> None:
        """Keep recording for some seconds."""
        end = time.time() + duration
        self.until('time to pass', lambda: time.time() > end, math.inf)

    def call(self, kind: Any, service: str, request: Any) -> None:
        """Call a service, and wait for its answer."""
        client = self.node.create_client(kind, service)
        self.until(service, client.service_is_ready)
        futures: list[Any] = []

        def answered() -> bool:
            rclpy.spin_once(self.node, timeout_sec=0)
            return any(each.done() for each in futures)

        # It asks again each second, for a server that has just started may lose its answer.
        self.pilot.wait(service, answered, lambda: futures.append(client.call_async(request)))
        self.node.destroy_client(client)

    def run(self, log: Path, *command: str) -> bool:
        """Run a command as from a terminal, and tell whether it succeeded."""
        with vehicles.started(command, log) as process:
            self.until(command[1], lambda: process.poll() is not None)
        return not process.returncode

    def check(self, log: Path) -> bool:
        """Run `check`, and tell whether all is well."""
        words = ['check', self.pilot.vehicle.profile, '--namespace', self.node.get_namespace()]
        words += ['--convoy-at', self.mission.start] * self.mission.rehearsed
        return self.run(log, 'ros2', 'run', PACKAGE, 'convoy_guidance', *words)

    def enable(self, on: bool = True) -> None:
        """Call guidance's service."""
        self.call(SetBool, 'guidance_node/enable', SetBool.Request(data=on))

    def take_over(self) -> None:
        """Have the pilot enter the mode that obeys, and wait until guidance has the vehicle."""
        self.pilot.hand_over()
        self.until(
            'guidance to take over',
            lambda: self.state in ('orbiting', 'cannot orbit', 'detouring'),
            60,
        )

    def from_home_since(self, start: float) -> np.ndarray:
        """Return the true distance from home at each sample since `start`, m."""
        rows = itertools.takewhile(lambda each: each[0] >= start, reversed(self.pilot.truth))
        _, path = self.mission.place([(0.0, *vehicles.HOME), *rows])
        return np.abs(path[:0:-1] - path[0])

    def from_home(self) -> float:
        """Return the true distance from home now, m."""
        return float(self.from_home_since(self.pilot.truth[-1][0])[-1])

    @property
    def speed(self) -> float:
        """The true speed over the last half second, m/s."""
        times, path = self.mission.place(self.pilot.truth[-10:])
        return float(abs(path[-1] - path[0]) / (times[-1] - times[0]))

    def process(self, name: str) -> psutil.Process:
        """Return one of the nodes that were launched."""
        children = self.launcher.children()
        return next(each for each in children if f'/{name} ' in ' '.join(each.cmdline()))

    def seen(self, node: str, since: float) -> list[str]:
        """Return the states that a node has been in, in order."""
        states = [state for at, name, state in self.states if name == node and at >= since]
        return [now for now, was in zip(states, ['', *states], strict=False) if now != was]

    def positions(self, start: float, end: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return (T,) times, the agent's (T,) true positions and the targets' (T, n)."""
        times, agent = self.mission.place([t for t in self.pilot.truth if start <= t[0] <= end])
        targets = [np.interp(times, *self.mission.place(fixes)) for fixes in self.fixes]
        return times, agent, np.stack(targets, axis=1)

    def errors(self, start: float, end: float) -> np.ndarray:
        """Return the true position's distance from each orbit that was published, m."""
        orbits = [(at, orbit) for at, orbit in self.orbits if start <= at <= end]
        origin = self.pilot.origin()
        times, latitudes, longitudes, _ = np.array(self.pilot.truth).T
        truth = in_autopilot_frame(self.pilot.vehicle, origin, latitudes, longitudes)
        positions = np.interp([at for at, _ in orbits], times, truth).tolist()
        pairs = zip(orbits, positions, strict=True)
        return np.array([orbit.shape.nearest(at).distance for (_, orbit), at in pairs])


def launched(
    vehicle: vehicles.Vehicle, mission: Mission, log: Path
) -> contextlib.AbstractContextManager:
    """Launch the vehicle's profile, round its simulated convoy if it is a rehearsal."""
    words = [f'profile:={vehicle.profile}', f'part:={vehicle.part}']
    words += [f'namespace:={vehicle.namespace}'] * bool(vehicle.namespace)
    words += [f'convoy_at:={mission.start}'] * mission.rehearsed
    return vehicles.started(['ros2', 'launch', PACKAGE, 'vehicle.launch.py', *words], log)


@contextlib.contextmanager
def enabled(
    vehicle: vehicles.Vehicle,
    folder: Path,
    prepare: Callable[[Pilot], object] = bool,
    mission: Mission | None = None,
) -> Iterator[Flight]:
    """On the ground: power up, launch the profile round its simulated convoy, check and enable."""
    mission = mission or Mission.of(vehicle)
    with contextlib.ExitStack() as stack:
        pilot = stack.enter_context(contextlib.closing(Pilot(vehicle, time.time)))
        stack.enter_context(vehicles.simulator(vehicle, folder))
        stack.enter_context(vehicles.mavros(vehicle, folder))
        pilot.connect()
        pilot.origin()
        prepare(pilot)

        rclpy.init(args=[])
        stack.callback(rclpy.try_shutdown)
        node = Node('benchmark', namespace=vehicle.namespace)
        stack.callback(node.destroy_node)
        launch = stack.enter_context(launched(vehicle, mission, folder / 'launch.log'))
        flight = Flight(pilot, mission, node, launch.pid)
        stack.callback(_save_texts, pilot, folder / 'texts.log')
        flight.until('an ellipse', lambda: flight.orbits)
        if vehicle.part == 'onboard':  # The ground's ellipse does not wait for our position.
            flight.until('a pose', flight.listen(PoseStamped, 'agent_pose').__len__)
        if not flight.check(log := folder / 'check.log'):
            raise RuntimeError(f'the check failed:\n{log.read_text()}')
        flight.enable()
        yield flight


@contextlib.contextmanager
def airborne(
    vehicle: vehicles.Vehicle, folder: Path, prepare: Callable[[Pilot], object] = bool
) -> Iterator[Flight]:
    """Take off too, and hand over to guidance."""
    with enabled(vehicle, folder, prepare) as flight:
        flight.pilot.take_off()
        flight.take_over()
        yield flight


def _save_texts(pilot: Pilot, log: Path) -> None:
    log.write_text(''.join(f'{at:.1f} {text}\n' for at, text in pilot.texts))
