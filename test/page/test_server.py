"""The live page's server, on loopback, as a client finds it."""

import asyncio
import json
import socket
import sys

import pytest

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.page.document import library
from convoy_guidance_ros.parameters.page import PageSettings

aiohttp = pytest.importorskip('aiohttp', reason="needs the extra 'page'")
pytest.importorskip('xstatic.pkg.leaflet', reason="needs the extra 'page'")

from convoy_guidance_ros.page import server  # noqa: E402

VIEW, ORDER = 'a token for viewing', 'a token for orders'


class Served:
    def __init__(self, folder, view='', order='', **values):
        with socket.create_server(('127.0.0.1', 0)) as free:
            values.setdefault('page_listen', f'127.0.0.1:{free.getsockname()[1]}')
        for name, token in {'page_token_file': view, 'order_token_file': order}.items():
            if token:
                (folder / name).write_text(f'{token}\n')
                values[name] = str(folder / name)
        self.settings, self.given, self.log = PageSettings(**values), [], []
        give = lambda order, _: self.given.append(order['words'])  # noqa: E731
        self.server = server.Server(self.settings, None, give, self.log.append)

    def visit(self, talk, token='', **headers):
        async def run():
            async with aiohttp.ClientSession() as session:
                address = f'{self.settings.address}live'
                self.connect = lambda: session.ws_connect(
                    address, params={'token': token}, headers=headers
                )
                return await asyncio.wait_for(talk(await self.connect()), 30)

        return asyncio.run(run())

    async def scene(self, client, **scene):
        """Return the next scene, or the code with which the socket was closed."""
        await client.send_str('next')
        answer = asyncio.ensure_future(client.receive())
        while not (await asyncio.wait([answer], timeout=0.02))[0]:
            self.server.show(scene)
        return client.close_code or json.loads(answer.result().data)

    def order(self, token='', held_up=0.0, text=None):
        """Return why the order was refused, or ''."""

        async def talk(client):
            order = {'words': 'hold', 'time': (await self.scene(client))['time'] - held_up}
            await client.send_str(text or json.dumps(order))
            return (await self.scene(client)).get('refusal', '')

        return self.visit(talk, token)

    def status(self, path, **headers):
        async def run():
            async with aiohttp.request('GET', self.settings.address + path, headers=headers) as it:
                return it.status

        return asyncio.run(run())


def test_it_listens_on_loopback_and_takes_no_orders_unless_told(tmp_path):
    assert PageSettings().endpoint.address.is_loopback
    served = Served(tmp_path)
    assert 'orders are off' in served.order()
    assert served.given == [] and 'hold' in served.log[0]


@pytest.mark.parametrize(
    ('values', 'cause'),
    [
        ({'page_listen': '0.0.0.0:8800'}, "needs 'page_token_file'"),
        ({'page_orders': True, 'page_token_file': 'a'}, "needs 'order_token_file'"),
        ({'page_listen': 'tablet'}, 'an IP address and a port'),
        ({'online_tiles': ('http://127.0.0.1/{z}/{x}/{y}.png',)}, 'credit'),
        ({'online_tiles': ('http://127.0.0.1"><b>/{z}/{x}/{y}', 'credit')}, 'an address'),
    ],
)
def test_unsafe_settings_are_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        PageSettings(**values)


def test_weak_tokens_and_a_taken_port_are_refused(tmp_path):
    with pytest.raises(InputError, match='12 characters'):
        Served(tmp_path, 'short')
    with pytest.raises(InputError, match='different tokens'):
        Served(tmp_path, VIEW, VIEW)
    with pytest.raises(InputError, match='has that port'):
        Served(tmp_path, page_listen=Served(tmp_path).settings.page_listen)


def test_viewing_needs_one_token_and_orders_another(tmp_path):
    served = Served(tmp_path, VIEW, ORDER, page_orders=True)
    for wrong in ('', VIEW[:-1], 'é'):
        assert served.visit(served.scene, wrong) == server.WRONG_TOKEN
    assert served.status('tiles/1/0/0') == 403
    assert served.status(f'tiles/1/0/0?token={VIEW}') == 204
    assert 'own token' in served.order(VIEW)
    assert served.given == []
    assert (served.order(ORDER), served.given) == ('', ['hold'])
    assert 'wrong token' in served.log[0] and 'a token for' not in ''.join(served.log)


def test_another_site_is_refused_by_its_origin_or_by_its_name(tmp_path):
    served = Served(tmp_path, page_orders=True)
    for origin in ('http://127.0.0.1:1', 'null'):
        with pytest.raises(aiohttp.WSServerHandshakeError, match='403'):
            served.visit(served.scene, Origin=origin)
    assert served.status('', Host='elsewhere.example') == 403
    assert served.status('', Host='localhost:9000') == 200  # as through an SSH tunnel


def test_an_order_that_is_late_or_malformed_is_not_passed_on(tmp_path):
    served = Served(tmp_path, page_orders=True)
    assert 'held up' in served.order(held_up=5.0)
    for text in ('hold', '[]', '{"time": "now"}', '[' * 1500):
        assert served.order(text=text) == 'it is no order'
    assert served.given == []


def test_nothing_queues_for_a_slow_client_and_only_changes_are_sent(tmp_path):
    served = Served(tmp_path)

    async def talk(client):
        await served.scene(client, fixed=1, count=0)
        for count in range(1, 1000):
            served.server.show({'fixed': 1, 'count': count})
        await served.scene(await served.connect())  # By then, all of those have gone by.
        return await served.scene(client, fixed=1, count=1000)

    news = served.visit(talk)
    assert news['count'] == 1000 and 'fixed' not in news


def test_too_many_clients_wait_until_the_silent_ones_are_dropped(tmp_path, monkeypatch):
    monkeypatch.setattr(server, 'SILENCE', 2.0)
    monkeypatch.setattr(server, 'MOST_CLIENTS', 1)
    served = Served(tmp_path)

    async def talk(silent):
        assert await served.scene(await served.connect()) == server.FULL
        await silent.receive()
        return await served.scene(await served.connect(), shown=True)

    assert served.visit(talk)['shown']


def test_a_missing_library_is_named_with_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, 'xstatic.pkg.leaflet', None)
    with pytest.raises(InputError, match=r'pip install .*XStatic-Leaflet'):
        library()
