"""Warnings about the team."""

from collections.abc import Iterator

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.team.coordinator import TeamCoordinator, speed_limits
from convoy_guidance_ros.core.team.radial_offset import padded_separation
from convoy_guidance_ros.core.wording import first_few


def _some(names: list[str]) -> str:
    return first_few(sorted(names))


def team_warnings(team: TeamCoordinator, settings: GuidanceSettings) -> Iterator[str]:
    """Yield each thing that is wrong, in words."""
    mates = team.picture.mates
    received = {name: mates.teammates[name].presence for name in mates.received}
    if mates.missing:
        yield f'no message from {_some(mates.missing)}: keeping clear of where it is likely to be'
    if mates.not_receiving:
        yield f'not received by {_some(mates.not_receiving)}'
    if opposed := [name for name, each in received.items() if each.sense == -settings.sense]:
        yield f"our 'direction' is {settings.direction}, but not that of {_some(opposed)}"
    if mates.lane:
        yield 'flying outside the ellipse, to leave it to teammates that we cannot keep time with'
    slowest, fastest = speed_limits(settings)
    if apart := [
        name for name, each in received.items() if each.slowest > fastest or each.fastest < slowest
    ]:
        yield f"no speed from 'min_speed' to 'max_speed' is shared with {_some(apart)}"
    if team.cramped:
        yield 'the orbit is too small for the team, and the airspace leaves no room to widen it'
    elif team.widening > 0.1 * padded_separation(settings):
        yield "the orbit is too small for the team's 'separation', and is flown wider"
