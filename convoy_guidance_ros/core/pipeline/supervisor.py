"""The third stage: the failsafe, which decides whether anything is sent."""

from convoy_guidance_ros.core.airspace.route import Aim
from convoy_guidance_ros.core.pipeline.records import Decision, Estimate, Faults, Reference, Step
from convoy_guidance_ros.core.safety.failsafe import (
    GIVING_WAY,
    HANDS_OFF,
    STOP_REPEATS,
    Action,
    State,
)
from convoy_guidance_ros.core.safety.hazards import Rank
from convoy_guidance_ros.core.safety.surroundings import Surroundings
from convoy_guidance_ros.core.steering import idle

ROUTED = (State.OUTSIDE_FENCE, State.NO_ELLIPSE, State.ORBIT_FENCED)
TOO_NEAR = 'a target could reach the standoff before the agent gets away'
DOOMED = 'no turn keeps the standoff from here, so guidance does not take over: steer away first'


class Supervisor:
    """It knows no clock: call `decide` once a step."""

    def __init__(self) -> None:
        self._stops_owed = 0

    def decide(
        self, state: Estimate, reference: Reference, hazards: Surroundings | None, last: Step
    ) -> Decision:
        """Return the first state that applies, and what to do in it."""
        faults, limits = state.faults | reference.faults, state.limits
        taking_over = last.mode.state in (*HANDS_OFF, State.NO_ESCAPE)
        if hazards and taking_over and State.DISABLED not in faults:
            faults |= _trapped(hazards)
        first = next(filter(faults.__contains__, State)) if faults else State.ORBITING
        if not state.may_send:  # Even a stop would fight the autopilot.
            self._stops_owed = 0
        refuses = faults.get(State.NO_ESCAPE) == DOOMED
        if reference.hands_over or refuses or not state.may_send or State.TOO_LOW in faults:
            action = self._stand_by(streaming=False)
        elif found := _action(first, state, reference, hazards):
            action, self._stops_owed = found, STOP_REPEATS if limits.can_stop else 0
        else:
            # PX4 enters the mode that takes commands, or stays in it, only while they come.
            stays = limits.keep_streaming and first is not State.DISABLED
            action = self._stand_by(limits.can_stop and (stays or first is State.NOT_OBEYING))
        is_new = action is not last.mode.action or not state.dt
        return Decision(first, faults.get(first, ''), action, is_new)

    def _stand_by(self, streaming: bool) -> Action:
        if streaming:
            return Action.STOP
        owed, self._stops_owed = self._stops_owed, max(0, self._stops_owed - 1)
        return Action.STOP if owed else Action.SILENT


def _trapped(hazards: Surroundings) -> Faults:
    """A vehicle that can stop, or that has an escape from the targets' courses, may give way."""
    if not (hazards.limits.can_stop or hazards.has_escape(Rank.TARGETS)):
        return {State.NO_ESCAPE: DOOMED}
    return {} if hazards.has_escape(Rank.MANOEUVRES) else {State.NO_ESCAPE: TOO_NEAR}


def _action(
    first: State, state: Estimate, reference: Reference, hazards: Surroundings | None
) -> Action | None:
    """Return how the vehicle is to be driven, or None to stand by."""
    route, limits = reference.route, state.limits
    has_route = route.leaves_orbit or route.aim is Aim.DETOUR
    usable = state.orbit and State.NO_AIRSPACE not in state.faults and not route.stands
    if first is State.ORBITING:
        return Action.STEER
    if first is State.NO_ELLIPSE and reference.orbit:
        return Action.HOLD
    if first in ROUTED and has_route:
        return Action.ROUTE
    if first in GIVING_WAY and hazards and not hazards.is_safe(idle(limits)):
        return Action.GIVE_WAY
    if state.awaits_control and usable:
        return Action.OFFER
    # An aircraft that drifts out of its airspace while it is probed is left to its autopilot.
    worth_trying = usable if limits.can_stop else State.OUTSIDE_FENCE not in reference.faults
    if first is State.NOT_ANSWERING and limits.keep_trying and worth_trying:
        return Action.TRY
    return None
