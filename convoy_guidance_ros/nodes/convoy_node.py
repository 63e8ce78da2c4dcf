"""The simulated convoy."""

import math
import time

from nav_msgs.msg import Odometry
from sensor_msgs.msg import NavSatFix

from convoy_guidance_ros.feeds.senders import Reading, Senders
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.sim.convoy import Convoy
from convoy_guidance_ros.sim.gnss import Globe
from convoy_guidance_ros.sim.routes import make_route
from convoy_guidance_ros.sim.simulated_terrain import Road, lay_map

MAX_STALL = 10.0  # s between steps, beyond which the clock has been set


class ConvoyNode(Shell[ConvoySettings]):
    """Wraps `sim.Convoy`."""

    def __init__(self) -> None:
        super().__init__('convoy_node', ConvoySettings)
        route = make_route(self.settings)
        if route.source.description:
            self.get_logger().info(route.source.description)
        if self.settings.clock_step:
            self.get_logger().warning("only 'evaluate' acts out 'clock_step'")
        self._convoy = Convoy(route, self.settings)
        origin, files = route.source.origin or self.settings.datum, self.settings.terrain
        self._road = None
        if files and origin:
            relief = lay_map(read_terrain(files), origin, route)
            self._road = Road(relief, self.settings.origin_altitude, self.settings.seed)
        by_fix = self.settings.target_type == 'navsatfix'
        self._globe = Globe(self.settings.datum) if by_fix else None
        kind = NavSatFix if by_fix else Odometry
        self._senders = Senders(self.settings) if self.settings.send_to_feeds and by_fix else None
        self._topics = {
            index: self.advertise(kind, topic)
            for index, topic in enumerate(self.settings.target_topics)
            if not (self._senders and index in self._senders.by_index)
        }
        self._origin = 0.0  # s on the node's clock at which the route starts
        self._elapsed = 0.0
        first = self.resolve_topic_name(self.settings.target_topics[0])
        self.arbitrate(
            first if 0 in self._topics else f'{first}/source'
        )  # feed_node publishes it.
        self.start_steps(self._step)

    def _step(self, now: float) -> None:
        if not 0 <= now - self._origin - self._elapsed < MAX_STALL:
            self._origin = now - self._elapsed  # Carry on from where the convoy is.
        self._elapsed = now - self._origin
        for measured, index, motion, variance in self._convoy.reports(self._elapsed):
            stamp, child = self._origin + measured, f'target_{index + 1}'
            if self._globe:
                fix = self._globe.fix(motion.pose.position)
                if self._senders and index not in self._topics:
                    unix = time.time() - (self.now() - stamp)
                    reading = Reading(*fix, unix, motion.velocity, math.sqrt(variance))
                    self._senders.send(index, reading)
                    continue
                message = messages.fix_message(*fix, stamp, child, variance)
                if self._road:
                    message.altitude = self._road.altitude(motion.pose.position)
            else:
                frame = self.settings.frame_id
                message = messages.odometry_message(motion, stamp, frame, child, variance)
                if self._road:
                    message.pose.pose.position.z = self._road.z(motion.pose.position)
            self._topics[index].publish(message)

    def close(self) -> None:
        if self._senders:
            self._senders.close()
        super().close()
