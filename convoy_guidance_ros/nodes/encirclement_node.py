"""Targets in, ellipse out."""

from functools import partial

from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState, NavSatFix, PointCloud2

from convoy_guidance_ros.core.anchor import Anchor
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.timing import SenderClock, seconds
from convoy_guidance_ros.core.tracking import Report
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import MOST_NAMED, Status
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import Input
from convoy_guidance_ros.nodes.shell import Shell


class EncirclementNode(Shell[EncirclementSettings]):
    """Wraps `core.Encirclement`."""

    def __init__(self) -> None:
        super().__init__('encirclement_node', EncirclementSettings)
        settings = self.settings
        self._core = Encirclement(settings)
        self._frames = Frames(self, settings.frame_id)
        self._fitted = False
        self._ellipse = self.advertise(JointState, 'ellipse')
        self._estimates = self.advertise(PoseArray, 'targets')
        self._keep_out = self.advertise(PointCloud2, 'keep_out')

        by_fix = settings.target_type == 'navsatfix'
        kind, take = (NavSatFix, self._take_fix) if by_fix else (Odometry, self._take_odometry)
        self._targets = [
            self.listen(kind, topic, partial(take, index))
            for index, topic in enumerate(settings.target_topics)
        ]
        self._datum = LocalFrame(*settings.datum) if by_fix and settings.datum else None
        self._anchor = Anchor()
        self._anchor_inputs: list[Input] = []
        if by_fix and not self._datum:
            self._odom_clock = SenderClock(settings.max_latency)
            self._fix_clock = SenderClock(settings.max_latency)
            self._anchor_inputs = [
                self.listen(Odometry, settings.odom_topic, self._take_own_odometry),
                self.listen(NavSatFix, settings.fix_topic, self._take_own_fix),
            ]
        self.start_steps(self._step)

    def apply(self, settings: EncirclementSettings) -> None:
        self.settings = self._core.settings = settings

    def _take_odometry(self, index: int, message: Odometry) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._core.take_report(index, messages.read_report(message, transform), self.now())

    def _take_fix(self, index: int, message: NavSatFix) -> None:
        fix = messages.read_fix(message)
        position = complex(*self._datum.to_xy(*fix)) if self._datum else self._anchor.place(*fix)
        self._core.take_report(index, Report(seconds(message.header.stamp), position), self.now())

    def _take_own_odometry(self, message: Odometry) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        position = messages.read_position(message.pose.pose, transform)
        time = self._odom_clock.measured_at(seconds(message.header.stamp), self.now())
        self._anchor.take_odometry(position, time)

    def _take_own_fix(self, message: NavSatFix) -> None:
        fix = messages.read_fix(message)
        time = self._fix_clock.measured_at(seconds(message.header.stamp), self.now())
        self._anchor.take_fix(*fix, time)

    def _step(self, now: float) -> None:
        orbit, frame = self._core.step(now), self.settings.frame_id
        self._fitted = orbit is not None
        if self._keep_out.get_subscription_count():
            self._keep_out.publish(messages.discs_message(self._core.discs, now, frame))
        if orbit:
            self._ellipse.publish(messages.ellipse_message(orbit, now, frame))
        if (targets := self._core.targets) and self._estimates.get_subscription_count():
            count = len(self._targets)
            self._estimates.publish(messages.targets_message(targets, count, now, frame))

    def status(self) -> Status:
        core = self._core
        lost = [self._targets[index] for index in core.lost]
        problems = [each.why_silent() for each in lost[:MOST_NAMED]]
        if len(lost) > MOST_NAMED:
            problems.append(f'{len(lost) - MOST_NAMED} more targets are lost')
        if not self._anchor.placed:
            problems += [each.why_silent() for each in self._anchor_inputs]
        problems += core.warnings
        values = {
            'targets': len(self._targets) - len(lost),
            'lost_targets': ' '.join(each.topic for each in lost),
            'oldest_report_age': self.now() - min(tracker.heard for tracker in core.trackers),
            'solver_failures': getattr(core.fit, 'solver_failures', 0),
            'standoff': self.settings.standoff,
        }
        return Status(
            'encircling' if self._fitted else 'no ellipse', problems, values, not self._fitted
        )
