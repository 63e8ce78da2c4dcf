"""A vehicle from Android's GnssLogger, whose file is several tables with their rows mixed."""

import re
from collections import Counter

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.assembly.providers import best_provider
from convoy_guidance_ros.formats.tracks.files import lines_of
from convoy_guidance_ros.formats.tracks.recording import RawTrack, Request
from convoy_guidance_ros.formats.tracks.tables.csv_file import read_lines

FIX = re.compile(r'\W*Fix\W+(\w+)', re.IGNORECASE)  # The provider follows, or its title.
TITLE = 'provider'


def read_gnss_logger(request: Request) -> list[RawTrack]:
    """Read the Fix rows of the best provider."""
    path = request.path
    counts = Counter(map(_provider, lines_of(path)))
    del counts[''], counts[TITLE]
    if not counts:
        raise InputError(f'{path}: has no Fix row; was Location logged?')
    best = best_provider(counts)
    # The other lines stay as blanks, to keep the line numbers.
    lines = (line if _provider(line) in (TITLE, best) else '' for line in lines_of(path))
    recordings = read_lines(lines, request)
    for recording in recordings:
        recording.fields = f'the Fix rows of {best.upper()}'
    return recordings


def _provider(line: str) -> str:
    fix = FIX.match(line)
    return fix[1].casefold() if fix else ''
