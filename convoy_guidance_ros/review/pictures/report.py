"""A run on one page: the verdict and its reasons, the views, and the plots."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from convoy_guidance_ros.review.conditions import Conditions
from convoy_guidance_ros.review.metrics import Metrics, capture_time, nearest_approaches
from convoy_guidance_ros.review.pictures import plots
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
MOST_LINES = 12  # of the verdict
GAMMA = '\N{GREEK SMALL LETTER GAMMA}'
KEY = (
    'The agent is the vehicle that orbits, and the targets are the convoy. The standoff, the '
    'distance to be kept from each, is a grey disc. The box is the rectangle round the targets, '
    'and the ellipse is the orbit.',
    f'{GAMMA} = (x/a)² + (y/b)² places a point against the ellipse, whose half axes are a and b: '
    f'0 is its centre and 1 is on it. The Lyapunov function ({GAMMA} - 1)² falls to 0 as the '
    'agent settles on the orbit. RMS is the root mean square.',
    'Dashed lines are limits, and red is a breach of one. The shaded time and the dotted trail '
    'are the way in, which counts for the standoff but not for ranges, laps or errors.',
)


def save_report(
    run: Run, metrics: Metrics, verdict: Verdict, path: Path, conditions: Conditions | None = None
) -> None:
    """Write the page in the format of the path's suffix."""
    rows_flown = [': '.join(row) for row in conditions.rows] if conditions else []
    flown = ['  ·  '.join(rows_flown[i : i + 2]) for i in range(0, len(rows_flown), 2)]
    letter = Lettering(run, *flown)

    def wrapped(sentences: Iterable[str], colour: Any) -> list[tuple[str, Any]]:
        return [
            (line, colour)
            for sentence in sentences
            for line in textwrap.wrap(letter(sentence), LETTERS, subsequent_indent='    ')
        ]

    lines = wrapped([in_a_line(metrics)], 'black')
    lines += wrapped(verdict.faults, '0.3' if verdict.too_little_to_judge else ALARM)
    lines += wrapped(verdict.notes, '0.3')
    if len(lines) > MOST_LINES:
        lines[MOST_LINES - 1 :] = [('The summary has the rest.', '0.3')]
    lines += wrapped(flown, '0.45')
    legend = wrapped(KEY, '0.3')
    plotted = ROWS if run.altitudes is None else OVER_TERRAIN
    rows = {'WWW': LINE * len(lines), **plotted, 'KKK': LINE * len(legend)}
    heights = list(rows.values())
    with matplotlib.rc_context(letter.style):
        page = Figure(figsize=(13, sum(heights) + 2.5), constrained_layout=True)
        axes = page.subplot_mosaic('\n'.join(rows), gridspec_kw={'height_ratios': heights})
        _words(axes['W'], letter(f'{run.name}: {verdict.headline}'), 15, lines)
        _words(axes['K'], 'How to read this page', 10, legend)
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
            plots.altitudes(axes['Z'], run)
            plots.clearances(axes['H'], run)
        for key in axes.keys() - set('WICVK'):
            axes[key].axvspan(0, metrics.measured_from_s, color='0.5', alpha=0.1, lw=0)
            axes[key].set(xlim=(0, metrics.duration_s or 1), xlabel='time (s)')
        page.savefig(path, dpi=100)


def _words(axes: Axes, headline: str, size: int, lines: list[tuple[str, Any]]) -> None:
    axes.set_axis_off()
    axes.set_title(headline, size=size)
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
