"""An HTTP server that a slow or greedy client cannot hold up."""

import asyncio
import logging
import socket
from collections import Counter
from collections.abc import Callable
from typing import Any, cast

from aiohttp import web

from convoy_guidance_ros.feeds.limits import KEEP_ALIVE, MAX_CONNECTIONS, MAX_REQUEST, REQUEST_TIME

Answer = Callable[[str, bytes, str], tuple[int, str]]  # target, body, address -> status, text
TOO_LARGE = b'HTTP/1.1 413 Content Too Large\r\nConnection: close\r\nContent-Length: 0\r\n\r\n'

# aiohttp would log a bad request's first line, with any secret in it.
_NO_LOG = logging.Logger(__name__, logging.CRITICAL + 1)


class _Connection(web.RequestHandler):
    """A connection that is cut off when it takes more than its share of time or bytes."""

    def __init__(self, server: web.Server, others: dict['_Connection', str]) -> None:
        loop = asyncio.get_running_loop()
        super().__init__(
            server, loop=loop, logger=_NO_LOG, access_log=_NO_LOG, auto_decompress=False
        )
        self._open, self._received = others, 0
        self._allowance = MAX_REQUEST  # bytes

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._wire = transport
        self._deadline = asyncio.get_running_loop().call_later(REQUEST_TIME, self._drop)
        self._open[self] = (transport.get_extra_info('peername') or ('',))[0]
        if len(self._open) > MAX_CONNECTIONS:  # Drop the busiest address's idlest connection.
            ((busiest, _),) = Counter(self._open.values()).most_common(1)
            next(each for each, address in self._open.items() if address == busiest)._drop()

    def data_received(self, data: bytes) -> None:
        self._received += len(data)
        if self._received <= self._allowance:
            super().data_received(data)
        else:
            self._wire.write(TOO_LARGE)
            self._drop()

    def renew(self) -> bool:
        """Allow for a further request, and tell whether the connection stays open."""
        if self._received > KEEP_ALIVE or self not in self._open:
            return False
        self._allowance = self._received + MAX_REQUEST
        self._open[self] = self._open.pop(self)  # They are kept with the idlest first.
        self._deadline.cancel()
        self._deadline = asyncio.get_running_loop().call_later(REQUEST_TIME, self._drop)
        return True

    def connection_lost(self, exc: BaseException | None) -> None:
        self._deadline.cancel()
        self._open.pop(self, None)
        super().connection_lost(exc)

    def _drop(self) -> None:
        self._open.pop(self, None)
        self._wire.abort()


async def serve(listening: socket.socket, answer: Answer) -> asyncio.AbstractServer:
    """Start to answer GET and POST requests."""

    async def handle(request: web.BaseRequest) -> web.Response:
        if request.method in ('GET', 'POST'):
            if request.headers.get('Expect', '').lower() == '100-continue':
                await request.writer.write(b'HTTP/1.1 100 Continue\r\n\r\n')
            status, text = answer(request.raw_path, await request.read(), request.remote or '')
        else:
            status, text = 405, 'use GET or POST'
        response = web.Response(status=status, text=text)
        if not cast(_Connection, request.protocol).renew():
            response.force_close()
        return response

    server, connections = web.Server(handle), dict[_Connection, str]()
    return await asyncio.get_running_loop().create_server(
        lambda: _Connection(server, connections), sock=listening, backlog=MAX_CONNECTIONS
    )
