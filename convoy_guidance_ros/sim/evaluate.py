"""The nodes' loop without ROS, as fast as it will go."""

import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.supervision.ability import ABILITY_PERIOD
from convoy_guidance_ros.sim.feed import Feed
from convoy_guidance_ros.sim.planned import as_planned
from convoy_guidance_ros.sim.run import Remarks, Run
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.unicycle import Motion, Unicycle

MAX_SAMPLES = 500_000  # Longer runs take every step, but record only some.


class Agent(Protocol):
    """A simulated vehicle."""

    pose: Pose  # where it truly is

    def command(self, command: Command) -> None:
        """Take a command, as of the time last advanced to."""

    def advance(self, now: float) -> None:
        """Move on to `now`."""

    def odometry(self) -> Motion:
        """Measure the present state."""


def evaluate(
    scenario: Scenario,
    *,
    encirclement: Encirclement | None = None,
    guidance: Guidance | None = None,
    agent: Agent | None = None,
    progress: Callable[[float], object] | None = None,
) -> Run:
    """Fly a scenario. Any part may be swapped; `progress` is told the time now and then."""
    encirclement = encirclement or Encirclement(scenario.encirclement)
    guidance = guidance or Guidance(scenario.guidance)
    agent = agent or Unicycle(scenario.unicycle)
    feed = Feed(scenario, encirclement)

    steps = max(1, round(scenario.duration * scenario.guidance.rate))
    stride = math.ceil(steps / MAX_SAMPLES)
    times = np.arange(1, steps + 1, stride) * scenario.guidance.period
    positions, headings = np.zeros(len(times), complex), np.zeros(len(times))
    ellipses, commands = np.full((len(times), 5), np.nan), np.full((len(times), 2), np.nan)
    statuses = np.empty(len(times), object)
    orbit: Orbit | None = None
    fits, fitted_at, remarks = 0, 0.0, Remarks()
    steps_a_second = round(scenario.guidance.rate)
    steps_an_ability = math.ceil(ABILITY_PERIOD * scenario.guidance.rate)

    for step in range(steps):
        now = (step + 1) * scenario.guidance.period
        agent.advance(now)
        odometry = agent.odometry().pose
        feed.deliver(now, agent.pose.position, odometry.position)
        if (due := int(now * scenario.encirclement.rate + 1e-6)) > fits:
            orbit, fits, fitted_at = encirclement.step(now), due, now
            guidance.take_discs(encirclement.discs, now, now)
            if orbit:
                guidance.take_orbit(orbit, now, now)
        guidance.take_odometry(odometry, now, now)
        if isinstance(agent, Unicycle) and (mode := agent.mode):
            guidance.take_mode(mode, now)
        if command := guidance.step(now):
            agent.command(command)
        if step % steps_an_ability == 0:
            encirclement.take_ability(guidance.ability, now)
        if step % steps_a_second == 0:
            remarks.take(now, [*encirclement.warnings, *guidance.warnings, guidance.cause])

        row, skipped = divmod(step, stride)
        if not skipped:
            positions[row], headings[row] = agent.pose
            ellipses[row] = orbit.after(now - fitted_at).ellipse if orbit else np.nan
            if isinstance(agent, Unicycle) and (jump := agent.odom_offset):
                ellipses[row, :2] -= jump.real, jump.imag  # Onto the ground, as the rest is.
            commands[row], statuses[row] = command or np.nan, guidance.status
        if progress and step % 200 == 0:
            progress(now)

    run = Run(
        name=scenario.name,
        times=times,
        positions=positions,
        headings=headings,
        ellipses=ellipses,
        commands=commands,
        statuses=statuses,
        targets=np.empty((len(times), 0), complex),
        target_names=(),
        standoff=scenario.encirclement.standoff,
        speed=scenario.guidance.speed,
        max_turn_rate=scenario.guidance.max_turn_rate,
        remarks=remarks.since(),
    )
    return as_planned(run, scenario)
