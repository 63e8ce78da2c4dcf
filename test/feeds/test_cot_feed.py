"""Cursor-on-Target as XML, and as takproto writes it."""

from ipaddress import ip_network

import pytest
from hearing import PEER, Heard, at, iso
from hypothesis import given
from hypothesis import strategies as st

takproto = pytest.importorskip('takproto', reason='needs the feeds extra')

from convoy_guidance_ros.feeds.cot import CotFeed  # noqa: E402

either_encoding = pytest.mark.parametrize(
    'encode', [str.encode, lambda xml: bytes(takproto.xml2proto(xml))], ids=['XML', 'protobuf']
)


def event(time=0, stale=75, kind='a-f-G-U-C', callsign='TRUCK-2', lat=47.5, ce=4.9, speed=0):
    return (
        f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<event version="2.0" '
        f'uid="ANDROID-1" type="{kind}" time="{iso(time)}" start="{iso(time)}" '
        f'stale="{iso(stale)}" how="m-g"><point lat="{lat}" lon="-8.25" hae="9999999" ce="{ce}" '
        f'le="9999999"/><detail><contact callsign="{callsign}"/>'
        f'<track speed="{speed}" course="9"/></detail></event>'
    )


def hear(*datagrams, name='TRUCK-2', networks=()):
    heard = Heard(name)
    feed = CotFeed(heard, networks)
    for count, data in enumerate(datagrams):
        feed.receive(data, PEER, at(count + 1))
    return heard


@either_encoding
@pytest.mark.parametrize('name', ['TRUCK-2', 'ANDROID-1'])
def test_an_event_is_known_by_its_callsign_or_its_uid(encode, name):
    heard = hear(encode(event()), name=name)
    (fix,) = heard.fixes
    assert (fix.latitude, fix.longitude, fix.accuracy, heard.times) == (47.5, -8.25, 4.9, [0])


def test_a_callsign_may_be_escaped_or_left_as_xml_inside_protobuf():
    assert hear(event(callsign='R&amp;D &#197;').encode(), name='R&D Å').fixes
    message = takproto.functions.xml2message(event(callsign=''))
    message.cotEvent.detail.xmlDetail = '<contact callsign="TRUCK-2" phone="1"/><uid Droid="x"/>'
    assert hear(bytes(takproto.functions.msg2proto(message))).fixes


@either_encoding
@pytest.mark.parametrize('ce', ['9999999.0', '999999', '0', '-1', 'NaN'])
def test_an_unknown_error_stays_unknown(encode, ce):
    assert hear(encode(event(ce=ce))).fixes[0].accuracy is None


@either_encoding
@pytest.mark.parametrize(
    'changes', [{'stale': 0.5}, {'stale': -9}, {'kind': 'b-t-f'}, {'time': -90}, {'lat': 'NaN'}]
)
def test_what_is_stale_or_no_vehicle_is_not_published(encode, changes):
    assert hear(encode(event(**changes))).fixes == []


@either_encoding
@pytest.mark.parametrize(('speed', 'times'), [(0, [0, 1]), (9999999, [0, 1]), (12, [0])])
def test_one_place_again_is_a_repeat_if_it_claims_to_move(encode, speed, times):
    assert hear(*(encode(event(time, speed=speed)) for time in (0, 0, 1))).times == times


@either_encoding
def test_a_stranger_is_listed_by_both_its_names(encode):
    heard = hear(encode(event(callsign='VAN')), encode(event(callsign='chat', kind='b-t-f')))
    assert (heard.fixes, heard.unnamed(2)) == ([], ['ANDROID-1 (VAN)'])


def test_only_allowed_addresses_are_heard():
    heard = hear(event().encode(), networks=[ip_network('127.0.1.0/24'), ip_network('::1')])
    assert heard.fixes == []
    assert heard.last_refusal(1) == "from 127.0.0.1, as that is not in 'cot_allowed_addresses'"
    assert hear(event().encode(), networks=[ip_network('127.0.0.0/24')]).fixes


def test_entities_are_neither_expanded_nor_fetched(tmp_path):
    (tmp_path / 'name').write_text('TRUCK-2')
    for entity in ('"TRUCK-2"', f'SYSTEM "{(tmp_path / "name").as_uri()}"'):
        text = event(callsign='&e;').replace('\n', f'<!DOCTYPE event [<!ENTITY e {entity}>]>')
        heard = hear(text.encode())
        assert heard.fixes == []
        assert 'DTD' in heard.last_refusal(1)


@either_encoding
@given(st.integers(0, 400), st.integers(0, 30), st.binary(max_size=30))
def test_a_damaged_event_does_not_cost_the_next(encode, where, cut, noise):
    data = encode(event(callsign='VAN'))
    where %= len(data)
    heard = hear(data[:where] + noise + data[where + cut :], encode(event(1)))
    assert heard.times == [1]
    assert all(name.isprintable() for name in heard.unnamed(2))
