"""Where each teammate is, or is likely to be, as discs to keep out of."""

import cmath
from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.roster import Teammate
from convoy_guidance_ros.core.team.timetable import Timetable

Disc = tuple[complex, complex, float]  # position, velocity, and the metres that it may be off

DRIFTS_OFF = 0.05  # of the distance flown: the error of a guess along the orbit
VEERS_OFF = 0.2  # of the distance flown: the error of a guess that nobody steers
STOPS_IN = 1.5  # s of travel, for a vehicle that has lost its guidance
COMMAND_LASTS = 1.0  # s, at most, for which an aircraft obeys the last one
MOST_DOUBT = 1.0  # turn radii: any more would fill the orbit, and say nothing


def discs(
    mate: Teammate,
    now: float,
    timeout: float,
    orbit: Orbit | None,
    wind: complex,
    turn_rate: float,
) -> Iterator[Disc]:
    """Yield one disc for a teammate that is heard, and one for each fate of a silent one."""
    presence, age = mate.presence, now - mate.heard.time
    most = MOST_DOUBT * presence.preferred / turn_rate
    swerve = min(abs(presence.velocity) * turn_rate * age * age / 2, most)
    if age <= timeout / 2 or (age <= timeout and presence.can_stop):
        yield presence.position + age * presence.velocity, presence.velocity, swerve
    if age > timeout / 2:
        yield from _unguided(presence, age, wind, swerve)
        if presence.sense and mate.orbit and not mate.outvoted:
            yield from _still_orbiting(presence, age, wind, most, mate.orbit, orbit)


def _unguided(presence: Presence, age: float, wind: complex, swerve: float) -> Iterator[Disc]:
    """It has lost its guidance: it stands, or drifts as a boat does, or flies straight on."""
    position, velocity = presence.position, presence.velocity
    if presence.can_stop:
        stop, doubt = position + STOPS_IN / 2 * velocity, STOPS_IN * abs(velocity)
        yield stop, 0j, doubt
        if abs(wind) * age > doubt / 4:
            yield stop + age * wind, wind, doubt + VEERS_OFF * abs(wind) * age
        return
    # It turns until its last command lapses, and then keeps its speed or goes back to cruise.
    turned = unit(presence.turn_rate * COMMAND_LASTS / 2)
    airspeed, heading = cmath.polar((velocity - wind) * turned)
    mean = wind + cmath.rect((airspeed + presence.preferred) / 2, heading)
    spread = abs(airspeed - presence.preferred) / 2 + airspeed * abs(turned - 1)
    yield position + age * mean, mean, max(swerve, VEERS_OFF * abs(mean) * age) + spread * age


def _still_orbiting(
    presence: Presence, age: float, wind: complex, most: float, last: Orbit, orbit: Orbit | None
) -> Iterator[Disc]:
    """It has lost only us, and follows the orbit. Or it is an aircraft, and holds the `last`."""
    fates = [(orbit or last, last.velocity)]
    if not presence.can_stop:
        fates.append((Orbit(last.ellipse), 0j))
    for followed, drift in fates:
        then, table = (
            Timetable(each, moving - wind, presence.preferred, presence.sense)
            for each, moving in ((last.ellipse, drift), (followed.ellipse, followed.velocity))
        )
        if age < table.period:
            share, outside = then.locate(np.array([presence.position]))
            points, along = table.place(
                share + age / table.period, np.minimum(outside, presence.lane)
            )
            doubt = min(DRIFTS_OFF * abs(presence.velocity) * age, most)
            yield complex(points[0]), complex(along[0]) + followed.velocity, doubt
