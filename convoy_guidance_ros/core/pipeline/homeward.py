"""When to leave the convoy, for which site, and when to call the relief."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.journey import way
from convoy_guidance_ros.core.laws.station_law import closing_gain
from convoy_guidance_ros.core.laws.transit_law import transit_speed
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Estimate
from convoy_guidance_ros.core.planar import dot, unit

PERIOD = 2.0  # s between plans
SPARE = 1.1  # times the way, for a wind or a rate of use that changes
STOPPING = 60.0  # s for which a carrier is asked to stop, before it must have
STOPPED = 0.5  # m/s
WIND_MEMORY = 20.0  # s

CALL = 'launch the relief now'
NOTICES = {60: '1 minute left on station', 300: '5 minutes left on station'}


class Site(NamedTuple):
    """A place to land."""

    name: str
    position: complex  # m
    velocity: complex = 0j  # m/s
    is_carrier: bool = False

    @property
    def moving(self) -> bool:
        """Whether it must yet stop."""
        return abs(self.velocity) > STOPPED


class Homeward:
    """Call `update` in each step that knows where the agent is."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self._wind = inputs, 0j
        self._carrier: Site | None = None  # as last seen
        self.sites: list[Site] = []
        self._start_afresh(None)

    def _start_afresh(self, position: complex | None) -> None:
        self.leaving = False  # It may be set, and is cleared on the ground.
        self._take_off, self._flown, self._planned = position, 0.0, -math.inf
        self._choice = 0  # of the `sites`
        self._needed = 0.0  # s of the battery to leave with
        self._lead = 0.0  # s before leaving, to call the relief
        self._barred: list[str] = []
        self._pace = 1.0  # s of the time left that go each second, as the convoy leaves the site

    @property
    def site(self) -> Site | None:
        """The best place to land."""
        return self.sites[self._choice] if self._choice < len(self.sites) else None

    @property
    def time_left(self) -> float:
        """The seconds until the agent must leave."""
        return max(self._usable - self._needed, 0.0)

    @property
    def duty(self) -> float:
        """The same, but 0 once it has left."""
        return 0.0 if self.leaving else self.time_left

    @property
    def _usable(self) -> float:
        battery, reserve = self._inputs.battery, self._inputs.settings.reserve
        return (battery.charge - reserve) / battery.rate if battery else math.inf

    def update(self, state: Estimate, position: complex, dt: float) -> None:
        """Move on by `dt` seconds."""
        inputs, settings = self._inputs, state.settings
        if inputs.battery:
            inputs.battery.advance(dt, inputs.authority.flying)
        if not inputs.authority.flying or self._take_off is None:
            self._start_afresh(position)
        self._flown += dt
        self._wind += (state.wind - self._wind) * min(dt / WIND_MEMORY, 1.0)
        if not (inputs.battery or self.leaving):
            return
        if self.leaving or not 0 <= state.now - self._planned < PERIOD:
            self.sites = list(self._sites(settings)) or [
                Site('the take-off', self._take_off or 0j)
            ]
        if not 0 <= state.now - self._planned < PERIOD:
            self._planned = state.now
            self._plan(position, state)
        self.leaving |= not self.time_left and inputs.authority.flying

    def _sites(self, settings: GuidanceSettings) -> Iterator[Site]:
        discs, placement = self._inputs.targets.live, self._inputs.placement
        points = list(map(complex, settings.landing_points[::2], settings.landing_points[1::2]))
        if placement.offsets:
            places = settings.landing_sites
            points = [*map(placement.place, places[::2], places[1::2]), *points]
        yield from (Site(f'site {number}', at) for number, at in enumerate(points, 1))
        if settings.carrier and discs:
            for row in np.flatnonzero(discs.ids == settings.index_of(settings.carrier))[:1]:
                motion = complex(discs.positions[row]), complex(discs.velocities[row])
                self._carrier = Site(settings.carrier, *motion, is_carrier=True)
        if settings.carrier and self._carrier:
            yield self._carrier

    def seconds_to(
        self, start: complex, end: complex, settings: GuidanceSettings, ahead: float = 0.0
    ) -> float:
        """Return the battery's seconds at cruise that it takes to fly between two places.

        The way goes round the zones that come into force in the seconds `ahead` too.
        """
        inputs, space = self._inputs, self._inputs.space
        if space and space.zones.date and ahead:
            space = space.until(space.zones.date + ahead)
        if (path := way.path_to(start, end, space, settings.turn_radius)) is None:
            return math.inf
        effort = (transit_speed(self._wind, settings) / settings.speed) ** 2
        seconds = effort * way.seconds_along(path, -self._wind, settings)
        return SPARE * seconds + way.seconds_climbing(path, inputs.ground, settings)

    def _plan(self, position: complex, state: Estimate) -> None:
        settings, sites = state.limits, self.sites
        ahead = self._usable if self._inputs.battery else 0.0
        ways = np.array([self.seconds_to(position, s.position, settings, ahead) for s in sites])
        self._barred = [sites[index].name for index in np.flatnonzero(ways == math.inf)]
        if ways.min() == math.inf and ahead and self._inputs.space:
            ways = np.array([self.seconds_to(position, each.position, settings) for each in sites])
        if ways.min() == math.inf:  # It is as well to try for the nearest.
            ways = np.array([abs(each.position - position) / settings.speed for each in sites])
        manoeuvring = math.tau / settings.max_turn_rate + 2 / closing_gain(settings) + 2 * PERIOD
        self._choice, self._needed = self._choose(ways, manoeuvring)

        if space := self._inputs.space:
            space.home = sites[self._choice].position

        self._pace = 1.0
        fixed = [(ways[n], each.position) for n, each in enumerate(sites) if not each.is_carrier]
        if state.orbit and fixed:
            seconds, at = min(fixed, key=lambda each: each[0])
            receding = dot(state.orbit.velocity, unit(np.angle(state.orbit.shape.centre - at)))
            self._pace += (self._needed > seconds) * SPARE * max(receding, 0.0) / settings.speed

        site, self._lead = sites[self._choice], settings.launch_time + manoeuvring
        if state.orbit and not site.is_carrier:
            path = np.array([site.position, state.orbit.after(settings.launch_time).shape.centre])
            way_in = way.seconds_along(path, state.orbit.velocity - self._wind, settings)
            self._lead += min(SPARE * way_in, (settings.endurance or 0.0) / 3)

    def _choose(self, ways: np.ndarray, manoeuvring: float) -> tuple[int, float]:
        """Return the best site, and the seconds of battery to leave with.

        A carrier may not stop when it is asked to, so a fixed site that is in reach is kept so.
        """
        needs = np.where([each.is_carrier for each in self.sites], math.inf, ways + manoeuvring)
        fixed, best, usable = float(needs.min()), int(needs.argmin()), self._usable
        diverted = self.leaving and self.site and not self.site.is_carrier
        if diverted or ways[-1] > ways.min() or not self.sites[-1].is_carrier:
            return best, fixed
        in_reach = usable > fixed - manoeuvring
        if in_reach and usable <= fixed and self.sites[-1].moving:
            return best, fixed
        return len(ways) - 1, STOPPING + (fixed if in_reach else ways[-1] + manoeuvring / 2)

    @property
    def calls_relief(self) -> bool:
        """Whether too few will still be on station by the time that another could be."""
        mates, settings = self._inputs.team.mates, self._inputs.settings
        duties = [self.duty, *(mates.teammates[name].presence.duty for name in mates.received)]
        staying = sum(each > self._lead for each in duties)
        return staying < settings.on_station and self._flown > settings.teammate_timeout

    def warnings(self) -> Iterator[str]:
        """Yield what the crew should know."""
        inputs, left = self._inputs, self.duty / self._pace
        yield next((words for time, words in NOTICES.items() if 0 < left <= time), '')
        yield CALL if self.calls_relief else ''
        yield inputs.battery.warning if inputs.battery else ''
        if self._barred:
            yield f'the zones or the wind leave no way to {", ".join(self._barred)}'
        if inputs.settings.landing_sites and not inputs.placement.offsets:
            yield f"'landing_sites' cannot be placed: {inputs.placement.problem}"
