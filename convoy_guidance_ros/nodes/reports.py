"""What the loop's nodes say of themselves on /diagnostics, for the nodes that watch it."""

from collections.abc import Iterator
from typing import NamedTuple

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus

from convoy_guidance_ros.core.planar import is_bounded

REPORT_TIMEOUT = 3.0  # s of real time without one, after which its node is taken to be gone
# A node may be renamed, so it is known by a value that no other reports.
ROLES = {
    'orbit_error': 'guidance',
    'lost_targets': 'encirclement',
    'subject': 'camera',
    'odometry_rate': 'autopilot',
    'airspeed_asked': 'fixed wing',
}


class Report(NamedTuple):
    """One node's status."""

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


def read_reports(message: DiagnosticArray) -> Iterator[Report]:
    """Yield those of the nodes that have a role."""
    for status in message.status:
        values = {pair.key: pair.value for pair in status.values}
        role = next((role for key, role in ROLES.items() if key in values), None)
        if role and (state := values.get('state')):
            problems = status.message.removeprefix(state).removeprefix(': ').split('; ')
            failed = status.level == DiagnosticStatus.ERROR
            yield Report(
                role, status.hardware_id, state, [*filter(None, problems)], values, failed
            )
