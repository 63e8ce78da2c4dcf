"""The feeds on a node: MAVROS's copy of the aircraft's link, and the status of the sources."""

import contextlib
import json
import struct
from collections.abc import Callable
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.node import Node

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.fix import Fix
from convoy_guidance_ros.feeds.listener import Listener
from convoy_guidance_ros.feeds.signing import V2
from convoy_guidance_ros.nodes.diagnostics import MOST_NAMED, Status
from convoy_guidance_ros.nodes.inputs import Input
from convoy_guidance_ros.parameters.feeds import GUARDS, FeedSettings

UNKNOWN = 'unknown'
LINK_SENDERS = 100  # to size the queue by: the link carries all of the aircraft's telemetry too


class FeedLink:
    """Listens from when it is made until `close`. `publish` is as for a `Listener`."""

    def __init__(
        self, node: Node, settings: FeedSettings, publish: Callable[[int, Fix, float], None]
    ) -> None:
        self._settings, self._listener = settings, Listener(settings, publish)
        self._topics = {
            sender: node.resolve_topic_name(settings.target_topics[index])
            for index, sender in settings.senders.items()
        }
        self._node, self._link = node, None
        with contextlib.ExitStack() as stack:
            stack.enter_context(self._listener.listening())
            if settings.mavros_topic:
                self._link = self._subscribe(settings.mavros_topic)
            self.close = stack.pop_all().close

    def _subscribe(self, topic: str) -> Input:
        try:
            from mavros_msgs.msg import Mavlink

            return Input(self._node, Mavlink, topic, self._take, eager=True, senders=LINK_SENDERS)
        except ModuleNotFoundError:
            raise InputError("parameter 'mavlink_listen': mavros_msgs is not installed") from None
        except (InvalidTopicNameException, ValueError, RuntimeError):
            raise InputError(f"parameter 'mavlink_listen': {topic!r} is no valid topic") from None

    def _take(self, message: Any) -> None:
        self._listener.receive('mavlink', frame_of(message), ('MAVROS',))

    def _link_problem(self) -> str:
        link = self._link
        silent = link.why_silent() if link and not self._node.count_publishers(link.topic) else ''
        return '; '.join(filter(None, [silent, self._listener.server_problem]))

    def status(self) -> Status:
        """Say how each source is received, and who else sends."""
        summary, values = self._listener.summary(), dict[str, object]()
        for sender, health in summary.sources.items():
            values |= {
                f'{sender} topic': self._topics[sender],
                f'{sender} rate': health.rate,
                f'{sender} age': UNKNOWN if health.age is None else health.age,
                f'{sender} accuracy': health.accuracy or UNKNOWN,
                f'{sender} problem': health.problem,
            }
        values['unnamed_senders'] = json.dumps(summary.unnamed, ensure_ascii=False)
        values['link_problem'] = link_problem = self._link_problem()
        values['refused_messages'] = summary.refused
        values |= {f'{name}_refusal': summary.refusals.get(name, '') for name in GUARDS}

        failing = [sender for sender, health in summary.sources.items() if health.problem]
        problems = [open_warning(protocol) for protocol in self._settings.open_protocols]
        problems += [f'{each}: {summary.sources[each].problem}' for each in failing[:MOST_NAMED]]
        if len(failing) > MOST_NAMED:
            problems.append(f'{len(failing) - MOST_NAMED} more sources give no fix')
        for protocol in dict.fromkeys(sender.protocol for sender in failing):
            if protocol in summary.refusals:
                problems.append(f'a {protocol} message was refused {summary.refusals[protocol]}')
        if link_problem:
            problems.append(link_problem)
        if failing and summary.unnamed:
            problems.append(f'received, but not named: {", ".join(summary.unnamed[:MOST_NAMED])}')
        none_left = len(failing) == len(summary.sources)
        return Status('no source' if none_left else 'feeding', problems, values, none_left)


def open_warning(protocol: str) -> str:
    """Say what it means that a protocol has no guard."""
    return (
        f"'{protocol}_listen' is open, so whoever can reach it can steer the vehicle "
        f"(set '{GUARDS[protocol]}')"
    )


def frame_of(message: Any) -> bytes:
    """Return a mavros_msgs/Mavlink as it was on the wire."""
    address = [message.seq, message.sysid, message.compid]
    identity = list(message.msgid.to_bytes(4, 'little'))
    if message.magic == V2:
        flags = [message.incompat_flags, message.compat_flags]
        header = [message.magic, message.len, *flags, *address, *identity[:3]]
    else:
        header = [message.magic, message.len, *address, identity[0]]
    payload = struct.pack(f'<{len(message.payload64)}Q', *message.payload64)[: message.len]
    return bytes(header) + payload + struct.pack('<H', message.checksum) + bytes(message.signature)
