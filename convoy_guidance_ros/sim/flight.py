"""One agent of a run without ROS: its vehicle, its guidance, and the record of both."""

import copy
import math
from dataclasses import replace
from typing import Protocol

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.safety.failsafe import State
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode
from convoy_guidance_ros.parameters.faults import ReceiverSettings
from convoy_guidance_ros.review.orbit_log import OrbitLog
from convoy_guidance_ros.review.run import Run, Sortie
from convoy_guidance_ros.sim.battery import SimulatedBattery
from convoy_guidance_ros.sim.camera import Camera
from convoy_guidance_ros.sim.routes import LineRoute
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.simulated_airspace import OwnFixes
from convoy_guidance_ros.sim.simulated_terrain import above_ellipsoid
from convoy_guidance_ros.sim.team.members import Member
from convoy_guidance_ros.sim.unicycle import Unicycle
from convoy_guidance_ros.sim.vertical_motion import VerticalMotion

NOWHERE = Motion(Pose(complex(math.nan), math.nan), 0j)
LANDED = Mode(False, 'landed', wants_commands=False, armed=False, airborne=False)
POWER_OFF = 3.0  # s after a landing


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
        scenario: Scenario,
        receiver: ReceiverSettings,
        guidance: Guidance | None = None,
        agent: Agent | None = None,
    ) -> None:
        self.name, self.events, camera = name, member.events, scenario.camera
        self._camera = Camera(camera, samples) if camera and camera.field_of_view else None
        self._scenario, self._now = scenario, 0.0
        self._receiver, self._heights = receiver, np.full(samples, np.nan)
        self._orders = list(member.events.timed_orders)
        self.sorties: list[Sortie] = []
        self._replies: list[tuple[float, str]] = []
        self._begin(member, '', guidance, agent)
        self._command: Command | None = None
        self._positions, self._headings = np.full(samples, np.nan, complex), np.zeros(samples)
        self._orbits, self._commands = OrbitLog(samples), np.full((samples, 2), np.nan)
        self._statuses = np.full(samples, State.DISABLED.value, object)

    def _begin(
        self,
        member: Member,
        site: str,
        guidance: Guidance | None = None,
        agent: Agent | None = None,
    ) -> None:
        """Start a sortie, with new guidance and a full battery."""
        scenario, settings = self._scenario, member.guidance
        airspace, relief, start = (
            scenario.airspace,
            scenario.relief,
            max(self._now, self.events.joins_at),
        )
        self.guidance = guidance or Guidance(
            replace(settings, datum=()) if airspace.by_fix else settings, name=self.name
        )
        if airspace.zones:
            self.guidance.take_zones(copy.copy(airspace.zones))  # Each has a map of its own.
        if relief:
            self.guidance.take_terrain(relief.elevation)
        if isinstance(scenario.route, LineRoute):
            self.guidance.take_route(scenario.route.points.view(float))
        # A simulated fix does not know the height of the site.
        if settings.origin_altitude is None:
            self.guidance.fix_gives_sea_level = False
        needs_fixes = airspace.by_fix or settings.height_above_targets
        self._fixes = OwnFixes(airspace.origin, self._receiver) if needs_fixes else None
        self._zero = above_ellipsoid(relief, settings.origin_altitude)
        self.agent = agent or Unicycle(member.unicycle, start)
        self.vertical = VerticalMotion(member.unicycle, self._now)
        self.odometry, self._settings, self._landed_at = NOWHERE, settings, math.inf
        self.alive = False  # whether its guidance runs
        self.battery = None
        if settings.endurance:
            self.battery = SimulatedBattery(
                self.events.true_endurance or settings.endurance, settings
            )
            self.sorties.append(Sortie(start, site))

    @property
    def aloft(self) -> bool:
        """Whether it has begun a sortie, and not ended it."""
        return self.events.joins_at < self._now < self._landed_at

    def stay_on_the_ground(self) -> None:
        """Wait for `launch`."""
        self._landed_at, self.sorties = -math.inf, []

    def launch(self, member: Member, site: str, climb_out: float) -> None:
        """Start again from the member's `start`, having flown for `climb_out` seconds."""
        rank = self.guidance.rank
        self._begin(member, site)
        self.guidance.rank = rank
        if self.battery:
            self.battery.use(climb_out)

    def land(self, site: str) -> None:
        """End the sortie."""
        self._landed_at = self._now
        if self.sorties:
            self.sorties[-1] = self.sorties[-1]._replace(landed=self._now, site=site)

    def _drain(self, dt: float) -> None:
        if battery := self.battery:
            battery.use(dt, self._command.speed if self._command else 0.0, self.vertical.rate)
            self.guidance.take_battery(battery.reading)
            sortie = self.sorties[-1] = self.sorties[-1]._replace(charge=battery.charge)
            if sortie.at_reserve is None and battery.charge < self._settings.reserve:
                self.sorties[-1] = sortie._replace(at_reserve=self._now)

    def _give_orders(self) -> None:
        while self._orders and self._orders[0][0] <= self._now:
            _, words = self._orders.pop(0)
            try:
                if self.aloft:
                    self._replies.append(
                        (self._now, f"obeyed '{self.guidance.take_order(words)}'")
                    )
            except InputError as error:
                self._replies.append((self._now, f"refused '{words}': {error}"))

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
        events, dt, self._now = self.events, now - self._now, now
        if now >= self._landed_at:
            self.alive &= now < self._landed_at + POWER_OFF
        elif now > events.joins_at:
            self._drain(dt)
            self.agent.advance(now)
            self.vertical.advance(now)
            self.odometry = self.agent.odometry()
            self.alive = events.dies_at is None or now < events.dies_at
        if events.leaves_at is not None and now >= events.leaves_at:
            self.guidance.enabled = False
        self._give_orders()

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
        if not self.aloft:
            guidance.take_mode(LANDED, now)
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
        if self.odometry is NOWHERE or not self.aloft:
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
            sorties=self.sorties,
            replies=self._replies,
            landing_sites=[
                s.position for s in self.guidance.mission.homeward.sites if not s.is_carrier
            ],
            views=self._camera.views if self._camera else None,
        )
