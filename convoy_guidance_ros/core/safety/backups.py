"""The backup trajectories: hold a command for a moment, turn, and then run straight."""

import math
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.steering import AgentState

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


def hold_time(settings: GuidanceSettings) -> float:
    """Return for how long a command is taken to be held, s."""
    return max(STEP / settings.max_turn_rate, 2 * settings.period)


def backups_after(
    commands: np.ndarray,
    agent: AgentState,
    run: float,
    settings: GuidanceSettings,
    count: int | None = None,
) -> Paths:
    """Return the first `count` backups after each of (n, 2) speeds and turn rates.

    A backup turns at the command's speed, and runs at no less than cruise speed, for `run` m
    beyond the time of the longest turn.
    """
    lag, hold, limit = settings.turn_lag, hold_time(settings), settings.max_turn_rate
    start, heading = agent.pose.after_arc(agent.speed * lag, agent.turn_rate * lag)
    start -= agent.arm * unit(agent.pose.heading)  # The axle's.
    speeds, turn_rates = commands.T[..., None, None]
    turned = (turn_rates + agent.turn_bias) * hold
    half = np.exp(0.5j * turned)
    held, ahead = start + speeds * hold * unit(heading) * half, unit(heading) * half * half
    running, last = np.maximum(speeds, settings.speed), run / settings.speed

    times = np.concatenate(
        [(lag, lag), lag + hold + TICKS / limit, (lag + hold + TICKS[-1] / limit + last,)]
    )
    shape = len(commands), count or len(_ARCS), len(times)
    points = np.full(shape, start + agent.arm * unit(heading))
    points[..., 2:-1] = held + ahead / limit * (speeds * _ARCS[:count] + running * _RUNS[:count])
    if agent.arm:
        points[..., 2:-1] += agent.arm * ahead * _HEADINGS[:count]
    points[..., -1:] = points[..., -2:-1] + ahead * running * last * _HEADINGS[:count, -1:]
    return Paths(
        points + agent.wind * times, times, ahead[..., 0] * _HEADINGS[:count, HALF_TURN - 2]
    )
