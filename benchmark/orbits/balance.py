"""Range and revisit time for each convoy: by every method, and as `max_wait` varies."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from benchmark.orbits.ranges import CIRCLE, CONVOYS, FITS, PAPER, compare, fly, side_by_side
from benchmark.table import in_parallel
from convoy_guidance_ros.review.metrics import Metrics
from convoy_guidance_ros.style import COLOURS, MATPLOTLIB

SHARES = (0.6, 1.0, 10.0)  # of the paper's revisit time, asked as `max_wait`
PLOT = Path('out/benchmark.png')
STYLES = {
    PAPER: ('0.2', 's'),
    CIRCLE: ('0.55', 'D'),
    'tight': (COLOURS['ellipse'], 'o'),
    'racetrack': (COLOURS['trail'], 'o'),
}


def table() -> str:
    """Fly the shipped convoys. Then vary `max_wait` for the aircraft's, and plot them."""
    defaults = compare(CONVOYS)
    convoys = {title: each for title, each in CONVOYS.items() if each[0] != 'rover'}
    asked = {
        title: [round(share * (defaults[title, PAPER].longest_wait_s or 0)) for share in SHARES]
        for title in convoys
    }
    jobs = [
        ((name, changes | {'max_wait': wait}), fit)
        for title, (name, changes) in convoys.items()
        for fit in FITS
        for wait in asked[title]
    ]
    flown = iter(in_parallel(fly, jobs))
    curves = {(title, fit): [next(flown) for _ in SHARES] for title in convoys for fit in FITS}
    _plot(list(convoys), defaults, curves)
    return str(side_by_side(defaults))


def _plot(
    titles: list[str],
    defaults: dict[tuple[str, str], Metrics],
    curves: dict[tuple[str, str], list[Metrics]],
) -> None:
    with matplotlib.rc_context(MATPLOTLIB):
        page = Figure(figsize=(11, 3.1), constrained_layout=True)
        for axes, title in zip(page.subplots(1, len(titles)), titles, strict=True):
            for method, (colour, marker) in STYLES.items():
                curve, unset = curves.get((title, method), []), defaults[title, method]
                points = [(each.longest_wait_s, each.mean_range_m) for each in curve]
                axes.plot(*zip(*points, strict=True), color=colour, marker='.')
                point = unset.longest_wait_s, unset.mean_range_m
                axes.plot(*point, marker, color=colour, ms=7, label=method)
            axes.set(title=title.replace('`', ''), xlabel='revisit time (s)')
        page.axes[0].set_ylabel('mean range (m)')
        page.axes[-1].legend(loc='upper left', bbox_to_anchor=(1, 1))
        PLOT.parent.mkdir(exist_ok=True)
        page.savefig(PLOT, dpi=100)
