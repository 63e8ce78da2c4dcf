"""One short run against lawful drivers, made from a point of the unit cube."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from benchmark.falsifier.drivers import Car, Drivers, Manoeuvre, Radio
from convoy_guidance_ros.core.guarantee import MOST_WIND
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.tracking.report_timing import LEAST_SILENCE
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics
from convoy_guidance_ros.sim.unicycle import Unicycle

DIMENSIONS = 43
RATE = 4.0  # Hz: a coarse step is harder
TURNING = 9.0  # rad at the vehicle's limit, for which a run lasts
LEAST_DURATION = 16.0  # s
MOST_DRIFT = 0.75  # of the agent's top speed: the cars' top speed and the wind together
FIRST_REPORTS = 3.0  # s
LONGEST_OUTAGE = 8.0  # s, of all the cars. One alone is silent until it would be given up.
HILLS = {'datum': [44.19, -71.4], 'terrain': ['config/hills.tif'], 'height_above_ground': 80.0}


class Genes:
    """Hands out the coordinates of the point in turn."""

    def __init__(self, point: Iterable[float]) -> None:
        self._left = iter(point)

    def between(self, least: float, most: float) -> float:
        """Return a number."""
        return least + (most - least) * float(next(self._left))

    def among(self, *choices: Any) -> Any:
        """Return one of the choices."""
        return choices[min(int(self.between(0, len(choices))), len(choices) - 1)]


class Encounter(NamedTuple):
    """A scenario, and the drivers that are its route."""

    scenario: Scenario
    drivers: Drivers

    def fly(self) -> Run:
        """Fly it, once."""
        self.drivers.agent = agent = Unicycle(self.scenario.unicycle)
        return evaluate(self.scenario, agent=agent, convoy=self.drivers)


def encounter(profile: Scenario, point: Iterable[float]) -> Encounter:
    """Return up to three cars that start in file, and an agent that joins their orbit."""
    genes, fit, limits = Genes(point), profile.encirclement, profile.guidance
    duration = max(TURNING / limits.max_turn_rate, LEAST_DURATION)
    drift = MOST_DRIFT * limits.top_speed
    fastest = max(genes.between(0, drift), fit.max_target_speed)
    wind = min(genes.between(0, MOST_WIND * limits.speed), drift - fastest) * unit(
        genes.between(0, math.tau)
    )
    count, speed = genes.among(1, 2, 3), genes.between(0, fastest)
    gap = genes.between(0.1, 1.5) * fit.standoff
    cars = [
        Car(
            gap * (n - (count - 1) / 2),
            speed,
            [_manoeuvre(genes, fastest, duration) for _ in 'ab'],
        )
        for n in range(3)
    ]
    silent_from, silenced = genes.between(0.2, 0.8) * duration, genes.among(0, 1, count)
    longest = LONGEST_OUTAGE if silenced == count else LEAST_SILENCE - 1
    outage = silent_from, silent_from + genes.between(0, longest)
    radio = Radio(genes.among(4, 2, 1), genes.among(False, True), outage, silenced)
    drivers = Drivers(cars[:count], fit.max_target_acceleration, radio, duration)

    # It starts along the orbit, clear of wherever the cars get to before they are first tracked.
    reach = fit.standoff + gap * (count - 1) / 2 + limits.turn_radius / 2 + FIRST_REPORTS * fastest
    bearing = genes.between(0, math.tau)
    start = reach * unit(bearing)
    values = {
        'target_topics': numbered_topics(count),
        'max_target_speed': fastest,
        'wind': [wind.real, wind.imag],
        'start': [start.real, start.imag, bearing + math.pi / 2],
        'fit': genes.among('tight', 'racetrack'),
        'rate': RATE,
        'duration': duration,
    }
    values |= _surroundings(genes, profile, reach, bearing)
    return Encounter(load_scenario(profile.name, values, drivers), drivers)


def _manoeuvre(genes: Genes, fastest: float, duration: float) -> Manoeuvre:
    start, speed = genes.between(0.1, 0.8) * duration, min(genes.between(0, 1.5), 1) * fastest
    heading, lead = genes.between(0, math.tau), genes.between(-0.25, 0.25) * duration
    return Manoeuvre(start, speed, heading, lead if lead > 0 else None)


def _surroundings(genes: Genes, profile: Scenario, reach: float, bearing: float) -> dict[str, Any]:
    """Return open air, a fence, a teammate or hills."""
    corners = reach * genes.between(1.2, 2) * np.array([1 + 9j, -19 + 9j, -19 - 9j, 1 - 9j])
    fence = {'geofence': (corners * unit(genes.between(0, math.tau))).view(float).tolist()}
    at = reach * unit(bearing + 2)
    team = {
        'agents': 2,
        'separation': profile.guidance.turn_radius,
        'team': [
            f'{{agent: 2, start: [{at.real:f}, {at.imag:f}, {bearing + 2 + math.pi / 2:f}]}}'
        ],
    }
    flies = profile.guidance.top_speed > 4
    return dict(genes.among({}, fence, team, HILLS if flies else {}))


def least_standoff(run: Run) -> float:
    """Return the closest true approach of any agent, also between samples, over the standoff."""
    offsets = np.array([each.positions[:, None] - run.targets for each in (run, *run.teammates)])
    starts, changes = offsets[:, :-1], np.diff(offsets, axis=1)
    along = (-(starts / (changes + 1e-12)).real).clip(0, 1)
    return float(np.abs(starts + along * changes).min() / run.standoff)
