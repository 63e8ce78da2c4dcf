"""A node's status: sent to /diagnostics and the log, and read by the nodes that watch it."""

import math
import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node
from rclpy.publisher import Publisher

from convoy_guidance_ros.core.planar import is_bounded
from convoy_guidance_ros.nodes.inputs import Input

MOST_NAMED = 5  # topics in one status: a large convoy must not flood the log
REPEAT = 10.0  # s of real time before the log is told the same again
QUIET = 3.0  # s of real time between warnings, and before the first, while peers are found
REPORT_TIMEOUT = 3.0  # s of real time without a status, after which its node is taken to be gone
# A node may be renamed, so it is known by a value that no other reports.
ROLES = {
    'orbit_error': 'guidance',
    'lost_targets': 'encirclement',
    'subject': 'camera',
    'pointing': 'gimbal',
    'odometry_rate': 'autopilot',
    'airspeed_asked': 'fixed wing',
}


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


class NodeReport(NamedTuple):
    """Another node's status, as it was received."""

    role: str
    namespace: str
    state: str
    problems: list[str]
    values: dict[str, str]
    failed: bool

    def number(self, key: str) -> float | None:
        """Return a value, if it is there and is a usable number."""
        try:
            value = float(self.values.get(key, ''))
        except ValueError:
            return None
        return value if is_bounded(value) else None


def read_reports(message: DiagnosticArray) -> Iterator[NodeReport]:
    """Yield those of the nodes that have a role."""
    for status in message.status:
        values = {pair.key: pair.value for pair in status.values}
        role = next((role for key, role in ROLES.items() if key in values), None)
        if role and (state := values.get('state')):
            text = status.message.removeprefix(state).removeprefix(': ')
            problems = list(filter(None, text.split('; ')))
            failed = status.level == DiagnosticStatus.ERROR
            yield NodeReport(role, status.hardware_id, state, problems, values, failed)
