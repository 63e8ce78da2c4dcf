"""Writes a bag where there is no `ros2 bag`."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.installing import install_command

Write = Callable[[str, str, bytes, float], None]  # topic, type, message, and time of receipt


@contextlib.contextmanager
def writing(path: Path) -> Iterator[Write]:
    """Make a new bag, which is whole however the block ends."""
    try:
        from rosbags.rosbag2 import Writer
        from rosbags.typesys import Stores, get_typestore
    except ModuleNotFoundError:
        raise InputError(f'--record needs rosbags: {install_command("rosbags")}') from None
    if path.exists():
        raise InputError(f'--record {path}: it exists already')
    definitions, connections = get_typestore(Stores.ROS2_HUMBLE), {}
    writer = Writer(path, version=8)

    def write(topic: str, kind: str, data: bytes, time: float) -> None:
        if topic not in connections:
            connections[topic] = writer.add_connection(topic, kind, typestore=definitions)
        writer.write(connections[topic], round(time * 1e9), data)

    writer.open()
    with contextlib.closing(writer):
        yield write
