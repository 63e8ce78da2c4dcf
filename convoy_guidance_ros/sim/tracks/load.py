"""From the paths that a user names to tracks: which reader takes which."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameters.tracks import TrackSettings
from convoy_guidance_ros.sim.tracks.align import align
from convoy_guidance_ros.sim.tracks.bag import is_bag
from convoy_guidance_ros.sim.tracks.bag_vehicles import read_bag
from convoy_guidance_ros.sim.tracks.csv_file import read_csv
from convoy_guidance_ros.sim.tracks.gpx import read_gpx
from convoy_guidance_ros.sim.tracks.recording import Recording, check_size, log
from convoy_guidance_ros.sim.tracks.source import Source
from convoy_guidance_ros.sim.tracks.track import Track

TRACK_SUFFIXES = ('.csv', '.tsv', '.gpx')


def load_tracks(paths: Sequence[str | Path]) -> list[Track]:
    """Load vehicles onto one clock and one map, in natural order of name.

    A path is a CSV or GPX file, a directory of them, or a bag. `BAG:/a/odom:/b/odom` takes
    only those topics. Whatever is skipped is logged as a warning.
    """
    return read_tracks(paths, TrackSettings())[0]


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
            for recording in _read(str(path)):
                samples += len(recording)
                check_size(samples)
                recordings.append(recording)
        except OSError as error:
            raise InputError(f'{path}: {error.strerror}') from error
    return align(recordings)


def _read(word: str) -> Iterator[Recording]:
    name, *topics = word.split(':/')
    path = Path(name).expanduser()
    if not name or not path.exists():
        raise InputError(f'{name!r}: no such file or directory')
    if is_bag(path):
        yield from read_bag(path, [f'/{topic}' for topic in topics])
    elif topics:
        raise InputError(f'{path}: not a bag, so it has no topics to choose')
    elif path.is_dir():
        for file in _track_files(path):
            yield from _read_file(file)
    else:
        yield from _read_file(path)


def _read_file(path: Path) -> list[Recording]:
    suffix = path.suffix.lower()
    if suffix not in (*TRACK_SUFFIXES, '.txt'):
        raise InputError(f'{path}: expected a .csv, .tsv, .txt, .gpx, .db3 or .mcap file')
    return [read_gpx(path)] if suffix == '.gpx' else read_csv(path)


def _track_files(directory: Path) -> list[Path]:
    entries = sorted(entry for entry in directory.iterdir() if not entry.name.startswith('.'))
    files = [entry for entry in entries if entry.suffix.lower() in TRACK_SUFFIXES]
    if not files:
        raise InputError(f'{directory}: not a bag, and holds no CSV or GPX file')
    if others := [entry.name for entry in entries if entry.suffix.lower() not in TRACK_SUFFIXES]:
        log.warning('%s: skipped what is not CSV or GPX: %s', directory, ', '.join(others))
    return files
