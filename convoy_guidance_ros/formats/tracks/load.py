"""From the paths that a user names to tracks or a route."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly.align import align
from convoy_guidance_ros.formats.tracks.bag.messages import is_bag_directory
from convoy_guidance_ros.formats.tracks.files import check_size
from convoy_guidance_ros.formats.tracks.formats import (
    BAG,
    CSV,
    ROUTE_FORMATS,
    TRACK_FORMATS,
    expected,
    format_of,
)
from convoy_guidance_ros.formats.tracks.maps.lines import to_route
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request, log
from convoy_guidance_ros.formats.tracks.source import Source, listing
from convoy_guidance_ros.formats.tracks.track import Track
from convoy_guidance_ros.parameters.tracks import TrackSettings

# In a directory these come first, as they are often conversions of the logs beside them.
CONVERTED = ('.csv', '.tsv', '.gpx')


def load_tracks(paths: Sequence[str | Path], settings: TrackSettings | None = None) -> list[Track]:
    """Load vehicles onto one clock and one map, in natural order of name.

    A path is a file, a directory of files, or a bag. `PATH:/a:/b` takes only those vehicles or
    topics. `settings` says what the files leave unsaid. What is skipped is logged as a warning.
    """
    return read_tracks(paths, settings or TrackSettings())[0]


def load_route(path: str | Path) -> np.ndarray:
    """Return a file's one line as (n, 2) metres east and north of its start.

    `PATH:/NAME` chooses among several lines, by name or by number.
    """
    return read_route(path)[0]


def read_tracks(
    paths: Sequence[str | Path], settings: TrackSettings
) -> tuple[list[Track], Source]:
    """As `load_tracks`, and say where on Earth, when and what they are."""
    if not paths:
        raise InputError('no track file given')
    recordings = []
    samples = 0
    for path in paths:
        try:
            for recording in _read(_request(path, settings)):
                samples += len(recording)
                check_size(samples, path)
                recordings.append(recording)
        except OSError as error:
            raise InputError(f'{path}: {error.strerror}') from error
    return align(recordings, settings)


def read_route(path: str | Path) -> tuple[np.ndarray, Source]:
    """As `load_route`, and say where on Earth and what it is."""
    request = _request(path, TrackSettings())
    if not (kind := format_of(request.path, ROUTE_FORMATS)):
        raise InputError(f'{request.path}: expected {expected(ROUTE_FORMATS)} for a route')
    return to_route(kind.read(request), request)


def is_read(file: Path, word: str) -> bool:
    """Whether a path as a user names it leads to this file, itself or through its directory."""
    path = _request(word, TrackSettings()).path
    return file.exists() and path.exists() and (path.samefile(file) or path.samefile(file.parent))


def _request(word: str | Path, settings: TrackSettings) -> Request:
    name, *chosen = str(word).split(':/')
    if not name:
        raise InputError(f'{name!r}: no such file or directory')
    return Request(Path(name).expanduser(), settings, chosen)


def _read(request: Request) -> Iterator[RawTrack]:
    path, settings, chosen = request
    if not path.exists():
        raise InputError(f'{str(path)!r}: no such file or directory')
    if is_bag_directory(path) or (not path.is_dir() and path.suffix.lower() in BAG.suffixes):
        yield from BAG.read(request)
        return
    names = []
    for file in _track_files(path) if path.is_dir() else [path]:
        if not (kind := format_of(file, TRACK_FORMATS)):
            is_route = format_of(file, ROUTE_FORMATS)
            advice = f'; give {is_route.name} as a route' if is_route else ''
            raise InputError(f'{file}: expected {expected(TRACK_FORMATS)}{advice}')
        for recording in kind.read(Request(file, settings)):
            names.append(recording.name)
            if not chosen or recording.name in chosen:
                yield recording
    if absent := [name for name in chosen if name not in names]:
        raise InputError(
            f'{path}: not a bag with topics, and no vehicle is {absent[0]!r}; '
            f'it has {listing(names)}'
        )


def _track_files(directory: Path) -> list[Path]:
    entries = sorted(entry for entry in directory.iterdir() if not entry.name.startswith('.'))
    files = [entry for entry in entries if entry.suffix.lower() in CONVERTED]
    wanted = 'CSV or GPX' if files else 'the preferred kind of log or workbook'
    files = files or _first_logs(entries)
    if not files:
        raise InputError(f'{directory}: not a bag, and holds no CSV or GPX file, log or workbook')
    if others := [entry.name for entry in sorted(set(entries) - set(files))]:
        log.warning('%s: skipped what is not %s: %s', directory, wanted, ', '.join(others))
    return files


def _first_logs(entries: list[Path]) -> list[Path]:
    """A format of a later priority is often made from the logs beside it, or is their route."""
    kinds = {entry: format_of(entry, TRACK_FORMATS) for entry in entries if entry.is_file()}
    logs = {entry: kind.priority for entry, kind in kinds.items() if kind and kind is not CSV}
    first = min(logs.values(), default=0)
    return [entry for entry, priority in logs.items() if priority == first]
