"""What is drawn on the ground."""

import math
from collections.abc import Iterator

import numpy as np

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.laws import feedforward_law, paper_law
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.nodes.display.pen import DOUBT, GREY, Pen
from convoy_guidance_ros.nodes.display.received import ShownAgent
from convoy_guidance_ros.nodes.display.view import WIDE, View
from convoy_guidance_ros.style import ALARM, dart

DRAWN_LAWS = ('paper', 'feedforward')  # the laws whose vector field can be drawn
FIELD = np.linspace(-1, 1, 15)
CROSS = np.array([-1 - 1j, 1 + 1j, -1 + 1j, 1 - 1j])
DIAMOND = 1.3 * np.array([1, 1j, 1j, -1, -1, -1j, -1j, 1])
CIRCLE_POINTS = 600  # for all the discs together, so that a large convoy stays cheap
LEAST_CELL = 70  # pixels
DART = 24  # pixels


def ring(sides: int) -> np.ndarray:
    """Return the closed outline of a unit circle."""
    return np.exp(2j * np.pi * np.arange(sides + 1) / sides)


def joined(lines: np.ndarray) -> np.ndarray:
    """Return (n, points) lines as the ends of strokes."""
    return np.repeat(lines, 2, axis=1)[:, 1:-1].ravel()


def paper(pen: Pen, view: View) -> None:
    """Hide all that lies beyond."""
    pen.fill('paper', view.centre + 2 * WIDE * view.pixel * CROSS[None, [0, 3, 1, 2]], 1.0)


def grid(pen: Pen, view: View) -> float:
    """Draw squares that stay on the ground, by which motion shows. Return their side, m."""
    decade = 10.0 ** math.floor(math.log10(least := LEAST_CELL * view.pixel))
    cell = next(step * decade for step in (1, 2, 5, 10) if step * decade >= least)
    middle = cell * complex(round(view.centre.real / cell), round(view.centre.imag / cell))
    count = math.ceil(1.5 * WIDE * view.pixel / cell)  # A wide window shows more than the view.
    lines = cell * (np.arange(-count, count + 1)[:, None] + [-1j * count, 1j * count])
    pen.strokes('grid', middle + np.append(lines, 1j * lines), 0.7)
    return cell


def field(orbit: Orbit, wind: complex, settings: GuidanceSettings) -> Iterator[complex]:
    """Yield the ends of the strokes that draw the law's headings as arrows round the orbit."""
    ellipse = orbit.ellipse
    reach = 1.4 * max(ellipse.a, ellipse.b)
    for point in (ellipse.centre + reach * (FIELD + 1j * FIELD[:, None])).ravel().tolist():
        if settings.law == 'paper':
            heading = paper_law.desired_heading(orbit.shape, point, settings)
        else:
            heading = feedforward_law.desired_heading(orbit, point, settings.speed, wind, settings)
        half = 0.04 * reach * unit(heading)
        for tail in (-1, 0.4 + 0.3j, 0.4 - 0.3j):
            yield from (point + half * tail, point + half)


def targets(pen: Pen, discs: Discs, standoff: float | None) -> None:
    """Shade each target's standoff, and ring the wider ground that it may be on."""
    circle = ring(2 * min(max(CIRCLE_POINTS // (2 * len(discs.ids) + 1), 4), 24))
    outer = discs.positions[:, None] + discs.radii[:, None] * circle
    radii = discs.radii if standoff is None else np.minimum(discs.radii, standoff)
    inner = discs.positions[:, None] + radii[:, None] * circle[:-1]
    tracked = discs.states == TrackStatus.TRACKED
    pen.fill('standoff', inner[tracked & (radii > pen.pixel)], 0.16)
    pen.strokes('standoff', joined(outer[tracked & (discs.radii > pen.pixel)]), 0.7, GREY)
    pen.dots('targets', discs.positions[tracked], 6.0)

    doubted = np.isin(discs.states, (TrackStatus.DOUBTED, TrackStatus.STRAY))
    for these, sign, colour in ((~tracked & ~doubted, CROSS, ALARM), (doubted, DIAMOND, DOUBT)):
        pen.fill('standoff', inner[these & (radii > pen.pixel)], 0.16, colour)
        pen.strokes('standoff', outer[these & (discs.radii > pen.pixel), :-1].ravel(), 1.2, colour)
        signs = discs.positions[these, None] + 6 * pen.pixel * sign
        pen.strokes('left out', signs.ravel(), 2.0, colour)


def agent(pen: Pen, shown: ShownAgent, trail_length: float) -> None:
    """Draw an arrowhead and its trail. It is hollow if stale, and ringed in a failsafe."""
    if (pose := shown.pose.value) is None:
        return
    trail = np.array([*shown.trail, pose.position])
    behind = np.cumsum(np.abs(np.diff(trail))[::-1])
    pen.line('trail', trail[-2 - np.searchsorted(behind, trail_length) :], 1.0)
    outline = dart(pose, DART * pen.pixel)
    pen.line('agent', outline, 1.5)
    if shown.pose.fresh:
        pen.fill('agent', outline[None, :-1], 1.0)
    if shown.guidance is None or shown.guidance.failed:
        pen.line('agent', pose.position + 0.8 * DART * pen.pixel * ring(24), 1.5, ALARM)


def camera(pen: Pen, shown: ShownAgent) -> None:
    """Draw the line of sight, and the ground that is in the picture."""
    if (point := shown.look_at.fresh) is not None and (pose := shown.pose.fresh):
        sight = np.append([pose.position, point], point + 5 * pen.pixel * CROSS * unit(np.pi / 4))
        pen.strokes('camera', sight, 1.0)
    if (corners := shown.footprint.fresh) is not None and len(corners) > 2:
        pen.fill('camera', corners[None], 0.14)
        pen.line('camera', np.append(corners, corners[0]), 0.7)
