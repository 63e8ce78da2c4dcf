"""What the readers of autopilot logs share."""

from pathlib import Path

from convoy_guidance_ros.formats.tracks.recording import RawTrack, Ties

LEAST_FIX = 2  # A 2D fix, as MAVLink, ArduPilot and PX4 all number them.
NO_PLACE = 0.01  # Degrees from 0, 0, about which an autopilot drifts until it has a position.


def new_recording(path: Path, fields: str) -> RawTrack:
    """Start a vehicle that is named after its log."""
    return RawTrack(
        path.stem, path, geographic=True, item='message', fields=fields, ties=Ties.RECEIVED
    )


def is_place(latitude: float, longitude: float) -> bool:
    """Whether a logged position is on Earth, and not the one that stands for none."""
    on_earth = abs(latitude) <= 90 and abs(longitude) <= 180
    return on_earth and max(abs(latitude), abs(longitude)) > NO_PLACE
