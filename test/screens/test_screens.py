"""What each screen is sent, read from real sockets on loopback."""

import contextlib
import socket
from xml.etree import ElementTree

import pytest
from tak_servers import PATIENCE, eventually, free_port, plain_server, taky

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.tak_server import TakServer
from convoy_guidance_ros.parameters.screens import ScreensSettings
from convoy_guidance_ros.screens.ground_stations import MissionPlanner, QGroundControl, callsign
from convoy_guidance_ros.screens.scene import Scene, Vehicle
from convoy_guidance_ros.screens.tak import Tak

MARKUP = '"/><b>&Zoë,\r\nMSG\0</event>'
SQUARE = [(47.0, 8.0), (47.0, 8.001), (47.001, 8.001), (47.001, 8.0)]
CAR = Vehicle(MARKUP, (-33.9, 151.2), -3 + 0j)
SCENE = Scene(Vehicle(MARKUP, (47.1, 8.2), 3 - 4j, 512.3), {2: CAR}, SQUARE, SQUARE[:3])


def settings(**values):
    return ScreensSettings(speed=15, max_turn_rate=0.3, **values)


@pytest.fixture
def udp():
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind(('127.0.0.1', 0))
        receiver.settimeout(PATIENCE)
        yield receiver, '{}:{}'.format(*receiver.getsockname())


def check_events(aircraft, orbit, footprint):
    assert aircraft.get('type') == 'a-f-A'
    assert [float(aircraft[0].get(key)) for key in ('lat', 'lon', 'hae')] == [47.1, 8.2, 512.3]
    assert aircraft.find('*/track').attrib == {'course': '143.1', 'speed': '5.0'}
    assert aircraft.find('*/contact').get('callsign') == MARKUP.replace('\0', '\ufffd')
    for drawing, places in ((orbit, SQUARE), (footprint, SQUARE[:3])):
        links = [each.get('point').split(',') for each in drawing.iterfind('*/link')]
        assert [tuple(map(float, each)) for each in links] == [*places, places[0]]
        assert drawing.get('type') == 'u-d-f'
        assert -(2**31) <= int(drawing.find('*/strokeColor').get('value')) < 0
    assert len({each.get('uid') for each in (aircraft, orbit, footprint)}) == 3


def test_tak_is_sent_each_part_and_told_to_delete_a_drawing_that_has_gone(udp):
    receiver, address = udp
    with contextlib.closing(Tak(settings(tak_address=address), MARKUP)) as screen:
        screen.show(Scene(None, {}))
        screen.show(SCENE)
        screen.show(Scene(None, {}, SQUARE))
    events = [ElementTree.fromstring(receiver.recv(9000)) for _ in range(7)]
    check_events(*events[:3])
    orbit, footprint = (each.get('uid') for each in events[1:3])
    deleted = [
        each.find('*/link').get('uid')
        for each in events
        if each.find('*/__forcedelete') is not None
    ]
    assert deleted == [footprint, orbit, footprint]


def test_a_group_is_sent_to_on_the_named_interface():
    group, port = '239.2.3.77', free_port(socket.SOCK_DGRAM)
    with socket.socket(type=socket.SOCK_DGRAM) as receiver:
        receiver.bind((group, port))
        receiver.settimeout(PATIENCE)
        membership = socket.inet_aton(group) + socket.inet_aton('127.0.0.1')
        receiver.setsockopt(socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, membership)
        values = settings(tak_address=f'{group}:{port}', cot_interface='lo')
        with contextlib.closing(Tak(values, 'uav')) as screen:
            screen.show(SCENE)
        assert b'a-f-A' in receiver.recv(9000)


def test_a_server_is_sent_the_scene_and_on_closing_the_deletions(tmp_path):
    with plain_server(tmp_path) as (address, values, accept):
        screen = Tak(settings(tak_address=address, **values), MARKUP)
        with accept() as stream:
            screen.show(SCENE)
            data = b''
            while b'footprint' not in data or not data.endswith(b'</event>'):
                data += stream.recv()
            screen.close()
            data += stream.makefile('rb').read()
    events = [ElementTree.fromstring(each + b'</event>') for each in data.split(b'</event>')[:-1]]
    events = [each for each in events if each.get('type') != 't-x-c-t']
    check_events(*events[:3])
    assert [each.get('type') for each in events[3:]] == ['t-x-d-d'] * 2


