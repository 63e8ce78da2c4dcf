"""What a scenario knows of its run that the loop's messages do not say."""

import dataclasses
import re

from convoy_guidance_ros.core.airspace.levels import Gauge
from convoy_guidance_ros.review.run import Run, Sky
from convoy_guidance_ros.sim.routes import Recorded
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.simulated_terrain import has_height
from convoy_guidance_ros.sim.team.members import Member


def as_planned(run: Run, scenario: Scenario) -> Run:
    """Return the run with the targets' true positions, and the limits that it is judged by."""
    route = scenario.route
    teammates = [
        _as_flown_by(each, member, scenario)
        for each, member in zip(run.teammates, scenario.teammates, strict=True)
    ]
    return dataclasses.replace(
        _as_flown_by(run, scenario.members[0], scenario),
        targets=route.positions(run.times),
        target_names=route.names,
        remarks=[(time, _named(words, scenario)) for time, words in run.remarks],
        standoff=scenario.encirclement.standoff,
        settle_time=scenario.run.settle_time,
        max_target_speed=scenario.encirclement.max_target_speed,
        convoy_ends=route.duration if isinstance(route, Recorded) else None,
        teammates=teammates,
        excluded=sorted(scenario.encirclement.excluded),
        to_keep=scenario.guidance.on_station or 1,
        separation=scenario.guidance.separation or 0.0,
    )


def _named(words: str, scenario: Scenario) -> str:
    """Call each target in a node's warning by its own name, not by its simulated topic."""
    names = dict(zip(scenario.encirclement.target_topics, scenario.route.names, strict=True))

    def name(match: re.Match) -> str:
        return names.get(re.sub(r'^/(sim_\d+/)?', '', match[0]), match[0])

    return re.sub(r'[\w/]+', name, words)


def _as_flown_by(run: Run, member: Member, scenario: Scenario) -> Run:
    """With no clearance set, half the height is expected."""
    settings = member.guidance
    height = settings.height_above_targets or settings.altitude or 0.0
    # A `geofence` moves with a jump of the odometry, so guidance's own word must then do.
    geofence = () if member.unicycle.odom_jump else settings.geofence
    over_relief = scenario.relief and has_height(settings)
    gauge = Gauge(qnh=settings.qnh, relief=settings.max_relief)
    if (origin := settings.origin_altitude) is not None:
        gauge = gauge._replace(least_origin=origin, most_origin=origin)
    return dataclasses.replace(
        run,
        max_speed=settings.speed if settings.law == 'paper' else settings.top_speed,
        areas=scenario.airspace.areas(geofence, run.positions),
        sky=Sky(
            gauge, settings.epoch, scenario.relief if over_relief else None, has_height(settings)
        ),
        relief=scenario.relief,
        origin_altitude=settings.origin_altitude if over_relief else None,
        min_clearance=settings.clearance or max(height / 2, 0.0),
        ceiling=settings.max_height_above_ground,
        slant=settings.slant,
        on_station=settings.station is not None,
    )
