"""The holding pattern for when there is no ellipse: `on_lost`."""

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.steering import AgentState

LOITER = 1.5  # of the least circle that can be held: the radius round `lost_place`
WIDENING = 'the convoy has timed out: keeping outside where it can be'
ENDINGS = {
    'keep_station': "the convoy is lost for over 'lost_time': the standoff is no longer assured",
    'go_to': "the convoy is lost: going to 'lost_place', with no assured standoff",
    'hand_over': 'the convoy is lost: the vehicle is left to its autopilot',
}


def widening(last: Orbit, silence: float, speed: float, settings: GuidanceSettings) -> Orbit:
    """Return the orbit round all that targets of a top `speed` can have reached from the last."""
    rate = speed if silence < settings.lost_time else 0.0
    return last.held_still().widened(speed * min(max(silence, 0.0), settings.lost_time), rate)


def holding_pattern(
    last: Orbit,
    silence: float,
    speed: float | None,
    agent: AgentState,
    settings: GuidanceSettings,
) -> tuple[Orbit | None, str]:
    """Return the orbit to follow, if any, and why. With no `speed`, no target was ever known."""
    if speed is not None and silence < settings.lost_time:
        return widening(last, silence, speed, settings), WIDENING
    ending = ENDINGS[settings.on_lost] if silence >= settings.lost_time else ''
    if ending and settings.on_lost == 'go_to':
        radius = LOITER * settings.circle_radius(agent.wind)
        circle = Ellipse(settings.lost_place[0], settings.lost_place[1], radius, radius, 0.0)
        there = abs(agent.pose.position - circle.centre) < radius + settings.turn_radius
        return None if there and settings.can_stop else Orbit(circle), ending
    if settings.can_stop or (ending and settings.on_lost == 'hand_over'):
        return None, ending
    return widening(last, silence, speed or 0.0, settings), ending
