"""Messages from a ROS 2 bag, sqlite3 or MCAP, read without ROS."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from convoy_guidance_ros.core.errors import InputError

STORAGE_SUFFIXES = ('.db3', '.mcap')


class BagMessage(NamedTuple):
    """One recorded message. `message` has the fields of the ROS type, with numpy arrays."""

    topic: str
    type: str
    time: float  # s, when the recorder received it
    message: Any


def is_bag(path: Path) -> bool:
    """Whether this is a storage file, or a directory that a recorder wrote."""
    if path.is_dir():
        return any(file.name == 'metadata.yaml' or _is_storage(file) for file in path.iterdir())
    return _is_storage(path)


def read_topics(path: str | Path) -> dict[str, str]:
    """Return the type of each topic."""
    with _open(Path(path)) as reader:
        return {connection.topic: connection.msgtype for connection in reader.connections}


def read_messages(
    path: str | Path, types: Collection[str], topics: Collection[str] | None = None
) -> Iterator[BagMessage]:
    """Yield in time order the messages of standard `types`, such as 'nav_msgs/msg/Odometry'."""
    with _open(Path(path)) as reader:
        from rosbags.typesys import Stores, get_typestore

        # Humble bags embed no definitions, and later ones lay out the common messages alike.
        definitions = get_typestore(Stores.ROS2_HUMBLE)
        connections = [
            connection
            for connection in reader.connections
            if connection.msgtype in types and (topics is None or connection.topic in topics)
        ]
        if not connections:
            return  # To rosbags, none means all.
        missing = sum(connection.msgcount for connection in connections)
        for connection, nanoseconds, data in reader.messages(connections):
            message = definitions.deserialize_cdr(data, connection.msgtype)
            yield BagMessage(connection.topic, connection.msgtype, nanoseconds / 10**9, message)
            missing -= 1
        if missing > 0:
            raise EOFError(f'{missing} of the messages that it lists are missing')


def _is_storage(path: Path) -> bool:
    return path.suffix in STORAGE_SUFFIXES and not path.name.startswith('.')


def _check_whole_pages(database: Path) -> None:
    """SQLite reads the lost end of a last page as zeros, which would pass for a position."""
    with database.open('rb') as file:
        page_size = int.from_bytes(file.read(18)[16:], 'big')
    if database.stat().st_size % page_size:
        raise EOFError(f'{database.name} ends within a page')


@contextmanager
def _open(path: Path) -> Iterator[Any]:
    """Open a bag, and turn whatever goes wrong while it is read into an InputError."""
    try:
        from rosbags.rosbag2 import Reader
    except ImportError:
        raise InputError(f'{path}: reading bags needs rosbags: pip install rosbags') from None

    if not path.exists():
        raise InputError(f'{path}: no such file or directory')
    if path.is_dir() and not (path / 'metadata.yaml').exists():
        raise InputError(f'{path}: no metadata.yaml; run ros2 bag reindex, or name the bag file')
    try:
        with Reader(path) as reader:
            for file in path.iterdir() if path.is_dir() else [path]:
                if _is_storage(file) and file.suffix == '.db3':
                    _check_whole_pages(file)
            yield reader
    except Exception as error:  # Damage surfaces from SQLite, zstd, struct, YAML and more.
        cause = ' '.join(str(error).split()) or type(error).__name__
        raise InputError(f'{path}: unreadable or truncated bag: {cause}') from error
