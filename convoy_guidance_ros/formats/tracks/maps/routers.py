"""Routes from the JSON that routing services answer with."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly.motion import rough_metres
from convoy_guidance_ros.formats.tracks.files import read_json, refusing
from convoy_guidance_ros.formats.tracks.maps import geojson, polyline
from convoy_guidance_ros.formats.tracks.maps.lines import MapLine
from convoy_guidance_ros.formats.tracks.recording import Request
from convoy_guidance_ros.formats.tracks.source import path_length

ROUTES = ('routes', 'trips', 'matchings', 'paths')
PARTS = ('legs', 'steps')
SHAPES = ('geometry', 'shape', 'points', 'polyline', 'overview_polyline')
WRAPPED = ('coordinates', 'points', 'encodedPolyline', 'geoJsonLinestring')
REASONS = ('message', 'error_message', 'error', 'code', 'status')
MOST_MISFIT = 3.0  # Of a line's length to the stated one. A wrong count of decimals makes it 10.

Shape = str | list[Any]  # An encoded polyline, or positions.


def json_lines(request: Request) -> list[MapLine]:
    """Return the lines of GeoJSON, or else the routes of an answer."""
    path = request.path
    with refusing(path, 'not valid GeoJSON'):
        document = read_json(path)
        if not isinstance(document, dict) or 'type' in document:
            return geojson.lines_in(document, path)
    with refusing(path, "not a router's answer that can be read"):
        if not (routes := _routes(document)):
            reason = next((document[key] for key in REASONS if key in document), None)
            cause = f'; it says {str(reason)[:200]!r}' if reason else ''
            raise InputError(f"{path}: has neither GeoJSON's 'type' nor a router's route{cause}")
        return [MapLine(_name(route), [*map(tuple, _places(route).tolist())]) for route in routes]


def _routes(answer: dict[str, Any]) -> list[dict[str, Any]]:
    if 'trip' in answer:  # Valhalla
        return [each['trip'] for each in (answer, *answer.get('alternates', ()))]
    return next((answer[key] for key in ROUTES if answer.get(key)), [])


def _name(route: dict[str, Any]) -> str:
    summary = route.get('summary')
    return summary if isinstance(summary, str) else ''


def _shapes(node: dict[str, Any]) -> list[Shape]:
    """Return the legs' or steps' shapes, if they all have one: an overview cuts corners."""
    parts = [_shapes(part) for key in PARTS for part in node.get(key) or ()]
    if parts and all(parts):
        return [shape for part in parts for shape in part]
    shape = next((node[key] for key in SHAPES if node.get(key)), None)
    while isinstance(shape, dict):
        shape = next((shape[key] for key in WRAPPED if key in shape), None)
    return [shape] if shape else []


def _places(route: dict[str, Any]) -> np.ndarray:
    """A polyline does not say how it was encoded, so the route's stated length chooses."""
    if not (shapes := _shapes(route)):
        raise ValueError('a route has no line; ask the router for its geometry')
    is_valhalla = any('shape' in leg for leg in route.get('legs') or ())
    has_heights = len(route.get('bbox') or ()) == 6  # openrouteservice
    stated = route.get('distance')  # In metres from OSRM, Mapbox and GraphHopper.
    scale = route.get('points_encoded_multiplier') or (1e6 if is_valhalla else 1e5)
    if not (stated and isinstance(shapes[0], str)):
        return _joined(shapes, scale, 3 if has_heights else 2)
    readings = []
    for each in (scale, 1e6):
        for axes in (2, 3):
            with suppress(ValueError):
                readings.append(_joined(shapes, each, axes))
    best = min(readings or [_joined(shapes, scale, 2)], key=lambda line: _misfit(line, stated))
    if _misfit(best, stated) > MOST_MISFIT:
        raise ValueError(f'its polyline is not {stated:,.0f} m long, as it says; ask for GeoJSON')
    return best


def _joined(shapes: list[Shape], scale: float, axes: int) -> np.ndarray:
    return np.concatenate(
        [
            polyline.decode(shape, scale, axes) if isinstance(shape, str) else _listed(shape)
            for shape in shapes
        ]
    )


def _listed(points: list[Any]) -> np.ndarray:
    if isinstance(points[0], dict):  # TomTom
        return np.array([(point['latitude'], point['longitude']) for point in points], float)
    return np.array([*map(geojson.place, points)])


def _misfit(places: np.ndarray, stated: float) -> float:
    length = path_length(rough_metres(places, geographic=True))
    is_on_earth = (np.abs(places) <= (90, 180)).all()
    return max(length / stated, stated / length) if length and is_on_earth else math.inf
