"""Random airspace for a random mission, and a judge of it that shares no code with guidance."""

import json
import math
import random
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from shapely import affinity
from shapely.geometry import LineString, MultiPoint, Point, Polygon

from convoy_guidance_ros.formats.tracks.projection import unproject
from convoy_guidance_ros.review.metrics import answerable
from convoy_guidance_ros.review.run import Run

START_ROOM = 2.5  # of the least circle in the wind: from the start to any edge
MOST_ZONES, FENCED, TRIES = 5, 0.4, 50
PIECES = 20  # of each edge, so that it is as straight in degrees as in metres


class RandomAirspace(NamedTuple):
    """What was drawn."""

    values: dict[str, Any]  # the parameters to add
    shapes: list[tuple[bool, Any]]  # whether each is to be stayed in, and its polygon in metres

    def least_clearance(self, run: Run) -> float:
        """Return the least true metres from any enabled agent to an edge, negative in a breach."""
        least = math.inf
        for agent in run.team:
            known = agent.positions[answerable(agent)]
            way = LineString(np.column_stack([known.real, known.imag]))
            for stay_in, shape in self.shapes:
                beyond = way.difference(shape) if stay_in else way.intersection(shape)
                parts = [] if beyond.is_empty else getattr(beyond, 'geoms', [beyond])
                edge = shape.boundary
                depths = [edge.distance(Point(at)) for part in parts for at in part.coords]
                least = min(least, -max(*depths, 1e-9) if depths else edge.distance(way))
        return least


def draw_airspace(
    values: dict[str, Any], draw: random.Random, folder: Path, teammates: Sequence[complex] = ()
) -> RandomAirspace:
    """Draw zones on and beside the convoy's route, and perhaps a fence that the convoy may leave.

    `values` are those of `mission_values`. The file is written to `folder`, and must last until
    the scenario is loaded. With `team_datum`, guidance places the zones by its own fix.
    Where `teammates` start is left free too.
    """
    speed, wind = values['speed'], abs(complex(*values['wind']))
    radius = speed / values['max_turn_rate']
    room = START_ROOM * radius * (1 + wind / speed) ** 2
    start, route = Point(values['start'][:2]), LineString(np.reshape(values['waypoints'], (-1, 2)))
    starts = MultiPoint([values['start'][:2], *((at.real, at.imag) for at in teammates)])
    convoy = len(values['target_topics']) * values['gap']
    driven = convoy + values['max_target_speed'] * values['duration']
    width = values['standoff'] + 2 * radius

    shapes: list[tuple[bool, Any]] = []
    if draw.random() < FENCED:
        middle = route.interpolate(draw.uniform(0, driven / 3))
        size = max(middle.distance(start) + room, convoy + 2 * width) * draw.uniform(1, 1.5)
        fence = affinity.translate(_star(draw, size, 1.6 * size, 8), middle.x, middle.y)
        shapes.append((True, fence.union(starts.convex_hull.buffer(1.05 * room))))
    wanted = len(shapes) + draw.randint(1, MOST_ZONES)
    for _ in range(TRIES):
        on_route = route.interpolate(draw.uniform(0, driven))
        x, y = (each + draw.gauss(0, width) for each in on_route.coords[0])
        zone = affinity.translate(draw_shape(draw, radius), x, y)
        if len(shapes) < wanted and zone.distance(starts) > room:
            shapes.append((False, zone))
    if not shapes:
        shapes.append((False, Point(starts.bounds[2] + 2 * room, start.y).buffer(room / 2)))

    datum = draw.uniform(-65, 65), draw.uniform(-180, 180)
    path = folder / f'airspace_{draw.getrandbits(48):012x}.geojson'
    path.write_text(json.dumps(as_geojson(shapes, datum)))
    added = {'airspace': [str(path)], 'team_datum': list(datum), 'airspace_margin': 0.05 * radius}
    return RandomAirspace(added, shapes)


def as_geojson(shapes: list[tuple[bool, Any]], datum: tuple[float, float]) -> dict[str, Any]:
    """Return shapes in metres from a datum as a document."""
    features = [
        {
            'type': 'Feature',
            'properties': {'inclusion': stay_in},
            'geometry': _on_earth(shape, datum),
        }
        for stay_in, shape in shapes
    ]
    return {'type': 'FeatureCollection', 'features': features}


def _star(draw: random.Random, least: float, most: float, fewest: int) -> Any:
    """Return a polygon about the origin, which is seldom convex."""
    count = draw.randint(fewest, 12)
    angles = [(n + draw.uniform(0, 0.4)) * math.tau / count for n in range(count)]
    ranges = [draw.uniform(least, most) for _ in angles]
    return Polygon(
        [(r * math.cos(a), r * math.sin(a)) for r, a in zip(ranges, angles, strict=True)]
    )


def draw_shape(draw: random.Random, radius: float) -> Any:
    """Return a circle, a star, a ring, a thin wall or a U, of half a turn radius to six."""
    size, thick = radius * 0.5 * 12 ** draw.random(), radius * draw.uniform(0.02, 0.5)
    star = _star(draw, 0.4 * size, size, 4)
    shape = draw.choice(
        [
            Point(0, 0).buffer(size),
            star,
            Point(0, 0).buffer(1.2 * size).difference(star),
            LineString([(-size, 0), (size, 0)]).buffer(thick, cap_style=2),
            LineString([(-size, size), (-size, 0), (size, 0), (size, size)]).buffer(thick, 2),
        ]
    )
    return affinity.rotate(shape, draw.uniform(0, 360), origin=(0, 0))


def _on_earth(shape: Any, datum: tuple[float, float]) -> Any:
    def degrees(ring: Any) -> list[list[float]]:
        corners = np.arange(len(ring.coords))
        steps = np.linspace(0, corners[-1], PIECES * corners[-1] + 1)
        metres = np.column_stack([np.interp(steps, corners, each) for each in ring.xy])
        return unproject(metres, datum)[:, ::-1].tolist()

    parts = getattr(shape, 'geoms', [shape])
    rings = [list(map(degrees, [part.exterior, *part.interiors])) for part in parts]
    return {'type': 'MultiPolygon', 'coordinates': rings}
