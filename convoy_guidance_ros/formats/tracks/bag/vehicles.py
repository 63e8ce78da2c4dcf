"""Vehicles from a bag: one Odometry or NavSatFix topic each."""

import math
from collections.abc import Sequence
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.bag.messages import (
    BagMessage,
    count_messages,
    read_messages,
    read_topics,
)
from convoy_guidance_ros.formats.tracks.recording import (
    Clock,
    RawTrack,
    Request,
    Ties,
    check_size,
    log,
    warn_skipped,
)

ODOMETRY = 'nav_msgs/msg/Odometry'
NAV_SAT_FIX = 'sensor_msgs/msg/NavSatFix'
JOINT_STATE = 'sensor_msgs/msg/JointState'


def read_bag(request: Request) -> list[RawTrack]:
    """Read the chosen topics or, if none is, every vehicle but the orbiting agent."""
    path, _, chosen = request
    recordings = {
        topic: RawTrack(
            topic,
            path,
            geographic=kind == NAV_SAT_FIX,
            item='message',
            fields=kind.rpartition('/')[2],
            ties=Ties.RECEIVED,
        )
        for topic, kind in _vehicle_topics(path, chosen).items()
    }
    check_size(count_messages(path, recordings), path)
    skipped: dict[str, list[int]] = {topic: [] for topic in recordings}
    messages = read_messages(path, (ODOMETRY, NAV_SAT_FIX), recordings)
    for count, received in enumerate(messages, start=1):
        recording = recordings[received.topic]
        number = len(recording) + len(skipped[received.topic]) + 1
        check_size(count, path)
        try:
            if position := _position(received):
                _note_clock_and_frame(recording, received)
                recording.add(number, received.time, position)
            else:
                skipped[received.topic].append(number)
        except InputError as error:
            raise InputError(f'{recording}, message {number}: {error}') from None

    unusable = [topic for topic, recording in recordings.items() if not recording]
    if unusable and (chosen or len(unusable) == len(recordings)):
        raise InputError(f'{path}: no message on {", ".join(unusable)} has a position')
    for topic in unusable:
        log.warning('%s: left out, as no message has a position', recordings.pop(topic))
    for topic, recording in recordings.items():
        warn_skipped(recording, 'message', skipped[topic], 'position')
    return list(recordings.values())


def _vehicle_topics(path: Path, chosen: Sequence[str]) -> dict[str, str]:
    """Return the type of each topic that is to be a vehicle."""
    types = read_topics(path)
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


def _position(received: BagMessage) -> tuple[float, float] | None:
    message = received.message
    if received.type == ODOMETRY:
        position = message.pose.pose.position.x, message.pose.pose.position.y
    elif message.status.status >= 0:  # Below are STATUS_NO_FIX and STATUS_UNKNOWN.
        position = message.latitude, message.longitude
    else:
        return None
    return position if all(map(math.isfinite, position)) else None


def _note_clock_and_frame(recording: RawTrack, received: BagMessage) -> None:
    recording.clock = Clock.of_seconds(received.time)
    if received.type == ODOMETRY:
        frame = received.message.header.frame_id.lstrip('/')
        if recording.frame not in (None, frame):
            raise InputError(f'the frame changes from {recording.frame!r} to {frame!r}')
        recording.frame = frame