@pytest.mark.long
def test_taky_passes_the_scene_to_another_client(tmp_path):
    heard = {}

    def keep(data, _):
        event = ElementTree.fromstring(data.strip())
        heard[event.get('uid').rpartition('.')[2]] = event

    with taky(tmp_path) as (address, values), contextlib.ExitStack() as stack:
        given = settings(tak_address=address, **values)
        stack.callback(TakServer('tak_address', given, keep).close)
        screen = stack.enter_context(contextlib.closing(Tak(given, 'uav')))
        eventually(lambda: screen.show(SCENE) or {'uav', 'orbit', 'footprint'} <= set(heard))
    check_events(heard['uav'], heard['orbit'], heard['footprint'])


def test_mission_planner_is_sent_a_car_that_no_autopilot_avoids(udp):
    mavlink = pytest.importorskip('pymavlink.dialects.v20.common', reason='needs the feeds extra')
    with contextlib.closing(MissionPlanner(udp[1])) as screen:
        screen.show(SCENE)
        screen.show(SCENE)
    car, again = (mavlink.MAVLink(None).parse_char(udp[0].recv(300)) for _ in range(2))
    assert (car.lat, car.lon, car.heading) == (-339000000, 1512000000, 27000)
    assert (car.hor_velocity, car.callsign) == (300, 'bZoeMent')
    assert car.ICAO_address > 0xFFFFFF
    assert car.flags == mavlink.ADSB_FLAGS_VALID_CALLSIGN
    assert car.get_srcSystem() not in (0, 1, 255)
    assert again.get_seq() == car.get_seq() + 1


@contextlib.contextmanager
def connected_to_qgc_server():
    port = free_port()
    with contextlib.closing(QGroundControl(f'127.0.0.1:{port}')) as screen:
        assert 'has not connected' in screen.problem
        with socket.create_connection(('127.0.0.1', port), PATIENCE) as client:
            yield screen, client


def test_qgroundcontrol_is_served_lines_that_mission_planner_would_skip():
    with connected_to_qgc_server() as (screen, client), client.makefile() as text:
        eventually(lambda: screen.show(SCENE) or not screen.problem)
        lines = [text.readline() for _ in range(3)]
    assert [line[:5] for line in lines] == ['MSG,3', 'MSG,1', 'MSG,4']
    position, name, velocity = fields = [line.split(',') for line in lines]
    assert [position[n] for n in (11, 14, 15, 19)] == ['0', '-33.900000', '151.200000', '0']
    assert (name[10], velocity[12], velocity[13]) == ('bZoeMent', '6', '270.0')
    assert all(int(each[4], 16) > 0xFFFFFF and each[1] not in '13456' for each in fields)


def test_a_client_that_stalls_gets_whole_lines_and_one_that_leaves_is_noticed():
    crowd = Scene(None, dict.fromkeys(range(1000), CAR))
    with connected_to_qgc_server() as (screen, client):
        client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 16)
        for _ in range(40):
            screen.show(crowd)
        data = bytearray()
        while b'last' not in data[-(1 << 20) :]:
            data += client.recv(1 << 19)
            screen.show(Scene(None, {0: CAR._replace(name='last')}))
        lines = data.splitlines()[:-1]
        assert len(lines) < 40 * 3000
        assert {line.count(b',') for line in lines} == {21}
        client.close()
        eventually(lambda: screen.show(SCENE) or screen.problem)


@pytest.mark.parametrize(
    ('name', 'doubted', 'shown'),
    [('tail', True, '?tail'), ('target_12', False, 'targe_12'), ('Грузовик', False, '3')],
)
def test_a_callsign_fits_and_tells_cars_apart(name, doubted, shown):
    assert callsign(2, CAR._replace(name=name, doubted=doubted)) == shown


@pytest.mark.parametrize(
    ('name', 'value'),
    [
        ('tak_address', 'localhost'),
        ('tak_address', 'tls://localhost'),
        ('tak_server_name', '.a'),
        ('qgc_listen', 'tls://localhost:1'),
        ('mission_planner_address', '239.2.3.77:14550'),
    ],
)
def test_a_bad_address_is_refused(name, value):
    with pytest.raises(InputError, match=name):
        settings(**{name: value})


def test_the_node_runs_onboard_and_only_if_an_address_is_named(tmp_path):
    assert 'screens_node' not in plan.vehicle('three_feeds', 'all', False, False)
    (path := tmp_path / 'a.yaml').write_text(
        '/**: {ros__parameters: {speed: 1, max_turn_rate: 1, target_topics: [a], standoff: 3, '
        "max_target_speed: 0.3, tak_address: 'tls://localhost:8089', tak_ca_file: ca.pem}}"
    )
    assert 'screens_node' not in plan.vehicle(str(path), 'ground', False, False)
    values = plan.vehicle(str(path), 'onboard', False, False)['screens_node']
    assert values['tak_ca_file'] == str(tmp_path / 'ca.pem')
