"""Real sockets on loopback, with senders that are not ours: pymavlink, pytak and curl."""

import asyncio
import contextlib
import hashlib
import http.client
import os
import queue
import shutil
import socket
import subprocess
import sys
import time
from urllib.parse import urlparse

import psutil
import pytest

from convoy_guidance_ros.bringup.feeds import on_loopback
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.limits import MAX_CONNECTIONS, MAX_DATAGRAM, MAX_REQUEST
from convoy_guidance_ros.feeds.listener import Listener
from convoy_guidance_ros.feeds.secret_files import read_secret, read_signing_key
from convoy_guidance_ros.feeds.senders import Reading, Senders
from convoy_guidance_ros.parameters.feeds import GUARDS, FeedSettings

for library in ('aiohttp', 'defusedxml', 'pymavlink', 'takproto'):
    pytest.importorskip(library, reason='needs the feeds extra')

PATIENCE = 60  # s
TARGETS = {
    'target_topics': ['lead', 'truck', 'tail'],
    'target_sources': ['mavlink:7', 'cot:TRUCK-2', 'phone:tail'],
}


def settings_with(**changes):
    ports = on_loopback({f'{protocol}_listen': '' for protocol in GUARDS})
    return FeedSettings(**TARGETS | ports | changes)


@contextlib.contextmanager
def listening(settings):
    """Yield a function that waits for the next index and fix."""
    fixes = queue.Queue()
    with Listener(settings, lambda index, fix, _: fixes.put((index, fix))).listening():
        yield lambda: fixes.get(timeout=PATIENCE)


def connect(settings, source='127.0.0.1'):
    return socket.create_connection(settings.endpoints['phone'].pair, PATIENCE, (source, 0))


def is_closed(connection):
    try:
        return not connection.recv(1)
    except ConnectionError:
        return True


def test_a_ground_station_that_signs_with_a_passphrase_is_heard(tmp_path):
    from pymavlink import mavutil
    from pymavlink.dialects.v20 import common

    (tmp_path / 'key').write_text('open sesame\n')
    settings = settings_with(mavlink_key_file=str(tmp_path / 'key'))
    link = mavutil.mavlink_connection(f'udpout:{settings.mavlink_listen}')
    link.mav = common.MAVLink(link, 7, 1)
    with listening(settings) as next_fix, contextlib.closing(link):
        link.mav.global_position_int_send(1000, 460_000_000, 80_000_000, *[0] * 6)
        link.setup_signing(hashlib.sha256(b'open sesame').digest())
        link.mav.global_position_int_send(1200, 470_000_000, 80_000_000, *[0] * 6)
        index, fix = next_fix()
    assert (index, fix.latitude) == (0, 47)


@pytest.mark.parametrize('protobuf', [False, True])
@pytest.mark.parametrize('host', ['127.0.0.1', '239.2.3.1'])
def test_pytak_is_heard_by_unicast_and_by_multicast(host, protobuf):
    pytak = pytest.importorskip('pytak', reason='pytak is not installed')
    import takproto

    address = settings_with().cot_listen.replace('127.0.0.1', host)
    data = pytak.gen_cot(47.5, 8.25, ce=7, uid='ANDROID-1', cot_type='a-f-G', callsign='TRUCK-2')

    async def send():  # From loopback and with no hop to live, so that it stays on this machine.
        url = urlparse(f'udp+wo://{address}')
        _, writer = await pytak.create_udp_client(url, '127.0.0.1', multicast_ttl=0)
        await writer.send(bytes(takproto.xml2proto(data)) if protobuf else data)
        writer.close()

    guards = {'cot_interface': 'lo', 'cot_allowed_addresses': ['127.0.0.1']}
    with listening(settings_with(cot_listen=address, **guards)) as next_fix:
        asyncio.run(send())
        index, fix = next_fix()
    assert (index, fix.latitude, fix.longitude, fix.accuracy) == (1, 47.5, 8.25, 7)


