"""A run on one page: the verdict and its reasons, the views, and the plots."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from convoy_guidance_ros.review.metrics import Metrics, capture_time, nearest_approaches
from convoy_guidance_ros.review.pictures import plots, relief_plots
from convoy_guidance_ros.review.pictures.convoy_view import draw_convoy_view
from convoy_guidance_ros.review.pictures.lettering import Lettering
from convoy_guidance_ros.review.pictures.scene import (
    draw_scene,
    draw_whole_run,
    points_of_interest,
    view_of,
)
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.summary import in_a_line
from convoy_guidance_ros.review.verdict import Verdict
from convoy_guidance_ros.style import ALARM

ROWS = {'ICV': 4.4, 'RRR': 2.2, 'ETS': 1.9, 'AGL': 1.9}  # below the words, and their inches
OVER_TERRAIN = {'ICV': 4.4, 'ZZZ': 1.9, 'HHH': 1.9} | ROWS
LINE = 0.22  # inches
LETTERS = 160  # in a line
MOST_LINES = 12


def save_report(run: Run, metrics: Metrics, verdict: Verdict, path: Path) -> None:
    """Write the page in the format of the path's suffix."""
    letter = Lettering(run)
    lines = [
        (line, colour)
        for sentences, colour in (
            ([in_a_line(metrics)], 'black'),
            (verdict.faults, '0.3' if verdict.too_little_to_judge else ALARM),
            (verdict.notes, '0.3'),
        )
        for sentence in sentences
        for line in textwrap.wrap(letter(sentence), LETTERS, subsequent_indent='    ')
    ]
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [('The summary has the rest.', '0.3')]
    rows = {'WWW': LINE * len(lines)} | (ROWS if run.altitudes is None else OVER_TERRAIN)
    heights = list(rows.values())
    with matplotlib.rc_context(letter.style):
        page = Figure(figsize=(13, sum(heights) + 2.5), constrained_layout=True)
        axes = page.subplot_mosaic('\n'.join(rows), gridspec_kw={'height_ratios': heights})
        _words(axes['W'], letter(f'{run.name}: {verdict.headline}'), lines)
        _snapshots(axes['I'], axes['C'], run, metrics)
        draw_convoy_view(axes['V'], run)
        plots.ranges(axes['R'], run, metrics)
        plots.error(axes['E'], run, metrics)
        plots.turn_rate(axes['T'], run)
        plots.speed(axes['S'], run)
        plots.agent_gamma(axes['A'], run)
        plots.target_gamma(axes['G'], run, list(map(letter, run.target_names)))
        (plots.between_agents if run.teammates else plots.lyapunov)(axes['L'], run)
        if run.altitudes is not None:
            relief_plots.altitudes(axes['Z'], run)
            relief_plots.clearances(axes['H'], run)
        for key in axes.keys() - set('WICV'):
            axes[key].axvspan(0, metrics.measured_from_s, color='0.5', alpha=0.1, lw=0)
            axes[key].set(xlim=(0, metrics.duration_s or 1), xlabel='time (s)')
        page.savefig(path, dpi=100)


def _words(axes: Axes, headline: str, lines: list[tuple[str, Any]]) -> None:
    axes.set_axis_off()
    axes.set_title(headline, size=15)
    for row, (line, colour) in enumerate(lines):
        text = axes.text(0, 1 - (row + 0.5) / len(lines), line, color=colour, size=10, va='center')
        text.set_in_layout(False)


def _snapshots(first: Axes, second: Axes, run: Run, metrics: Metrics) -> None:
    """Show the way in, or the whole run if it has zones or relief, and the closest approach."""
    captured = (capture_time(run) or 0) + np.pi / run.max_turn_rate
    index = int(np.searchsorted(run.times, min(captured, 0.2 * metrics.duration_s)))
    points = np.append(points_of_interest(run, index), [each.positions[0] for each in run.team])
    if run.areas or run.relief:
        draw_whole_run(first, run)
    else:
        draw_scene(first, run, index, *view_of(points, run.turn_radius))
        first.set_title(f'The way in, {first.get_title("left")}')
    first.legend(loc='best', fontsize=8)

    nearest = nearest_approaches(run)
    met = np.isfinite(nearest).any()
    index = int(nearest.argmin()) if met else len(run.times) - 1
    draw_scene(second, run, index, *view_of(points_of_interest(run, index), run.turn_radius))
    second.set_title(f'{"The closest approach" if met else "The end"}, {second.get_title("left")}')
