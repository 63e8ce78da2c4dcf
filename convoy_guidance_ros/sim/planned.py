"""What a scenario knows of its run that the loop's messages do not say."""

import dataclasses
from typing import Any

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.sim.routes import Recorded
from convoy_guidance_ros.sim.scenario import Scenario
from convoy_guidance_ros.sim.team.members import Member


def as_planned(run: Run, scenario: Scenario) -> Run:
    """Return the run with the targets' true positions, and the limits that it is judged by."""
    route = scenario.route
    teammates = [
        dataclasses.replace(
            each, max_speed=_top_speed(member.guidance), areas=_areas(member, scenario)
        )
        for each, member in zip(run.teammates, scenario.teammates, strict=True)
    ]
    return dataclasses.replace(
        run,
        targets=route.positions(run.times),
        target_names=route.names,
        standoff=scenario.encirclement.standoff,
        settle_time=scenario.run.settle_time,
        max_speed=_top_speed(scenario.guidance),
        max_target_speed=scenario.encirclement.max_target_speed,
        convoy_ends=route.duration if isinstance(route, Recorded) else None,
        areas=_areas(scenario.members[0], scenario),
        teammates=teammates,
        separation=scenario.guidance.separation or 0.0,
    )


def _areas(member: Member, scenario: Scenario) -> list[Any]:
    """A `geofence` moves with a jump of the odometry, so guidance's own word must then do."""
    return scenario.airspace.areas(() if member.unicycle.odom_jump else member.guidance.geofence)


def _top_speed(settings: GuidanceSettings) -> float:
    return settings.speed if settings.law == 'paper' else settings.top_speed
