"""Targets in, orbit out."""

import math
import time
from functools import partial

from geometry_msgs.msg import PoseArray
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState, NavSatFix, PointCloud2

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.encirclement import Encirclement
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit.named_values import WHOLE
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.parameters.team_settings import MAX_AGENTS
from convoy_guidance_ros.core.team.sightings import SightingRelay
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import heights, messages, supervision
from convoy_guidance_ros.nodes.diagnostics import MOST_NAMED, Status
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import Input
from convoy_guidance_ros.nodes.shell import Shell

MOST_LISTED = 100  # topics in the diagnostics, by which a bag's report names the targets
AT_ONCE = 0.01  # s within which two clocks must be read, to be compared


class EncirclementNode(Shell[EncirclementSettings]):
    """Wraps `core.Encirclement`."""

    def __init__(self) -> None:
        super().__init__('encirclement_node', EncirclementSettings)
        settings = self.settings
        self._core = Encirclement(settings)
        self._frames = Frames(self, settings.frame_id)
        self._fitted, self._drained_at = False, 0.0
        self._ellipse = self.advertise_arbitrated(JointState, 'ellipse')
        self._orbit = self.advertise(JointState, self._ellipse.topic_name + WHOLE)
        self._estimates = self.advertise(PoseArray, 'targets')
        self._tracks = self.advertise(PointCloud2, 'tracks')
        self._keep_out = self.advertise(PointCloud2, 'keep_out')
        self._roll = self.advertise(JointState, supervision.ROLL_TOPIC)
        self._sightings = self.advertise(JointState, supervision.SIGHTINGS_TOPIC)
        self._heights = self.advertise(JointState, heights.REPORTED_TOPIC)
        self._relay = SightingRelay()

        # Inputs are read in this order, so that a jump of the map is seen first in the agent.
        odometry = self.listen(Odometry, settings.odom_topic, self._take_own_odometry)
        self._alignment_inputs: list[Input] = []
        if self._core.localizer.alignment:
            fix = self.listen(NavSatFix, settings.fix_topic, self._take_own_fix)
            self._alignment_inputs = [odometry, fix]
        by_fix = settings.target_type == 'navsatfix'
        kind, take = (NavSatFix, self._take_fix) if by_fix else (Odometry, self._take_odometry)
        self._targets = [
            self.listen(kind, topic, partial(take, index))
            for index, topic in enumerate(settings.target_topics)
        ]
        self.listen(JointState, supervision.ABILITY_TOPIC, self._take_ability, senders=MAX_AGENTS)
        self.listen(
            JointState, supervision.SIGHTING_TOPIC, self._take_sighting, senders=MAX_AGENTS
        )
        self.arbitrate(self._ellipse.topic_name)
        self.start_steps(self._step)

    def apply(self, settings: EncirclementSettings) -> None:
        self.settings = self._core.settings = settings

    def now(self) -> float:
        before, now, after = time.monotonic(), super().now(), time.monotonic()
        if not self._simulated and after - before < AT_ONCE:
            self._core.take_steady_time(after, now)
        return now

    def drain(self) -> None:
        self._drained_at = self.now()  # Once for all, as the clock is slow to read.
        super().drain()

    def _take_odometry(self, index: int, message: Odometry) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._core.take_report(index, messages.read_report(message, transform), self._drained_at)

    def _take_fix(self, index: int, message: NavSatFix) -> None:
        stamp, variance = seconds(message.header.stamp), messages.read_fix_variance(message)
        fix = messages.read_fix(message)
        self._core.take_fix(index, *fix, stamp, self._drained_at, variance, message.altitude)

    def _take_own_odometry(self, message: Odometry) -> None:
        try:
            transform = self._frames.transform_from(message.header.frame_id)
            position = messages.read_position(message.pose.pose, transform)
            self._core.take_odometry(position, seconds(message.header.stamp), self._drained_at)
        except InputError:
            if self._alignment_inputs:  # Otherwise we can do without, and guidance will complain.
                raise

    def _take_own_fix(self, message: NavSatFix) -> None:
        stamp, variance = seconds(message.header.stamp), messages.read_fix_variance(message)
        self._core.take_own_fix(*messages.read_fix(message), stamp, self._drained_at, variance)

    def _take_ability(self, message: JointState) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        agent, ability = supervision.read_ability(message, transform)
        self._core.take_ability(ability, self._drained_at, agent)

    def _take_sighting(self, message: JointState) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._relay.add(supervision.read_sightings(message, transform), self._drained_at)

    def _step(self, now: float) -> None:
        orbit, frame = self._core.step(now), self.settings.frame_id
        self._fitted = orbit is not None
        if self._tracks.get_subscription_count():
            self._tracks.publish(messages.discs_message(self._core.discs.tracks, now, frame))
        if self._keep_out.get_subscription_count():
            self._keep_out.publish(messages.discs_message(self._core.discs, now, frame))
        if orbit and self._orbit.get_subscription_count():
            self._orbit.publish(messages.orbit_message(orbit, now, frame))
        if orbit:
            self._ellipse.publish(messages.ellipse_message(orbit, now, frame))
        if self._roll.get_subscription_count():
            self._roll.publish(supervision.roll_message(self._core.roll, now))
        if seen := self._relay.recent(now):
            self._sightings.publish(supervision.sightings_message(seen, now, frame))
        if self._heights.get_subscription_count():
            self._heights.publish(heights.heights_message(self._core.heights, now, frame))
        if self._estimates.get_subscription_count() and (targets := self._core.targets):
            count = len(self._targets)
            self._estimates.publish(messages.targets_message(targets, count, now, frame))

    def status(self) -> Status:
        core = self._core
        lost = [self._targets[index] for index in core.lost]
        # Core names the targets that it leaves out. Only we can say why one is not received.
        ids, states = core.discs.ids, core.discs.states
        heard = set(ids[states != TrackStatus.LOST].tolist())
        silent = [self._targets[index] for index in core.lost if index not in heard]
        problems = core.warnings + [each.why_silent() for each in silent[:MOST_NAMED]]
        if len(silent) > MOST_NAMED:
            problems.append(f'{len(silent) - MOST_NAMED} more targets are lost')
        if (alignment := core.localizer.alignment) and not (alignment.placed or alignment.frozen):
            problems += [each.why_silent() for each in self._alignment_inputs]
        problems += core.height_warnings if self._heights.get_subscription_count() else []
        standoff = self.settings.standoff
        excluded = [self._targets[index] for index in sorted(self.settings.excluded)]
        unplaced = sorted(self.settings.excluded - set(ids.tolist()))[:MOST_NAMED]
        problems += [f'{self._targets[i].why_silent()}, so it is not avoided' for i in unplaced]
        values = {
            'targets': len(self._targets) - len(lost) - len(excluded),
            'target_topics': ' '.join(self.settings.target_topics[:MOST_LISTED]),
            'lost_targets': ' '.join(each.topic for each in lost),
            'excluded_targets': ' '.join(each.topic for each in excluded),
            'oldest_report_age': core.clock.time
            - min(tracker.received_at for tracker in core.trackers),
            'solver_failures': getattr(core.fit, 'solver_failures', 0),
            'planned_lap': getattr(core.fit, 'period', math.nan),
            'standoff': standoff,
            'max_target_speed': self.settings.max_target_speed,
            'widest_margin': float(core.discs.radii.max(initial=standoff)) - standoff,
            'longest_interval': max(tracker.timing.interval for tracker in core.trackers),
            'longest_delay': max(tracker.timing.delay for tracker in core.trackers),
            **core.localizer.placement.reported,
        }
        return Status(
            'encircling' if self._fitted else 'no ellipse', problems, values, not self._fitted
        )
