"""One agent of a run without ROS: its vehicle, its guidance, and the record of both."""

import math
from dataclasses import replace
from typing import Protocol

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.safety.failsafe import State
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.parameters.faults import ReceiverSettings
from convoy_guidance_ros.review.orbit_log import OrbitLog
from convoy_guidance_ros.review.relief import Relief
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.sim.camera import Camera
from convoy_guidance_ros.sim.simulated_airspace import OwnFixes, SimulatedAirspace
from convoy_guidance_ros.sim.simulated_terrain import above_ellipsoid
from convoy_guidance_ros.sim.team.members import Member
from convoy_guidance_ros.sim.unicycle import Unicycle
from convoy_guidance_ros.sim.vertical_motion import VerticalMotion

NOWHERE = Motion(Pose(complex(math.nan), math.nan), 0j)


class Agent(Protocol):
    """A simulated vehicle."""

    pose: Pose  # where it truly is

    def command(self, command: Command) -> None:
        """Take a command, as of the time last advanced to."""

    def advance(self, now: float) -> None:
        """Move on to `now`."""

    def odometry(self) -> Motion:
        """Measure the present state."""


def _during(span: tuple[float, ...], now: float) -> bool:
    return bool(span) and span[0] <= now < span[1]


class Flight:
    """In each step call `advance`, `steer` and `record`."""

    def __init__(
        self,
        name: str,
        member: Member,
        samples: int,
        camera: CameraSettings | None,
        airspace: SimulatedAirspace,
        relief: Relief | None,
        receiver: ReceiverSettings,
        guidance: Guidance | None = None,
        agent: Agent | None = None,
    ) -> None:
        self.name, self.events = name, member.events
        self._camera = Camera(camera, samples) if camera and camera.field_of_view else None
        settings = replace(member.guidance, datum=()) if airspace.by_fix else member.guidance
        self.guidance = guidance or Guidance(settings, name=name)
        if airspace.zones:
            self.guidance.take_zones(airspace.zones)
        if relief:
            self.guidance.take_terrain(relief.elevation)
        needs_fixes = airspace.by_fix or settings.height_above_targets
        self._fixes = OwnFixes(airspace.origin, receiver) if needs_fixes else None
        self._zero = above_ellipsoid(relief, settings.origin_altitude)
        self.agent = agent or Unicycle(member.unicycle, member.events.joins_at)
        self.vertical, self._heights = VerticalMotion(member.unicycle), np.full(samples, np.nan)
        self.odometry = NOWHERE
        self.alive = False  # whether its guidance runs
        self._settings, self._now = member.guidance, 0.0
        self._command: Command | None = None
        self._positions, self._headings = np.full(samples, np.nan, complex), np.zeros(samples)
        self._orbits, self._commands = OrbitLog(samples), np.full((samples, 2), np.nan)
        self._statuses = np.full(samples, State.DISABLED.value, object)

    @property
    def hears_ground(self) -> bool:
        """Whether messages pass between it and encirclement."""
        return self.alive and not _during(self.events.cut_off, self._now)

    @property
    def hears_team(self) -> bool:
        """Whether messages pass between it and its teammates."""
        return self.hears_ground and not _during(self.events.silent, self._now)

    def advance(self, now: float) -> None:
        """Move the vehicle, and act out what befalls it."""
        events, self._now = self.events, now
        if now > events.joins_at:
            self.agent.advance(now)
            self.vertical.advance(now)
            self.odometry = self.agent.odometry()
            self.alive = events.dies_at is None or now < events.dies_at
        if events.leaves_at is not None and now >= events.leaves_at:
            self.guidance.enabled = False

    def steer(self) -> None:
        """Step guidance, and pass its command on."""
        guidance, now, self._command = self.guidance, self._now, None
        if not self.alive:
            return
        guidance.take_odometry(self.odometry.pose, now, now, self.vertical.height)
        if self._fixes:
            altitude = self._zero + self.vertical.height
            self._fixes.deliver(guidance, now, self.agent.pose.position, altitude)
        if isinstance(self.agent, Unicycle) and (mode := self.agent.mode):
            guidance.take_mode(mode, now)
        self._command = guidance.step(now)
        if self._command:
            self.agent.command(self._command)
            self.vertical.command(guidance.climb)

    def record(self, row: int, orbit: Orbit | None, discs: Discs) -> None:
        """Keep this instant as a sample. `orbit` and `discs` are as of now."""
        agent = self.agent
        if orbit and isinstance(agent, Unicycle) and agent.odom_offset:
            orbit = orbit.moved(0.0, -agent.odom_offset)  # Onto the ground, as the rest is.
        self._orbits.add(row, orbit)
        if self.odometry is NOWHERE:
            return
        self._positions[row], self._headings[row] = agent.pose
        self._heights[row] = height = self.vertical.height
        if self.alive:
            self._commands[row] = self._command or np.nan
            self._statuses[row] = self.guidance.status
            if self._camera:
                self._camera.step(
                    row, self._now, self.guidance, agent.pose, height, self.odometry, discs
                )

    def run(self, name: str, times: np.ndarray) -> Run:
        """Return the record, which knows nothing of the targets."""
        return Run(
            name=name,
            times=times,
            positions=self._positions,
            headings=self._headings,
            z=self._heights,
            ellipses=self._orbits.ellipses,
            racetracks=self._orbits.racetracks,
            commands=self._commands,
            statuses=self._statuses,
            targets=np.empty((len(times), 0), complex),
            target_names=(),
            standoff=0.0,
            speed=self._settings.speed,
            max_turn_rate=self._settings.max_turn_rate,
            views=self._camera.views if self._camera else None,
        )
