"""Did the agent stay where it may be? Judged on its true positions, heights and times."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from convoy_guidance_ros.core.airspace.hours import NO_DATE, next_spell
from convoy_guidance_ros.core.airspace.levels import NO_HEIGHT, levels_of
from convoy_guidance_ros.core.airspace.zones import Zone
from convoy_guidance_ros.core.guidance import DETOURING
from convoy_guidance_ros.core.safety.failsafe import HANDS_OFF, State
from convoy_guidance_ros.core.wording import first_few
from convoy_guidance_ros.review.judging.finding import MOST_LISTED, Finding, Kind, when
from convoy_guidance_ros.review.run import Run, stretches

if TYPE_CHECKING:
    from convoy_guidance_ros.core.airspace.areas import Area

ROUTED = [DETOURING, State.ORBIT_FENCED.value, State.OUTSIDE_FENCE.value]
NOT_IN_COMMAND = [state.value for state in HANDS_OFF]
ASKS = {'permission': 'needs permission', 'information': 'gives information'}
DEPTH_SAMPLES = 500  # of a breach, at which its depth is measured


def commanded(run: Run) -> np.ndarray:
    """Return (T,): whether the agent was there, and guidance had it."""
    return ~np.isin(run.statuses, NOT_IN_COMMAND) & ~np.isnan(run.positions)


class Encounter(NamedTuple):
    """An agent against one zone. Each array is (T,)."""

    area: 'Area'
    positions: np.ndarray
    heeded: np.ndarray  # whether guidance had both the agent and the zone
    applies: np.ndarray  # whether the zone may have been in force, at the agent's height
    surely: np.ndarray  # whether it was
    overlap: np.ndarray  # m up or down to be out of it
    beyond: np.ndarray  # whether it applied, and the agent was on the wrong side of its edge

    @property
    def started(self) -> np.ndarray:
        """Where the agent was beyond the edge since it was handed over, or was given the zone."""
        started = np.zeros_like(self.beyond)
        for part in stretches(self.beyond):
            started[part] = part.start == 0 or not self.heeded[part.start - 1]
        return started

    def depth(self, samples: np.ndarray) -> float:
        """Return the most metres beyond the edge, the floor and the ceiling."""
        from shapely.geometry import Point

        rows, edge = np.flatnonzero(samples), self.area.shape.boundary
        return max(
            min(
                edge.distance(Point(self.positions[n].real, self.positions[n].imag)),
                self.overlap[n],
            )
            for n in rows[:: 1 + len(rows) // DEPTH_SAMPLES]
        )


def encounters(run: Run) -> Iterator[Encounter]:
    """Yield one for each zone that may have applied at some time."""
    if not run.areas:
        return
    from convoy_guidance_ros.core.airspace.areas import contains

    (gauge, epoch, relief, has_height, shifts), times = run.sky, run.times
    positions = run.positions + np.interp(times, [*shifts] or [0], [*shifts.values()] or [0])
    ground = relief.at(positions) - gauge.least_origin if relief else np.nan
    z = run.z if has_height and run.z is not None else np.full(len(times), np.nan)
    flown = commanded(run)
    for area in run.areas:
        heeded = flown & np.any([(on <= times) & (times < off) for on, off in area.given], axis=0)
        bands = (gauge.band(area.zone, (ground, ground), surely) for surely in (False, True))
        most, least = (np.minimum(z - floor, ceiling - z) for floor, ceiling in bands)
        applies = heeded & _in_force(area.zone, times, epoch) & ~(most <= 0)
        surely = applies & ((least > 0) | (not any(levels_of(area.zone))))
        surely &= epoch is not None or not area.zone.periods
        if applies.any():
            beyond = applies & (contains(area.shape, np.nan_to_num(positions)) != area.stay_in)
            overlap = np.nan_to_num(most, nan=np.inf)
            yield Encounter(area, positions, heeded, applies, surely, overlap, beyond)


def _in_force(zone: Zone, times: np.ndarray, epoch: float | None) -> np.ndarray:
    if epoch is None:
        return np.ones(len(times), bool)
    found, dates = np.zeros(len(times), bool), epoch + times
    end = dates[0]
    while end <= dates[-1]:
        start, end = next_spell(zone, end)
        found |= (start <= dates) & (dates < end)
    return found


def _is_prohibited(encounter: Encounter) -> bool:
    return encounter.area.zone.restriction == 'prohibited'


def shown(run: Run) -> list['Area']:
    """Return the zones to draw: the prohibited that applied, and the others that were entered."""
    if 'shown' not in vars(run):  # An animation asks for each frame.
        every = (each for agent in run.team for each in encounters(agent))
        areas = (each.area for each in every if _is_prohibited(each) or each.beyond.any())
        vars(run)['shown'] = list({area.name: area for area in areas}.values())
    return vars(run)['shown']


def closest_to_edge(run: Run) -> float | None:
    """Return the least metres to any edge that applied, negative in a breach.

    A start beyond it is left out.
    """
    found = []
    for each in filter(_is_prohibited, encounters(run)):
        from shapely.geometry import LineString

        if (crossed := each.beyond & ~each.started).any():
            found.append(-each.depth(crossed))
        elif not each.beyond.any():
            ways = (each.positions[part] for part in stretches(each.applies))
            lines = [LineString(np.c_[way.real, way.imag]) for way in ways if len(way) > 1]
            found += map(each.area.shape.boundary.distance, lines)
    return min(found, default=None)


def _breaches(run: Run, encounter: Encounter) -> Iterator[Finding]:
    area, started = encounter.area, encounter.started
    side = f'{"outside" if area.stay_in else "inside"} {area.name}'
    if (crossed := encounter.beyond & ~started).any():
        words = f'{side} {when(run, crossed)}, by up to {encounter.depth(crossed):.3g} m.'
        yield Finding(Kind.BREACH, f'It {_was(encounter, crossed)} {words}')
    start = f'It {_was(encounter, started)} started {side}'
    if started[-1]:
        yield Finding(Kind.BREACH, f'{start}, and was still there.')
    elif started.any():
        yield Finding(Kind.NOTE, f'{start}, and was there {when(run, started)}.')


def _was(encounter: Encounter, samples: np.ndarray) -> str:
    return 'was' if encounter.surely[samples].any() else 'may have been'


def _doubts(run: Run, every: list[Encounter]) -> Iterator[Finding]:
    sky, names = run.sky, dict[str, list[str]]()
    for each in every:
        zone = each.area.zone
        if (each.applies & ~each.surely).any() and (_is_prohibited(each) or each.beyond.any()):
            causes = sky.gauge.lacking(zone, bool(sky.relief))
            causes += [NO_HEIGHT] * (any(levels_of(zone)) and not sky.has_height)
            for cause in causes + [NO_DATE] * (bool(zone.periods) and sky.epoch is None):
                names.setdefault(cause, []).append(zone.name)
    for cause, found in names.items():
        words = f'As {cause}, the verdict takes the safe side of {first_few(found, 1)}.'
        yield Finding(Kind.NOTE, words)


def findings(run: Run) -> Iterator[Finding]:
    """A breach is a fault. A detour, a start beyond the edge and a lesser zone are notes."""
    every = list(encounters(run))
    found = [finding for each in filter(_is_prohibited, every) for finding in _breaches(run, each)]
    yield from sorted(found, key=lambda each: each.kind is Kind.NOTE)[: 2 * MOST_LISTED]
    for each in every:
        if each.beyond.any() and not _is_prohibited(each):
            zone, was = each.area.zone, _was(each, each.beyond)
            kind = f' ({zone.kind[:30]!r})' if zone.kind else ''
            words = f'{zone.name}{kind}, which {ASKS[zone.restriction]}, {when(run, each.beyond)}'
            yield Finding(Kind.NOTE, f'It {was} inside {words}.')
    yield from _doubts(run, every)
    if (detours := run.statuses == DETOURING).any():
        went = 'went round a zone, or along the fence,'
        ground = 'turned away from ground that it could not outclimb'
        way = went if not run.relief else f'{went} or {ground}' if run.areas else ground
        yield Finding(Kind.NOTE, f'It {way} {when(run, detours)}.')
