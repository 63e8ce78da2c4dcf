"""A vehicle from PX4's on-board log."""

from pathlib import Path
from typing import Any

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import check_size, library, no_output, refusing
from convoy_guidance_ros.formats.tracks.fixes import LEAST_FIX, is_place
from convoy_guidance_ros.formats.tracks.recording import (
    Clock,
    MessageTrack,
    RawTrack,
    Request,
    log,
    warn_skipped,
)

LOCAL = 'vehicle_local_position'
TOPICS = ('vehicle_gps_position', 'sensor_gps', 'vehicle_global_position', LOCAL)  # Best first.


def read_ulog(request: Request) -> list[RawTrack]:
    """Read the best topic that has positions, dated by the receiver if it knew the time."""
    path = request.path
    pyulog = library('pyulog', path)
    with refusing(path, 'not a readable PX4 log'):
        with no_output(), path.open('rb') as file:
            ulog = pyulog.ULog(file, list(TOPICS))
        if ulog.file_corruption:
            log.warning('%s: damaged in places; read what is whole', path)
        for topic in sorted(ulog.data_list, key=lambda each: TOPICS.index(each.name)):
            if recording := _read_topic(path, topic.name, topic.data):
                return [recording]
    raise InputError(f'{path}: no valid position in {", ".join(TOPICS)}')


def _read_topic(path: Path, name: str, data: dict[str, Any]) -> RawTrack | None:
    times = data['timestamp'] / 1e6
    check_size(len(times), path)
    if name == LOCAL:  # Its x is north, and its y east.
        positions = np.column_stack([data['y'], data['x']])
        valid = np.isfinite(positions).all(axis=1) & (data['xy_valid'] != 0)
    else:
        keys = ('latitude_deg', 'longitude_deg') if 'latitude_deg' in data else ('lat', 'lon')
        positions = np.column_stack([data[key] for key in keys])
        positions = positions / (1e7 if positions.dtype.kind == 'i' else 1)
        valid = np.array([is_place(*place) for place in positions.tolist()], bool)
        valid &= data.get('fix_type', LEAST_FIX) >= LEAST_FIX
    if not valid.any():
        return None
    utc = data.get('time_utc_usec', 0 * times) / 1e6
    if (dated := valid & (utc > 0)).any():
        times = times + np.median((utc - times)[dated])

    numbers = np.arange(1, len(times) + 1)
    recording = MessageTrack(path.stem, path, geographic=name != LOCAL, fields=name)
    recording.clock = Clock.of_seconds(times[valid][0])
    recording.extend(np.column_stack([numbers, times, positions])[valid])
    warn_skipped(path, f'{name} message', numbers[~valid].tolist(), 'position')
    return recording
