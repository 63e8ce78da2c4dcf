"""The part of `guidance_node` that gives guidance its zones, and shows where it has put them."""

import math
import multiprocessing
from collections.abc import Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

import numpy as np
from rclpy import task
from rclpy.callback_groups import ReentrantCallbackGroup
from std_msgs.msg import Float64MultiArray, String
from std_srvs.srv import Trigger
from visualization_msgs.msg import Marker

from convoy_guidance_ros.core.airspace.areas import Area, outline
from convoy_guidance_ros.core.airspace.catalogue import NEAR, Catalogue
from convoy_guidance_ros.core.airspace.hours import date_at
from convoy_guidance_ros.core.airspace.zones import AUTOPILOT, FILES, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.formats.airspace import read_fence_items
from convoy_guidance_ros.formats.airspace.cataloguing import read_catalogue
from convoy_guidance_ros.formats.airspace.zone_text import zones_text
from convoy_guidance_ros.nodes import airspace_topics
from convoy_guidance_ros.nodes.airspace_topics import (
    FENCE_TOPIC,
    LATCHED,
    OUTLINE_TOPIC,
    ZONES_TOPIC,
)
from convoy_guidance_ros.nodes.shell import Shell

PERIOD = 1.0  # s of real time between looks at the zones nearby, and at a file being read
FINEST = 0.05  # of the turn radius: the outline's tolerance, and the width of its line
MOST_EDGES = 1000


class AirspaceLink:
    """For settings that have zones."""

    def __init__(self, node: Shell[GuidanceSettings], core: Guidance) -> None:
        assert core.space
        self._node, self._core, self._space = node, core, core.space
        settings = node.settings
        if settings.airspace:
            self._give(*read_catalogue(settings.airspace, settings.prohibit), FILES)
            group = ReentrantCallbackGroup()  # Steps go on while a reply is awaited.
            node.create_service(Trigger, '~/reload_airspace', self._reload, callback_group=group)
        self._reading: tuple[Future, task.Future] | None = None  # the process's, and the reply's
        self._fence = None
        if settings.use_autopilot_fence:
            take = self._take_fence
            self._fence = node.create_subscription(Float64MultiArray, FENCE_TOPIC, take, LATCHED)
        self._outline = node.create_publisher(Marker, OUTLINE_TOPIC, LATCHED)
        self._zones = node.create_publisher(String, ZONES_TOPIC, LATCHED)
        self._drawn: list[Area] | None = None  # the areas that `_edges` are of
        self._listed: list[Area] | None = None  # those last published
        self._centre = complex(math.inf)  # of both, on the zones' map
        self._edges, self._offset = np.zeros((0, 2), complex), complex(math.inf)
        node.every(PERIOD, self._look)

    def _give(self, zones: Sequence[Zone] | Catalogue, notes: Sequence[str], source: str) -> None:
        self._core.take_zones(zones, source)
        for note in notes:
            self._node.get_logger().info(note)

    async def _reload(self, _: Trigger.Request, response: Trigger.Response) -> Trigger.Response:
        """Another process reads the files, for a thread would hold Python's lock too long."""
        if self._reading:
            response.message = 'refused: the files are still being read for an earlier call'
            return response
        settings = self._node.settings
        try:
            reader = ProcessPoolExecutor(1, multiprocessing.get_context('spawn'))
            reading = reader.submit(read_catalogue, settings.airspace, settings.prohibit)
            self._reading = reading, task.Future(executor=self._node.executor)
            await self._reading[1]
            reader.shutdown(wait=False)
            zones, notes = reading.result()
        except (InputError, OSError, MemoryError, BrokenExecutor) as error:
            response.message = f'refused, so the old zones stay in force: {error}'
            self._node.get_logger().error(response.message)
        else:
            self._give(zones, notes, FILES)
            response.success, response.message = True, '\n'.join([*notes, *zones.warnings])
        self._reading = None
        return response

    def _take_fence(self, message: Float64MultiArray) -> None:
        try:
            self._give(*read_fence_items(airspace_topics.read_fence(message)), AUTOPILOT)
        except InputError as error:
            self._space.withdraw(AUTOPILOT, str(error))

    def _look(self) -> None:
        if self._reading and self._reading[0].done() and not self._reading[1].done():
            self._reading[1].set_result(None)
        if not (self._space.placement.offsets and self._node.is_active):
            return
        if abs(self._space.zones.position - self._centre) > NEAR / 3:
            self._centre = self._space.zones.position
        if self._outline.get_subscription_count():
            self._show(self._space.zones.barring(NEAR, self._centre))
        if self._zones.get_subscription_count():
            near = self._space.zones.near(NEAR, self._centre, every=True)
            if not _are_same(near, self._listed):
                self._listed = near
                self._zones.publish(String(data=zones_text([area.zone for area in near])))

    def _show(self, areas: list[Area]) -> None:
        offset, settings = self._space.placement.offsets[0], self._node.settings
        finest = FINEST * settings.turn_radius
        if not _are_same(areas, self._drawn):
            self._drawn, self._edges = areas, outline(areas, finest, MOST_EDGES)
        elif abs(offset - self._offset) < finest:
            return
        self._offset, edges = offset, self._edges + offset
        self._outline.publish(airspace_topics.outline_message(edges, finest, settings.frame_id))

    def values(self) -> dict[str, object]:
        """Return what diagnostics say, by which a debrief judges heights and times."""
        date = date_at(self._node.now(), self._node.settings.epoch)
        return {'date': f'{date:.2f}' if date else '', **self._space.zones.gauge._asdict()}

    @property
    def problems(self) -> list[str]:
        """What keeps guidance from knowing where it may be, whatever its state."""
        if not (problem := self._space.problem):
            return []
        found = [problem]
        if self._fence and not self._node.count_publishers(self._fence.topic_name):
            found.append(f"nothing publishes {self._fence.topic_name}: see 'mavros_namespace'")
        return found


def _are_same(areas: list[Area], others: list[Area] | None) -> bool:
    return others is not None and [*map(id, areas)] == [*map(id, others)]
