"""The people on the ground: they land an aircraft that has arrived, and launch the relief."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from convoy_guidance_ros.core.laws.transit_law import berth
from convoy_guidance_ros.core.pipeline.homeward import Site
from convoy_guidance_ros.core.rim import compass
from convoy_guidance_ros.core.safety.failsafe import ARRIVED
from convoy_guidance_ros.sim.flight import Flight
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.simulated_terrain import has_height, raised

CLIMB_OUT = 0.5  # of `launch_time` is flown


class Crew:
    """Call `step` once a second. It takes the first aircraft that is ready, to use the fewest."""

    def __init__(self, flights: Sequence[Flight], scenario: Scenario) -> None:
        self._flights, self._scenario = flights, scenario
        self._recovered: dict[int, tuple[float, Site]] = {}  # when and where each last was
        self._called: dict[int, tuple[float, Site]] = {}  # when and where each is to be launched
        self._answered = -math.inf
        for flight in flights[scenario.guidance.on_station or len(flights) :]:
            flight.stay_on_the_ground()

    def step(self, now: float) -> None:
        """Act on what the aircraft say."""
        for index, flight in enumerate(self._flights):
            homeward = flight.guidance.mission.homeward
            if flight.aloft and flight.battery and flight.battery.charge <= 0:
                flight.land('')
            elif flight.aloft and flight.guidance.status == ARRIVED and homeward.site:
                flight.land(homeward.site.name)
                self._recovered[index] = now, homeward.site
        for index, (due, site) in list(self._called.items()):
            if now >= due:
                self._launch(index, site, now)
                del self._called[index]
        if not self._called and now >= self._answered + self._scenario.guidance.teammate_timeout:
            self._answer(now)

    def _answer(self, now: float) -> None:
        """With none in the air, the crew needs no call."""
        settings = self._scenario.guidance
        aloft = [
            each.guidance.mission.homeward for each in self._flights if each.aloft and each.alive
        ]
        if not settings.on_station or (aloft and not any(each.calls_relief for each in aloft)):
            return
        if sum(now + each.duty > self._scenario.duration for each in aloft) >= settings.on_station:
            return  # The journey ends first.
        known = [each.site for each in aloft] + [site for _, site in self._recovered.values()]
        best = next(iter(known), None)
        for index, flight in enumerate(self._flights):
            landed, site = self._recovered.get(index, (-math.inf, best))
            whole = not (flight.sorties and index not in self._recovered)
            if (
                site
                and whole
                and not flight.aloft
                and now >= landed + self._scenario.run.turnaround
            ):
                self._called[index] = now + settings.launch_time, site
                return

    def _launch(self, index: int, site: Site, now: float) -> None:
        """Guidance is given the aircraft as near to its site as is clear of everything."""
        scenario, member = self._scenario, self._scenario.members[index]
        settings, (cars, later) = (
            member.guidance,
            scenario.route.positions(np.array([now, now + 1])),
        )
        carried = cars[settings.index_of(settings.carrier)] if site.is_carrier else math.nan
        start = site.position if cmath.isnan(carried) else complex(carried)
        room = scenario.encirclement.standoff + berth(settings)
        places = np.append(start, start + room * np.outer(np.arange(1, 8, 0.5), compass(16)))
        others = np.append(
            cars, [each.agent.pose.position for each in self._flights if each.aloft]
        )
        gaps = np.fmin.reduce(np.abs(places[:, None] - others), axis=1, initial=math.inf)
        place = complex(
            places[np.minimum(gaps, max(room, 2 * (settings.separation or 0))).argmax()]
        )
        # Beside the convoy it flies as that drives, and from elsewhere towards it.
        way = np.nanmean(later - cars) if site.is_carrier else np.nanmean(cars) - place
        pose = place.real, place.imag, float(np.nan_to_num(np.angle(way)))
        member = member._replace(unicycle=replace(member.unicycle, start=pose, start_height=0.0))
        if has_height(settings):
            (member,) = raised([member], scenario.relief, scenario.route)
        self._flights[index].launch(member, site.name, CLIMB_OUT * settings.launch_time)
        self._recovered.pop(index, None)
        self._answered = now
