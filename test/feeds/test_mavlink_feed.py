"""MAVLink as pymavlink writes it."""

import pytest
from hearing import PEER, Heard, at
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip('pymavlink', reason='needs the feeds extra')

from pymavlink.dialects.v10 import common as v1
from pymavlink.dialects.v20 import common as v2

from convoy_guidance_ros.feeds.mavlink import MavlinkFeed

KEY = bytes(range(32))


def link(system=7, component=1, dialect=v2, key=None, timestamp=1000):
    made = dialect.MAVLink(None, system, component)
    made.signing.secret_key, made.signing.sign_outgoing = key, bool(key)
    made.signing.timestamp = timestamp
    return made


def position(sender, time=0.0, north=0, speed=0):
    fields = 470_000_000 + north, 80_000_000, 0, 0, speed, 0, 0, 0
    return sender.global_position_int_encode(round(1e5 + 1e3 * time), *fields).pack(sender)


def follow_target(sender, time=0.0, north=0, speed=0, capabilities=1, eph=0):
    place, rest = (470_000_000 + north, 80_000_000, 0), ([0] * 3, [1, 0, 0, 0], [0] * 3)
    fields = capabilities, *place, [speed / 100, 0, 0], *rest, [eph, 0, 0], 0
    return sender.follow_target_encode(round(1e5 + 1e3 * time), *fields).pack(sender)


def receiver(sender, fix_type=3, h_acc=0):
    return sender.gps_raw_int_encode(0, fix_type, *[0] * 9, h_acc).pack(sender)


def hear(*datagrams, key=b'', step=1.0):
    heard = Heard('7', '8')
    feed = MavlinkFeed(heard, key)
    for count, data in enumerate(datagrams):
        feed.receive(data, PEER, at(count * step))
    return heard


@pytest.mark.parametrize('dialect', [v1, v2])
@pytest.mark.parametrize('message', [position, follow_target])
def test_either_message_is_read_in_either_version(dialect, message):
    (fix,) = hear(message(link(dialect=dialect), north=123)).fixes
    assert (fix.latitude, fix.longitude, fix.accuracy) == (47.0000123, 8.0, None)


def test_a_datagram_gives_the_newest_position_of_each_named_system():
    seven, eight = link(7), link(8, dialect=v1)
    other = seven.attitude_encode(1, -1, -2, -3, 0, 0, 0).pack(seven)
    frames = position(seven), other, position(link(9)), position(eight), position(seven, 1, 50)
    heard = hear(b'\xfd\xfe'.join(frames))
    assert heard.names == ['7', '8']
    assert heard.fixes[0].latitude == 47.000005
    assert (heard.unnamed(0), heard.refused) == (['9'], 0)


@pytest.mark.parametrize('size', [1, 7, 33])
def test_frames_may_be_cut_anywhere(size):
    stream = b''.join(position(link(key=KEY, timestamp=n + 1), n / 1e3, n) for n in range(5))
    pieces = [stream[start : start + size] for start in range(0, len(stream), size)]
    assert len(hear(*pieces, key=KEY, step=0.001).fixes) == 5


def test_the_receivers_accuracy_and_loss_of_fix_speak_for_the_position():
    car = link()
    states = (3, 1500), (1, 1500), (3, 0)
    heard = hear(*(receiver(car, *each) + position(car, n, n) for n, each in enumerate(states)))
    assert [fix.accuracy for fix in heard.fixes] == [1.5, None]
    assert heard.times == [0, 2]
    assert hear(follow_target(car, eph=4)).fixes[0].accuracy == 4


@pytest.mark.parametrize(
    ('message', 'component', 'fields', 'parked'),
    [
        (position, 1, {}, True),
        (position, 1, {'speed': 500}, False),
        (position, 190, {}, False),
        (follow_target, 190, {}, False),
        (follow_target, 190, {'capabilities': 3, 'speed': 500}, False),
        (follow_target, 190, {'capabilities': 3}, True),
    ],
)
def test_one_place_under_fresh_stamps_is_a_repeat_unless_the_sender_says_that_it_stands(
    message, component, fields, parked
):
    heard = hear(*(message(link(7, component), time, **fields) for time in range(3)))
    assert heard.times == ([0, 1, 2] if parked else [0])


def test_a_system_that_sends_no_position_is_told_from_one_that_is_not_there():
    heard = hear(*(each.heartbeat_encode(10, 3, 0, 0, 4).pack(each) for each in (link(), link(9))))
    assert 'heartbeats' in heard.sources['7'].health(1).problem
    assert heard.unnamed(1) == ['9']


def test_with_a_key_a_frame_is_taken_once_and_only_if_signed_with_it():
    good = position(link(key=KEY), north=1)
    from_the_future = position(link(key=b'x' * 32, timestamp=2**47), 1, 2)
    unsigned = position(link(), 2, 3), position(link(dialect=v1), 3, 4)
    later = position(link(key=KEY, timestamp=1001), 5, 5)
    heard = hear(good, from_the_future, *unsigned, good, later, key=KEY)
    assert heard.times == [0, 5]
    assert heard.refused == 4
    assert len(hear(good).fixes) == 1


@given(st.binary(max_size=600), st.integers(0, 39), st.integers(1, 255))
def test_noise_and_damage_give_no_fix_and_do_not_cost_the_next(noise, where, flip):
    damaged = bytearray(position(link(), north=1))
    damaged[where % len(damaged)] ^= flip
    heard = hear(noise + bytes(damaged) + noise, position(link(), 1, 2))
    assert [fix.latitude for fix in heard.fixes] == [47.0000002]


@given(st.sampled_from([24, 33, 144]), st.binary(min_size=93, max_size=93))
def test_any_values_in_a_sound_frame_give_a_place_or_nothing(number, payload):
    car, kind = link(), v2.mavlink_map[number]
    frame = v2.MAVLink_message(number, '')._pack(
        car, kind.crc_extra, payload[: kind.unpacker.size]
    )
    for fix in hear(frame, position(car, 1)).fixes:
        assert abs(fix.latitude) <= 90
        assert fix.accuracy is None or 0 < fix.accuracy < 1e6
