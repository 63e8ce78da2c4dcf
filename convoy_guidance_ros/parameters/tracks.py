"""How recorded tracks are read."""

from dataclasses import dataclass

from convoy_guidance_ros.core.settings import Settings, setting


@dataclass(frozen=True, kw_only=True)
class TrackSettings(Settings):
    """The files to replay."""

    tracks: tuple[str, ...] = setting('recorded tracks to replay: CSV, GPX or bags', default=())
