"""The backup trajectories: hold a command for a moment, turn, and then run straight."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import AgentSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.steering import AgentState
from convoy_guidance_ros.core.vehicle.state_observer import lagged

STEP = math.pi / 16  # rad of turn at the limit: the unit of time, and how long a command is held
TICKS = STEP * np.array([0, 1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20])  # of the points of a backup
HALF_TURN = 11  # the point of a path at which a turn at the limit has reversed its heading
# Each backup's turn, as a share of the limit, and how long it lasts. The first runs straight on.
_TURNS = [(1.0, n) for n in (1, 2, 4, 6, 8, 12, 16, 20)] + [(0.5, 8), (0.5, 20)]
_SHARES, _STEPS = np.array([(1.0, 0), *((s * w, n) for w, n in _TURNS for s in (1, -1))]).T[
    ..., None
]
TURNED = STEP * (np.abs(_SHARES) * _STEPS)[:, 0]  # rad, by each backup

# (backups, points), for a turn radius of 1: the heading, and the way made turning and running.
_TURNING = np.minimum(TICKS, STEP * _STEPS)
_HEADINGS = np.exp(1j * _SHARES * _TURNING)
_ARCS, _RUNS = (_HEADINGS - 1) / (1j * _SHARES), _HEADINGS * (TICKS - _TURNING)


class Paths(NamedTuple):
    """Every backup after each of some commands, over the ground.

    The first two points are where the vehicle's lag takes it, whatever it is told. The third is
    where the command has then taken it.
    """

    points: np.ndarray  # (commands, backups, points) complex, m
    times: np.ndarray  # (points,) s from now
    headings: np.ndarray  # (commands, backups) unit vectors, at HALF_TURN
    flat_out: bool = False  # whether they are escapes


def hold_time(settings: AgentSettings) -> float:
    """Return for how long a command is taken to be held, s."""
    return max(STEP / settings.max_turn_rate, 2 * settings.period)


@lru_cache(4)
def _fading(lag: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the way made by a unit of speed that dies away: from the start, and from the run."""
    in_run = -lag * np.expm1((_TURNING - TICKS) / lag) * _HEADINGS
    left = np.exp(-_TURNING / lag)
    return (1 - left * _HEADINGS) / (1 / lag - 1j * _SHARES) + left * in_run, in_run


def backups_after(
    commands: np.ndarray,
    agent: AgentState,
    run: float,
    settings: GuidanceSettings,
    count: int | None = None,
    flat_out: bool = False,
) -> Paths:
    """Return the first `count` backups after each of (n, 2) speeds and turn rates.

    A backup turns at the command's speed, and runs at no less than cruise speed, or `flat_out`,
    for `run` m beyond the time of the longest turn. The speed follows with its lag.
    """
    lag, hold, limit = settings.turn_lag, hold_time(settings), settings.max_turn_rate
    start, heading = agent.pose.after_arc(agent.speed * lag, agent.turn_rate * lag)
    start -= agent.arm * unit(agent.pose.heading)  # The axle's.
    speeds, turn_rates = commands.T[..., None, None]
    half = np.exp(0.5j * (turn_rates + agent.turn_bias) * hold)
    reached, mean = lagged(agent.speed, speeds, settings.speed_lag, hold)
    held, ahead = start + mean * hold * unit(heading) * half, unit(heading) * half * half
    running = np.maximum(speeds, settings.top_speed if flat_out else settings.speed)
    last = run / settings.speed
    way = speeds * _ARCS[:count] + running * _RUNS[:count]
    if settings.speed_lag:
        throughout, in_run = _fading(settings.speed_lag * limit)
        way += (reached - speeds) * throughout[:count] + (speeds - running) * in_run[:count]

    times = np.concatenate(
        [(lag, lag), lag + hold + TICKS / limit, (lag + hold + TICKS[-1] / limit + last,)]
    )
    shape = len(commands), count or len(_ARCS), len(times)
    points = np.full(shape, start + agent.arm * unit(heading))
    points[..., 2:-1] = held + ahead / limit * way
    if agent.arm:
        points[..., 2:-1] += agent.arm * ahead * _HEADINGS[:count]
    points[..., -1:] = points[..., -2:-1] + ahead * running * last * _HEADINGS[:count, -1:]
    headings = ahead[..., 0] * _HEADINGS[:count, HALF_TURN - 2]
    return Paths(points + agent.wind * times, times, headings, flat_out)
