"""Steers to a place, which may be moving, and round the targets that are in the way."""

import math

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.laws.station_law import closing_gain, towards
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.rim import compass
from convoy_guidance_ros.core.steering import AgentState, Command

SWERVES = np.linspace(-math.pi, math.pi, 73)[1:]  # rad off the straight way
FORESIGHT = 3 * math.pi  # rad of turn at the limit
LOYALTY = 0.5  # what a change of course costs, against a swerve


def berth(settings: GuidanceSettings) -> float:
    """Return the metres beyond a disc at which there is time to turn away, however it faces."""
    seconds = math.pi / 2 / settings.max_turn_rate + settings.turn_lag + settings.speed_lag
    return (settings.max_target_speed or 0.0) * seconds + settings.turn_radius / 2


def transit_speed(drift: complex, settings: GuidanceSettings) -> float:
    """Return the airspeed, m/s, for a place that moves at `drift` through the air."""
    return min(max(settings.speed, abs(drift) + settings.speed / 2), settings.top_speed)


def headway(ways: np.ndarray, drift: complex, airspeed: float) -> np.ndarray:
    """Return the m/s that are gained along each unit vector, on what moves at `drift`."""
    along = drift / ways
    spare = airspeed**2 - along.imag**2
    return np.where(spare < 0, 0.0, np.sqrt(np.abs(spare)) - along.real)


def clear_of(place: complex, near: complex, discs: Discs | None, room: float) -> complex:
    """Return a place, moved the least that keeps `room` m beyond each disc, and towards `near`."""
    if not discs or (np.abs(discs.positions - place) > discs.radii + room).all():
        return place
    turns = compass(24)
    ways, moves = turns * unit(float(np.angle(near - place))), np.zeros((len(turns), 1))
    offsets = (discs.positions - place) / ways[:, None]
    half = np.sqrt(np.maximum((discs.radii + room) ** 2 - offsets.imag**2, 0.0))
    for _ in range(3):  # Out of one disc may be into the next.
        inside = np.abs(moves - offsets.real) < half
        moves = np.where(inside, offsets.real + half, moves).max(axis=1, keepdims=True)
    best = (moves[:, 0] + room * np.abs(np.angle(turns)) / math.pi).argmin()
    return place + complex(moves[best, 0] * ways[best])


def transit(
    goal: Orbit, discs: Discs | None, agent: AgentState, settings: GuidanceSettings
) -> Command:
    """Return the command that makes for the middle of an orbit, and stops there if it can."""
    position, heading = agent.pose_after(settings.turn_lag)
    offset = goal.shape.centre + goal.velocity * settings.turn_lag - position
    drift, ways = goal.velocity - agent.wind, np.exp(1j * (np.angle(offset) + SWERVES))
    speeds = headway(ways, drift, transit_speed(drift, settings)).clip(0)
    if settings.can_stop:
        speeds = np.minimum(speeds, closing_gain(settings) * abs(offset))
    velocities = drift + speeds * ways  # through the air
    costs = np.abs(SWERVES) + LOYALTY * np.abs(np.angle(velocities / unit(heading)))
    if discs:
        sights = discs.positions - position
        closing = velocities[:, None] + agent.wind - discs.velocities
        limit = np.minimum(abs(offset) / (speeds + 1e-9), FORESIGHT / settings.max_turn_rate)
        times = ((sights * closing.conj()).real / (np.abs(closing) ** 2 + 1e-9)).clip(
            0, limit[:, None]
        )
        room = np.minimum(discs.radii + berth(settings) / 2, np.abs(sights))
        short = (1 - np.abs(sights - times * closing) / (room + 1e-9)).clip(0).max(axis=1)
        costs += 100 * short
    return towards(complex(velocities[costs.argmin()]), heading, agent, settings)
