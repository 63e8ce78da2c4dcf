"""Compares a profile's map with the vehicle where it stands."""

import contextlib
import math

from nav_msgs.msg import Odometry
from rclpy.node import Node
from sensor_msgs.msg import NavSatFix

from convoy_guidance_ros.bringup.check.findings import Finding
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.terrain.terrain_following import MAP_ERROR
from convoy_guidance_ros.formats.terrain import Mosaic, read_terrain
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT


class TerrainCheck:
    """Listens for the agent's fix and height, if the settings have `terrain`."""

    def __init__(self, node: Node, settings: GuidanceSettings) -> None:
        self._settings = settings
        self._fix: tuple[float, float] | None = None
        self._altitude = self._z = math.nan
        if settings.terrain:
            node.create_subscription(NavSatFix, settings.fix_topic, self._take_fix, BEST_EFFORT)
            node.create_subscription(Odometry, settings.odom_topic, self._take_z, BEST_EFFORT)

    def _take_fix(self, message: NavSatFix) -> None:
        with contextlib.suppress(InputError):
            self._fix, self._altitude = messages.read_fix(message), message.altitude or math.nan

    def _take_z(self, message: Odometry) -> None:
        self._z = message.pose.pose.position.z

    def findings(self, position: complex | None) -> list[Finding]:
        """Judge the agent, whose odometry has it at `position`."""
        settings, place = self._settings, self._fix
        if not settings.terrain:
            return []
        if settings.datum and not settings.team_datum and position is not None:
            place = LocalFrame(*settings.datum).to_degrees(position.real, position.imag)
        if place is None:
            return [Finding('terrain', [], ["the agent's place on the map is not known"])]
        return [judge(read_terrain(settings.terrain), place, self._altitude, self._z, settings)]


def judge(
    terrain: Mosaic,
    place: tuple[float, float],
    altitude: float,
    z: float,
    settings: GuidanceSettings,
) -> Finding:
    """Judge an agent whose fix has an `altitude` above the ellipsoid, and its odometry a `z`."""
    ground, geoid, stated = terrain.height(*place), terrain.geoid(*place), settings.origin_altitude
    if math.isnan(ground):
        return Finding('terrain', [], [terrain.not_covered('the agent', *place)])
    facts = [f'the map has {ground:.0f} m above the sea here']
    height = altitude - geoid if stated is None else stated + z
    if not math.isfinite(height + z):
        fault = "the agent's height is not known: its odometry needs a z, and its fix an altitude"
        return Finding('terrain', facts, [f"{fault} unless 'origin_altitude' is set"])
    miss = height - ground
    facts.append(f'the agent is at {height:.0f} m')
    # In flight, z is the height above the take-off, which must be about as high as this ground.
    if abs(miss) <= MAP_ERROR or (z > MAP_ERROR and abs(miss - z) <= MAP_ERROR):
        error = min(abs(miss), abs(miss - z))
        small = f"they differ by {error:.0f} m, which is over half of 'min_clearance'"
        return Finding(
            'terrain', facts, [], [small] * (error > (settings.clearance or math.inf) / 2)
        )
    advice = "check it on the ground, and see the map's units and datum, and the receiver"
    if stated is not None:
        advice = "see 'origin_altitude'"
    elif abs(miss + geoid) <= MAP_ERROR:
        advice = (
            f'the geoid is {geoid:.0f} m here, so the fix may be above the sea, or the map above '
            "the ellipsoid; set 'origin_altitude' in the map's terms"
        )
    side = 'above' if miss > 0 else 'below'
    return Finding('terrain', facts, [f'the agent is {abs(miss):.0f} m {side} the map: {advice}'])
