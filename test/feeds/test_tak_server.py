"""The feed reads cars from a TAK Server."""

import contextlib
import ssl
import time
from xml.etree.ElementTree import Element

import pytest
from tak_servers import certificate, eventually, plain_server

from convoy_guidance_ros.bringup.feeds import on_loopback
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds import tak_server
from convoy_guidance_ros.feeds.cot_writer import OUR_UID, event
from convoy_guidance_ros.feeds.listener import Listener
from convoy_guidance_ros.parameters.feeds import FeedSettings

for library in ('defusedxml', 'takproto'):
    pytest.importorskip(library, reason='needs the feeds extra')

TRUCK = {'target_topics': ['truck/fix'], 'target_sources': ['cot:TRUCK']}


def report(latitude, uid='phone-1'):
    details = [Element('contact', callsign='TRUCK')]
    return event(uid, 'a-f-G', time.time() - 50 + latitude, 60, (latitude, 8), details)


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setattr(tak_server, 'RETRY', 0.2)
    with plain_server(tmp_path) as (address, values, accept):
        yield TRUCK | values | {'cot_listen': address}, accept


@contextlib.contextmanager
def reading(values):
    latitudes = []
    listener = Listener(FeedSettings(**values), lambda _, fix, at: latitudes.append(fix.latitude))
    with listener.listening():
        yield listener, latitudes


def test_cars_are_read_however_the_stream_is_cut_and_after_a_reconnection(server):
    values, accept = server
    with reading(values) as (listener, latitudes):
        with accept() as stream:
            assert b't-x-c-t' in stream.recv()
            data = report(41) + b'\n' + report(42)
            for start in range(0, len(data), 7):
                stream.sendall(data[start : start + 7])
            stream.sendall(report(43)[:100])
            eventually(lambda: len(latitudes) == 2 and not listener.server_problem)
        eventually(lambda: "the TAK Server in 'cot_listen'" in listener.server_problem)
        with accept() as stream:
            stream.sendall(report(44))
            eventually(lambda: len(latitudes) == 3)
    assert latitudes == [41, 42, 44]


def test_a_huge_event_a_dtd_and_our_own_echo_give_no_fix_and_cost_no_other(server):
    values, accept = server
    huge = report(41).replace(b'<detail>', b'<detail>' + b'<a/>' * 100_000)
    declared = report(42).replace(b'<event', b'<!DOCTYPE event [<!ENTITY a "b">]><event')
    with reading(values) as (listener, latitudes), accept() as stream:
        stream.sendall(huge + declared + report(43, f'{OUR_UID}TRUCK') + report(44))
        assert eventually(lambda: latitudes) == [44]
        assert listener.summary().refused == 2


@pytest.mark.parametrize(
    ('parameter', 'cause'),
    [
        ('tak_ca_file', 'is not trusted (self'),
        ('tak_server_name', 'is not trusted (Hostname mismatch'),
        ('tak_certificate_file', "see 'tak_certificate_file'"),
    ],
)
def test_a_wrong_certificate_is_named(server, tmp_path, parameter, cause):
    values, accept = server
    wrong = 'other' if parameter == 'tak_server_name' else certificate(tmp_path, 'other')
    with reading(values | {parameter: wrong}) as (listener, _):
        with pytest.raises((ssl.SSLError, ConnectionError)):
            accept()
        eventually(lambda: cause in listener.server_problem)


@pytest.mark.parametrize('parameter', ['tak_ca_file', 'tak_certificate_file'])
@pytest.mark.parametrize(('name', 'cause'), [('absent', 'must name a file'), ('junk', 'as PEM')])
def test_a_file_that_is_no_certificate_is_refused(server, tmp_path, parameter, name, cause):
    (tmp_path / 'junk').write_bytes(b'\x30\x82\xff')
    values = server[0] | {parameter: str(tmp_path / name)}
    with pytest.raises(InputError, match=f"'{parameter}'.*{cause}"), reading(values):
        pass


@pytest.mark.parametrize(
    'address', ['tls://', 'tls://a', 'tls://a:0', 'tls://a..b:1', 'tls://é:1']
)
def test_a_malformed_address_is_refused(address):
    with pytest.raises(InputError, match="'cot_listen' must be tls://HOST:PORT"):
        FeedSettings(**TRUCK, cot_listen=address)


def test_a_rehearsal_reads_no_server():
    values = on_loopback(TRUCK | {'cot_listen': 'tls://localhost:8089'})
    assert FeedSettings(**values).endpoints['cot'].address.is_loopback
