"""Serves the live page from a thread of its own, so that the node never waits for a client.

A client asks for each scene in turn, and gets the keys that have changed. Nothing queues up for
a slow one, and it knows that a scene is no older than its request.
"""

import asyncio
import concurrent.futures
import contextlib
import json
import logging
import threading
import time
from collections.abc import Callable
from typing import Any

from aiohttp import WSMsgType, web

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.sockets import ADVICE
from convoy_guidance_ros.formats.background import Background
from convoy_guidance_ros.page.access import Access
from convoy_guidance_ros.page.document import as_json, document
from convoy_guidance_ros.parameters.page import PageSettings

MOST_CLIENTS = 32
LONGEST_MESSAGE = 2000  # bytes
SILENCE = 5.0  # s after which a client is dropped, and its place is free
LATE = 3.0  # s: an order given on an older scene was held up on the way
QUIET = 0.2  # s between refusals in the log, and between one client's orders
WRONG_TOKEN, FULL = 4401, 4503  # codes with which a socket is closed, as in live.js
HEADERS = {'X-Frame-Options': 'DENY', 'Cache-Control': 'no-store'}

Scene = dict[str, Any]

_NO_LOG = logging.Logger(__name__, logging.CRITICAL + 1)  # aiohttp would log a token.


class Server:
    """`give` takes an order and who sent it, and may raise InputError. `log` is told of that."""

    def __init__(
        self,
        settings: PageSettings,
        background: Background | None,
        give: Callable[[dict[str, Any], str], None],
        log: Callable[[str], object],
    ) -> None:
        self.clients, self._access, self._logged_at = 0, Access(settings), -QUIET
        self._background, self._give, self._log = background, give, log
        self._html = document('live', {}, settings.online_tiles)
        self._loop = asyncio.new_event_loop()
        self._next: asyncio.Future[Scene] = self._loop.create_future()
        self._drawing = concurrent.futures.ThreadPoolExecutor(1)  # A map takes one reader.
        app = web.Application()
        app.router.add_get('/', self._page)
        app.router.add_get('/live', self._live)
        app.router.add_get(r'/tiles/{z:\d\d?}/{x:\d{1,8}}/{y:\d{1,8}}', self._tile)
        runner = web.AppRunner(app, access_log=None, logger=_NO_LOG, keepalive_timeout=SILENCE)
        self._loop.run_until_complete(runner.setup())
        try:
            self._loop.run_until_complete(web.TCPSite(runner, *settings.endpoint.pair).start())
        except OSError as error:
            cause = ADVICE.get(error.errno or 0, error.strerror)
            raise InputError(f"'page_listen' is {settings.page_listen}: {cause}") from None
        threading.Thread(target=self._loop.run_forever, daemon=True).start()

    def show(self, scene: Scene) -> None:
        """Hand a scene to the clients that wait for one."""

        def hand_over() -> None:
            waiting, self._next = self._next, self._loop.create_future()
            waiting.set_result(scene | {'time': round(time.monotonic(), 1)})

        self._loop.call_soon_threadsafe(hand_over)

    def _turn_away(self, request: web.Request, why: str) -> None:
        if (now := time.monotonic()) > self._logged_at + QUIET:
            self._logged_at = now
            self._log(f'refused {request.remote}: {why}')

    def _admit(self, request: web.Request) -> None:
        if not self._access.admits(request.host, request.headers.get('Origin')):
            self._turn_away(request, 'the request is from another site')
            raise web.HTTPForbidden(text='This page does not answer other sites.')

    async def _page(self, request: web.Request) -> web.Response:
        """Send the empty page, which holds nothing of the flight and so needs no token."""
        self._admit(request)
        response = web.Response(text=self._html, content_type='text/html', headers=HEADERS)
        response.enable_compression()
        return response

    async def _tile(self, request: web.Request) -> web.Response:
        self._admit(request)
        if not self._access.may_view(request.query.get('token', '')):
            raise web.HTTPForbidden
        zoom, x, y = (int(request.match_info[key]) for key in 'zxy')
        source, tile = self._background, None
        if source and zoom <= source.finest and max(x, y) < 2**zoom:
            tile = await self._loop.run_in_executor(self._drawing, source.tile, zoom, x, y)
        headers = {'Cache-Control': 'private, max-age=600'}
        headers['Cross-Origin-Resource-Policy'] = 'same-origin'
        status = 200 if tile else 204
        return web.Response(body=tile, status=status, content_type='image/webp', headers=headers)

    async def _live(self, request: web.Request) -> web.WebSocketResponse:
        self._admit(request)
        socket = web.WebSocketResponse(max_msg_size=LONGEST_MESSAGE, timeout=1.0)
        await socket.prepare(request)
        token, who = request.query.get('token', ''), request.remote or ''
        if not self._access.may_view(token):
            if token:
                self._turn_away(request, 'wrong token')
            await socket.close(code=WRONG_TOKEN)
        elif self.clients >= MOST_CLIENTS:
            await socket.close(code=FULL)
        else:
            self.clients += 1
            try:
                await self._converse(socket, who, self._access.no_orders(token))
            finally:
                self.clients -= 1
        return socket

    async def _converse(self, socket: web.WebSocketResponse, who: str, no_orders: str) -> None:
        sent: Scene = {}
        own = {'no_orders': no_orders, 'refusal': ''}
        with contextlib.suppress(asyncio.TimeoutError, ConnectionError):
            while (message := await socket.receive(SILENCE)).type == WSMsgType.TEXT:
                if message.data != 'next':
                    own['refusal'] = no_orders or self._order(message.data, who)
                    if own['refusal']:
                        self._log(f'refused {message.data!r} from {who}: {own["refusal"]}')
                    await asyncio.sleep(QUIET)
                    continue
                scene = await asyncio.shield(self._next) | own
                news = {key: value for key, value in scene.items() if sent.get(key) != value}
                await asyncio.wait_for(socket.send_str(as_json(news)), SILENCE)
                sent = scene

    def _order(self, text: str, who: str) -> str:
        """Pass an order on, or say why not."""
        try:
            order = json.loads(text)
            if not abs(time.monotonic() - order['time']) < LATE:
                return 'it was held up on the way, so give it again'
            self._give(order, who)
        except InputError as error:
            return str(error)
        except (ValueError, LookupError, TypeError, OverflowError, RecursionError):
            return 'it is no order'
        return ''
