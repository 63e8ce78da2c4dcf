"""MAVLink, Cursor-on-Target and phones in, NavSatFix out."""

import time

from sensor_msgs.msg import NavSatFix

from convoy_guidance_ros.feeds.fix import Fix
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.feed_link import FeedLink, open_warning
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.feeds import FeedSettings


class FeedNode(Shell[FeedSettings]):
    """Wraps `feeds.Listener`, whose thread publishes each fix as it comes."""

    def __init__(self) -> None:
        super().__init__('feed_node', FeedSettings)
        settings = self.settings
        self._topics = {
            index: self.advertise(NavSatFix, settings.target_topics[index])
            for index in settings.senders
        }
        # Making a message costs as much as decoding a fix.
        self._fixes = {
            i: messages.fix_message(0.0, 0.0, 0, f'target_{i + 1}') for i in self._topics
        }
        self._feeds = FeedLink(self, settings, self._publish)
        for protocol in settings.open_protocols:
            self.get_logger().warning(open_warning(protocol))

    def _publish(self, index: int, fix: Fix, measured: float) -> None:
        stamp = max(measured + self.now() - time.time(), 0.0) if self._simulated else measured
        message, variance = self._fixes[index], (fix.accuracy or 0.0) ** 2
        messages.set_fix(message, fix.latitude, fix.longitude, stamp, variance)
        self._topics[index].publish(message)

    def status(self) -> Status:
        return self._feeds.status()

    def close(self) -> None:
        self._feeds.close()
        super().close()
