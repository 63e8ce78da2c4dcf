"""A node's status, on /diagnostics and in the log."""

import math
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node
from rclpy.publisher import Publisher

from convoy_guidance_ros.nodes.inputs import Input

MOST_NAMED = 5  # topics in one status: a large convoy must not flood the log
REPEAT = 10.0  # s of real time before the log is told the same again
QUIET = 3.0  # s of real time between warnings, and before the first, while peers are found


@dataclass
class Status:
    """What a node says of itself."""

    state: str
    problems: list[str] = field(default_factory=list)
    values: Mapping[str, object] = field(default_factory=dict)
    failed: bool = False  # whether the problems keep it from its job


class Reporter:
    """Publishes every status, and logs those that are news."""

    def __init__(self, node: Node, publisher: Publisher) -> None:
        self._node, self._publisher = node, publisher
        self._state, self._warning = '', ''
        self._warned_at, self._started = -math.inf, time.monotonic()

    def report(self, status: Status, inputs: Sequence[Input]) -> None:
        """Send a status, with what the inputs have skipped."""
        complaints = list(filter(None, (each.complaint for each in inputs)))[:MOST_NAMED]
        problems = '; '.join(dict.fromkeys(status.problems + complaints))
        skipped = sum(each.skipped for each in inputs)
        values = {'state': status.state, **status.values, 'skipped_messages': skipped}
        level = DiagnosticStatus.WARN if problems else DiagnosticStatus.OK
        entry = DiagnosticStatus(
            level=DiagnosticStatus.ERROR if status.failed else level,
            name=self._node.get_fully_qualified_name(),
            message=f'{status.state}: {problems}' if problems else status.state,
            hardware_id=self._node.get_namespace(),
            values=[KeyValue(key=key, value=_text(value)) for key, value in values.items()],
        )
        array = DiagnosticArray(status=[entry])
        array.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(array)
        self._log(status.state, entry.message if problems else '')

    def _log(self, state: str, warning: str) -> None:
        now, logger = time.monotonic(), self._node.get_logger()
        if not warning:
            if state != self._state or self._warning:
                logger.info(state)
            self._state, self._warning = state, ''
        elif now - self._started >= QUIET:
            wait = REPEAT if warning == self._warning else QUIET
            if state != self._state or now - self._warned_at >= wait:
                logger.warning(warning)
                self._state, self._warning, self._warned_at = state, warning, now


def _text(value: object) -> str:
    return f'{value:.6g}' if isinstance(value, float) else str(value)
