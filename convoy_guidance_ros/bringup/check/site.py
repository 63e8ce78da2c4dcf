"""Compares a profile's zones and map with the vehicle where it stands."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from nav_msgs.msg import Odometry
from rclpy.node import Node
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Float64MultiArray

from convoy_guidance_ros.bringup.check.findings import Result
from convoy_guidance_ros.core.airspace.zones import AUTOPILOT, FILES, Place
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.core.terrain.altimeter import MAP_ERROR
from convoy_guidance_ros.formats.airspace import read_airspace, read_fence_items
from convoy_guidance_ros.formats.terrain import Mosaic, read_terrain
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.airspace_topics import FENCE_TOPIC, LATCHED, read_fence
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT

FAR = 50e3  # m from the nearest edge, at which the zones are likely to be of another place
NO_FENCE = (
    "the autopilot's fence has not come: launch the profile first, and allow MAVROS's geofence "
    'plugin'
)


class SiteCheck:
    """Listens for the agent's fix and height, and the autopilot's fence, if they are needed."""

    def __init__(self, node: Node, settings: GuidanceSettings) -> None:
        self._node, self._settings = node, settings
        self._fix: Place | None = None
        self._fence: Float64MultiArray | None = None
        self._altitude = self._z = math.nan
        if settings.has_zones or settings.terrain:
            node.create_subscription(NavSatFix, settings.fix_topic, self._take_fix, BEST_EFFORT)
            node.create_subscription(Odometry, settings.odom_topic, self._take_z, BEST_EFFORT)
            node.create_subscription(Float64MultiArray, FENCE_TOPIC, self._take_fence, LATCHED)

    def _take_fix(self, message: NavSatFix) -> None:
        with contextlib.suppress(InputError):
            self._fix, self._altitude = messages.read_fix(message), message.altitude or math.nan

    def _take_z(self, message: Odometry) -> None:
        self._z = message.pose.pose.position.z

    def _take_fence(self, message: Float64MultiArray) -> None:
        self._fence = message

    def findings(self, position: complex | None) -> Iterator[Result]:
        """Judge the agent, whose odometry has it at `position`."""
        settings, place = self._settings, self._fix
        if settings.datum and not settings.team_datum and position is not None:
            place = LocalFrame(*settings.datum).to_degrees(position.real, position.imag)
        if settings.has_zones:
            yield self._of_airspace(place)
        if settings.terrain and place:
            yield of_terrain(self._terrain, place, self._altitude, self._z, settings)
        elif settings.terrain:
            yield Result('terrain', [], ["the agent's place on the map is not known"])

    @cached_property
    def _terrain(self) -> Mosaic:
        return read_terrain(self._settings.terrain)

    def _of_airspace(self, place: Place | None) -> Result:
        settings = self._settings
        files = read_airspace(settings.airspace)
        zones, notes = {FILES: files.zones}, list(files.notes)
        if settings.use_autopilot_fence:
            if self._fence is None:
                return Result('airspace', notes, [NO_FENCE])
            try:
                fence = read_fence_items(read_fence(self._fence))
            except InputError as error:
                return Result('airspace', notes, [str(error)])
            zones[AUTOPILOT], notes = fence.zones, [*notes, *fence.notes]
        if place is None:
            return Result('airspace', notes, ["the agent's place among the zones is not known"])
        guidance = Guidance(replace(settings, datum=place, team_datum=(), geofence=()))
        for source in filter(zones.__getitem__, zones):
            guidance.take_zones(zones[source], source)
        if settings.terrain:
            guidance.take_terrain(self._terrain)
        now = self._node.get_clock().now().nanoseconds / 1e9
        with contextlib.suppress(InputError):  # The odometry's own finding says what is wrong.
            guidance.take_odometry(Pose(0j, 0.0), now, now, self._z)
            guidance.take_fix(*place, now, now, self._altitude)
        guidance.step(now)
        return of_zones(guidance, notes)


def of_zones(guidance: Guidance, notes: list[str]) -> Result:
    """Judge an agent at its datum by the zones as its guidance sees them, after a step."""
    from shapely.geometry import Point

    space, agent = guidance.space, Point(0, 0)
    assert space
    areas = space.zones.barring(FAR / 10)
    gaps = [area.shape.boundary.distance(agent) for area in areas]
    faults = [
        f'the agent is {gap:,.0f} m {"outside" if area.stay_in else "inside"} {area.name}: '
        'move it, or see whether that zone is to be stayed in or kept out of'
        for area, gap in zip(areas, gaps, strict=True)
        if area.shape.contains(agent) != area.stay_in
    ]
    facts = [*notes, f'the nearest edge is {min(gaps):,.0f} m away' if gaps else 'no edge is near']
    warnings = [each for each in space.warnings if each and each != space.notice]
    warnings += [
        f'{names} comes into force in {s / 60:.0f} min' for _, s, names in space.zones.coming()
    ]
    warnings += [
        f"the agent is under or in {area.name}, a zone of {area.zone.restriction}: see 'prohibit'"
        for area in space.zones.near(0.0, every=True)
        if area.zone.restriction != 'prohibited' and area.shape.contains(agent)
    ]
    if not any(area.shape.distance(agent) < FAR for area in space.zones.near(FAR, every=True)):
        warnings.append('every zone is far away: are latitude and longitude swapped?')
    return Result('airspace', facts, faults, warnings)


def of_terrain(
    terrain: Mosaic, place: Place, altitude: float, z: float, settings: GuidanceSettings
) -> Result:
    """Judge an agent whose fix has an `altitude` above the ellipsoid, and its odometry a `z`."""
    ground, geoid, stated = terrain.height(*place), terrain.geoid(*place), settings.origin_altitude
    if math.isnan(ground):
        return Result('terrain', [], [terrain.not_covered('the agent', *place)])
    facts = [f'the map has {ground:.0f} m above the sea here']
    height = altitude - geoid if stated is None else stated + z
    if not math.isfinite(height + z):
        fault = "the agent's height is not known: its odometry needs a z, and its fix an altitude"
        return Result('terrain', facts, [f"{fault} unless 'origin_altitude' is set"])
    miss = height - ground
    facts.append(f'the agent is at {height:.0f} m')
    # In flight, z is the height above the take-off, which must be about as high as this ground.
    if abs(miss) <= MAP_ERROR or (z > MAP_ERROR and abs(miss - z) <= MAP_ERROR):
        error = min(abs(miss), abs(miss - z))
        small = f"they differ by {error:.0f} m, which is over half of 'min_clearance'"
        matters = error > (settings.clearance or math.inf) / 2
        return Result('terrain', facts, [], [small] if matters else [])
    advice = "check it on the ground, and see the map's units and datum, and the receiver"
    if stated is not None:
        advice = "see 'origin_altitude'"
    elif abs(miss + geoid) <= MAP_ERROR:
        advice = (
            f'the geoid is {geoid:.0f} m here, so the fix may be above the sea, or the map above '
            "the ellipsoid; set 'origin_altitude' in the map's terms"
        )
    side = 'above' if miss > 0 else 'below'
    return Result('terrain', facts, [f'the agent is {abs(miss):.0f} m {side} the map: {advice}'])
