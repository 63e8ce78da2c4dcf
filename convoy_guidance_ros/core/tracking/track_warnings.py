"""Warnings about the targets. Each keeps its text while its cause lasts."""

import math
from collections import defaultdict

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.tracking.membership import gap_limit
from convoy_guidance_ros.core.tracking.report_timing import SLOW
from convoy_guidance_ros.core.tracking.track_list import TrackList
from convoy_guidance_ros.core.wording import first_few

MOST_NAMED = 5  # targets in one warning
NOTABLE = 0.25  # of the standoff, or of half the turn radius: a smaller margin is not mentioned
ONLY_ONCE = 'a target has reported only once so far'
NOISY = "a target's positions are noisy"
LEFT_OUT = {
    TrackStatus.LOST: 'lost, as no usable report comes',
    TrackStatus.FROZEN: 'lost, as the position is frozen while the twist says that it moves',
    TrackStatus.DOUBTED: 'left out, as the position jumped further than a target can move',
}


def warnings(
    track_list: TrackList, uncertainty: float, widens: bool, settings: EncirclementSettings
) -> list[str]:
    """Return one line for each cause.

    `uncertainty` is the agent's part of each margin, and `widens` whether the fit heeds margins.
    """
    causes: dict[str, list[int]] = defaultdict(list)
    widened: dict[str, list[int]] = defaultdict(list)
    notable = uncertainty + NOTABLE * max(settings.standoff, settings.turn_radius / 2)
    kept = dict(track_list.coasting.discs(track_list.convoy)) if widens else {}
    what = 'the orbit' if widens else 'the disc to keep out of'
    for index, status in track_list.statuses.items():
        if status in LEFT_OUT:
            discs_to_hold = ', but the orbit keeps room for it' if index in kept else ''
            causes[LEFT_OUT[status] + discs_to_hold].append(index)
        elif status is TrackStatus.TRACKED and track_list.discs[index].margin > notable:
            widened[_why_wide(track_list, index)].append(index)
        if track_list.trackers[index].timing.interval > (settings.target_timeout or math.inf):
            causes["reports are further apart than 'target_timeout'"].append(index)
    # Until every interval is known, names and margins change from one second to the next.
    learning = ONLY_ONCE in widened
    noisy = widened.pop(NOISY, None)  # A margin that is measured hovers about any threshold.
    for why, indices in widened.items() if not learning else ():
        widest = _rounded_down(max(track_list.discs[index].margin for index in indices))
        causes[f'{what} is widened by {widest:g} m or more, as {why}'] = indices

    membership, far = track_list.membership, 'left out, being over {:.0f} m from {}'
    causes[far.format(settings.max_range, "the agent ('max_range')")] = membership.out_of_range
    causes[far.format(gap_limit(settings), "the rest ('max_gap')")] = membership.strays
    causes['far from the rest, so the convoy has split or a position is stuck'] = (
        membership.split_off
    )
    lines = [f'{_named(who, settings)}: {cause}' for cause, who in causes.items() if who]
    unnamed = [ONLY_ONCE] * learning + [NOISY] * bool(noisy)
    return lines + [f'{what} is widened, as {why}' for why in unnamed]


def _why_wide(track_list: TrackList, index: int) -> str:
    tracker = track_list.trackers[index]
    timing = tracker.timing
    if not timing.interval:
        return ONLY_ONCE
    if index in track_list.gate.alternatives:
        return 'a position jumped and either place may be right'
    if timing.hidden_delay > timing.interval:
        return "stamps arrive old (set the sender's clock, or raise 'max_latency' for a slow link)"
    if timing.delay > max(timing.interval, SLOW / 2):
        return 'reports come late'
    if tracker.reachable and tracker.reachable.noise > track_list.discs[index].margin / 2:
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
