"""A run on one page: snapshots, the paper's plots, and the distances that users care about."""

from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from convoy_guidance_ros.sim.metrics import Metrics, judged
from convoy_guidance_ros.sim.pictures.scene import draw_scene, points_of_interest, view_of
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.sim.summary import figure
from convoy_guidance_ros.sim.verdict import Verdict
from convoy_guidance_ros.style import COLOURS, MATPLOTLIB, literal

MOST_NAMED = 8  # targets in a legend
LIMIT: dict[str, Any] = {'color': '0.35', 'lw': 0.8, 'ls': '--'}


def save_report(run: Run, metrics: Metrics, verdict: Verdict, path: Path) -> None:
    """Write the page in the format of the path's suffix."""
    with matplotlib.rc_context(MATPLOTLIB):
        page = Figure(figsize=(13, 10), constrained_layout=True)
        page.suptitle(literal(f'{run.name}: {verdict.headline}'), size=14)
        top, middle, bottom = page.subplots(3, 3, gridspec_kw={'height_ratios': [1.7, 1, 1]})
        _snapshots(top, run, metrics)
        _agent_gamma(middle[0], run)
        _target_gamma(middle[1], run)
        _lyapunov(middle[2], run)
        _error(bottom[0], run, metrics)
        _nearest_target(bottom[1], run, metrics)
        _turn_rate(bottom[2], run)
        for axes in (*middle, *bottom):
            axes.axvspan(0, metrics.measured_from_s, color='0.5', alpha=0.1, lw=0)
            axes.set(xlim=(0, metrics.duration_s or 1), xlabel='time (s)')
        page.savefig(path, dpi=110)


def _snapshots(row: list[Axes], run: Run, metrics: Metrics) -> None:
    captured = (metrics.capture_time_s or 0) + np.pi / run.max_turn_rate
    times = [min(captured, 0.2 * metrics.duration_s), *metrics.duration_s * np.array([0.42, 0.8])]
    for axes, index in zip(row, np.searchsorted(run.times, times), strict=True):
        points = points_of_interest(run, index)
        if axes is row[0]:  # Show the way in.
            points = np.append(points, run.positions[0])
        draw_scene(axes, run, index, *view_of(points, run.turn_radius))
    row[0].legend(loc='best', fontsize=8)


def _zoom(axes: Axes, settled: np.ndarray, middle: float) -> None:
    """Scale the y axis to the settled part, which the way in would dwarf."""
    reach = 1.3 * np.fmax.reduce(np.abs(settled - middle), initial=1e-3)  # It skips NaN.
    axes.set_ylim(middle - reach, middle + reach)


def _agent_gamma(axes: Axes, run: Run) -> None:
    gamma = run.gamma(run.positions[:, None])[:, 0]
    axes.plot(run.times, gamma, color=COLOURS['agent'])
    _zoom(axes, gamma[judged(run)], 1)
    axes.set_title(r'Agent $\gamma$: 1 is on the orbit')


def _target_gamma(axes: Axes, run: Run) -> None:
    lines = axes.plot(run.times, run.gamma(run.targets))
    axes.axhline(1, **LIMIT)
    axes.set_title(r'Target $\gamma$: below 1 is inside')
    if 0 < len(lines) <= MOST_NAMED:
        axes.set_ylim(0, max(1.45, axes.get_ylim()[1]))
        names = [' ' + literal(name) for name in run.target_names]  # A leading _ would hide one.
        axes.legend(lines, names, loc='upper center', ncol=3, fontsize=7, columnspacing=0.8)


def _lyapunov(axes: Axes, run: Run) -> None:
    value = (run.gamma(run.positions[:, None])[:, 0] - 1) ** 2
    axes.plot(run.times, np.maximum(value, 1e-10), color=COLOURS['agent'], lw=0.7)
    if not np.isnan(value).all():
        axes.set_yscale('log')
    axes.set_title(r'Lyapunov function $(\gamma - 1)^2$')


def _error(axes: Axes, run: Run, metrics: Metrics) -> None:
    axes.plot(run.times, run.errors, color=COLOURS['ellipse'])
    _zoom(axes, run.errors[judged(run)], 0)
    rms = '' if metrics.rms_error_m is None else f': {figure(metrics.rms_error_m)} RMS'
    axes.set_title(f'Distance outside the orbit (m){rms}')


def _nearest_target(axes: Axes, run: Run, metrics: Metrics) -> None:
    nearest = np.fmin.reduce(run.ranges, axis=1, initial=np.nan)
    axes.plot(run.times, nearest, color=COLOURS['ellipse'])
    axes.axhline(run.standoff, **LIMIT)
    axes.set_ylim(0, 1.1 * np.fmax.reduce(nearest[judged(run)], initial=run.standoff or 1))
    least = metrics.closest_approach_m
    axes.set_title('Nearest target (m)' + ('' if least is None else f': {figure(least)} at least'))


def _turn_rate(axes: Axes, run: Run) -> None:
    axes.plot(run.times, run.commands[:, 1], color=COLOURS['ellipse'], lw=0.7)
    for sign in (-1, 1):
        axes.axhline(sign * run.max_turn_rate, **LIMIT)
    axes.set_title('Turn rate commanded (rad/s)')
