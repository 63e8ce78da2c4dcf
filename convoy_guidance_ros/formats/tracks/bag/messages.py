"""Messages from a ROS 2 bag, sqlite3 or MCAP, or from a ROS 1 bag."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.bag.packing import check_packing, limit_unpacking
from convoy_guidance_ros.formats.tracks.files import library, refusing

STORAGE_SUFFIXES = ('.db3', '.mcap')
MOST_PADDING = 128  # bytes


class BagMessage(NamedTuple):
    """One recorded message. `message` has the fields of the ROS type, with numpy arrays."""

    topic: str
    type: str
    time: float  # s, when the recorder received it
    message: Any


def is_bag_directory(path: Path) -> bool:
    """Whether this is a directory that a ROS 2 recorder wrote."""
    return path.is_dir() and any(
        file.name == 'metadata.yaml' or _is_storage(file) for file in path.iterdir()
    )


def read_connections(path: Path) -> list[Any]:
    """Return the bag's own list of `topic`, `msgtype` and `msgcount`, and read no message."""
    with _open(path) as reader:
        return list(reader.connections)


def read_topics(path: str | Path) -> dict[str, str]:
    """Return the type of each topic."""
    return {connection.topic: connection.msgtype for connection in read_connections(Path(path))}


def read_messages(
    path: str | Path, types: Collection[str], topics: Collection[str] | None = None
) -> Iterator[BagMessage]:
    """Yield in time order the messages of standard `types`, such as 'nav_msgs/msg/Odometry'."""
    with _open(Path(path)) as reader:
        from rosbags.typesys import Stores, get_typestore

        if _is_ros1(Path(path)):
            decode = get_typestore(Stores.ROS1_NOETIC).deserialize_ros1
        else:  # Humble bags embed no definitions, and later ones lay out common messages alike.
            decode = partial(_unpadded, get_typestore(Stores.ROS2_HUMBLE))
        connections = [
            connection
            for connection in reader.connections
            if connection.msgtype in types and (topics is None or connection.topic in topics)
        ]
        if not connections:
            return  # To rosbags, none means all.
        missing = sum(connection.msgcount for connection in connections)
        for connection, nanoseconds, data in reader.messages(connections):
            message = decode(data, connection.msgtype)
            yield BagMessage(connection.topic, connection.msgtype, nanoseconds / 10**9, message)
            missing -= 1
        if missing > 0:
            raise EOFError(f'{missing} of the messages that it lists are missing')


def _unpadded(definitions: Any, data: bytes, kind: str) -> Any:
    """Decode CDR. rclpy's `serialize_message` can leave more spare bytes than rosbags allows."""
    try:
        return definitions.deserialize_cdr(data, kind)
    except Exception:
        for spare in range(4, min(MOST_PADDING, len(data)), 4):
            with suppress(Exception):
                return definitions.deserialize_cdr(data[:-spare], kind)
        raise


def _is_ros1(path: Path) -> bool:
    return path.suffix.lower() == '.bag' and not path.is_dir()


def _is_storage(path: Path) -> bool:
    return path.suffix in STORAGE_SUFFIXES and not path.name.startswith('.')


def _check_whole_pages(database: Path) -> None:
    """SQLite reads the lost end of a last page as zeros, which would pass for a position."""
    with database.open('rb') as file:
        page_size = int.from_bytes(file.read(18)[16:], 'big')
    if database.stat().st_size % page_size:
        raise EOFError(f'{database.name} ends within a page')


def _check_magic(bag: Path) -> None:
    """rosbags reads a first line of any length, which in another kind of file may be all of it."""
    with bag.open('rb') as file:
        if file.read(7) != b'#ROSBAG':
            raise ValueError('it does not start as a ROS 1 bag does')


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    """Open a bag, and turn whatever goes wrong while it is read into an InputError."""
    rosbag = library('rosbags.rosbag1' if _is_ros1(path) else 'rosbags.rosbag2', path)
    if not path.exists():
        raise InputError(f'{path}: no such file or directory')
    if path.is_dir() and not (path / 'metadata.yaml').exists():
        raise InputError(f'{path}: no metadata.yaml; run ros2 bag reindex, or name the bag file')
    with refusing(path, 'unreadable or truncated bag'):
        files = list(path.iterdir()) if path.is_dir() else [path]
        for file in files:
            check_packing(file)
        if _is_ros1(path):
            _check_magic(path)
        with rosbag.Reader(path) as reader:
            limit_unpacking(reader, path, _is_ros1(path))
            for file in files:
                if _is_storage(file) and file.suffix == '.db3':
                    _check_whole_pages(file)
            yield reader
