"""Tells airspace how the agent holds its height, and what is known to compare heights by."""

import math

from convoy_guidance_ros.core.airspace.levels import GEOID, Gauge, Holding
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.terrain import height_law
from convoy_guidance_ros.core.terrain.altimeter import Altimeter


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
    inputs: Inputs, altimeter: Altimeter, agent: AgentState, raised: float, now: float
) -> Holding:
    """Return how the height law will fly, with the camera's `raised` metres and a team's step."""
    settings, z = inputs.settings, inputs.ground.height
    below = int(inputs.rank) * settings.altitude_step
    above = max(len(inputs.team.mates.teammates) * settings.altitude_step - below, 0.0)
    slope = height_law.PLANNED * settings.max_climb_rate / (settings.top_speed + abs(agent.wind))
    held, raised = Holding(z, math.nan, stack=(below, above), slope=slope), raised + below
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
