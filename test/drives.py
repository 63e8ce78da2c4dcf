"""A drive that the tests write in each format: east along the equator from 10° E, at 5 m/s."""

from datetime import datetime, timedelta

import numpy as np
from numpy.testing import assert_allclose

from convoy_guidance_ros.formats.tracks import read_tracks
from convoy_guidance_ros.parameters.tracks import TrackSettings

START = 1_717_165_800  # 2024-05-31T14:30:00Z
GPS_WEEK, GPS_SECONDS = 2316, 484_218  # The same moment.
SECONDS = range(21)
METRES_A_DEGREE = 111_319.49


def lon(second, ahead=0):
    return round(10 + (5 * second + ahead) / METRES_A_DEGREE, 8)


def e7(second, ahead=0):
    return round(lon(second, ahead) * 1e7)


def when(second):
    return datetime(2024, 5, 31, 14, 30) + timedelta(seconds=second)


def table(header, *rows, seconds=SECONDS):
    """Each of `rows` makes a line from a second."""
    return '\n'.join([header, *(row(second) for second in seconds for row in rows)]) + '\n'


def read(path, content=None, **settings):
    """Return the tracks and their source. Each setting is named without its `track_`."""
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    named = {f'track_{name}': value for name, value in settings.items()}
    return read_tracks([path], TrackSettings(**named))


def assert_drives(tracks, *names, east=100, north=0):
    assert [track.name for track in tracks] == list(names)
    for track in tracks:
        assert_allclose(track.times - track.times[0], SECONDS, atol=1e-3)
        way = np.outer(SECONDS, [east, north]) / 20
        assert_allclose(track.positions - track.positions[0], way, atol=0.05)
