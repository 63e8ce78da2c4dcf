"""Vehicles from a ground station's log: MAVLink frames, each after the time it was received."""

import mmap
import re
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import check_size, library
from convoy_guidance_ros.formats.tracks.fixes import LEAST_FIX, is_place
from convoy_guidance_ros.formats.tracks.recording import (
    MessageTrack,
    RawTrack,
    Request,
    warn_skipped,
)

ESTIMATE = 'GLOBAL_POSITION_INT'
LONGEST_DELAY = 10.0  # s. A greater change in a message's lag means that a clock was reset.
FIRST_MESSAGES = 100  # The quickest of them dates the vehicle's clock.
STAMP = 8  # Bytes of big-endian microseconds.
# The header of message 24 or 33, in MAVLink 1 or 2. Searching passes over damage and other
# dialects' messages, and is many times faster than decoding them all. The checksum decides.
HEADER = re.compile(rb'\xfe[\x1c\x1e]...[\x18\x21]|\xfd.[\0\1]....[\x18\x21]\0\0', re.DOTALL)


class _MessageSeries(MessageTrack):
    """One kind of message from one component."""

    def __post_init__(self) -> None:
        super().__post_init__()
        self._sent = array('d')  # s, on the vehicle's own clock

    def add_message(self, received: float, message: Any) -> None:
        place = message.lat / 1e7, message.lon / 1e7
        is_estimate = self.fields == ESTIMATE
        has_fix = is_place(*place) and (is_estimate or message.fix_type >= LEAST_FIX)
        self.add_next(received, place if has_fix else None)
        if has_fix:
            sent = message.time_boot_ms / 1e3 if is_estimate else message.time_usec / 1e6
            self._sent.append(sent)

    def retime(self) -> None:
        """A radio delivers in bursts, so time each boot by the vehicle's clock, if that ran."""
        sent, received = np.frombuffer(self._sent), self.table[:, 1]
        lags = received - sent
        resets = np.flatnonzero((np.abs(np.diff(lags)) > LONGEST_DELAY) | (np.diff(sent) < -1)) + 1
        for own, times, lag in zip(
            *(np.split(each, resets) for each in (sent, received, lags)), strict=True
        ):
            if np.ptp(own) > np.ptp(times) / 2:
                times[:] = own + lag[:FIRST_MESSAGES].min()


def read_tlog(request: Request) -> list[RawTrack]:
    """Read each system that reports a position. A lone one is named after the file."""
    path = request.path
    dialect = library('pymavlink.dialects.v20.common', path)
    if not path.stat().st_size:
        raise InputError(f'{path}: the file is empty')
    streams: dict[tuple[int, int, str], _MessageSeries] = {}
    with path.open('rb') as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        check_size(sum(1 for _ in HEADER.finditer(data)), path)
        for time, message in _messages(data, dialect):
            key = message.get_srcSystem(), message.get_srcComponent(), message.get_type()
            if key not in streams:
                streams[key] = _MessageSeries(path.stem, path, fields=key[2])
            streams[key].add_message(time, message)

    # Of each system, keep the estimate if there is one, from the component that sends most.
    usable = [key for key, stream in streams.items() if stream]
    usable.sort(key=lambda key: (key[2] == ESTIMATE, len(streams[key])))
    systems = {key[0]: streams[key] for key in usable}
    if not systems:
        raise InputError(f'{path}: no {ESTIMATE} or GPS_RAW_INT message has a position')
    for system, stream in systems.items():
        stream.retime()
        if len(systems) > 1:
            stream.name = f'{path.stem} {system}'
        warn_skipped(stream, 'message', stream.skipped, 'position')
    return list(systems.values())


def _messages(data: mmap.mmap, dialect: Any) -> Iterator[tuple[float, Any]]:
    link = dialect.MAVLink(None)
    offset = STAMP
    while header := HEADER.search(data, offset):
        start = header.start()
        signed = data[start] == 0xFD and data[start + 2]
        end = header.end() + data[start + 1] + 2 + (13 if signed else 0)
        try:
            message = link.decode(bytearray(data[start:end]))
        except dialect.MAVError:
            offset = start + 1
            continue
        yield int.from_bytes(data[start - STAMP : start], 'big') / 1e6, message
        offset = end