@pytest.mark.skipif(not shutil.which('curl'), reason='curl is not installed')
@pytest.mark.parametrize(
    'words',
    [
        ['--get', '--data', 'id=tail&lat=47.5&lon=8'],
        ['--data', 'id=tail&lat=47.5&lon=8', '-H', 'Transfer-Encoding: chunked'],
        ['--data', 'id=tail&lat=47.5&lon=8', '-H', 'Expect: 100-continue'],
        ['--data', '{"device_id":"tail","location":{"coords":{"latitude":47.5,"longitude":8}}}'],
    ],
)
def test_curl_is_heard_with_the_secret_alone(words, tmp_path):
    (tmp_path / 'secret').write_text('sesame')
    settings = settings_with(feed_secret_file=str(tmp_path / 'secret'))
    curl = ['curl', '-s', '--noproxy', '*', '-o', os.devnull, '-w', '%{http_code}', *words]
    with listening(settings) as next_fix:
        urls = (f'http://{settings.phone_listen}/{path}' for path in ('barley', 'sesame'))
        assert [subprocess.check_output([*curl, url]) for url in urls] == [b'403', b'200']
        assert next_fix()[1].latitude == 47.5


def test_our_own_senders_are_heard_through_noise_and_slow_clients(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr('convoy_guidance_ros.feeds.http_server.REQUEST_TIME', 10 * PATIENCE)
    monkeypatch.setattr('convoy_guidance_ros.feeds.senders.PATIENCE', PATIENCE)
    (tmp_path / 'secret').write_text('sesame')
    file = str(tmp_path / 'secret')
    settings = settings_with(feed_secret_file=file, mavlink_key_file=file)
    with listening(settings) as next_fix, contextlib.ExitStack() as stack:
        on_a_bad_link = stack.enter_context(connect(settings, '127.0.0.2'))
        slow = [stack.enter_context(connect(settings)) for _ in range(MAX_CONNECTIONS)]
        assert is_closed(slow[0])
        for request in (b'GET /sesame\0 x\r\n\r\n', b'GET /sesame?' + b'x' * MAX_REQUEST):
            greedy = stack.enter_context(connect(settings))
            greedy.sendall(request)
            assert greedy.recv(12)[9:] in (b'400', b'413')
        noise = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        for protocol in ('mavlink', 'cot'):
            for data in (b'', b'\xfd' * MAX_DATAGRAM, b'<' * (MAX_DATAGRAM + 1), b'\xbf\x01\xbf!'):
                noise.sendto(data, settings.endpoints[protocol].pair)

        on_a_bad_link.sendall(b'GET /sesame?id=tail&lat=1&lon=1 HTTP/1.0\r\n\r\n')
        assert next_fix()[1].latitude == 1
        senders = stack.enter_context(contextlib.closing(Senders(settings)))
        for index in range(3):
            senders.send(index, Reading(47.5, 8.25, time.time() + 0.01, 3j, 2.5))
            heard, fix = next_fix()
            assert (heard, fix.latitude, fix.longitude, fix.accuracy) == (index, 47.5, 8.25, 2.5)
    assert caplog.text == ''


def test_a_connection_is_kept_for_some_fixes_and_then_renewed_without_losing_one():
    with listening(settings := settings_with()) as next_fix:
        connection, ports = http.client.HTTPConnection(settings.phone_listen), set()
        for number in range(1, 60):
            connection.request('GET', f'/?id=tail&lat={number}&lon=8&note={"x" * 300}')
            ports.add(connection.sock.getsockname())
            connection.getresponse().read()
            assert next_fix()[1].latitude == number
        connection.close()
    assert 1 < len(ports) < 6


def test_a_rehearsed_phone_carries_on_through_the_listeners_absences():
    with contextlib.closing(Senders(settings := settings_with())) as senders:
        for latitude in (1, 2):
            senders.send(2, Reading(50, 8, time.time()))
            with listening(settings) as next_fix:
                senders.send(2, Reading(latitude, 8, time.time()))
                assert next_fix()[1].latitude == latitude


def test_a_request_that_never_ends_is_cut_off(monkeypatch):
    monkeypatch.setattr('convoy_guidance_ros.feeds.http_server.REQUEST_TIME', 0.2)
    with listening(settings := settings_with()), connect(settings) as connection:
        connection.sendall(b'POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 9\r\n\r\nid=')
        assert is_closed(connection)


FORM = b'id=tail&lat=47.5&lon=8'
POST = b'POST / HTTP/1.1\r\nHost: x\r\n'
WHOLE = POST + b'Content-Length: %d\r\n\r\n%s' % (len(FORM), FORM)
CHUNKED = POST + b'Transfer-Encoding: chunked\r\n\r\n'
LAST = b'GET /?id=tail&lat=1&lon=1 HTTP/1.0\r\n\r\n'


@pytest.mark.parametrize(
    ('parts', 'statuses'),
    [
        ([WHOLE + LAST], [200, 200]),
        ([WHOLE[:9], WHOLE[9:-5], WHOLE[-5:] + LAST[:9], LAST[9:]], [200, 200]),
        ([CHUNKED, *(b'1\r\n%c\r\n' % each for each in FORM), b'0\r\n\r\n', LAST], [200, 200]),
        ([POST + b'Expect: 100-continue\r\nContent-Length: 22\r\n\r\n'], [100]),
        ([WHOLE[:-1]], []),
        ([CHUNKED, b'sesame\r\n'], [400]),
        ([b'GET http://[sesame HTTP/1.1\r\nHost: x\r\n\r\n'], [400]),
        ([WHOLE.replace(b'POST', b'PUT')], [405]),
        ([POST + b'Content-Length: 99999\r\n\r\n', b'x' * MAX_REQUEST], [413]),
    ],
)
def test_each_request_is_answered_once_however_it_is_split(parts, statuses, caplog):
    with listening(settings := settings_with()), connect(settings) as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for part in parts:
            connection.sendall(part)
            with connect(settings) as later:  # Its answer shows that the part has been read.
                later.sendall(LAST)
                assert later.recv(12) == b'HTTP/1.1 200'
        with contextlib.suppress(OSError):  # The server may have closed it.
            connection.shutdown(socket.SHUT_WR)
        answers = b''.join(iter(lambda: connection.recv(4096), b''))
    assert [int(each[:3]) for each in answers.split(b'HTTP/1.1 ')[1:]] == statuses
    assert b'sesame' not in answers
    assert caplog.text == ''


def test_only_what_is_set_listens_and_a_port_that_is_taken_is_named():
    def ports():
        return {each.laddr.port for each in psutil.Process().net_connections()}

    every = settings_with()
    one = settings_with(target_sources=['', 'cot:x', ''], mavlink_listen='', phone_listen='')
    before = ports()
    with listening(one):
        assert ports() - before == {one.endpoints['cot'].port}
    taken = pytest.raises(InputError, match=r"'mavlink_listen'.* has that port")
    with listening(every), taken, listening(every):
        pass
    assert ports() <= before


def test_a_missing_library_is_named_with_the_line_that_installs_it(monkeypatch):
    monkeypatch.delitem(sys.modules, 'convoy_guidance_ros.feeds.cot', raising=False)
    monkeypatch.setitem(sys.modules, 'takproto.proto', None)
    with pytest.raises(InputError, match=r'pip install .*takproto'), listening(settings_with()):
        pass


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16'])
def test_a_secret_is_read_as_any_editor_saves_it(tmp_path, encoding):
    (file := tmp_path / 'key').write_bytes(f' {"0aF1" * 16}\r\n\r\n'.encode(encoding))
    assert read_secret('', str(file)) == '0aF1' * 16
    assert read_signing_key(str(file)) == b'\x0a\xf1' * 16


@pytest.mark.parametrize('content', [None, b'', b'sesame\nbarley', b'sesame\xff', b'sesame' * 999])
def test_a_bad_secret_file_is_refused_without_being_quoted(tmp_path, content):
    if content is not None:
        (tmp_path / 'sesame').write_bytes(content)
    with pytest.raises(InputError, match='feed_secret_file') as refusal:
        read_secret('feed_secret_file', str(tmp_path / 'sesame'))
    assert 'sesame' not in str(refusal.value)
