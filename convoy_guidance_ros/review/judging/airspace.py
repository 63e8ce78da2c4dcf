"""Did the agent stay where it may be? Judged on its true positions, by the exact shapes."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from convoy_guidance_ros.core.guidance import DETOURING
from convoy_guidance_ros.core.safety.failsafe import HANDS_OFF, State
from convoy_guidance_ros.review.judging.finding import MOST_LISTED, Finding, Kind, when
from convoy_guidance_ros.review.run import Run, stretches

if TYPE_CHECKING:
    from convoy_guidance_ros.core.airspace.areas import Area

ROUTED = [DETOURING, State.ORBIT_FENCED.value, State.OUTSIDE_FENCE.value]
NOT_IN_COMMAND = [state.value for state in HANDS_OFF]
DEPTH_SAMPLES = 500  # of a breach, at which its depth is measured


def commanded(run: Run) -> np.ndarray:
    """Return (T,): whether the agent was there, and guidance had it."""
    return ~np.isin(run.statuses, NOT_IN_COMMAND) & ~np.isnan(run.positions)


def _violations(run: Run, area: 'Area') -> tuple[np.ndarray, np.ndarray]:
    """Return (T,) twice: where it had crossed the edge, and where it was handed over beyond it."""
    from convoy_guidance_ros.core.airspace.areas import contains

    flown = commanded(run)
    wrong = flown & (contains(area.shape, np.nan_to_num(run.positions)) != area.stay_in)
    started = np.zeros_like(wrong)
    for part in stretches(wrong):
        started[part] = part.start == 0 or not flown[part.start - 1]
    return wrong & ~started, started


def _depth(area: 'Area', positions: np.ndarray) -> float:
    from shapely.geometry import Point

    edge, some = area.shape.boundary, positions[:: 1 + len(positions) // DEPTH_SAMPLES]
    return max(edge.distance(Point(at.real, at.imag)) for at in some)


def closest_to_edge(run: Run) -> float | None:
    """Return the least metres to any edge, negative in a breach. A start beyond it is left out."""
    if not run.areas:
        return None
    from shapely.geometry import LineString

    found = []
    for area in run.areas:
        crossed, started = _violations(run, area)
        if crossed.any():
            found.append(-_depth(area, run.positions[crossed]))
        elif not started.any():
            ways = (run.positions[part] for part in stretches(commanded(run)))
            lines = [LineString(np.c_[way.real, way.imag]) for way in ways if len(way) > 1]
            found += map(area.shape.boundary.distance, lines)
    return min(found, default=None)


def findings(run: Run) -> Iterator[Finding]:
    """A breach is a fault. A detour is a note, and so is a start beyond the edge that ends."""
    found = []
    for area in run.areas:
        crossed, started = _violations(run, area)
        side = f'{"outside" if area.stay_in else "inside"} {area.name}'
        if crossed.any():
            depth = _depth(area, run.positions[crossed])
            words = f'It was {side} {when(run, crossed)}, by up to {depth:.3g} m.'
            found.append(Finding(Kind.BREACH, words))
        if started[-1]:
            found.append(Finding(Kind.BREACH, f'It was started {side}, and was still there.'))
        elif started.any():
            words = f'It was started {side}, and was there {when(run, started)}.'
            found.append(Finding(Kind.NOTE, words))
    yield from sorted(found, key=lambda each: each.kind is Kind.NOTE)[: 2 * MOST_LISTED]
    if (detours := run.statuses == DETOURING).any():
        zone = 'went round a zone, or along the fence,'
        ground = 'turned away from ground that it could not outclimb'
        way = zone if not run.relief else f'{zone} or {ground}' if run.areas else ground
        yield Finding(Kind.NOTE, f'It {way} {when(run, detours)}.')
