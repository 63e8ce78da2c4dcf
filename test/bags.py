"""Messages and bags for tests, made without ROS. Importing this skips a test without rosbags."""

import pytest

from convoy_guidance_ros.formats.tracks.bag.vehicles import JOINT_STATE, NAV_SAT_FIX, ODOMETRY

rosbag2 = pytest.importorskip('rosbags.rosbag2', reason='bags need rosbags')
typesys = pytest.importorskip('rosbags.typesys', reason='bags need rosbags')

STORE = typesys.get_typestore(typesys.Stores.ROS2_JAZZY)
START = 1_717_165_800  # s
TWIST = 'geometry_msgs/msg/Twist'

# In little-endian CDR.
EMPTY_TEXT = b'\1\0\0\0\0\0\0\0'
EMPTY_HEADER = bytes(8) + EMPTY_TEXT
BLANK_BODIES = {
    ODOMETRY: EMPTY_HEADER + EMPTY_TEXT + bytes(680),
    NAV_SAT_FIX: EMPTY_HEADER + bytes(97),
    JOINT_STATE: EMPTY_HEADER + bytes(16),
    TWIST: bytes(48),
}


def blank(kind):
    """A message of zeros, so its stamp is 0 too."""
    return STORE.deserialize_cdr(b'\0\1\0\0' + BLANK_BODIES[kind], kind)


def odometry(x, y, frame='map'):
    message = blank(ODOMETRY)
    message.header.frame_id = frame
    message.pose.pose.position.x, message.pose.pose.position.y = x, y
    return message


def write_bag(path, messages, storage, compression=None):
    """Write rows of topic, seconds after START, and message."""
    writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
    if compression:
        writer.set_compression(
            rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD
        )
    with writer:
        topics = {}
        for topic, time, message in messages:
            kind = message.__msgtype__
            if topic not in topics:
                topics[topic] = writer.add_connection(topic, kind, typestore=STORE)
            received = START * 10**9 + round(time * 1e9)
            writer.write(topics[topic], received, STORE.serialize_cdr(message, kind))
    return path
