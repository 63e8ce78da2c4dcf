import math
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from bags import START, blank, odometry, write_bag
from numpy.testing import assert_allclose
from rosbags import rosbag1
from rosbags.typesys import Stores, get_typestore

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks import load_tracks
from convoy_guidance_ros.formats.tracks.bag import packing, read_messages
from convoy_guidance_ros.formats.tracks.bag.vehicles import JOINT_STATE, NAV_SAT_FIX, ODOMETRY


def fix(latitude, longitude, status=0):
    message = blank(NAV_SAT_FIX)
    message.latitude, message.longitude, message.status.status = latitude, longitude, status
    return message


TWO_CARS = [
    ('/a/odom', 0, odometry(1, 2)),
    ('/b/odom', 0.25, odometry(5, 6, frame='/map')),
    ('/a/odom', 1, odometry(3, 4)),
]
EXPECTED = [('/a/odom', [0, 1], [[1, 2], [3, 4]]), ('/b/odom', [0.25], [[5, 6]])]


@pytest.fixture
def record(tmp_path):
    def record(messages, storage='SQLITE3'):
        return write_bag(tmp_path / 'run_14:30', messages, storage)

    return record


def load(path):
    return [(t.name, t.times.tolist(), t.positions.tolist()) for t in load_tracks([path])]


def storage_file(bag):
    return next(file for file in bag.iterdir() if file.name != 'metadata.yaml')


def edit_database(bag, script):
    with closing(sqlite3.connect(storage_file(bag))) as database:
        database.executescript(script)


@pytest.mark.parametrize('storage', ['SQLITE3', 'MCAP'])
def test_each_topic_is_a_vehicle_timed_by_its_reception(record, storage):
    bag = record(TWO_CARS, storage)
    assert load(bag) == load(storage_file(bag)) == EXPECTED


def test_a_humble_bag_reads_without_embedded_definitions(record):
    bag = record(TWO_CARS)
    edit_database(
        bag,
        """DROP TABLE message_definitions;
        ALTER TABLE topics DROP COLUMN type_description_hash;
        UPDATE schema SET schema_version = 3, ros_distro = 'humble';""",
    )
    assert load(bag) == load(storage_file(bag)) == EXPECTED


@pytest.mark.parametrize('storage', ['SQLITE3', 'MCAP'])
def test_messages_of_the_types_asked_for_come_in_time_order(record, storage):
    bag = record([*TWO_CARS[::-1], ('/fix', 0, fix(0, 0))], storage)
    messages = list(read_messages(bag, [ODOMETRY]))
    assert [m[:3] for m in messages] == [(topic, ODOMETRY, START + t) for topic, t, _ in TWO_CARS]
    assert messages[1].message.pose.pose.position.y == 6
    assert not list(read_messages(bag, [JOINT_STATE]))


def test_messages_without_a_position_are_skipped_with_a_warning(record, caplog):
    fixes = [fix(0, 0, status=-1), fix(0, 10), fix(math.nan, 10), fix(0.001, 10)]
    messages = [('/fix', time, message) for time, message in enumerate(fixes)]
    [(_, times, positions)] = load(record([*messages, ('/dead', 0, fixes[0])]))
    assert times == [0, 2]
    assert_allclose(positions, [[0, 0], [0, 110.574]], atol=1e-3)
    assert 'skipped message 1 and 1 more with no position' in caplog.text
    assert "'/dead'" in caplog.text


def test_of_messages_received_together_the_last_is_kept(record, caplog):
    assert load(record([('/a/odom', 0, odometry(9, 9)), *TWO_CARS])) == EXPECTED
    assert 'kept the last' in caplog.text


@pytest.mark.parametrize('namespace', ['', '/uav'])
def test_the_odometry_beside_an_ellipse_is_a_vehicle_only_if_chosen(record, namespace):
    agent = f'{namespace}/odom'
    own = [(agent, 0, odometry(0, 0)), (f'{namespace}/ellipse', 0, blank(JOINT_STATE))]
    bag = record(own + TWO_CARS)
    assert load(bag) == EXPECTED
    assert load(f'{bag}:{agent}') == [(agent, [0], [[0, 0]])]


