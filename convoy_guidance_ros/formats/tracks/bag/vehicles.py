"""Vehicles from a bag: one Odometry or NavSatFix topic each."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.bag.messages import read_connections, read_messages
from convoy_guidance_ros.formats.tracks.files import check_size
from convoy_guidance_ros.formats.tracks.recording import (
    MessageTrack,
    RawTrack,
    Request,
    log,
    warn_skipped,
)

ODOMETRY = 'nav_msgs/msg/Odometry'
NAV_SAT_FIX = 'sensor_msgs/msg/NavSatFix'
JOINT_STATE = 'sensor_msgs/msg/JointState'


def read_bag(request: Request) -> list[RawTrack]:
    """Read the chosen topics or, if none is, every vehicle but the orbiting agent."""
    path, _, chosen = request
    connections = read_connections(path)
    types = {connection.topic: connection.msgtype for connection in connections}
    recordings = {
        topic: MessageTrack(topic, path, geographic=kind == NAV_SAT_FIX, fields=kind.split('/')[2])
        for topic, kind in _vehicle_topics(path, types, chosen).items()
    }
    check_size(sum(each.msgcount for each in connections if each.topic in recordings), path)
    messages = read_messages(path, (ODOMETRY, NAV_SAT_FIX), recordings)
    for count, (topic, kind, time, message) in enumerate(messages, start=1):
        check_size(count, path)
        recording = recordings[topic]
        try:
            position = _position(kind, message)
            if position and kind == ODOMETRY:
                _note_frame(recording, message.header.frame_id.lstrip('/'))
            recording.add_next(time, position)
        except InputError as error:
            raise InputError(f'{recording}, message {recording.next_number}: {error}') from None

    unusable = [topic for topic, recording in recordings.items() if not recording]
    if unusable and (chosen or len(unusable) == len(recordings)):
        raise InputError(f'{path}: no message on {", ".join(unusable)} has a position')
    for topic in unusable:
        log.warning('%s: left out, as no message has a position', recordings.pop(topic))
    for recording in recordings.values():
        warn_skipped(recording, 'message', recording.skipped, 'position')
    return list(recordings.values())


def _vehicle_topics(path: Path, types: dict[str, str], chosen: Sequence[str]) -> dict[str, str]:
    """Return the type of each topic that is to be a vehicle."""
    offered = {topic: kind for topic, kind in types.items() if kind in (ODOMETRY, NAV_SAT_FIX)}
    listing = ', '.join(sorted(offered)) or 'none'
    chosen = [name if name in offered else f'/{name}' for name in chosen]  # ROS 1 allows either.
    for topic in chosen:
        if topic not in offered:
            raise InputError(f'{path}: no Odometry or NavSatFix topic {topic}; it has {listing}')

    agents = {
        topic.removesuffix('ellipse') + 'odom'
        for topic, kind in types.items()
        if kind == JOINT_STATE and topic.rpartition('/')[2] == 'ellipse'
    }
    vehicles = {topic: offered[topic] for topic in chosen or sorted(offered.keys() - agents)}
    if not vehicles:
        raise InputError(f'{path}: no Odometry or NavSatFix topic of a convoy vehicle')
    if len(set(vehicles.values())) > 1:
        raise InputError(
            f'{path}: Odometry and NavSatFix cannot be mixed; '
            f'choose as in {path}:/TOPIC:/TOPIC from {listing}'
        )
    return vehicles


def _position(kind: str, message: Any) -> tuple[float, float] | None:
    if kind == ODOMETRY:
        position = message.pose.pose.position.x, message.pose.pose.position.y
    elif message.status.status >= 0:  # Below are STATUS_NO_FIX and STATUS_UNKNOWN.
        position = message.latitude, message.longitude
    else:
        return None
    return position if all(map(math.isfinite, position)) else None


def _note_frame(recording: RawTrack, frame: str) -> None:
    if recording.frame not in (None, frame):
        raise InputError(f'the frame changes from {recording.frame!r} to {frame!r}')
    recording.frame = frame
