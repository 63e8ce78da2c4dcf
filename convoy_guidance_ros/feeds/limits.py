"""What a sender may cost. docs/feeds.md states each figure."""

import math

MAX_DATAGRAM = 8192  # bytes
MAX_REQUEST = 16384  # bytes of HTTP: line, headers and body
MAX_CONNECTIONS = 128
KEEP_ALIVE = 8192  # bytes received, after which a connection is closed with its next answer
REQUEST_TIME = 10.0  # s that a connection has for each request
AT_A_TIME = 64  # datagrams or connections taken from one socket, before the others have their turn
MAX_RATE = 100.0  # messages decoded a second, on one `Budget`
MOST_UNNAMED = 20  # senders that are listed
LONGEST_NAME = 100  # characters shown of each


class Budget:
    """A token bucket, which holds a second's worth."""

    def __init__(self) -> None:
        self._tokens, self._at = MAX_RATE, -math.inf

    def spend(self, now: float) -> bool:
        """Take a token, if there is one."""
        self._tokens, self._at = min(self._tokens + MAX_RATE * (now - self._at), MAX_RATE), now
        if self._tokens < 1:
            return False
        self._tokens -= 1
        return True
