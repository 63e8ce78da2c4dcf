"""Shapes for rviz2. Every length is a multiple of one line width, so any scale looks the same."""

from collections.abc import Iterable, Iterator

import numpy as np
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from convoy_guidance_ros.core import feedforward_law, paper_law
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.style import COLOURS

GRID = np.linspace(-1, 1, 15)


def marker(name: str, kind: int, points: Iterable[complex], width: float, frame: str) -> Marker:
    """Return one of the layers in `COLOURS`, or its removal if there are no points."""
    height = list(COLOURS).index(name) * 0.01  # m, so that later layers are on top
    red, green, blue = COLOURS[name]
    message = Marker(ns=name, type=kind, color=ColorRGBA(r=red, g=green, b=blue, a=1.0))
    message.header.frame_id = frame  # With a zero stamp, rviz2 needs no clock.
    message.points = [Point(x=float(p.real), y=float(p.imag), z=height) for p in points]
    message.action = Marker.ADD if message.points else Marker.DELETE
    message.scale.x = width
    if kind == Marker.SPHERE_LIST:
        message.scale.y = message.scale.z = width
    return message


def field(orbit: Orbit, wind: complex, settings: GuidanceSettings) -> Iterator[complex]:
    """Yield the ends of the segments that draw the law's headings as arrows round the orbit."""
    ellipse = orbit.ellipse
    reach = 1.4 * max(ellipse.a, ellipse.b)
    for point in (ellipse.centre + reach * (GRID + 1j * GRID[:, None])).ravel().tolist():
        if settings.law == 'paper':
            heading = paper_law.desired_heading(ellipse, point, settings)
        else:
            heading = feedforward_law.desired_heading(orbit, point, settings.speed, wind, settings)
        half = 0.04 * reach * unit(heading)
        for tail in (-1, 0.4 + 0.3j, 0.4 - 0.3j):
            yield from (point + half * tail, point + half)
