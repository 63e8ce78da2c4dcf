"""Cars that keep to a speed and an acceleration, and may drive at the agent."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.planar import Motion, Pose, shorten, unit
from convoy_guidance_ros.sim.evaluate import Agent
from convoy_guidance_ros.sim.link import Sample
from convoy_guidance_ros.sim.routes import Route


class Manoeuvre(NamedTuple):
    """What a driver does from some time on."""

    start: float  # s
    speed: float  # m/s that it makes for
    heading: float  # rad from the x axis; not used in a chase
    lead: float | None = None  # s: it drives at where the agent will be by then


class Car:
    """It changes its velocity as fast as it may."""

    def __init__(self, position: complex, speed: float, plan: Sequence[Manoeuvre]) -> None:
        self.positions, self.velocity = [position], complex(speed)
        self._plan = sorted([Manoeuvre(0.0, speed, 0.0), *plan], key=lambda each: each.start)

    def drive(self, now: float, dt: float, most: float, agent: Motion) -> None:
        """Move on by `dt` from `now`, accelerating by at `most` m/s^2."""
        _, speed, heading, lead = [each for each in self._plan if each.start <= now][-1]
        position = self.positions[-1]
        if lead is not None:
            heading = float(np.angle(agent.pose.position + lead * agent.velocity - position))
        change = shorten(speed * unit(heading) - self.velocity, most * dt)
        self.positions.append(position + (self.velocity + change / 2) * dt)
        self.velocity += change


class Radio(NamedTuple):
    """How the cars report. Their positions are exact."""

    steps: int  # of the simulation between reports
    has_twist: bool
    outage: tuple[float, float] = (0.0, 0.0)  # s
    silenced: int = 0  # how many of the cars it silences


class Drivers(Route):
    """Both the route and the convoy of a run. Set `agent` before it starts."""

    description = 'driven at will'
    agent: Agent

    def __init__(
        self, cars: Sequence[Car], acceleration: float, radio: Radio, duration: float
    ) -> None:
        self.names, self.duration = [f'car_{n + 1}' for n in range(len(cars))], duration
        self._cars, self._acceleration, self._radio = cars, acceleration, radio
        self._times = [0.0]

    def track(self, index: int, times: np.ndarray) -> np.ndarray:
        return np.interp(times, self._times, self._cars[index].positions)

    def reports(self, now: float) -> Iterator[Sample]:
        """Drive on to `now`, and yield what is reported then."""
        then, agent, radio = self._times[-1], self.agent.odometry(), self._radio
        self._times.append(now)
        for index, car in enumerate(self._cars):
            car.drive(then, now - then, self._acceleration, agent)
            silent = index < radio.silenced and radio.outage[0] <= now < radio.outage[1]
            if not silent and (len(self._times) + index) % radio.steps == 0:
                pose = Pose(car.positions[-1], float(np.angle(car.velocity)))
                yield Sample(now, index, Motion(pose, car.velocity * radio.has_twist))
