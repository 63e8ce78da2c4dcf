"""`screens_node`, between real DDS and real sockets."""

import contextlib
import socket
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from geometry_msgs.msg import Point32, PolygonStamped, PoseStamped
from pyproj import Geod

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.orbit import NAMES
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.nodes import messages

mavlink = pytest.importorskip('pymavlink.dialects.v20.common', reason='needs the feeds extra')

DATUM, EARTH = (-36.8, 174.7), Geod(ellps='WGS84')
CARS = np.array([100 + 50j, -70j])
STATES = np.array([TrackStatus.TRACKED, TrackStatus.LOST])
CORNERS = [0j, 40 + 0j, 40j]


def on_earth(point):
    bearing = 90 - np.angle(point, deg=True)
    return EARTH.fwd(*DATUM[::-1], bearing, abs(point))[1::-1]


def on_map(latitude, longitude):
    bearing, _, distance = EARTH.inv(*DATUM[::-1], float(longitude), float(latitude))
    return distance * np.exp(1j * np.radians(90 - bearing))


def send_loop(bench, elapsed, now):
    """The agent goes east at 10 m/s, with its nose to the north."""
    pose, position = messages.stamped(PoseStamped(), now, 'map'), 10 * elapsed + 300j
    messages.set_pose(pose.pose, Pose(position, np.pi / 2))
    fix = messages.fix_message(*on_earth(position), now, 'gps')
    fix.altitude = 120.0
    footprint = messages.stamped(PolygonStamped(), now, 'map')
    footprint.polygon.points = [Point32(x=at.real, y=at.imag) for at in CORNERS]
    discs = Discs(np.arange(2), CARS, 0 * CARS, np.ones(2), STATES, np.zeros(2))
    ellipse = dict(zip(NAMES, [20.0, 0.0, 200.0, 200.0, 0.0], strict=True))
    bench.send('agent_pose', pose)
    bench.send('fix', fix)
    bench.send('camera_footprint', footprint)
    bench.send('keep_out', messages.discs_message(discs, now, 'map'))
    bench.send('ellipse', messages.named_message(ellipse, now, 'map'))


@pytest.mark.parametrize('datum', [{'datum': DATUM}, {}], ids=['by datum', 'by fix'])
def test_all_is_shown_where_it_is_and_withdrawn_when_the_loop_ends(bench, datum):
    events, cars, start = {}, {}, time.time()
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(('127.0.0.1', 0))
        address = '{}:{}'.format(*receiver.getsockname())
        values = {'tak_address': address, 'mission_planner_address': address, **datum}
        values |= {'tak_callsign': 'uav', 'target_topics': ['van/fix', 'bus/fix']}
        bench.start('screens_node', False, speed=15.0, max_turn_rate=0.3, **values)

        def receive():
            with contextlib.suppress(BlockingIOError):
                while (data := receiver.recv(9000, socket.MSG_DONTWAIT)).startswith(b'<'):
                    event = ElementTree.fromstring(data)
                    events[event.get('uid').removeprefix('convoy-guidance.')] = event
                car = mavlink.MAVLink(None).parse_char(data)
                cars[car.callsign] = on_map(car.lat / 1e7, car.lon / 1e7)

        def step():
            now = time.time()
            send_loop(bench, now - start, now)
            bench.wait(lambda: receive() or time.time() > now + 0.05)

        def arrived():
            track = events['uav'].find('*/track') if 'uav' in events else None
            moves = track is not None and float(track.get('speed'))
            return moves and {'uav.orbit', 'uav.footprint'} <= set(events) and len(cars) == 2

        bench.wait(lambda: arrived() and bench.status['message'] == 'sending', step)
        orbit, footprint = (
            np.array([on_map(*at.get('point').split(',')) for at in events[uid].iter('link')])
            for uid in ('uav.orbit', 'uav.footprint')
        )
        point, track = events['uav'].find('point'), events['uav'].find('*/track')
        assert abs(orbit - 20) == pytest.approx(200, abs=0.3)
        assert footprint == pytest.approx([*CORNERS, 0], abs=0.3)
        assert cars == pytest.approx({'van': CARS[0], '?bus': CARS[1]}, abs=0.3)
        assert on_map(point.get('lat'), point.get('lon')).imag == pytest.approx(300, abs=0.3)
        assert (point.get('hae'), track.get('course')) == ('120.0', '90.0')
        assert float(track.get('speed')) == pytest.approx(10, abs=0.5)

        bench.wait(lambda: receive() or ('uav.orbit.delete' in events and '?van' in cars))
        bench.wait(lambda: 'agent_pose is silent' in bench.status['message'])
