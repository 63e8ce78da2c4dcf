"""Judges the sources of a profile, by `feed_node`'s status or, with none running, by listening."""

import json
from collections.abc import Mapping

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from convoy_guidance_ros.bringup.check.findings import Result
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes.feed_link import UNKNOWN, FeedLink, open_warning
from convoy_guidance_ros.parameters.feeds import GUARDS, FeedSettings, Sender

QUEUE = 100  # statuses, of every node
ADVICE = 'see its sender and the link; if it is slow, raise --seconds'


class FeedCheck:
    """`topics` are the full names of `target_topics`. Nothing is published on them."""

    def __init__(self, node: Node, settings: FeedSettings, topics: list[str]) -> None:
        self._node, self._settings = node, settings
        self._topics = {sender: topics[index] for index, sender in settings.senders.items()}
        self._values: dict[str, str] = {}
        self._own: FeedLink | None = None
        self._no_status = 'feed_node gives no status: launch this profile, in this namespace'
        node.create_subscription(DiagnosticArray, '/diagnostics', self._take, QUEUE)

    def _take(self, message: DiagnosticArray) -> None:
        for status in message.status:
            values = {pair.key: pair.value for pair in status.values}
            if 'unnamed_senders' in values and all(
                values.get(f'{sender} topic') == topic for sender, topic in self._topics.items()
            ):
                self._values = values

    def listen_if_alone(self) -> None:
        """Open the feeds, unless something publishes them."""
        if not (self._values or any(map(self._node.count_publishers, self._topics.values()))):
            try:
                self._own = FeedLink(self._node, self._settings, lambda *_: None)
            except InputError as error:
                self._no_status = str(error)

    def close(self) -> None:
        """Free the ports."""
        if self._own:
            self._own.close()

    def findings(self) -> list[Result]:
        """Judge each source, and then the feeds as a whole."""
        values = self._values
        if self._own and not values:
            values = {key: str(value) for key, value in self._own.status().values.items()}
        if not values:
            return [Result('feeds', [], [self._no_status])]
        warnings = [open_warning(protocol) for protocol in self._settings.open_protocols]
        warnings += [
            f'a {protocol} message was refused {values[f"{protocol}_refusal"]}'
            for protocol in GUARDS
            if values[f'{protocol}_refusal']
        ]
        unnamed = json.loads(values['unnamed_senders'])
        warnings += [f'received, but not named: {name}' for name in unnamed]
        by = 'read by feed_node' if self._values else 'read by this check, as no feed_node runs'
        sources = [_of_source(sender, topic, values) for sender, topic in self._topics.items()]
        faults = [values['link_problem']] if values['link_problem'] else []
        return [*sources, Result('feeds', [by], faults, warnings)]


def _of_source(sender: Sender, topic: str, values: Mapping[str, str]) -> Result:
    rate, age, accuracy, problem = (
        values[f'{sender} {key}'] for key in ('rate', 'age', 'accuracy', 'problem')
    )
    facts = [str(sender)]
    if age != UNKNOWN:
        facts += [
            f'{float(rate):.3g} Hz' if float(rate) else 'rate unknown',
            f'{float(age):.1f} s old',
            'accuracy unknown' if accuracy == UNKNOWN else f'accuracy {float(accuracy):.3g} m',
        ]
    return Result(topic, facts, [f'{problem}: {ADVICE}'] if problem else [])
