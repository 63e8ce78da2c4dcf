"""The zones that guidance had during a recorded flight, where they lay, and when."""

import logging
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.airspace.levels import Gauge
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.bag import read_messages
from convoy_guidance_ros.page.chart import Chart, numbers
from convoy_guidance_ros.review.relief import Relief, terrain_of_bag
from convoy_guidance_ros.review.run import Run, Sky

KINDS = 'std_msgs/msg/String', 'diagnostic_msgs/msg/DiagnosticArray'

logger = logging.getLogger(__name__)


def with_airspace(run: Run, path: Path, agent: str, start: float) -> Run:
    """Return the run of the agent in a namespace, which began at `start` on the bag's clock."""
    lists, said = list[tuple[float, str]](), []
    topics = [f'{agent}/airspace/zones', '/diagnostics']
    for _, kind, time, message in read_messages(path, KINDS, topics):
        if kind == KINDS[0]:
            lists.append((time - start if lists else -math.inf, message.data))
        for status in getattr(message, 'status', ()):
            values = {pair.key: pair.value for pair in status.values}
            if status.hardware_id == (agent or '/') and {'datum', 'date'} <= values.keys():
                said.append((time - start, values))
    if not (lists and said and (chart := Chart.as_reported(said[-1][1]['datum'])).datum):
        return run
    from convoy_guidance_ros.core.airspace.areas import on_map
    from convoy_guidance_ros.formats.airspace.zone_text import read_zones_text

    given, zones = dict[str, list[list[float]]](), {}
    for (time, text), (until, _) in zip(lists, [*lists[1:], (math.inf, '')], strict=True):
        try:
            for zone in read_zones_text(text):
                zones[key := repr(zone)] = zone
                given.setdefault(key, []).append([time, until])
        except InputError as error:
            logger.warning('%s: skipping a message on %s: %s', path, topics[0], error)
    areas = on_map(list(zones.values()), chart.frame)
    areas = [area._replace(given=spans) for area, spans in zip(areas, given.values(), strict=True)]
    return replace(run, areas=_moved(areas, chart.offset), sky=_sky(run, said, chart, path))


def _moved(areas: list, offset: complex) -> list:
    from shapely.affinity import translate

    return [each._replace(shape=translate(each.shape, offset.real, offset.imag)) for each in areas]


def _sky(run: Run, said: list[tuple[float, dict[str, str]]], last: Chart, path: Path) -> Sky:
    """The zones are drawn where they lay last, so each earlier placing is kept as a shift."""
    time, values = said[-1]
    known = [next(iter(numbers(values.get(name, ''))), None) for name in Gauge._fields]
    gauge = Gauge(**{n: v for n, v in zip(Gauge._fields, known, strict=True) if v is not None})
    shifts = {}
    for when, each in said:
        here = run.positions[run.times[:-1].searchsorted(when)]
        if np.isfinite(here) and (chart := Chart.as_reported(each['datum'])).datum:
            shifts[when] = last.point(*chart.degrees(here)[0]) - here
    terrain = terrain_of_bag(values.get('terrain', '').splitlines(), path)
    relief = Relief(terrain, tuple(last.degrees(0j)[0])) if terrain else None
    return Sky(gauge, _epoch(values['date'], time), relief, shifts=shifts)


def _epoch(date: str, time: float) -> float | None:
    try:
        return float(date) - time if math.isfinite(float(date)) else None
    except ValueError:
        return None
