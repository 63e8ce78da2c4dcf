"""Serves the live page, from outside the loop, and passes its orders on."""

import posixpath
from functools import partial
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseArray
from std_msgs.msg import String

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import check_coordinates
from convoy_guidance_ros.core.journey.orders import split_order
from convoy_guidance_ros.formats.background import choose_background
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.display import scene
from convoy_guidance_ros.nodes.display.received import (
    ShownAgent,
    ShownConvoy,
    resolved,
    take_diagnostics,
)
from convoy_guidance_ros.nodes.frames import Frames
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.page.chart import Chart, as_points, underlay, zones_of
from convoy_guidance_ros.page.document import library
from convoy_guidance_ros.parameters.page import PageNodeSettings

PERIOD = 0.2  # s of real time between scenes
REPLY_SHOWN = 30.0  # s
ROUTE_STEP = 10  # points by which the leader's trail grows before it is sent again
MOVED = 2.0  # m that the Earth must move under the working frame, for the map to follow


def _keep_text(last: Last[str], message: String) -> None:
    last.keep(message.data)


class PageNode(Shell[Any]):
    """Keeps the newest of each input, and makes a scene of them while anyone watches."""

    def __init__(self) -> None:
        super().__init__('page_node', PageNodeSettings)
        library('aiohttp')
        from convoy_guidance_ros.page.server import Server

        settings = self.settings
        self._frames = Frames(self, settings.frame_id)
        self._convoy = ShownConvoy(self, self._frames)
        homes = {resolved(self, each): each for each in settings.agent_namespaces}
        self._agents = [ShownAgent(self, self._frames, each) for each in homes.values()]
        self._names = dict(zip(settings.target_topics, settings.names, strict=False))
        self._replies, self._orders = [Last[str](REPLY_SHOWN) for _ in homes], []
        self._sites: Last[list[complex]] = Last(2 * scene.STALE)
        for home, reply in zip(homes, self._replies, strict=True):
            topic = partial(posixpath.join, home)
            self.listen(PoseArray, topic('landing_sites'), self._take_sites)
            self.listen(String, topic('order_reply'), partial(_keep_text, reply))
            if settings.page_orders:
                self._orders.append(self.advertise(String, topic('order')))
        take = partial(take_diagnostics, self._convoy, self._agents)
        self.listen(DiagnosticArray, '/diagnostics', take, senders=50)

        self._chart = Chart(settings.map_datum)
        terrain = read_terrain(settings.terrain) if settings.terrain else None
        self._background = choose_background(settings.background, terrain)
        self._plan: tuple[Any, dict[str, Any]] = None, {}  # what it was made from, and itself
        log = self.get_logger()
        self._server = Server(settings, self._background, self._give, log.warning)
        log.info(f'the page is at {settings.address}')
        self.every(PERIOD, self._show)

    def _take_sites(self, message: PoseArray) -> None:
        transform = self._frames.transform_from(message.header.frame_id)
        self._sites.keep([messages.read_position(pose, transform) for pose in message.poses])

    def _show(self) -> None:
        self.drain()
        if not self._server.clients:
            return
        chart = self._placed()
        self._server.show(
            {
                **scene.moment(self._convoy, self._agents, chart, self._names),
                'plan': self._planned(chart),
                'sites': list(map(chart.line, self._sites.fresh or [])),
                'background': underlay(chart, self._background),
                'replies': [each.fresh or '' for each in self._replies],
            }
        )

    def _placed(self) -> Chart:
        """With no datum of its own, go by where the loop's nodes have found the Earth."""
        reports = filter(None, [self._agents[0].guidance, self._convoy.report.fresh])
        said = next(filter(None, (each.values.get('datum') for each in reports)), '')
        if said and not self.settings.map_datum:
            old, new = self._chart, Chart.as_reported(said)
            if new.datum and (not old.datum or abs(old.point(*new.datum) - new.offset) > MOVED):
                self._chart = new
        return self._chart

    def _planned(self, chart: Chart) -> dict[str, Any]:
        """Return what seldom changes, which is costly to make and to send."""
        settings, path = self.settings, self._convoy.path
        edges = max((agent.zones for agent in self._agents), key=len)
        if (source := (chart, edges.tobytes(), len(path) // ROUTE_STEP)) != self._plan[0]:
            route = chart.line(as_points(settings.drawn_route) if settings.drawn_route else path)
            self._plan = (
                source,
                {'route': route, 'zones': zones_of(chart, edges, settings.geofence)},
            )
        return self._plan[1]

    def _give(self, order: dict[str, Any], who: str) -> None:
        """Publish an order, and nothing that is none. The server's thread calls this."""
        number, words = order['agent'], order['words']
        if not (isinstance(words, str) and words.isprintable() and number >= 0):
            raise InputError('it is no order')
        split_order(words)
        if place := order.get('place'):
            check_coordinates(place[0], (place[1] + 180) % 360 - 180)
            point = self._chart.point(*place)
            words += f' {point.real:.2f} {point.imag:.2f} m'
        agent, publisher = self._agents[number], self._orders[number]
        if not publisher.get_subscription_count():
            raise InputError(f'nothing listens on {publisher.topic_name}')
        self.get_logger().info(f'order {words!r} for {agent.name} from {who}')
        self._replies[number].keep(f'no answer yet: {words}')
        publisher.publish(String(data=words))

    def status(self) -> Status:
        return Status('serving', values={'viewers': self._server.clients})
