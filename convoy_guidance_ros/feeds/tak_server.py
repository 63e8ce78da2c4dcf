"""A stream of Cursor-on-Target XML to and from a TAK Server, over TLS."""

import contextlib
import socket
import ssl
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.cot_writer import OUR_UID, event
from convoy_guidance_ros.feeds.limits import MAX_DATAGRAM
from convoy_guidance_ros.parameters.feeds import TakSettings, server_of

END = b'</event>'
PING, PING_PERIOD = 't-x-c-t', 5.0  # a type of event, and s
PATIENCE = 10.0  # s for a connection, and for what is sent to be acknowledged
RETRY = 2.0  # s between connections
POLL = 0.1  # s for which a scene may wait to be sent
FAREWELL = 1.0  # s that `close` waits for the last scene to leave


class TakServer:
    """Stays connected, on a thread of its own, until `close`.

    `parameter` holds the address. `take` is called there with each event and the server's address.
    """

    def __init__(
        self,
        parameter: str,
        settings: TakSettings,
        take: Callable[[bytes, tuple], None] = lambda data, peer: None,
    ) -> None:
        self._address = server_of(parameter, getattr(settings, parameter))
        self._name = settings.tak_server_name or self._address[0]
        self._context, self._take = _context(settings), take
        self._whom = f"the TAK Server in '{parameter}'"
        self.problem = f'{self._whom} has not answered yet'
        self._outbox: deque[bytes] = deque(maxlen=1)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name='tak', daemon=True)
        self._thread.start()

    def send(self, events: Iterable[bytes]) -> None:
        """Send these, in place of any that still wait."""
        self._outbox.append(b''.join(events))

    def close(self) -> None:
        """End the connection."""
        self._closing.set()
        self._thread.join(FAREWELL)

    def _run(self) -> None:
        while not self._closing.is_set():
            try:
                with socket.create_connection(self._address, PATIENCE) as plain:
                    peer = plain.getpeername()
                    with self._context.wrap_socket(plain, server_hostname=self._name) as stream:
                        self._converse(stream, peer)
            except ssl.SSLCertVerificationError as error:
                self.problem = (
                    f'{self._whom} is not trusted ({error.verify_message.rstrip(".")}): '
                    "see 'tak_ca_file' and 'tak_server_name'"
                )
            except (ssl.SSLError, ConnectionResetError, BrokenPipeError):
                # TLS 1.3 refuses a client after the handshake, so that looks like any other end.
                self.problem = f"{self._whom} hung up: if it keeps on, see 'tak_certificate_file'"
            except OSError as error:
                self.problem = f'{self._whom} is not reached: {error.strerror or error}'
            self._closing.wait(RETRY)

    def _converse(self, stream: ssl.SSLSocket, peer: tuple) -> None:
        # With the pings, this finds a dead link in seconds, where TCP would take a quarter hour.
        stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, round(1e3 * PATIENCE))
        rest, ping_at = b'', 0.0
        while True:
            closing = self._closing.is_set()
            stream.settimeout(PATIENCE)
            if self._outbox:
                stream.sendall(self._outbox.pop())
            if closing:
                return
            if time.monotonic() >= ping_at:
                stream.sendall(event(f'{OUR_UID}link-ping', PING, time.time(), PATIENCE))
                ping_at = time.monotonic() + PING_PERIOD
            stream.settimeout(POLL)
            with contextlib.suppress(TimeoutError):
                if not (data := stream.recv(MAX_DATAGRAM)):
                    raise ConnectionResetError
                *events, rest = (rest + data).split(END)
                rest = rest[-MAX_DATAGRAM:]  # What is longer will be refused in any case.
                for each in events:
                    self._take(each + END, peer)
            self.problem = ''


def _context(settings: TakSettings) -> ssl.SSLContext:
    """Trust `tak_ca_file` alone or, with none, the system's authorities."""
    parameter, holds = 'tak_ca_file', "an authority's certificate"
    authority, own = (
        file and str(Path(file).expanduser())
        for file in (settings.tak_ca_file, settings.tak_certificate_file)
    )
    try:
        context = ssl.create_default_context(cafile=authority or None)
        parameter, holds = 'tak_certificate_file', 'a certificate and its key, with no password,'
        if own:
            context.load_cert_chain(own, password='')  # With None, OpenSSL would prompt.
    except ssl.SSLError:
        raise InputError(f"parameter '{parameter}': the file must hold {holds} as PEM") from None
    except OSError as error:
        raise InputError(f"parameter '{parameter}' must name a file: {error.strerror}") from None
    return context
