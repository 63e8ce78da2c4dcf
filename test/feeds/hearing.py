"""A list of senders that keeps what it would publish, and a clock for it."""

from datetime import datetime, timezone

from convoy_guidance_ros.feeds.fix import Moment
from convoy_guidance_ros.feeds.sender_list import SenderList

EPOCH = 1_800_000_000.0  # Unix time at which the steady clock reads 0
PEER = ('127.0.0.1', 40000)


def at(seconds):
    return Moment(EPOCH + seconds, seconds)


def iso(seconds):
    return datetime.fromtimestamp(EPOCH + seconds, timezone.utc).strftime('%Y-%m-%dT%H:%M:%S.%fZ')


class Heard(SenderList):
    def __init__(self, *names):
        super().__init__(names, 60.0, self._keep)
        self.names, self.fixes, self.times = [], [], []

    def _keep(self, name, fix, measured):
        self.names.append(name)
        self.fixes.append(fix)
        self.times.append(round(measured - EPOCH, 2))
