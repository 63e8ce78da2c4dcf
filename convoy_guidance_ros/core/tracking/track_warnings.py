"""Warnings about the targets. Each keeps its text while its cause lasts."""

import math
from collections import defaultdict

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.tracking.membership import gap_limit
from convoy_guidance_ros.core.tracking.position_error import assumed_error
from convoy_guidance_ros.core.tracking.report_timing import SLOW
from convoy_guidance_ros.core.tracking.track_list import TrackList
from convoy_guidance_ros.core.wording import first_few

MOST_NAMED = 5  # targets in one warning
NOTABLE = 0.25  # of the standoff, or of half the turn radius: a smaller margin is not mentioned
ONLY_ONCE = 'a target has reported only once so far'
NOISY = "a target's positions are noisy"
SHARED = 'two vehicles publish on one topic, and both are kept clear of'
REPEATS = 10  # of one fix, before it is asked whether it is rounded
MAY_BE_ROUNDED = "the fix repeats exactly, so it is parked or rounded (set 'position_error')"
LEFT_OUT = {
    TrackStatus.LOST: 'lost, as no usable report comes',
    TrackStatus.FROZEN: 'lost, as the position is frozen while the twist says that it moves',
    TrackStatus.DOUBTED: 'left out, as the position jumped further than a target can move',
}


def warnings(
    track_list: TrackList,
    now: float,
    uncertainty: float,
    least_error: float,
    widens: bool,
    settings: EncirclementSettings,
) -> list[str]:
    """Return one line for each cause.

    `uncertainty` and `least_error` are the agent's part of each margin, and `widens` is whether
    the fit heeds margins.
    """
    causes: dict[str, list[int]] = defaultdict(list)
    widened: dict[str, list[int]] = defaultdict(list)
    expected = uncertainty + max(least_error, settings.position_error or 0.0)
    notable = NOTABLE * max(settings.standoff, settings.turn_radius / 2)
    kept = dict(track_list.coasting.discs(track_list.convoy)) if widens else {}
    what = 'the orbit' if widens else 'the disc to keep out of'
    for index, status in track_list.statuses.items():
        tracker = track_list.trackers[index]
        if status in LEFT_OUT:
            place_kept = ', but the orbit keeps room for it' if index in kept else ''
            cause = f'lost, as {tracker.refusal}' if tracker.refusal else LEFT_OUT[status]
            causes[cause + place_kept].append(index)
        elif (grid := tracker.rounding.grid) > notable:
            causes[f'positions are rounded to a grid of about {grid:.0f} m'].append(index)
        elif status is TrackStatus.TRACKED and track_list.discs[index].margin > expected + notable:
            widened[_why_wide(track_list, index, now, settings)].append(index)
        for limit in tracker.track.speeding.broken(now) if tracker.track else ():
            causes[f"over '{limit}', so the standoff is not guaranteed"].append(index)
        unknown = settings.position_error is None and not tracker.rounding.grid
        if unknown and tracker.rounding.repeats >= REPEATS:
            causes[MAY_BE_ROUNDED].append(index)
        if tracker.timing.interval > (settings.target_timeout or math.inf):
            causes["reports are further apart than 'target_timeout'"].append(index)
    # Until every interval is known, names and margins change from one second to the next.
    # A margin for noise hovers about any threshold. So the warnings of these two give neither.
    unnamed = [why for why in (ONLY_ONCE, NOISY) if why in widened]
    for why, indices in widened.items():
        if ONLY_ONCE not in widened and why != NOISY:
            widest = _rounded_down(max(track_list.discs[index].margin for index in indices))
            causes[f'{what} is widened by {widest:g} m or more, as {why}'] = indices

    membership, far = track_list.membership, 'left out, being over {:.0f} m from {}'
    causes[far.format(settings.max_range, "the agent ('max_range')")] = membership.out_of_range
    causes[far.format(gap_limit(settings), "the rest ('max_gap')")] = membership.strays
    causes['far from the rest, so the convoy has split or a position is stuck'] = (
        membership.split_off
    )
    causes[SHARED] = [topic for topic in track_list.seconds if track_list.is_shared(topic, now)]
    lines = [
        f'{_named(sorted({track_list.topics[index] for index in who}), settings)}: {cause}'
        for cause, who in causes.items()
        if who
    ]
    return lines + [f'{what} is widened, as {why}' for why in unnamed]


def _why_wide(
    track_list: TrackList, index: int, now: float, settings: EncirclementSettings
) -> str:
    tracker = track_list.trackers[index]
    timing = tracker.timing
    if not timing.interval:
        return ONLY_ONCE
    if index in track_list.gate.alternatives or (tracker.handover and tracker.handover.lasts(now)):
        return 'a position jumped and either place may be right'
    half = track_list.discs[index].margin / 2
    if tracker.stated_error > half:
        return 'the covariance says that positions may be that far off'
    if not settings.position_error and assumed_error(bool(tracker.stated_error), settings) > half:
        return "fixes state no accuracy, and may wander (set 'position_error')"
    if timing.hidden_delay > timing.interval:
        return "stamps arrive old (set the sender's clock, or raise 'max_latency' for a slow link)"
    if timing.delay > max(timing.interval, SLOW / 2):
        return 'reports come late'
    if tracker.reachable and tracker.reachable.noise > half:
        return NOISY
    return 'reports are far apart'


def _named(indices: list[int], settings: EncirclementSettings) -> str:
    if len(indices) == len(settings.target_topics) > MOST_NAMED:
        return 'every target'
    return first_few([settings.target_topics[index] for index in indices], MOST_NAMED)


def _rounded_down(value: float) -> float:
    """Return the step of 1, 2, 5, 10, ... that is at or below `value`."""
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * next((step for step in (5, 2) if step * decade <= value), 1)
