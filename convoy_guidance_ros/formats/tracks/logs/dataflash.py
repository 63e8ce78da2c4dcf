"""A vehicle from ArduPilot's on-board log, binary or as text."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import check_size, library, no_output, refusing
from convoy_guidance_ros.formats.tracks.fixes import LEAST_FIX, is_place
from convoy_guidance_ros.formats.tracks.gps_time import from_gps
from convoy_guidance_ros.formats.tracks.recording import (
    Clock,
    MessageTrack,
    RawTrack,
    Request,
    warn_skipped,
)

FIRST_FORMAT = b'\xa3\x95\x80'


def read_dataflash(request: Request) -> list[RawTrack]:
    """Read the receiver with most fixes or, if none knew the date, the autopilot's estimate."""
    path = request.path
    with refusing(path, 'not a readable ArduPilot log'), no_output():
        reader = _open(path)
        with reader.filehandle:
            recording = _read(reader, 'GPS', path) or _read(reader, 'POS', path)
    if not recording:
        raise InputError(f'{path}: no GPS or POS message has a position')
    warn_skipped(path, f'{recording.fields} message', recording.skipped, 'fix')
    return [recording]


def _open(path: Path) -> Any:
    readers = library('pymavlink.DFReader', path)
    with path.open('rb') as file:
        start = file.read(16_384)
    if FIRST_FORMAT in start:
        return readers.DFReader_binary(str(path))
    if b'FMT,' in start:
        return readers.DFReader_text(str(path))
    raise ValueError('it does not start with FMT messages')


def _read(reader: Any, kind: str, path: Path) -> MessageTrack | None:
    """Return the instance of a message that has most fixes, if any has one."""
    clock = Clock.UTC if kind == 'GPS' else Clock.ELAPSED
    instances: dict[int, MessageTrack] = defaultdict(
        lambda: MessageTrack(path.stem, path, fields=kind, clock=clock)
    )
    reader.rewind()
    for number, message in enumerate(iter(lambda: reader.recv_match(type=kind), None), start=1):
        check_size(number, path)
        fields = message.to_dict()
        instance, place = fields.get('I', 0), (fields['Lat'], fields['Lng'])
        time = _time_of_fix(fields) if kind == 'GPS' else fields['TimeUS'] / 1e6
        if time is not None and is_place(*place):
            instances[instance].add(number, time, place)
        else:
            instances[instance].skipped.append(number)
    # Of two with as many fixes, the one that had a fix first is read.
    with_fixes = sorted(filter(None, instances.values()), key=lambda each: each.table[0, 0])
    return max(with_fixes, key=len, default=None)


def _time_of_fix(fields: dict[str, Any]) -> float | None:
    keys = ('GWk', 'GMS') if 'GWk' in fields else ('Week', 'TimeMS')  # The latter in old logs.
    week, milliseconds = (fields[key] for key in keys)
    return from_gps(week, milliseconds / 1e3) if week and fields['Status'] >= LEAST_FIX else None
