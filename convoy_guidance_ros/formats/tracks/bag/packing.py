"""Limits on what a compressed bag unpacks to, which rosbags does not have."""

import bz2
import importlib
import io
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from convoy_guidance_ros.formats.tracks.files import check_bytes

MAX_CHUNK = 256_000_000  # Bytes, held in memory. Recorders write chunks of about 1 MB.
MAX_UNPACKED = 4_000_000_000  # Bytes of a file compressed whole, which goes to the disk.

MCAP_MAGIC = b'\x89MCAP0\r\n'
MCAP_RECORD = struct.Struct('<BQ')  # kind, length
MCAP_CHUNK = 6
MCAP_CHUNK_HEAD = struct.Struct('<28xI')  # times, size and checksum; length of the codec's name
# rosbags brings one of these for each codec, by its own and Python's version.
CODECS = {b'zstd': ('compression.zstd', 'backports.zstd', 'zstandard'), b'lz4': ('lz4.frame',)}


def check_packing(file: Path) -> None:
    """Refuse a ROS 2 storage file that unpacks to too much, whatever size it declares."""
    if file.name.startswith('.') or file.suffix not in ('.zstd', '.mcap'):
        return
    with file.open('rb') as raw:
        if file.suffix == '.zstd':
            _measure(_codec(b'zstd').open(raw, 'rb'), file, MAX_UNPACKED, ' unpacked')
        elif raw.read(len(MCAP_MAGIC)) == MCAP_MAGIC:
            _check_mcap(raw, file)


def limit_unpacking(reader: Any, path: Path, is_ros1: bool) -> None:
    """Make an open reader measure each ROS 1 chunk, or each compressed ROS 2 message, first."""

    def unpack(decompressor: Callable[[bytes], bytes], data: bytes) -> bytes:
        if data.startswith((b'BZh', b'\x04\x22\x4d\x18')):
            _check_chunk(bz2 if data.startswith(b'BZh') else _codec(b'lz4'), data, path)
        return decompressor(data)

    def measured(messages: Callable[..., Iterator[Any]], *arguments: Any) -> Iterator[Any]:
        for connection, time, data in messages(*arguments):
            _check_chunk(_codec(b'zstd'), data, path)
            yield connection, time, data

    if is_ros1:
        for place, chunk in reader.chunks.items():
            reader.chunks[place] = chunk._replace(decompressor=partial(unpack, chunk.decompressor))
    elif reader.compression_mode == 'message':
        for storage in reader.storage.storages:
            storage.messages = partial(measured, storage.messages)


def _check_mcap(raw: IO[bytes], file: Path) -> None:
    size = file.stat().st_size
    while len(head := raw.read(MCAP_RECORD.size)) == MCAP_RECORD.size:
        kind, length = MCAP_RECORD.unpack(head)
        end = raw.tell() + length
        if not kind or end > size:
            return  # Damage is for rosbags to name.
        if kind == MCAP_CHUNK:
            name = raw.read(min(length, *MCAP_CHUNK_HEAD.unpack(raw.read(MCAP_CHUNK_HEAD.size))))
            if name in CODECS:
                packed = int.from_bytes(raw.read(8), 'little')
                _check_chunk(_codec(name), raw.read(min(packed, length)), file)
        raw.seek(end)


def _check_chunk(codec: Any, data: bytes, path: Path) -> None:
    _measure(codec.open(io.BytesIO(data), 'rb'), path, MAX_CHUNK, ' for one unpacked chunk')


def _measure(stream: IO[bytes], path: Path, limit: int, state: str) -> None:
    size = 0
    with stream:
        while block := stream.read(2**20):
            size += len(block)
            check_bytes(path, size, limit, state)


def _codec(name: bytes) -> Any:
    for module in CODECS[name]:
        with suppress(ImportError):
            return importlib.import_module(module)
    raise ImportError(f'no {name.decode()} library is installed')
