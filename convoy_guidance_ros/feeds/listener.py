"""Listens to every feed that is set, on a thread of its own."""

import asyncio
import contextlib
import selectors
import socket
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from convoy_guidance_ros.feeds import sockets
from convoy_guidance_ros.feeds.fix import Fix, Moment
from convoy_guidance_ros.feeds.libraries import needing_libraries
from convoy_guidance_ros.feeds.limits import AT_A_TIME, MAX_DATAGRAM
from convoy_guidance_ros.feeds.secret_files import read_secret, read_signing_key
from convoy_guidance_ros.feeds.sender_list import SenderList
from convoy_guidance_ros.feeds.source import Reception
from convoy_guidance_ros.feeds.tak_server import TakServer
from convoy_guidance_ros.parameters.feeds import GUARDS, TLS, FeedSettings, Sender

BATCH = 0.012  # s


class _InBatches(selectors.DefaultSelector):
    """Wakes at most once a BATCH, as waking costs more than a message does."""

    _woke = 0.0

    def select(self, timeout: float | None = None) -> list[Any]:
        if (ready := super().select(0)) or timeout == 0:
            return ready
        time.sleep(max(self._woke + BATCH - time.monotonic(), 0.0))
        ready = super().select(timeout)
        self._woke = time.monotonic()
        return ready


class Summary(NamedTuple):
    """What has been received."""

    sources: dict[Sender, Reception]
    unnamed: list[str]  # each as `target_sources` would name it, and then any other name
    refused: int  # messages, since the start
    refusals: dict[str, str]  # by protocol: the last, if it was recent


class Listener:
    """Calls `publish` with a target's index, its fix, and the Unix time when that was measured."""

    def __init__(self, settings: FeedSettings, publish: Callable[[int, Fix, float], None]) -> None:
        self._settings, self._publish = settings, publish
        self._indices = {sender: index for index, sender in settings.senders.items()}
        self._lists = {
            protocol: SenderList(
                [sender.name for sender in self._indices if sender.protocol == protocol],
                settings.feed_max_age,
                partial(self._publish_named, protocol),
            )
            for protocol in GUARDS
        }
        self._decoders: dict[str, Callable[[bytes, tuple, Moment], None]] = {}
        self._lock = threading.Lock()  # over the lists and the decoders
        self._server: TakServer | None = None

    @property
    def server_problem(self) -> str:
        """Why the TAK Server is not read, if one should be."""
        return self._server.problem if self._server else ''

    def _publish_named(self, protocol: str, name: str, fix: Fix, measured: float) -> None:
        self._publish(self._indices[Sender(protocol, name)], fix, measured)

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        """Listen until the block ends. Raise InputError if a feed cannot be opened."""
        with contextlib.ExitStack() as stack:
            loop = stack.enter_context(contextlib.closing(asyncio.SelectorEventLoop(_InBatches())))
            self._make_decoders()
            for protocol, endpoint in self._settings.endpoints.items():
                opened = sockets.bound(protocol, endpoint, self._settings.cot_interface)
                stack.enter_context(opened)
                if protocol == 'phone':
                    stack.callback(self._serve_phones(loop, opened))
                else:
                    loop.add_reader(opened, self._read, protocol, opened)
            if self._settings.cot_listen.startswith(TLS):
                take = partial(self.receive, 'cot')
                self._server = TakServer('cot_listen', self._settings, take)
                stack.callback(self._server.close)
            thread = threading.Thread(target=loop.run_forever, name='feeds', daemon=True)
            thread.start()
            stack.callback(thread.join)
            stack.callback(loop.call_soon_threadsafe, loop.stop)
            yield

    def _make_decoders(self) -> None:
        settings = self._settings
        if settings.mavlink_listen:
            with needing_libraries('mavlink'):
                from convoy_guidance_ros.feeds.mavlink import MavlinkFeed
            key = read_signing_key(settings.mavlink_key_file)
            self._decoders['mavlink'] = MavlinkFeed(self._lists['mavlink'], key).receive
        if settings.cot_listen:
            with needing_libraries('cot'):
                from convoy_guidance_ros.feeds.cot import CotFeed
            self._decoders['cot'] = CotFeed(self._lists['cot'], settings.cot_networks).receive

    def _serve_phones(
        self, loop: asyncio.AbstractEventLoop, opened: socket.socket
    ) -> Callable[[], None]:
        """Start to answer phones, and return the function that stops it."""
        with needing_libraries('phone'):
            from convoy_guidance_ros.feeds.http_server import HttpServer
            from convoy_guidance_ros.feeds.osmand import PhoneFeed
        secret = read_secret('feed_secret_file', self._settings.feed_secret_file)
        feed = PhoneFeed(self._lists['phone'], secret)

        def answer(target: str, body: bytes, address: str) -> tuple[int, str]:
            with self._lock:
                return feed.receive(target, body, address, Moment.now())

        return HttpServer(loop, opened, answer).close

    def _read(self, protocol: str, opened: socket.socket) -> None:
        with contextlib.suppress(BlockingIOError):
            for _ in range(AT_A_TIME):
                self.receive(protocol, *opened.recvfrom(MAX_DATAGRAM + 1))

    def receive(self, protocol: str, data: bytes, peer: tuple) -> None:
        """Take a datagram, from a socket or from elsewhere. `peer` starts with its address."""
        with self._lock:
            if len(data) <= MAX_DATAGRAM:
                self._decoders[protocol](data, peer, Moment.now())
            else:
                cause = f'it is over {MAX_DATAGRAM} bytes'
                self._lists[protocol].refuse(cause, peer[0], Moment.now())

    def summary(self) -> Summary:
        """Say what has been received."""
        with self._lock:
            now, lists = Moment.now().steady, self._lists
            return Summary(
                {
                    each: lists[each.protocol].sources[each.name].health(now)
                    for each in self._indices
                },
                [f'{kind}:{name}' for kind, each in lists.items() for name in each.unnamed(now)],
                sum(each.refused for each in lists.values()),
                {kind: why for kind, each in lists.items() if (why := each.last_refusal(now))},
            )
