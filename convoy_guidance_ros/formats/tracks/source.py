"""The origin and the epoch of what was loaded, and a line that describes it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from convoy_guidance_ros.formats.tracks.track import Track

SPEED_WINDOW = 1.0  # s. Over less, a speed is mostly the jitter of the fixes and their times.


@dataclass(frozen=True)
class Source:
    """Where a convoy's motion came from. The default is that of a made-up route."""

    description: str = ''  # One line for the user.
    origin: tuple[float, float] | None = None  # Latitude and longitude of x = y = 0.
    epoch: float | None = None  # Unix time of t = 0.
    halts: tuple[float, ...] = ()  # That a route's file marks, as the parameter holds them.
    speed_changes: tuple[float, ...] = ()  # Likewise.


def describe_tracks(tracks: Sequence[Track], fields: Sequence[str]) -> str:
    """Sum up what was read, so that a misreading shows. `fields` are the columns or messages."""
    duration = max(track.times[-1] for track in tracks)
    lengths = [path_length(track.positions) for track in tracks]
    distance = ' to '.join(dict.fromkeys(map(_metres, (min(lengths), max(lengths)))))
    noun, each = ('vehicles', ' each') if len(tracks) > 1 else ('vehicle', '')
    return (
        f'read {len(tracks)} {noun} ({listing([track.name for track in tracks])}): '
        f'{duration:,.{0 if duration >= 10 else 2}f} s, {distance}{each}, '
        f'top speed {max(map(_top_speed, tracks)):.1f} m/s, '
        f'from {listing(list(dict.fromkeys(fields)), "; ")}'
    )


def describe_route(points: np.ndarray, name: str) -> str:
    """Sum up a planned route of (n, 2) metres."""
    return f'read a route of {len(points):,} points, {_metres(path_length(points))}, from {name}'


def listing(names: Sequence[str], separator: str = ', ', most: int = 6) -> str:
    """Join the first few names in one line, with no control code left to reach a terminal."""
    shown = [name if name.isprintable() else repr(name) for name in names[:most]]
    more = len(names) - len(shown)
    return separator.join(shown) + (f' and {more:,} more' if more else '')


def path_length(points: np.ndarray) -> float:
    """Return the length of a line of (n, 2) metres."""
    return float(np.hypot(*np.diff(points, axis=0).T).sum())


def _metres(length: float) -> str:
    return f'{length:,.0f} m' if length >= 10 else f'{length:.2g} m'


def _top_speed(track: Track) -> float:
    times, positions = track.times, track.positions
    later = np.searchsorted(times, times + min(SPEED_WINDOW, (times[-1] - times[0]) / 2))
    start = np.flatnonzero((later < len(times)) & (later > np.arange(len(times))))
    steps = np.hypot(*(positions[later[start]] - positions[start]).T)
    return float((steps / (times[later[start]] - times[start])).max(initial=0))