def test_choosing_topics_leaves_out_the_others(record):
    bag = record([*TWO_CARS, ('/fix', -5, fix(0, 0)), ('/c/odom', 0, odometry(0, 0, 'odom'))])
    assert load(f'{bag}:/b/odom:/a/odom') == load(f'{bag}/:/a/odom:/b/odom') == EXPECTED
    with pytest.raises(InputError, match='topic /d; it has /a/odom, /b/odom, /c/odom, /fix'):
        load(f'{bag}:/d')


@pytest.mark.parametrize(
    ('messages', 'cause'),
    [
        ([*TWO_CARS, ('/c', 0, odometry(0, 0, 'utm'))], "differing frames: 'map' .*'utm'"),
        ([*TWO_CARS, ('/a/odom', 2, odometry(0, 0, 'utm'))], "message 3: .* 'map' to 'utm'"),
        ([*TWO_CARS, ('/fix', 0, fix(0, 0))], 'cannot be mixed; choose'),
        ([('/ellipse', 0, blank(JOINT_STATE))], 'no Odometry or NavSatFix topic'),
        ([('/odom', 0, odometry(np.inf, 0))], 'no message on /odom has a position'),
        ([('/fix', 0, fix(100, 0))], 'message 1: latitude 100'),
    ],
)
def test_a_bag_without_one_clear_convoy_is_refused(record, messages, cause):
    with pytest.raises(InputError, match=cause):
        load(record(messages))


@pytest.mark.parametrize('storage', ['SQLITE3', 'MCAP'])
@pytest.mark.parametrize('kept', [0, 0.5, 0.999])
def test_a_truncated_bag_is_refused(record, storage, kept):
    file = storage_file(record(TWO_CARS, storage))
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    for path in (file, file.parent):
        with pytest.raises(InputError, match='unreadable or truncated bag'):
            load(path)


@pytest.mark.parametrize(
    'damage', ['DELETE FROM messages WHERE id = 3', "UPDATE messages SET data = x'00010000'"]
)
def test_a_bag_with_lost_or_broken_messages_is_refused(record, damage):
    bag = record(TWO_CARS)
    edit_database(bag, damage)
    with pytest.raises(InputError, match='unreadable or truncated bag'):
        load(bag)


def test_spare_bytes_after_a_message_are_passed_over(record):
    bag = record(TWO_CARS)
    edit_database(bag, 'UPDATE messages SET data = CAST(data || zeroblob(21) AS BLOB)')
    assert load(bag) == EXPECTED


def write_ros1(path, messages, compression=None):
    store = get_typestore(Stores.ROS1_NOETIC)
    writer = rosbag1.Writer(path)
    if compression:
        writer.set_compression(writer.CompressionFormat[compression])
    with writer:
        topics = {}
        for topic, time, message in messages:
            kind = message.__msgtype__
            if topic not in topics:
                topics[topic] = writer.add_connection(topic, kind, typestore=store)
            message.header.seq = 0
            data = store.serialize_ros1(message, kind)
            writer.write(topics[topic], START * 10**9 + round(time * 1e9), data)
    return path


@pytest.mark.parametrize('compression', [None, 'BZ2', 'LZ4'])
def test_a_ros_1_bag_reads_like_a_ros_2_bag(tmp_path, compression):
    bag = write_ros1(tmp_path / 'old.bag', TWO_CARS, compression)
    assert load(bag) == EXPECTED
    assert load(f'{bag}:/b/odom') == [('/b/odom', [0], [[5, 6]])]


@pytest.mark.parametrize('mode', ['FILE', 'STORAGE', 'MESSAGE', 'BZ2', 'LZ4'])
def test_a_bag_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch, mode):
    if mode in ('BZ2', 'LZ4'):
        bag = write_ros1(tmp_path / 'old.bag', TWO_CARS, mode)
    else:
        bag = write_bag(tmp_path / 'new', TWO_CARS, 'MCAP', compression=mode)
    assert load(bag) == EXPECTED
    monkeypatch.setattr(packing, 'MAX_UNPACKED' if mode == 'FILE' else 'MAX_CHUNK', 500)
    with pytest.raises(InputError, match=r'over the limit of .* unpacked'):
        load(bag)


def test_a_bag_without_metadata_is_refused_with_the_remedy(record):
    bag = record(TWO_CARS)
    (bag / 'metadata.yaml').unlink()
    with pytest.raises(InputError, match='ros2 bag reindex'):
        load(bag)
