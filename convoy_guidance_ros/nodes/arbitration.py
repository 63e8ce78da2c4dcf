"""Publisher arbitration: only one of our nodes publishes a topic, even if launched twice.

Each candidate sends a heartbeat on `claims`, below the contested topic. The active node stays so
until its heartbeats time out, and then the oldest takes over. All times are real time.
"""

import time
import uuid
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from rclpy.node import Node

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.wording import first_few
from convoy_guidance_ros.nodes.inputs import Input, NeverWakes

HEARTBEAT_PERIOD = 0.25  # s
HEARTBEAT_TIMEOUT = 1.5  # s without one, after which its node is taken to have died
UNNAMED = '_NODE_NAME_UNKNOWN_'  # what discovery calls a node until it has learned its name
LISTENING = 1.0  # s for which a new node listens for the others, before it does anything
POLL = 0.02  # s


def _heartbeat_topic(topic: str) -> str:
    return f'{topic}/claims'


class Candidate(NamedTuple):
    """One node's heartbeat."""

    id: str
    name: str
    active: bool
    started: float  # s, by the system clock
    stop: str = ''  # the id of its request that all be disabled, if one stands
    stopped: tuple[str, ...] = ()  # the ids of the others' requests that it has carried out
    leaving: bool = False

    @property
    def rank(self) -> tuple[bool, float, str]:
        """The lowest becomes active."""
        return not self.active, self.started, self.id

    def message(self) -> DiagnosticStatus:
        """Return the message."""
        values = {
            'started': repr(self.started),
            'stop': self.stop,
            'stopped': ' '.join(self.stopped),
        }
        return DiagnosticStatus(
            name=self.name,
            hardware_id=self.id,
            message='leaving' if self.leaving else 'leading' if self.active else 'waiting',
            values=[KeyValue(key=key, value=value) for key, value in values.items()],
        )

    @classmethod
    def read(cls, message: DiagnosticStatus) -> 'Candidate':
        """Read a message, or raise InputError."""
        values = {pair.key: pair.value for pair in message.values}
        try:
            started, stop = float(values['started']), values['stop']
            stopped = tuple(values['stopped'].split())
        except (KeyError, ValueError):
            raise InputError('a heartbeat needs started, stop and stopped') from None
        active, leaving = message.message == 'leading', message.message == 'leaving'
        return cls(message.hardware_id, message.name, active, started, stop, stopped, leaving)


class Candidates:
    """The nodes that contend for a topic now."""

    def __init__(self, node: Node, topic: str) -> None:
        self._node, self._topic = node, topic
        self._received: dict[str, tuple[float, Candidate]] = {}
        self._input = Input(node, DiagnosticStatus, _heartbeat_topic(topic), self._take)

    def _take(self, message: DiagnosticStatus) -> None:
        self._received[message.hardware_id] = time.monotonic(), Candidate.read(message)

    def living(self) -> list[Candidate]:
        """Read what has come, and return those that have not timed out or left."""
        self._input.drain()
        oldest = time.monotonic() - HEARTBEAT_TIMEOUT
        self._received = {key: each for key, each in self._received.items() if each[0] > oldest}
        return [each for _, each in self._received.values() if not each.leaving]

    def strangers(self) -> list[str]:
        """Return the nodes that publish the topic, and send no heartbeat."""
        on_topic, contending = (
            Counter(map(_name, self._node.get_publishers_info_by_topic(topic)))
            for topic in (self._topic, _heartbeat_topic(self._topic))
        )
        return sorted(name for name in on_topic - contending if not name.endswith(UNNAMED))


class Arbiter:
    """One node's side. Call `listen` once, and then `renew` every HEARTBEAT_PERIOD."""

    def __init__(self, node: Node, topic: str) -> None:
        self.winner = ''  # the node that has the topic, if that is another
        self.on_stop: Callable[[], None] = lambda: None  # when another was told to disable
        self._topic, self._candidates = topic, Candidates(node, topic)
        self._own = Candidate(
            uuid.uuid4().hex, node.get_fully_qualified_name(), False, time.time()
        )
        self._others: list[Candidate] = []
        self._publisher = node.create_publisher(
            DiagnosticStatus, _heartbeat_topic(topic), 10, callback_group=NeverWakes()
        )

    def listen(self) -> None:
        """Listen to the others for LISTENING seconds, and settle which is active."""
        for _ in range(round(LISTENING / HEARTBEAT_PERIOD)):
            self._publisher.publish(self._own.message())
            time.sleep(HEARTBEAT_PERIOD)
        self._elect()

    def _elect(self) -> None:
        self._others = [each for each in self._candidates.living() if each.id != self._own.id]
        first = min([self._own, *self._others], key=lambda each: each.rank)
        self.winner = '' if first is self._own else first.name
        self._own = self._own._replace(active=not self.winner)

    def renew(self) -> None:
        """Read the others' heartbeats, do as they ask, and send ours."""
        self._elect()
        asked = tuple(each.stop for each in self._others if each.stop)
        if not set(asked) <= set(self._own.stopped):
            self.on_stop()
        self._own = self._own._replace(stopped=asked)
        self._publisher.publish(self._own.message())

    def stop_others(self) -> list[str]:
        """Have every other node disable itself. Return those that have not said so in time."""
        request, deadline = uuid.uuid4().hex, time.monotonic() + 2 * HEARTBEAT_TIMEOUT
        self._own = self._own._replace(stop=request)
        self.renew()
        waiting = {each.id: each.name for each in self._others}
        while waiting and time.monotonic() < deadline:
            time.sleep(POLL)
            self.renew()
            done = {each.id for each in self._others if request in each.stopped}
            waiting = {key: name for key, name in waiting.items() if key not in done}
        return sorted(waiting.values())

    def withdraw_stop(self) -> None:
        """End our request, which a node that starts later would otherwise carry out."""
        self._own = self._own._replace(stop='')

    def release(self) -> None:
        """Let the next node take over at once."""
        self._publisher.publish(self._own._replace(leaving=True).message())

    @property
    def conflict(self) -> str:
        """Why this node stands by, if it does."""
        return self.winner and f'an older {self.winner} has {self._topic}: end one of the two'

    @property
    def warnings(self) -> list[str]:
        """Who else publishes the topic, or would."""
        found = [f'a second {each.name} waits to publish {self._topic}' for each in self._others]
        if strangers := self._candidates.strangers():
            found.append(f'{first_few(strangers)} also publishes {self._topic}')
        return found


def _name(endpoint: Any) -> str:
    return f'{endpoint.node_namespace.rstrip("/")}/{endpoint.node_name}'
