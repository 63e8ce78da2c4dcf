"""Guidance's states and figures in the crew's words."""

from convoy_guidance_ros.core.safety.failsafe import (
    ARRIVED,
    CANNOT_ORBIT,
    DETOURING,
    HANDS_OFF,
    RETURNING,
    State,
)

ORBITING, BESIDE = 'Orbiting the convoy', 'On station beside the convoy'
STATES = {
    '': 'Not started',
    State.ORBITING.value: ORBITING,
    RETURNING: 'Coming back to land',
    ARRIVED: 'Ready for the pilot to land it',
    DETOURING: 'Going round a zone or high ground',
    CANNOT_ORBIT: 'Cannot orbit the convoy',
    State.DISABLED.value: 'Guidance is off',
    State.NO_ODOMETRY.value: 'Does not know where it is',
    State.NOT_OBEYING.value: 'The pilot or the autopilot has control',
    State.TOO_LOW.value: 'Too low for guidance to steer',
    State.NO_ESCAPE.value: 'Has no safe way out',
    State.NO_AIRSPACE.value: 'Does not know where it may fly',
    State.NOT_ANSWERING.value: 'Does not respond to commands',
    State.LAW_FAILED.value: 'The steering has failed',
    State.OUTSIDE_FENCE.value: 'Outside the fence',
    State.NO_ELLIPSE.value: 'Has lost the convoy',
    State.ORBIT_FENCED.value: 'The orbit crosses the fence',
}
FAILSAFES = {state.value for state in State if state not in (State.ORBITING, *HANDS_OFF)}


def state(status: str, on_station: bool) -> str:
    """Return what a status means, for an agent that may be one that holds a bearing."""
    if on_station and status == State.ORBITING.value:
        return BESIDE
    return STATES.get(status) or status.capitalize()


def facts(nearest: float | None, clearance: float | None) -> list[str]:
    """Say how near the convoy and the ground are, leaving out what is None or NaN."""
    figures = {'from the nearest vehicle': nearest, 'above the ground': clearance}
    return [
        f'{metres:.{1 if abs(metres) < 10 else 0}f} m {words}'
        for words, metres in figures.items()
        if metres is not None and abs(metres) >= 0
    ]
