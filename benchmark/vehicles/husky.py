"""A skid-steer with wheel contact, which turns far less than it is told: pybullet's Husky."""

import contextlib
import ctypes
import os
from collections.abc import Iterator

import numpy as np
import pybullet
import pybullet_data
from pybullet_utils.bullet_client import BulletClient

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario

WHEEL_RADIUS, TRACK = 0.17775, 0.5708  # m, as in the model's URDF
STEP = 1 / 240  # s
TURN_SHARES = {'Husky': 1.0, 'unicycle, `turn_share: 0.35`': 0.35, 'unicycle': 1.0}


@contextlib.contextmanager
def _quiet() -> Iterator[None]:
    """Keep what pybullet prints from C out of the table."""
    with open(os.devnull, 'w') as nowhere, os.fdopen(os.dup(1), 'w') as stdout:
        os.dup2(nowhere.fileno(), 1)
        try:
            yield
        finally:
            ctypes.CDLL(None).fflush(None)
            os.dup2(stdout.fileno(), 1)


class Husky:
    """Stands in for the unicycle. Its wheels get the speeds that would be right without skid."""

    @_quiet()
    def __init__(self, scenario: Scenario) -> None:
        self._world = world = BulletClient(pybullet.DIRECT)
        world.setAdditionalSearchPath(pybullet_data.getDataPath())
        world.setGravity(0, 0, -9.81)
        world.setTimeStep(STEP)
        world.createMultiBody(0, world.createCollisionShape(pybullet.GEOM_PLANE))
        x, y, heading = scenario.unicycle.start
        orientation = world.getQuaternionFromEuler([0, 0, heading])
        self._body = world.loadURDF('husky/husky.urdf', [x, y, 0.05], orientation)
        joints = [world.getJointInfo(self._body, i) for i in range(world.getNumJoints(self._body))]
        wheels = {joint[0]: joint[1] for joint in joints if joint[1].endswith(b'_wheel')}
        self._wheels = list(wheels)
        self._sides = np.array([1 if b'right' in name else -1 for name in wheels.values()])
        self._steps = 0
        self.pose = self.odometry().pose

    def command(self, command: Command) -> None:
        """Convert as a differential drive's controller does."""
        rates = (command.speed + self._sides * command.turn_rate * TRACK / 2) / WHEEL_RADIUS
        self._world.setJointMotorControlArray(
            self._body, self._wheels, pybullet.VELOCITY_CONTROL, targetVelocities=rates.tolist()
        )

    def advance(self, now: float) -> None:
        """Drive on to `now`."""
        while (self._steps + 0.5) * STEP < now:
            self._world.stepSimulation()
            self._steps += 1
        self.pose = self.odometry().pose

    def odometry(self) -> Motion:
        """Return the true state."""
        (x, y, _), orientation = self._world.getBasePositionAndOrientation(self._body)
        (east, north, _), (_, _, turn_rate) = self._world.getBaseVelocity(self._body)
        heading = self._world.getEulerFromQuaternion(orientation)[2]
        return Motion(Pose(complex(x, y), heading), complex(east, north), turn_rate)


def drive(name: str) -> list[str]:
    """Drive one vehicle, and return its row."""
    scenario = load_scenario('rover', {'turn_share': TURN_SHARES[name]})
    agent = Husky(scenario) if name == 'Husky' else None
    guidance = Guidance(scenario.guidance)
    metrics = measure(evaluate(scenario, guidance=guidance, agent=agent))
    share = guidance.ability.turn_rate / scenario.guidance.max_turn_rate
    figures = (metrics.rms_error_m, metrics.max_error_m, metrics.closest_approach_m, metrics.laps)
    return [name, f'{share:.0%}', *(figure(each) if each else 'none' for each in figures)]


def table() -> Table:
    """Drive the `rover` scenario, with none of its settings changed."""
    header = ['turn learned', 'RMS error (m)', 'worst error (m)', 'closest approach (m)', 'laps']
    return Table(['', *header], in_parallel(drive, TURN_SHARES))
