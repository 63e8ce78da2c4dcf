"""Where the words go."""

import math
from collections.abc import Sequence

from convoy_guidance_ros.core.planar import Pose, clip, unit
from convoy_guidance_ros.nodes.display.pen import LAYERS, LETTER, Colour, Pen
from convoy_guidance_ros.nodes.display.view import HIGH, WIDE, View
from convoy_guidance_ros.nodes.display.words import SMALL, StatusLine, distance

TOP = 8  # pixels above the status
KEY_HEIGHT = 1.5 * SMALL  # pixels
LEADING = 1.15  # of the height of the letters
MOST_LABELS = 60
SHADE = (0.86, 0.86, 0.85)  # what the standoff's grey comes to, on the background
KEY = {
    'ellipse': 'orbit',
    'held ellipse': 'last orbit',
    'trail': 'trail',
    'route': 'route',
    'standoff': 'standoff',
    'fence': 'fence',
    'zones': 'zones',
    'camera': 'camera',
}


def status_height(lines: Sequence[StatusLine]) -> float:
    """Return the pixels that the status takes."""
    return TOP + LEADING * sum(line.size for line in lines)


def status(pen: Pen, view: View, lines: Sequence[StatusLine]) -> None:
    """Write the status at the top."""
    for row, line in enumerate(lines):
        down = status_height(lines[:row]) + line.size / 2
        pen.text('status', line.text, view.at(0, HIGH / 2 - down), line.size, line.colour)


def key(pen: Pen, view: View, layers: set[str], cell: float) -> None:
    """Say at the bottom what the layers are, and how large the grid is."""
    entries = {layer: words for layer, words in KEY.items() if layer in layers}
    entries['grid'] = f'grid {cell:g} m' if cell < 1000 else f'grid {cell / 1000:g} km'
    widths = [LETTER * SMALL * len(words) for words in entries.values()]
    left, up = -(sum(widths) + 44 * len(widths) - 22) / 2, KEY_HEIGHT - (SMALL + HIGH) / 2
    for (layer, words), width in zip(entries.items(), widths, strict=True):
        weight = {'route': 4.0, 'standoff': 9.0, 'fence': 2.0, 'zones': 2.0}.get(layer, 1.5)
        ends = [view.at(left + right, up) for right in (0, 18)]
        pen.strokes('key', ends, weight, SHADE if layer == 'standoff' else LAYERS[layer])
        pen.text('key', words, view.at(left + 25 + width / 2, up), SMALL)
        left += width + 44


def outboard(pose: Pose, middle: complex) -> complex:
    """Return the side of an agent that is clear of its trail, and of an orbit round `middle`."""
    right, outward = -1j * unit(pose.heading), pose.position - middle
    # With no margin, the side would flicker while the agent flies straight in.
    return right if (outward / right).real > -0.1 * abs(outward) else -right


class Labels:
    """Puts each label beside its subject, and drops one that would cover other words."""

    def __init__(self, pen: Pen, view: View, status_pixels: float) -> None:
        self._pen, self._view, self._status_pixels = pen, view, status_pixels
        self._taken: list[tuple[complex, float]] = []  # the middle and half the width of each

    def add(
        self, words: str, colour: Colour, subject: complex, clearance: float, side: complex = -1j
    ) -> None:
        """Label a point, towards the unit vector `side` if there is room, or else below or above.

        One that is out of view is named at the edge, with its distance.
        """
        if len(self._taken) >= MOST_LABELS:
            return
        pen, view = self._pen, self._view
        if (place := view.pulled_in(subject, self._status_pixels)) != subject:
            way = subject - view.centre
            words += f', {distance(abs(way))} away'
            tip = 7 * pen.pixel * way / abs(way)
            arrow = [place + tip * part for part in (-1, 1, 0.7j, 1, -0.7j, 1)]
            pen.strokes('names', arrow, 1.5, colour)
        high, half = SMALL * pen.pixel, LETTER * SMALL * pen.pixel * len(words) / 2
        leeway = max(WIDE / 2 * view.pixel - half, 0)
        lowest = view.at(0, KEY_HEIGHT - HIGH / 2).imag + high / 2
        highest = view.at(0, HIGH / 2 - self._status_pixels).imag - high / 2
        upright = math.copysign(1, side.imag) * 1j
        for way in (side, upright, -upright):
            beside = place + clearance * pen.pixel * way
            beside += complex(half * way.real, high / 2 * way.imag)
            across = beside.real - view.centre.real
            if way.real and abs(across) > leeway:  # Moved into view, it would cover its subject.
                continue
            middle = complex(view.centre.real + clip(across, leeway), beside.imag)
            if lowest <= middle.imag <= highest and all(
                abs((middle - other).imag) > high or abs((middle - other).real) > half + theirs
                for other, theirs in self._taken
            ):
                self._taken.append((middle, half))
                pen.text('names', words, middle, SMALL, colour)
                return
