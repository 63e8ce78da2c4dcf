"""An HTTP server that a slow or greedy client cannot hold up.

It puts aiohttp's parser on bare sockets, so a request that has arrived whole is accepted, read and
answered in one call. A transport and a task for each would cost twice what the fix itself does.
"""

import asyncio
import contextlib
import socket
import time
from collections import Counter
from collections.abc import Callable
from http import HTTPStatus
from typing import Any
from wsgiref.handlers import format_date_time

from aiohttp.base_protocol import BaseProtocol
from aiohttp.http import HttpProcessingError, HttpRequestParser

from convoy_guidance_ros.feeds.limits import (
    AT_A_TIME,
    KEEP_ALIVE,
    MAX_CONNECTIONS,
    MAX_REQUEST,
    REQUEST_TIME,
)

Answer = Callable[[str, bytes, str], tuple[int, str]]  # target, body, address -> status, text
BUFFER = 4 * MAX_REQUEST  # bytes: more than a connection may send
NEVER_PAUSE = 1 << 30  # bytes of body that the parser may hold


class _Connection:
    """One client's requests, within its allowance of bytes."""

    def __init__(self, wire: socket.socket, address: str, loop: asyncio.AbstractEventLoop) -> None:
        self.wire, self.address = wire, address
        self.deadline = time.monotonic() + REQUEST_TIME
        self._parser = HttpRequestParser(
            BaseProtocol(loop), loop, NEVER_PAUSE, auto_decompress=False
        )
        self._requests: list[tuple[Any, Any]] = []  # the head and body of each that is unanswered
        self._received, self._allowance = 0, MAX_REQUEST  # bytes

    def read(self, answer: Answer) -> bool:
        """Answer each request that is now whole, and tell whether the connection stays open."""
        try:
            data = self.wire.recv(BUFFER)
        except OSError as error:
            return isinstance(error, BlockingIOError)
        try:
            return bool(data) and self._take(data, answer)
        except (HttpProcessingError, ValueError):  # Its text would quote the request's secret.
            return self._reply(HTTPStatus.BAD_REQUEST, 'it is not HTTP')

    def _take(self, data: bytes, answer: Answer) -> bool:
        self._received += len(data)
        if self._received > self._allowance:
            return self._reply(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, 'it is too large')
        begun, upgraded, _ = self._parser.feed_data(data)
        self._requests += begun
        while self._requests:
            head, body = self._requests[0]
            if head.method not in ('GET', 'POST'):
                return self._reply(HTTPStatus.METHOD_NOT_ALLOWED, 'use GET or POST')
            if not (body.is_eof() or body.exception()):
                waits = begun and head.headers.get('Expect', '').lower() == '100-continue'
                return not waits or self._send(b'HTTP/1.1 100 Continue\r\n\r\n')
            del self._requests[0]
            keep = not (head.should_close or upgraded) and self._received <= KEEP_ALIVE
            if not self._reply(*answer(head.path, body.read_nowait(), self.address), keep):
                return False
            self._allowance = self._received + MAX_REQUEST
            self.deadline = time.monotonic() + REQUEST_TIME
        return True

    def _reply(self, status: int, text: str, keep: bool = False) -> bool:
        """Send an answer, and tell whether the connection stays open."""
        body = text.encode()
        head = (
            f'HTTP/1.1 {status:d} {HTTPStatus(status).phrase}\r\n'
            f'Date: {format_date_time(time.time())}\r\n'
            f'Connection: {"keep-alive" if keep else "close"}\r\n'
            f'Content-Type: text/plain; charset=utf-8\r\nContent-Length: {len(body)}\r\n\r\n'
        )
        return self._send(head.encode() + body) and keep

    def _send(self, data: bytes) -> bool:
        """Tell whether it all went. Nothing is kept for a client that does not read."""
        try:
            return self.wire.send(data) == len(data)
        except OSError:
            return False


class HttpServer:
    """Answers GET and POST requests while `loop` runs, until `close`."""

    def __init__(
        self, loop: asyncio.AbstractEventLoop, listening: socket.socket, answer: Answer
    ) -> None:
        self._loop, self._listening, self._answer = loop, listening, answer
        self._open: list[_Connection] = []
        listening.listen(MAX_CONNECTIONS)
        loop.add_reader(listening, self._accept)
        self._drop_overdue()

    def _accept(self) -> None:
        with contextlib.suppress(OSError):  # No more are waiting.
            for _ in range(AT_A_TIME):
                wire, peer = self._listening.accept()
                wire.setblocking(False)
                connection = _Connection(wire, peer[0], self._loop)
                if connection.read(self._answer):
                    self._hold(connection)
                else:
                    wire.close()

    def _hold(self, connection: _Connection) -> None:
        """Wait for more from a connection. To make room, the busiest address loses its idlest."""
        self._loop.add_reader(connection.wire.fileno(), self._read, connection)
        self._open.append(connection)
        if len(self._open) > MAX_CONNECTIONS:
            ((busiest, _),) = Counter(each.address for each in self._open).most_common(1)
            theirs = (each for each in self._open if each.address == busiest)
            self._drop(min(theirs, key=lambda each: each.deadline))

    def _read(self, connection: _Connection) -> None:
        if not connection.read(self._answer):
            self._drop(connection)

    def _drop_overdue(self) -> None:
        now = time.monotonic()
        for overdue in [each for each in self._open if each.deadline <= now]:
            self._drop(overdue)
        soonest = min((each.deadline for each in self._open), default=now + REQUEST_TIME)
        self._timer = self._loop.call_later(soonest - now, self._drop_overdue)

    def _drop(self, connection: _Connection) -> None:
        self._open.remove(connection)
        self._loop.remove_reader(connection.wire.fileno())
        connection.wire.close()

    def close(self) -> None:
        """End every connection, once the loop has stopped."""
        self._timer.cancel()
        self._loop.remove_reader(self._listening)
        while self._open:
            self._drop(self._open[0])
