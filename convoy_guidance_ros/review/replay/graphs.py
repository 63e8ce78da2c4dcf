"""The report's plots as pictures for the page, which lays its own cursor over them."""

import base64
import io
import itertools
from collections.abc import Callable
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.review.metrics import Metrics
from convoy_guidance_ros.review.pictures import plots
from convoy_guidance_ros.review.pictures.lettering import Lettering
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.style import COLOURS

NARROW, WIDE, HEIGHT = 4.2, 13.0, 1.9  # inches
LEFT, RIGHT = 0.6, 0.25  # inches beside the axes
TICKS = (1, 2, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400)  # s apart
TIGHT = {'legend.columnspacing': 0.6, 'legend.handlelength': 1.0, 'legend.handletextpad': 0.3}

Plot = Callable[[Axes], None]


def time_unseen(run: Run) -> np.ndarray:
    """Return (T,) s for which the target that has waited longest has been out of the picture."""
    assert run.in_picture is not None
    excused = run.in_picture | np.isnan(run.targets)
    excused[:, list(run.excluded)] = True
    last = np.maximum.accumulate(np.where(excused, run.times[:, None], run.times[0]))
    return run.times - last.min(axis=1, initial=run.times[-1]).clip(max=run.times)


def _unseen(axes: Axes, run: Run) -> None:
    axes.plot(run.times, unseen := time_unseen(run), color=COLOURS['box'])
    axes.set_ylim(0, 1.1 * max(unseen.max(), 1))
    axes.set_title('Longest that a vehicle has been unseen (s)')


def _heights(axes: Axes, run: Run) -> None:
    plots.each_agent(axes, run, lambda each: each.z)
    axes.set_title('Height above the origin (m)')


def _camera_heights(axes: Axes, run: Run) -> None:
    for each, colour in zip(run.team, itertools.cycle(plots.AGENT_COLOURS)):
        if each.views is not None:
            axes.plot(run.times, View(*each.views.T).height, color=colour)
    axes.set_ylim(bottom=0)
    axes.set_title('Height above the convoy (m)')


def graphs(run: Run, metrics: Metrics) -> dict[str, list[Any]]:
    """Return each plot's title and pictures. The crew's come in two widths."""
    letter, names = Lettering(run), run.target_names
    crew: list[Plot] = [partial(plots.ranges, run=run, metrics=metrics)]
    engineer: list[Plot] = [
        partial(plots.error, run=run, metrics=metrics),
        *(partial(plot, run=run) for plot in (plots.turn_rate, plots.speed, plots.agent_gamma)),
        partial(plots.target_gamma, run=run, names=list(map(letter, names))),
        partial(plots.lyapunov, run=run),
    ]
    if run.altitudes is not None:
        crew += [partial(plots.clearances, run=run), partial(plots.altitudes, run=run)]
    elif run.z is not None and np.nan_to_num(run.z).any():
        crew.append(partial(_heights, run=run))
    elif run.views is not None:
        crew.append(partial(_camera_heights, run=run))
    if run.in_picture is not None:
        crew.append(partial(_unseen, run=run))
    if run.teammates:
        crew.append(partial(plots.between_agents, run=run))
    end = float(run.times[-1])
    with matplotlib.rc_context(letter.style | TIGHT):
        return {
            'crew_plots': [_pictures(plot, end, NARROW, WIDE) for plot in crew],
            'engineer_plots': [_pictures(plot, end, NARROW) for plot in engineer],
        }


def _pictures(plot: Plot, end: float, *widths: float) -> list[Any]:
    """Return the title, and for each width a picture and the shares of it beside the axes."""
    figure = Figure()
    plot(axes := figure.add_subplot())
    axes.set_xlim(0, end or 1)
    axes.xaxis.set_major_formatter(lambda time, _: _clock(round(time), end))
    found: list[Any] = [title := axes.get_title('left')]
    for width in widths:
        left, right, file = LEFT / width, RIGHT / width, io.BytesIO()
        figure.set_size_inches(width, HEIGHT)
        figure.subplots_adjust(left, 0.13, 1 - right, 0.86)
        step = next((each for each in TICKS if end / each < 1.2 * width), TICKS[-1])
        axes.xaxis.set_major_locator(MultipleLocator(step))
        axes.set_title(title, size=min(10, 105 * width / len(title)))
        figure.savefig(file, format='png', dpi=180 if width == NARROW else 130)
        found.append([as_address(file.getvalue(), 'png'), left, right])
    return found


def _clock(seconds: int, end: float) -> str:
    return f'{seconds // 3600}:' * (end >= 3600) + f'{seconds // 60 % 60:02}:{seconds % 60:02}'


def as_address(picture: bytes, kind: str) -> str:
    """Return an address that holds the picture itself."""
    return f'data:image/{kind};base64,{base64.b64encode(picture).decode()}'
