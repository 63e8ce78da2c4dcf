"""Write a run's paths as GPX, KML or CSV, to open beside a map."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta, timezone
from itertools import repeat
from pathlib import Path
from typing import NamedTuple, TextIO
from xml.sax.saxutils import escape

import numpy as np

from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.formats.tracks.load import is_read
from convoy_guidance_ros.formats.tracks.projection import unproject
from convoy_guidance_ros.formats.xml_text import legal
from convoy_guidance_ros.parameters.team import agent_name
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.thinning import needed

AGENT = 'agent'
NO_DATE = 946_684_800.0  # 2000-01-01, at which a run starts if it has no date of its own.
FORMULA = re.compile(r'\s*[-+=@]|[\t\r]')  # How a cell starts that a spreadsheet would run.
ABSOLUTE = '<altitudeMode>absolute</altitudeMode>'
# A balloon would show the name as HTML.
NO_BALLOON = '<BalloonStyle><displayMode>hide</displayMode></BalloonStyle>'
VISIBLE = 0.02  # of the standoff, within `TOLERANCES`: how far KML may be from the run
TOLERANCES = 0.02, 1.0  # m
CAMERA = ('pan', 'tilt', 'hfov', 'roll')  # Roll is written only where the picture is not level.

Origin = tuple[float, float]


class _Trace(NamedTuple):
    """The known samples of one vehicle."""

    name: str
    is_agent: bool
    times: np.ndarray  # (n,) s
    points: np.ndarray  # (n, 2) latitude and longitude, or x and y without an origin
    stretches: list[np.ndarray]  # The rows between one dropout and the next.
    altitudes: np.ndarray  # (n,) m above the sea, NaN where that is not known
    camera: np.ndarray  # (n, 4) rad of `CAMERA`, NaN where there is none


def check_export(path: Path, origin: Origin | None, inputs: Iterable[str] = ()) -> None:
    """Refuse, before a run is made, what `export_run` would refuse, or to write over `inputs`."""
    if any(is_read(path, word) for word in inputs if word):
        raise InputError(f'{path}: this run reads that file; export under another name')
    suffix = path.suffix.lower()
    if suffix not in EXPORT_SUFFIXES:
        raise InputError(f'{path}: the name must end in {", ".join(EXPORT_SUFFIXES)}')
    if origin is not None:
        check_coordinates(*origin)
    elif suffix != '.csv':
        raise InputError(
            f'{path}: this run has no place on Earth, which {suffix[1:].upper()} needs; give the '
            "latitude and longitude of its origin as 'datum', or export a .csv, in metres"
        )


def export_run(run: Run, path: Path, origin: Origin | None, epoch: float | None = None) -> None:
    """Write the agents and the targets. `origin` places x = y = 0, and `epoch` dates t = 0."""
    check_export(path, origin)
    tolerance = float(np.clip(VISIBLE * run.standoff, *TOLERANCES))
    traces = list(_traces(run, origin, tolerance if path.suffix.lower() == '.kml' else None))
    with path.open('w', encoding='utf-8', errors='replace', newline='') as file:
        if path.suffix.lower() == '.csv':
            _write_csv(file, traces, geographic=origin is not None)
        else:
            file.write('<?xml version="1.0" encoding="UTF-8"?>\n')
            start = NO_DATE if epoch is None else epoch
            file.writelines(MAPS[path.suffix.lower()](run.name, traces, start))


def _traces(run: Run, origin: Origin | None, tolerance: float | None) -> Iterator[_Trace]:
    """With a `tolerance`, m, the stretches hold only the rows that are needed."""
    taken = {name.casefold() for name in run.target_names}
    agents, unknown = [], np.full(len(run.times), np.nan)
    for index, member in enumerate([run, *run.teammates]):
        name = agent_name(index) if run.teammates else AGENT
        while name in taken:
            name += '_'
        altitudes = unknown if member.altitudes is None else member.altitudes
        agents.append((name, member.positions, altitudes, member.views))
    ground = run.relief.at(run.targets.T) if run.relief else [unknown] * len(run.target_names)
    targets = zip(run.target_names, run.targets.T, ground, repeat(None), strict=False)
    for index, (name, positions, altitudes, views) in enumerate([*agents, *targets]):
        known = np.flatnonzero(np.isfinite(positions))
        if known.size:
            metres = np.column_stack([positions[known].real, positions[known].imag])
            stretches = np.split(np.arange(known.size), np.flatnonzero(np.diff(known) > 1) + 1)
            points = metres if origin is None else unproject(metres, origin)
            camera = np.full((known.size, len(CAMERA)), np.nan)
            if views is not None:
                camera = views[known][:, [View._fields.index(each) for each in CAMERA]]
            times, is_agent = run.times[known], index < len(agents)
            if tolerance:
                path = np.column_stack([metres, np.nan_to_num(altitudes[known]) * is_agent])
                stretches = [at[needed(times[at], path[at], tolerance)] for at in stretches]
            yield _Trace(name, is_agent, times, points, stretches, altitudes[known], camera)


def _write_csv(file: TextIO, traces: list[_Trace], geographic: bool) -> None:
    axes, decimals = (['latitude', 'longitude'], 8) if geographic else (['x (m)', 'y (m)'], 4)
    high = any(np.isfinite(trace.altitudes).any() for trace in traces)
    angles = np.concatenate([np.empty((0, len(CAMERA))), *(trace.camera for trace in traces)])
    count = 3 * np.isfinite(angles).any() + (np.abs(angles[:, -1]) > 1e-6).any()
    writer, camera = csv.writer(file), [f'camera_{each}' for each in CAMERA[:count]]
    writer.writerow(['time (s)', 'vehicle', *axes, *['altitude'] * high, *camera])
    for trace in traces:
        name = f"'{trace.name}" if FORMULA.match(trace.name) else trace.name
        columns = trace.times, trace.points, trace.altitudes, trace.camera[:, :count]
        for time, at, z, view in zip(*columns, strict=True):
            row = [f'{time:.6f}', name, *(f'{each:.{decimals}f}' for each in at)]
            row += [_metres(z)] * high
            writer.writerow(row + [f'{each:.6f}' if np.isfinite(each) else '' for each in view])


def _gpx(title: str, traces: list[_Trace], epoch: float) -> Iterator[str]:
    start = datetime.fromtimestamp(epoch, timezone.utc).replace(tzinfo=None)
    yield '<gpx version="1.1" creator="convoy_guidance" xmlns="http://www.topografix.com/GPX/1/1">'
    yield f'\n<metadata>{_name(title)}</metadata>\n'
    for trace in traces:
        yield f'<trk>{_name(trace.name)}\n'
        for rows in trace.stretches:
            yield '<trkseg>\n'
            columns = trace.times[rows], trace.points[rows], trace.altitudes[rows]
            for time, (north, east), z in zip(*columns, strict=True):
                when = (start + timedelta(seconds=time)).isoformat(timespec='microseconds')
                yield f'<trkpt lat="{north:.8f}" lon="{east:.8f}">{_metres(z, "<ele>{}</ele>")}'
                yield f'<time>{when}Z</time></trkpt>\n'
            yield '</trkseg>\n'
        yield '</trk>\n'
    yield '</gpx>\n'


def _kml(title: str, traces: list[_Trace], epoch: float) -> Iterator[str]:
    start = datetime.fromtimestamp(epoch, timezone.utc).replace(tzinfo=None)
    yield '<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">'
    yield f'\n<Document>{_name(title)}\n'
    for trace in traces:
        colour = 'ffb27200' if trace.is_agent else 'ff009fe6'  # Alpha, blue, green, red.
        yield f'<Placemark>{_name(trace.name)}<Style><LineStyle><color>{colour}</color>'
        yield f'<width>2</width></LineStyle>{NO_BALLOON}</Style><gx:MultiTrack>\n'
        for rows in trace.stretches:
            flown = trace.is_agent and np.isfinite(trace.altitudes[rows]).all()
            yield f'<gx:Track>{ABSOLUTE if flown else ""}\n'
            for time in trace.times[rows]:
                when = (start + timedelta(seconds=time)).isoformat(timespec='milliseconds')
                yield f'<when>{when}Z</when>\n'
            for (north, east), z in zip(trace.points[rows], trace.altitudes[rows], strict=True):
                yield f'<gx:coord>{east:.8f} {north:.8f} {_metres(z) or 0}</gx:coord>\n'
            yield '</gx:Track>\n'
        yield '</gx:MultiTrack></Placemark>\n'
    yield '</Document></kml>\n'


def _metres(altitude: float, form: str = '{}') -> str:
    return form.format(f'{altitude:.2f}') if np.isfinite(altitude) else ''


def _name(text: str) -> str:
    return f'<name>{escape(legal(text))}</name>'


MAPS: dict[str, Callable[[str, list[_Trace], float], Iterator[str]]] = {'.gpx': _gpx, '.kml': _kml}
EXPORT_SUFFIXES = (*MAPS, '.csv')
