"""Where each teammate is, or is likely to be, as discs to keep out of."""

from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.team.roster import Teammate
from convoy_guidance_ros.core.team.timetable import Timetable

Disc = tuple[complex, complex, float]  # position, velocity, and the metres that it may be off

DRIFTS_OFF = 0.05  # of the distance flown: the error of a guess along the orbit
STOPS_IN = 1.5  # s of travel, for a vehicle that has lost its guidance
MOST_DOUBT = 1.0  # turn radii: any more would fill the orbit, and say nothing


def discs(
    mate: Teammate,
    now: float,
    timeout: float,
    orbit: Orbit | None,
    wind: complex,
    turn_rate: float,
) -> Iterator[Disc]:
    """Yield one disc for a teammate that is heard, and one for each fate of a silent one.

    It may have lost its guidance, and stopped or flown straight on. It may have lost the ellipse,
    and hold the last one. Or it may have lost only us, and follow the orbit.
    """
    presence, age = mate.presence, now - mate.heard.time
    position, velocity, speed = presence.position, presence.velocity, abs(presence.velocity)
    most = MOST_DOUBT * presence.preferred / turn_rate
    swerve = min(speed * turn_rate * age * age / 2, most)
    if age <= timeout or not presence.can_stop:
        yield position + age * velocity, velocity, swerve
    if presence.can_stop and age > timeout / 2:
        yield position + STOPS_IN / 2 * velocity, 0j, STOPS_IN * speed
    if age <= timeout / 2 or not (presence.sense and mate.orbit) or mate.outvoted:
        return
    last = mate.orbit
    fates = [(orbit or last, last.velocity)]
    if not presence.can_stop:
        fates.append((Orbit(last.ellipse), 0j))
    for followed, drift in fates:
        then, table = (
            Timetable(each, moving - wind, presence.preferred, presence.sense)
            for each, moving in ((last.ellipse, drift), (followed.ellipse, followed.velocity))
        )
        if age < table.period:
            share, outside = then.locate(np.array([position]))
            points, along = table.place(
                share + age / table.period, np.minimum(outside, presence.lane)
            )
            doubt = min(DRIFTS_OFF * speed * age, most)
            yield complex(points[0]), complex(along[0]) + followed.velocity, doubt
