"""Turns the nodes' states and warnings into short texts for the pilot. It needs no ROS."""

import math
import re
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from convoy_guidance_ros.core.safety.authority import NO_COMMANDS

ERROR, WARNING, NOTICE = 3, 4, 5  # MAV_SEVERITY
PREFIX = 'Orbit: '
LENGTH = 49  # characters: STATUSTEXT has 50, and MAVROS ends them with a zero
INTERVAL = 1.0  # s between texts: some 65 bytes a second
FORGET = 30.0  # s for which a warning must be absent, to be news again
MOST_STATES, MOST_WARNINGS = 4, 12  # that wait their turn; the oldest are dropped


class Text(NamedTuple):
    """One STATUSTEXT."""

    severity: int
    text: str


def shorten(words: str) -> str:
    """Return words as a ground station can show them: in ASCII, without articles, and cut."""
    words = re.sub(r'(?<!\S)/(?:[\w]+/)*(\w+/\w+)', r'\1', words)  # The end of a topic says most.
    words = re.sub(r"(?<!\S)(?:the|an?) |(?<!\w)'|'(?!\w)", '', words)
    words = PREFIX + ' '.join(words.encode('ascii', 'replace').decode().split())
    if len(words) <= LENGTH:
        return words
    clause, word = (max(words.rfind(mark, 0, LENGTH + 1) for mark in each) for each in (':,', ' '))
    end = next((at for at in (clause, word) if at > 2 * LENGTH // 3), LENGTH)
    return words[:end].rstrip(':,')


class StatusTexts:
    """Give it what the nodes say, and send what `next` returns. States go before warnings."""

    def __init__(self) -> None:
        self._states: deque[Text] = deque(maxlen=MOST_STATES)
        self._warnings: deque[Text] = deque(maxlen=MOST_WARNINGS)
        self._state: Text | None = None
        self._seen: dict[str, float] = {}  # when each warning last stood
        self._sent_at = -math.inf

    def set_state(self, state: str, cause: str = '', failed: bool = False) -> None:
        """Take guidance's state."""
        cause = cause.removeprefix(f'{NO_COMMANDS}: ').removeprefix('the vehicle ')
        text = Text(ERROR if failed else NOTICE, shorten(': '.join(filter(None, [state, cause]))))
        if text != self._state:
            self._state = text
            self._states.append(text)

    def add_warnings(self, warnings: Iterable[str], now: float) -> None:
        """Take the warnings that stand. One that differs only in its figures is not new."""
        self._seen = {key: then for key, then in self._seen.items() if now - then < FORGET}
        for words in warnings:
            key = re.sub(r'(?<!\w)[-\d.]+', '', words)
            if key not in self._seen:
                self._warnings.append(Text(WARNING, shorten(words)))
            self._seen[key] = now

    def next(self, now: float) -> Text | None:
        """Return the text to send now, if any."""
        queue = self._states or self._warnings
        if not queue or now - self._sent_at < INTERVAL:
            return None
        self._sent_at = now
        return queue.popleft()
