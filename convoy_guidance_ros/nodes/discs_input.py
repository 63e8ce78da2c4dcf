"""Hears `keep_out` and `tracks`, and puts the two together again."""

from collections.abc import Callable

from sensor_msgs.msg import PointCloud2

from convoy_guidance_ros.core.discs import Discs, Tracks
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.shell import Shell

Take = Callable[[Discs, float, float], None]  # the discs, their stamp, and now


class DiscsInput:
    """The tracks may be of an earlier step, by up to `max_age`, if a message was lost or late."""

    def __init__(self, node: Shell, frames: Frames, max_age: float, take: Take) -> None:
        self._node, self._frames, self._max_age, self._take = node, frames, max_age, take
        self._tracks: tuple[Tracks, float] | None = None  # the latest, and their stamp
        tracks, discs = (node.below('encirclement_namespace', n) for n in ('tracks', 'keep_out'))
        node.listen(PointCloud2, tracks, self._take_tracks)
        self.keep_out = node.listen(PointCloud2, discs, self._take_discs)

    def _take_tracks(self, message: PointCloud2) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._tracks = messages.read_tracks(message, transform), seconds(message.header.stamp)

    def _take_discs(self, message: PointCloud2) -> None:
        discs = messages.read_discs(message, self._frames.transform_from(message.header.frame_id))
        stamp = seconds(message.header.stamp)
        if self._tracks:
            tracks, age = self._tracks[0], stamp - self._tracks[1]
            if abs(age) < self._max_age and len(tracks.ages) == len(discs.ids):
                discs = discs.with_tracks(tracks._replace(ages=tracks.ages + age))
        self._take(discs, stamp, self._node.now())
