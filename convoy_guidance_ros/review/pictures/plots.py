"""The report's plots against time."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from convoy_guidance_ros.review.judging.team import gaps, nearest_ranges
from convoy_guidance_ros.review.metrics import (
    Metrics,
    answerable,
    judged,
    members,
    nearest_approaches,
)
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.summary import figure
from convoy_guidance_ros.style import ALARM, COLOURS, GROUND

MOST_NAMED = 8  # targets in a legend
AGENT_COLOURS = ('#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9')  # Okabe, Ito
LIMIT: dict[str, Any] = {'color': '0.35', 'lw': 0.8, 'ls': '--'}


def ranges(axes: Axes, run: Run, metrics: Metrics) -> None:
    """Plot the nearest, mean and farthest distance to the targets, and mark the standoff."""
    steered = [answerable(each) | (not run.teammates) for each in run.team]
    ranges = nearest_ranges(run.team, steered)
    nearest, farthest = (f.reduce(ranges, axis=1, initial=np.nan) for f in (np.fmin, np.fmax))
    count = (~np.isnan(ranges)).sum(axis=1)
    mean = np.nansum(ranges, axis=1) / np.where(count, count, np.nan)
    colour = COLOURS['ellipse']
    axes.fill_between(
        run.times, nearest, farthest, color=colour, alpha=0.15, lw=0, label='all targets'
    )
    axes.plot(run.times, mean, color=colour, lw=0.7, ls=':', label='mean')
    axes.plot(run.times, nearest, color=colour, label='nearest')
    axes.axhline(run.standoff, **LIMIT, label=f'standoff, {run.standoff:g} m')
    inside = nearest_approaches(run) < run.standoff
    axes.plot(run.times, np.where(inside, nearest, np.nan), color=ALARM, lw=2.2)
    axes.set_ylim(0, 1.25 * max(metrics.farthest_range_m or 1, run.standoff))
    axes.legend(loc='upper right', ncol=4, fontsize=8)
    whose = ', from the nearest agent' if run.teammates else ''
    axes.set_title(f'Range to the targets{whose} (m)')


def between_agents(axes: Axes, run: Run) -> None:
    """Plot the distance between the two agents that are nearest, and mark the separation."""
    least = np.fmin.reduce(list(gaps(run.team, list(map(answerable, run.team))).values()))
    axes.plot(run.times, least, color=COLOURS['ellipse'])
    axes.plot(run.times, np.where(least < run.separation, least, np.nan), color=ALARM, lw=2.2)
    axes.axhline(run.separation, **LIMIT)
    axes.set_ylim(bottom=0)
    axes.set_title('Between the nearest two agents (m)')


def each_agent(axes: Axes, run: Run, values: Callable[[Run], Any], **style: Any) -> None:
    """Plot one line for each agent."""
    for each, colour in zip(run.team, itertools.cycle(AGENT_COLOURS)):
        axes.plot(run.times, values(each), color=colour, **style)


def _zoom(axes: Axes, settled: np.ndarray, middle: float) -> None:
    """Scale the y axis to the settled part, which the way in would dwarf."""
    reach = 1.3 * np.fmax.reduce(np.abs(settled - middle), initial=1e-3)  # It skips NaN.
    axes.set_ylim(middle - reach, middle + reach)


def _own_gamma(run: Run) -> np.ndarray:
    return run.gamma(run.positions[:, None])[:, 0]


def agent_gamma(axes: Axes, run: Run) -> None:
    """Plot the paper's measure of where the agent is."""
    each_agent(axes, run, _own_gamma)
    _zoom(axes, _own_gamma(run)[judged(run)], 1)
    axes.set_title(r'Agent $\gamma$: 1 is on the orbit')


def target_gamma(axes: Axes, run: Run, names: Sequence[str]) -> None:
    """Plot the same for each target."""
    lines = axes.plot(run.times, run.gamma(run.targets))
    axes.axhline(1, **LIMIT)
    axes.set_title(r'Target $\gamma$: below 1 is inside')
    if 0 < len(lines) <= MOST_NAMED:
        axes.set_ylim(0, max(1.45, axes.get_ylim()[1]))
        labels = [' ' + name for name in names]  # A leading _ would hide one.
        axes.legend(lines, labels, loc='upper center', ncol=3, fontsize=7, columnspacing=0.8)


def lyapunov(axes: Axes, run: Run) -> None:
    """Plot the function by which the paper proves that its law converges."""
    value = (_own_gamma(run) - 1) ** 2
    axes.plot(run.times, np.maximum(value, 1e-10), color=COLOURS['agent'], lw=0.7)
    if not np.isnan(value).all():
        axes.set_yscale('log')
    axes.set_title(r'Lyapunov function $(\gamma - 1)^2$')


def error(axes: Axes, run: Run, metrics: Metrics) -> None:
    """Plot the distance from the published ellipse."""
    each_agent(axes, run, lambda each: each.errors)
    _zoom(axes, np.concatenate([each.errors[judged(each)] for each in members(run)]), 0)
    rms = '' if metrics.rms_error_m is None else f': {figure(metrics.rms_error_m)} RMS'
    axes.set_title(f'Distance outside the orbit (m){rms}')


def turn_rate(axes: Axes, run: Run) -> None:
    """Plot the command between its limits."""
    each_agent(axes, run, lambda each: each.commands[:, 1], lw=0.7)
    for sign in (-1, 1):
        axes.axhline(sign * run.max_turn_rate, **LIMIT)
    axes.set_title('Turn rate commanded (rad/s)')


def speed(axes: Axes, run: Run) -> None:
    """Plot the command below its limit."""
    each_agent(axes, run, lambda each: each.commands[:, 0])
    if 0 < len(run.teammates) < len(AGENT_COLOURS):
        numbers = [f'agent {number}' for number in range(1, len(run.team) + 1)]
        axes.legend(numbers, loc='lower center', ncol=3, fontsize=7)
    top = max(each.top_speed for each in run.team)
    axes.axhline(top, **LIMIT)
    axes.set_ylim(0, 1.1 * top)
    axes.set_title('Speed commanded (m/s)')


def altitudes(axes: Axes, run: Run) -> None:
    """Plot each agent's height above the sea, over the ground that was under the first."""
    assert run.altitudes is not None
    ground = run.altitudes - run.clearances
    bottom = np.fmin.reduce(np.append(ground, run.altitudes)) - 10
    axes.fill_between(run.times, bottom, ground, color=GROUND, alpha=0.4, lw=0)
    each_agent(axes, run, lambda each: each.altitudes)
    axes.set_ylim(bottom=bottom)
    axes.set_title('Height above the sea, and the ground below (m)')


def clearances(axes: Axes, run: Run) -> None:
    """Plot the height over the ground between its limits."""
    each_agent(axes, run, lambda each: each.clearances)
    for each in run.team:
        low = np.where(each.clearances < each.min_clearance, each.clearances, np.nan)
        axes.plot(run.times, low, color=ALARM, lw=2.2)
    for limit in (run.min_clearance, run.ceiling):
        axes.axhline(limit, **LIMIT)
    axes.axhline(0, color=GROUND)
    axes.set_title('Height over the ground, between the least and the ceiling (m)')
