"""A run's figures and verdict, as text for people and as JSON for scripts."""

import json
import textwrap
from collections.abc import Mapping, Sequence
from operator import itemgetter

from convoy_guidance_ros.review.conditions import Conditions
from convoy_guidance_ros.review.metrics import Metrics
from convoy_guidance_ros.review.verdict import MEMBER_FIGURES, MemberVerdict, Verdict

MISSION = {
    'closest_approach_m': ('closest approach', 'm'),
    'closest_joining_m': ('  to a target that had just appeared', 'm'),
    'closest_between_agents_m': ('closest between agents', 'm'),
    'closest_to_zone_m': ('closest to a zone or the fence', 'm'),
    'least_clearance_m': ('least height over the ground', 'm'),
    'over_ceiling_share': ('time over the ceiling', '%'),
    'mean_range_m': ('mean range', 'm'),
    'farthest_range_m': ('farthest range', 'm'),
    'laps': ('laps', ''),
    'longest_wait_s': ('longest revisit time', 's'),
    'cover': ('time on station', '%'),
    'all_in_picture': ('all in the picture', '%'),
    'worst_detail': ('detail on the worst target', 'px/m'),
    'longest_unseen_s': ('longest out of the picture', 's'),
}
TRACKING = {
    'duration_s': ('duration', 's'),
    'capture_time_s': ('settled on the orbit at', 's'),
    'measured_from_s': ('measured from', 's'),
    'rms_error_m': ('orbit error, RMS', 'm'),
    'max_error_m': ('orbit error, worst', 'm'),
    'mean_perimeter_m': ('mean perimeter', 'm'),
    'peak_turn_rate': ('peak turn rate', 'rad/s'),
    'turn_rate_jitter': ('turn rate jitter', 'rad/s'),
}
MOST_NAMED = 10  # targets, the least seen first
WIDTH = 99  # characters

Row = tuple[str, str, str]  # label, figure and unit


def figure(value: float) -> str:
    """Return three significant digits, and never an exponent."""
    return f'{value:.0f}' if abs(value) >= 100 else f'{round(value, 4):.3g}'


def _rows(metrics: Metrics, table: Mapping[str, tuple[str, str]]) -> list[Row]:
    """Return those that could be measured."""
    return [
        (label, figure(value * (100 if unit == '%' else 1)), unit)
        for key, (label, unit) in table.items()
        if (value := getattr(metrics, key)) is not None
    ]


def _worst(shares: dict[str, float] | None, most_first: bool) -> list[tuple[str, float]]:
    return sorted((shares or {}).items(), key=itemgetter(1), reverse=most_first)[:MOST_NAMED]


def _how_seen(metrics: Metrics, name: str) -> str:
    detail, unseen = (metrics.detail or {}).get(name), (metrics.unseen_s or {}).get(name)
    return (f', at {figure(detail)} px/m' if detail else '') + (
        f', unseen for up to {figure(unseen)} s' if unseen else ''
    )


def in_a_line(metrics: Metrics) -> str:
    """Return how near, how far and how often round."""
    return '  ·  '.join(' '.join(row).strip() for row in _rows(metrics, MISSION))


def _flown(conditions: Conditions) -> list[str]:
    """Return the subjects in one column, and then the sources."""
    return [
        textwrap.fill(
            f'  {label:<9}{words}' if label in conditions.subjects else f'  {label}: {words}',
            WIDTH,
            subsequent_indent=' ' * 11,
        )
        for label, words in conditions.rows
    ]


def _member(member: MemberVerdict) -> str:
    rows = _rows(member.metrics, {key: (MISSION | TRACKING)[key] for key in MEMBER_FIGURES})
    figures = '; '.join(' '.join(row).strip() for row in rows)
    return f'  agent {member.agent}  {member.answer:<21}{figures}'.rstrip()


def as_text(
    name: str,
    metrics: Metrics,
    verdict: Verdict,
    conditions: Conditions | None = None,
    team: Sequence[MemberVerdict] = (),
) -> str:
    """Return the verdict, what was flown, what it means for the mission, and how well it went."""
    findings = [f'  - {finding}' for finding in verdict.faults + verdict.notes]
    camera = [
        (f'in the picture: {name}', figure(100 * share), f'%{_how_seen(metrics, name)}')
        for name, share in _worst(metrics.in_picture, most_first=False)
    ]
    ridges = [
        (f'hidden by the ground: {name}', figure(100 * share), '%')
        for name, share in _worst(metrics.hidden_by_terrain, most_first=True)
    ]
    tables = [
        [f'  {label:<38}{value:>8} {unit}'.rstrip() for label, value, unit in rows]
        for rows in (_rows(metrics, MISSION), camera, ridges, _rows(metrics, TRACKING))
    ]
    flown = [_flown(conditions)] if conditions else []
    blocks = [[f'{name}: {verdict.headline}', *findings], [*map(_member, team)], *flown, *tables]
    return '\n\n'.join('\n'.join(block) for block in blocks if block)


def as_json(
    name: str,
    metrics: Metrics,
    verdict: Verdict,
    team: Sequence[MemberVerdict] = (),
    **more: object,
) -> str:
    """Return the same, with null for what could not be measured."""
    whole = {
        'name': name,
        'can_orbit': verdict.can_orbit,
        'too_little_to_judge': verdict.too_little_to_judge,
        **verdict._asdict(),
        **metrics._asdict(),
        'members': [member.as_json() for member in team],
        **more,
    }
    return json.dumps(whole, indent=2, allow_nan=False)
