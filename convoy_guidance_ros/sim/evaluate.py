"""The nodes' loop without ROS, as fast as it will go."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from convoy_guidance_ros.core.ability import ability_period
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.safety.failsafe import TASKED
from convoy_guidance_ros.parameters.faults import ReceiverSettings
from convoy_guidance_ros.parameters.team import agent_name
from convoy_guidance_ros.review.coverage import with_coverage
from convoy_guidance_ros.review.run import Remarks, Run
from convoy_guidance_ros.sim.crew import Crew
from convoy_guidance_ros.sim.feed import Feed, Reporting
from convoy_guidance_ros.sim.flight import Agent, Flight
from convoy_guidance_ros.sim.planned import as_planned
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.team.radio import Radio

__all__ = ['Agent', 'evaluate']

MAX_SAMPLES = 500_000  # Longer runs take every step, but record only some.


def evaluate(
    scenario: Scenario,
    *,
    encirclement: Encirclement | None = None,
    guidance: Guidance | None = None,
    agent: Agent | None = None,
    convoy: Reporting | None = None,
    progress: Callable[[float], object] | None = None,
) -> Run:
    """Fly a scenario. `progress` is told the time now and then.

    Any part may be swapped. In a team, `guidance` and `agent` are the first agent's.
    """
    settings, members = scenario.guidance, scenario.members
    steps = max(1, round(scenario.duration * settings.rate))
    stride = math.ceil(steps * len(members) / MAX_SAMPLES)
    times = np.arange(1, steps + 1, stride) * settings.period
    steps_a_second = round(settings.rate)
    steps_an_ability = math.ceil(ability_period(len(members) > 1) * settings.rate)

    flights = [
        Flight(
            agent_name(index),
            member,
            len(times),
            scenario,
            ReceiverSettings() if index else scenario.convoy,
            *(() if index else (guidance, agent)),
        )
        for index, member in enumerate(members)
    ]
    for rank, flight in enumerate(flights):
        flight.guidance.rank = rank
    encirclement = encirclement or Encirclement(scenario.encirclement)
    feed = Feed(scenario, encirclement, convoy)
    radio = Radio(flights, encirclement, scenario.unicycle.seed)
    crew = Crew(flights, scenario)
    orbit: Orbit | None = None
    fits, fitted_at, remarks, down = 0, 0.0, Remarks(), scenario.run.encirclement_down

    for step in range(steps):
        now = (step + 1) * settings.period
        for flight in flights:
            flight.advance(now)
        seen_by = next((each for each in flights if each.aloft), flights[0])
        feed.deliver(now, seen_by.agent.pose.position, seen_by.odometry.pose.position)
        if down and down[0] <= now < down[1]:  # What it is given meanwhile is lost.
            orbit, encirclement = None, Encirclement(scenario.encirclement)
            feed.connect(encirclement)
            radio.encirclement = encirclement
        elif (due := int(now * scenario.encirclement.rate + 1e-6)) > fits:
            orbit, fits, fitted_at = encirclement.step(now), due, now
            radio.send_fit(orbit, now)
        for flight in flights:
            flight.steer()
        if step % steps_an_ability == 0:
            radio.send_abilities(now)
        radio.send_presences(now)

        if step % steps_a_second == 0:
            crew.step(now)
            heights = encirclement.height_warnings if settings.height_above_targets else []
            remarks.add(now, [*encirclement.warnings, *heights, *_warnings(flights)])
        if step % stride == 0:
            age, discs = now - fitted_at, encirclement.discs
            present = (
                orbit and orbit.after(age),
                discs.likely.after(age) if scenario.camera else discs,
            )
            for flight in flights:
                flight.record(step // stride, *present)
        if progress and step % 200 == 0:
            progress(now)

    first, *others = (flight.run(scenario.name, times) for flight in flights)
    run = as_planned(replace(first, teammates=others, remarks=remarks.since()), scenario)
    return with_coverage(run)


def _warnings(flights: list[Flight]) -> list[str]:
    return [
        f'{words} (said by {flight.name})' if len(flights) > 1 else words
        for flight in flights
        if flight.alive and flight.aloft
        for words in [
            *flight.guidance.warnings,
            flight.guidance.cause * (flight.guidance.status not in TASKED),
        ]
        if words
    ]
