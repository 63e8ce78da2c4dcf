"""Tells airspace how the agent holds its height, and what is known to compare heights by."""

import math

import numpy as np

from convoy_guidance_ros.core.airspace.levels import GEOID, Gauge, Holding
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Reference
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.terrain import height_law
from convoy_guidance_ros.core.terrain.altimeter import Altimeter

AHEAD = np.linspace(0, 60, 5)  # s, at which the orbit is predicted


def gauge(inputs: Inputs) -> Gauge:
    """With no map there is no geoid, so a fix gives sea level only roughly."""
    settings, ground = inputs.settings, inputs.ground
    known, origin = Gauge(qnh=settings.qnh, relief=settings.max_relief), ground.origin_altitude
    if math.isnan(origin) or not inputs.fix_gives_sea_level:
        return known
    lowest, highest = (
        GEOID if settings.origin_altitude is None and not settings.terrain else (0, 0)
    )
    return known._replace(least_origin=origin - highest, most_origin=origin - lowest)


def holding(
    inputs: Inputs, altimeter: Altimeter, agent: AgentState, reference: Reference, now: float
) -> Holding:
    """Return how the height law will fly, with the camera's climb and a team's step."""
    settings, z = inputs.settings, inputs.ground.height
    below = int(inputs.rank) * settings.altitude_step
    above = max(len(inputs.team.mates.teammates) * settings.altitude_step - below, 0.0)
    slope = height_law.PLANNED * settings.max_climb_rate / (settings.top_speed + abs(agent.wind))
    held, raised = (
        Holding(z, math.nan, stack=(below, above), slope=slope),
        reference.filming.climb + below,
    )
    held = held._replace(way=_way(agent.pose.position, reference.orbit, settings))
    if math.isnan(z):
        return held
    if clearance := settings.clearance:
        least = clearance + height_law.margin(settings)
        assured = 0.0 if math.isnan(altimeter.clearance) else min(clearance, altimeter.clearance)
        held = held._replace(wanted=z, least=least, assured=assured)
    if height := settings.height_above_ground:
        most = settings.max_height_above_ground - height_law.margin(settings)
        choice, lowest = (held.least + below, most - above), min(held.least, height)
        return held._replace(wanted=height + raised, base=None, choice=choice, lowest=lowest)
    if height := settings.height_above_targets:
        reported = inputs.ground.by_reports(inputs.targets.live, now)[0].values()
        base = max(reported, default=z - height - raised)
        return held._replace(wanted=height + raised, base=base, lowest=height / 2)
    return held if settings.altitude is None else held._replace(wanted=settings.altitude + raised)


def _way(position: complex, orbit: Orbit | None, settings: GuidanceSettings) -> list[complex]:
    """Return the offsets of the way to the orbit, and of the orbit as it moves on."""
    if not orbit:
        return []
    rim, line = orbit.shape.outline(24) - position, orbit.shape.centre - position
    legs = np.minimum(np.linspace(0, AHEAD[-1] * settings.speed, 12), abs(line))
    return [*legs * np.exp(1j * np.angle(line)), *(rim + orbit.velocity * AHEAD[:, None]).ravel()]
