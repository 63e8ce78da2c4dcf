"""Lets only one of our nodes publish a topic, as when a system is launched twice.

Each sends a claim on a topic below the contested one. The node that leads keeps the lead for as
long as its claims come, and otherwise the oldest takes it. All times are real time.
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

CLAIM_PERIOD = 0.25  # s
CLAIM_TIMEOUT = 1.5  # s without a claim, after which its node is taken to have died
LISTENING = 1.0  # s for which a new node listens for the others, before it does anything
POLL = 0.02  # s


def claims_topic(topic: str) -> str:
    """Return where the claims on a topic are sent."""
    return f'{topic}/claims'


class Claimant(NamedTuple):
    """One node's claim."""

    id: str
    name: str
    leads: bool
    started: float  # s, by the system clock
    stop: str = ''  # the id of its request that all be disabled, if one stands
    stopped: tuple[str, ...] = ()  # the ids of the others' requests that it has carried out
    leaving: bool = False

    @property
    def rank(self) -> tuple[bool, float, str]:
        """The lowest leads."""
        return not self.leads, self.started, self.id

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
            message='leaving' if self.leaving else 'leading' if self.leads else 'waiting',
            values=[KeyValue(key=key, value=value) for key, value in values.items()],
        )

    @classmethod
    def read(cls, message: DiagnosticStatus) -> 'Claimant':
        """Read a message, or raise InputError."""
        values = {pair.key: pair.value for pair in message.values}
        try:
            started, stop, stopped = float(values['started']), values['stop'], values['stopped']
        except (KeyError, ValueError):
            raise InputError('a claim needs started, stop and stopped') from None
        leads, leaving = (message.message == word for word in ('leading', 'leaving'))
        return cls(
            message.hardware_id,
            message.name,
            leads,
            started,
            stop,
            tuple(stopped.split()),
            leaving,
        )


class Claimants:
    """The nodes that claim a topic now."""

    def __init__(self, node: Node, topic: str) -> None:
        self._node, self._topic = node, topic
        self._heard: dict[str, tuple[float, Claimant]] = {}
        self._input = Input(node, DiagnosticStatus, claims_topic(topic), self._take)

    def _take(self, message: DiagnosticStatus) -> None:
        self._heard[message.hardware_id] = time.monotonic(), Claimant.read(message)

    def living(self) -> list[Claimant]:
        """Read what has come, and return the claims that stand."""
        self._input.drain()
        oldest = time.monotonic() - CLAIM_TIMEOUT
        self._heard = {key: each for key, each in self._heard.items() if each[0] > oldest}
        return [claim for _, claim in self._heard.values() if not claim.leaving]

    def strangers(self) -> list[str]:
        """Return the nodes that publish the topic, and send no claim."""
        on_topic, claiming = (
            Counter(map(_name, self._node.get_publishers_info_by_topic(topic)))
            for topic in (self._topic, claims_topic(self._topic))
        )
        return sorted(on_topic - claiming)


class Claim:
    """One node's side. Call `listen` once, and then `renew` every CLAIM_PERIOD."""

    def __init__(self, node: Node, topic: str) -> None:
        self.leader = ''  # the node that has the topic, if that is another
        self.on_stop: Callable[[], None] = lambda: None  # when another was told to disable
        self._topic, self._claimants = topic, Claimants(node, topic)
        self._own = Claimant(uuid.uuid4().hex, node.get_fully_qualified_name(), False, time.time())
        self._others: list[Claimant] = []
        self._publisher = node.create_publisher(
            DiagnosticStatus, claims_topic(topic), 10, callback_group=NeverWakes()
        )

    def listen(self) -> None:
        """Hear the others for LISTENING seconds, and settle who leads."""
        for _ in range(round(LISTENING / CLAIM_PERIOD)):
            self._publisher.publish(self._own.message())
            time.sleep(CLAIM_PERIOD)
        self._elect()

    def _elect(self) -> None:
        self._others = [each for each in self._claimants.living() if each.id != self._own.id]
        first = min([self._own, *self._others], key=lambda each: each.rank)
        self.leader = '' if first is self._own else first.name
        self._own = self._own._replace(leads=not self.leader)

    def renew(self) -> None:
        """Hear the others, do as they ask, and send our claim."""
        self._elect()
        asked = tuple(each.stop for each in self._others if each.stop)
        if not set(asked) <= set(self._own.stopped):
            self.on_stop()
        self._own = self._own._replace(stopped=asked)
        self._publisher.publish(self._own.message())

    def stop_others(self) -> list[str]:
        """Have every other node disable itself. Return those that have not said so in time."""
        request, deadline = uuid.uuid4().hex, time.monotonic() + 2 * CLAIM_TIMEOUT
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
        """Let the next node lead at once."""
        self._publisher.publish(self._own._replace(leaving=True).message())

    @property
    def conflict(self) -> str:
        """Why this node stands by, if it does."""
        return self.leader and f'an older {self.leader} has {self._topic}: end one of the two'

    @property
    def warnings(self) -> list[str]:
        """Who else publishes the topic, or would."""
        found = [f'a second {each.name} waits to publish {self._topic}' for each in self._others]
        strangers = first_few(self._claimants.strangers())
        return found + [f'{strangers} also publishes {self._topic}'] * bool(strangers)


def _name(endpoint: Any) -> str:
    return f'{endpoint.node_namespace.rstrip("/")}/{endpoint.node_name}'
