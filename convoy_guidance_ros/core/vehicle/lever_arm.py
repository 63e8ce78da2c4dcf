"""Learns the lever arm: where the reported point is from the axle, as ahead + i left.

The axle moves along the heading u. A point at an arm L from it also moves by L du as the vehicle
turns. So L's first part shows in the sideways motion, and its second in the forward motion.
"""

import math
from collections import deque

import numpy as np

from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, unit, wrap
from convoy_guidance_ros.core.steering import heading_gain
from convoy_guidance_ros.core.vehicle.state_observer import lagged

SPACING = 0.25  # s between samples
STRIDE = 4  # samples over which motion is summed, so that it stands out from the noise
MOST_SAMPLES = 160
TICK = 1.0  # s between fits
LONGEST_GAP = 1.5  # s between samples: a longer one may hide any manoeuvre
MODEL_ERROR = 0.002  # of the speed: what no fit explains
PROOF = 2.0  # times its error, by which an arm must differ from none
BETTER = 0.8  # of the least error so far, for a fit to replace that one
LONGEST = 5.0  # m: a longer arm must be stated
SHOWN_BY = math.tau  # rad of turning, by which any arm that matters has been learned
HYSTERESIS = 0.03  # of the arm: a smaller change is not passed on
NEGLIGIBLE = 0.05  # of the way travelled while a heading error is removed


class LeverArm:
    """Keeps the surest of many least-squares fits, each to the last seconds of motion.

    In a steady turn an arm looks like a wrong yaw or speed, and on a straight it does not show.
    Only what a wind, a wrong yaw and a wrong or lagging speed cannot explain counts as evidence.
    """

    def __init__(self) -> None:
        self.learned = 0j  # m
        self._turned = 0.0  # rad, either way, that it has been seen to turn
        self._parts, self._errors = [0.0, 0.0], [math.inf, math.inf]  # m: ahead, and left
        self.pause()

    def pause(self) -> None:
        """Note that the vehicle is not being driven. What has been learned is kept."""
        self._steps: deque[tuple[complex, ...]] = deque(maxlen=MOST_SAMPLES)
        self._last: tuple[Pose, float, float] | None = None  # with its time, and the speed
        self._speed, self._driven, self._fitted_at = 0.0, 0.0, -math.inf

    def in_use(self, settings: GuidanceSettings) -> complex:
        """Return the arm that is stated, or else the one learned, m."""
        return complex(*settings.lever_arm) if settings.lever_arm else self.learned

    def doubt(self, settings: GuidanceSettings) -> float:
        """Return the metres by which an arm that has had no time to show may swing the point."""
        known = settings.lever_arm or self.learned or self._turned > SHOWN_BY
        return 0.0 if known or not _has_axle(settings) else min(settings.turn_radius, LONGEST)

    def warning(self, settings: GuidanceSettings) -> str:
        """Say so if the motion belies a stated arm, as it does if the sign is wrong."""
        if not settings.lever_arm:
            return ''
        stated, seen = settings.lever_arm[0], self._parts[0]
        if not _differs(seen - stated, self._errors[0] + abs(stated) / 8, settings):
            return ''
        return f"the pose moves as if {seen:.2f} m ahead of the axle: 'lever_arm' says {stated:g}"

    def update(
        self, speed: float, pose: Pose, time: float, dt: float, settings: GuidanceSettings
    ) -> None:
        """Take the speed commanded for the last `dt` seconds, and the newest pose and its time."""
        if not _has_axle(settings):
            return
        self._speed, speed = lagged(self._speed, speed, settings.speed_lag, dt)
        self._driven += speed * dt
        if self._last:
            last, then, last_speed = self._last
            span, moved = time - then, pose.position - last.position
            if 0 <= span < SPACING - 1e-6 or not moved:
                return
            turned = wrap(pose.heading - last.heading)
            if 0 < span <= LONGEST_GAP and abs(turned) < 3 * settings.max_turn_rate * span:
                self._turned += abs(turned)
                back, swing = unit(-last.heading - turned / 2), 2 * math.sin(turned / 2)
                self._steps.append(
                    (moved * back, swing, span * back, self._driven, speed - last_speed)
                )
        self._last, self._driven = (pose, time, speed), 0.0
        if not 0 <= time - self._fitted_at < TICK - 1e-6 and len(self._steps) >= 3 * STRIDE:
            self._fitted_at = time
            self._fit(settings)

    def _fit(self, settings: GuidanceSettings) -> None:
        sums = np.cumsum(self._steps, axis=0)
        moved, swing, wind, driven, sped_up = (sums[STRIDE:] - sums[:-STRIDE]).T
        others = [wind.real, wind.imag, driven.real]
        least = MODEL_ERROR * settings.speed * STRIDE * SPACING
        fits = (
            _slope(moved.imag, swing.real, others, least),
            _slope(-moved.real, swing.real, [*others, sped_up.real], least),
        )
        # A stall in a gentle turn would pass for a point far to the side, at the turn's centre.
        longest = LONGEST, min(LONGEST, 1.5 * settings.turn_radius)
        for index, (part, error) in enumerate(fits):
            if abs(part) <= longest[index] and error < BETTER * self._errors[index]:
                self._parts[index], self._errors[index] = part, error
        found = zip(self._parts, self._errors, strict=True)
        arm = complex(*(part if _differs(part, off, settings) else 0.0 for part, off in found))
        if abs(arm - self.learned) > HYSTERESIS * abs(arm):
            self.learned = arm


def _has_axle(settings: GuidanceSettings) -> bool:
    return settings.can_stop and settings.command_frame == 'body'


def _differs(by: float, error: float, settings: GuidanceSettings) -> bool:
    return abs(by) > max(PROOF * error, NEGLIGIBLE * settings.speed / heading_gain(settings))


def _slope(
    motion: np.ndarray, swing: np.ndarray, others: list[np.ndarray], least: float
) -> tuple[float, float]:
    """Return the motion for each radian of swing, with the `others` fitted too, and its error.

    The error is the most by which what is left over could bias the slope. It does not shrink with
    more samples, for steering answers gusts and noise, and so is correlated with them.
    """
    both, basis = np.transpose([motion, swing]), np.transpose(others)
    motion, swing = (both - basis @ np.linalg.lstsq(basis, both, rcond=None)[0]).T
    power, count = swing @ swing, len(swing)
    free = 1 - (len(others) + 1) * STRIDE / 2 / (count + STRIDE)  # share of the samples
    if power < 1e-12 or free <= 0:
        return 0.0, math.inf
    slope = motion @ swing / power
    left_over = np.sum((motion - slope * swing) ** 2) + count * least**2
    return float(slope), math.sqrt(left_over / power) / free**2
