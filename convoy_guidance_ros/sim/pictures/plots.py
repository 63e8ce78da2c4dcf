"""The report's plots against time."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from convoy_guidance_ros.sim.metrics import Metrics, approaches, judged
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.sim.summary import figure
from convoy_guidance_ros.style import ALARM, COLOURS

MOST_NAMED = 8  # targets in a legend
LIMIT: dict[str, Any] = {'color': '0.35', 'lw': 0.8, 'ls': '--'}


def ranges(axes: Axes, run: Run, metrics: Metrics) -> None:
    """Plot the nearest, mean and farthest distance to the targets, and mark the standoff."""
    nearest, farthest = (f.reduce(run.ranges, axis=1, initial=np.nan) for f in (np.fmin, np.fmax))
    count = (~np.isnan(run.ranges)).sum(axis=1)
    mean = np.nansum(run.ranges, axis=1) / np.where(count, count, np.nan)
    axes.fill_between(
        run.times,
        nearest,
        farthest,
        color=COLOURS['ellipse'],
        alpha=0.15,
        lw=0,
        label='all targets',
    )
    axes.plot(run.times, mean, color=COLOURS['ellipse'], lw=0.7, ls=':', label='mean')
    axes.plot(run.times, nearest, color=COLOURS['ellipse'], label='nearest')
    axes.axhline(run.standoff, **LIMIT, label=f'standoff, {run.standoff:g} m')
    inside = (approaches(run) < run.standoff).any(axis=1)
    axes.plot(run.times, np.where(inside, nearest, np.nan), color=ALARM, lw=2.2)
    axes.set_ylim(0, 1.25 * max(metrics.farthest_range_m or 1, run.standoff))
    axes.legend(loc='upper right', ncol=4, fontsize=8)
    axes.set_title('Range to the targets (m)')


def _zoom(axes: Axes, settled: np.ndarray, middle: float) -> None:
    """Scale the y axis to the settled part, which the way in would dwarf."""
    reach = 1.3 * np.fmax.reduce(np.abs(settled - middle), initial=1e-3)  # It skips NaN.
    axes.set_ylim(middle - reach, middle + reach)


def agent_gamma(axes: Axes, run: Run) -> None:
    """Plot the paper's measure of where the agent is."""
    gamma = run.gamma(run.positions[:, None])[:, 0]
    axes.plot(run.times, gamma, color=COLOURS['agent'])
    _zoom(axes, gamma[judged(run)], 1)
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
    value = (run.gamma(run.positions[:, None])[:, 0] - 1) ** 2
    axes.plot(run.times, np.maximum(value, 1e-10), color=COLOURS['agent'], lw=0.7)
    if not np.isnan(value).all():
        axes.set_yscale('log')
    axes.set_title(r'Lyapunov function $(\gamma - 1)^2$')


def error(axes: Axes, run: Run, metrics: Metrics) -> None:
    """Plot the distance from the published ellipse."""
    axes.plot(run.times, run.errors, color=COLOURS['ellipse'])
    _zoom(axes, run.errors[judged(run)], 0)
    rms = '' if metrics.rms_error_m is None else f': {figure(metrics.rms_error_m)} RMS'
    axes.set_title(f'Distance outside the orbit (m){rms}')


def turn_rate(axes: Axes, run: Run) -> None:
    """Plot the command between its limits."""
    axes.plot(run.times, run.commands[:, 1], color=COLOURS['ellipse'], lw=0.7)
    for sign in (-1, 1):
        axes.axhline(sign * run.max_turn_rate, **LIMIT)
    axes.set_title('Turn rate commanded (rad/s)')


def speed(axes: Axes, run: Run) -> None:
    """Plot the command below its limit."""
    axes.plot(run.times, run.commands[:, 0], color=COLOURS['ellipse'])
    axes.axhline(run.top_speed, **LIMIT)
    axes.set_ylim(0, 1.1 * run.top_speed)
    axes.set_title('Speed commanded (m/s)')
