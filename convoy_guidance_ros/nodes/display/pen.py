"""Lines, areas and words as rviz2's markers. Sizes are in pixels, so any scale looks the same."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

import numpy as np
from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker

from convoy_guidance_ros.nodes.display.view import View
from convoy_guidance_ros.style import ALARM, COLOURS

Colour = tuple[float, float, float]

INK, GREY, DOUBT = COLOURS['targets'], (0.45, 0.45, 0.45), (0.55, 0.2, 0.6)
# Each is a marker namespace, which rviz2 can switch off. The bottom layer is first.
LAYERS: dict[str, Colour] = {
    'paper': (0.97, 0.97, 0.96),
    'grid': (0.89, 0.89, 0.87),
    'route': (0.8, 0.8, 0.76),
    'field': COLOURS['field'],
    'camera': COLOURS['box'],
    'standoff': GREY,
    'box': COLOURS['box'],
    'fence': INK,
    'zones': ALARM,
    'trail': COLOURS['trail'],
    'ellipse': COLOURS['ellipse'],
    'held ellipse': COLOURS['ellipse'],
    'targets': INK,
    'left out': ALARM,
    'agent': COLOURS['agent'],
    'names': INK,
    'key': GREY,
    'status': INK,
}
LAYER_STEP = 0.3  # pixels of height: enough for the depth buffer, too little for parallax
LINE = 1.5  # pixels
LETTER = 0.45  # of its height: the mean width of a letter
SPACE = 0.55  # of a letter's height, which rviz2 halves


def printable(text: str) -> str:
    """Return text in ASCII, which is all that rviz2's font has."""
    letters = (c for c in unicodedata.normalize('NFKD', text) if not unicodedata.combining(c))
    return ''.join(c if '!' <= c <= '~' else ' ' if c.isspace() else '?' for c in letters)


class Pen:
    """Collects the markers of one picture. Whatever has no points is left out."""

    def __init__(self, frame_id: str, pixel: float) -> None:
        self.pixel = pixel
        self.markers: list[Marker] = []
        self.layers: set[str] = set()  # those that have been drawn on
        self._frame_id, self._origin, self._eye = frame_id, 0j, 0.0
        self._scale, self._namespace = 1.0, ''
        self._counts: Counter[str] = Counter()

    @classmethod
    def riding(cls, frame_id: str, view: View, near: float = 1.0, namespace: str = '') -> 'Pen':
        """Take points in the working frame, and draw them in that of a view's eye.

        They are drawn `near` of the way from the eye to the ground, and so much smaller that the
        eye sees no difference. A `namespace` stands in for those of all the layers.
        """
        pen = cls(frame_id, view.pixel)
        pen._origin, pen._eye, pen._scale, pen._namespace = view.centre, view.eye, near, namespace
        return pen

    def line(
        self, layer: str, points: Iterable[complex], weight: float, colour: Colour | None = None
    ) -> None:
        """Join the points. `weight` is in line widths."""
        self._shape(layer, Marker.LINE_STRIP, points, weight * LINE * self.pixel, colour)

    def strokes(
        self, layer: str, ends: Iterable[complex], weight: float, colour: Colour | None = None
    ) -> None:
        """Join the points in pairs."""
        self._shape(layer, Marker.LINE_LIST, ends, weight * LINE * self.pixel, colour)

    def dots(self, layer: str, points: Iterable[complex], weight: float) -> None:
        """Mark each point."""
        self._shape(layer, Marker.SPHERE_LIST, points, weight * LINE * self.pixel, None)

    def fill(
        self, layer: str, outlines: np.ndarray, alpha: float, colour: Colour | None = None
    ) -> None:
        """Shade (n, corners) polygons, each of which is all in sight of its first corner."""
        corners = np.broadcast_arrays(outlines[:, :1], outlines[:, 1:-1], outlines[:, 2:])
        triangles = np.stack(corners, axis=-1).ravel()
        if marker := self._shape(layer, Marker.TRIANGLE_LIST, triangles, 1.0, colour):
            marker.color.a = alpha

    def text(
        self, layer: str, words: str, middle: complex, size: float, colour: Colour | None = None
    ) -> None:
        """Write one line, `size` pixels high."""
        if words := printable(words).strip():
            marker = self._add(layer, Marker.TEXT_VIEW_FACING, colour)
            marker.text, middle = words, self._scale * (complex(middle) - self._origin)
            marker.pose.position = Point(x=middle.real, y=middle.imag, z=self._height(layer))
            marker.scale.z = self._scale * size * self.pixel
            marker.scale.x = SPACE * marker.scale.z

    def _shape(
        self, layer: str, kind: int, points: Iterable[complex], size: float, colour: Colour | None
    ) -> Marker | None:
        places = (self._scale * (np.fromiter(points, complex) - self._origin)).tolist()
        if not places:
            return None
        marker, z = self._add(layer, kind, colour), self._height(layer)
        marker.points = [Point(x=place.real, y=place.imag, z=z) for place in places]
        marker.scale.x = 1.0 if kind == Marker.TRIANGLE_LIST else self._scale * size
        if kind in (Marker.SPHERE_LIST, Marker.TRIANGLE_LIST):
            marker.scale.y = marker.scale.z = marker.scale.x
        return marker

    def _height(self, layer: str) -> float:
        return self._scale * (list(LAYERS).index(layer) * LAYER_STEP * self.pixel - self._eye)

    def _add(self, layer: str, kind: int, colour: Colour | None) -> Marker:
        red, green, blue = colour or LAYERS[layer]
        name = self._namespace or layer
        marker = Marker(ns=name, id=self._counts[name], type=kind, frame_locked=bool(self._eye))
        marker.color = ColorRGBA(r=red, g=green, b=blue, a=1.0)
        marker.header.frame_id = self._frame_id  # With a zero stamp, rviz2 needs no clock.
        self._counts[name] += 1
        self.layers.add(layer)
        self.markers.append(marker)
        return marker
