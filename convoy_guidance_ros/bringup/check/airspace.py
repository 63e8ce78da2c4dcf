"""Judges a profile's airspace against where the vehicle is."""

import contextlib

from rclpy.node import Node
from sensor_msgs.msg import NavSatFix
from std_msgs.msg import Float64MultiArray

from convoy_guidance_ros.bringup.check.findings import Finding
from convoy_guidance_ros.core.airspace.zones import Place, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.formats.airspace import read_airspace, read_fence_items
from convoy_guidance_ros.nodes import messages
from convoy_guidance_ros.nodes.airspace_topics import FENCE_TOPIC, LATCHED, read_fence
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT

FAR = 50e3  # m from the nearest edge, at which the zones are likely to be of another place
NO_FENCE = (
    "the autopilot's fence has not come: launch the profile first, and allow MAVROS's geofence "
    'plugin'
)


class AirspaceCheck:
    """Listens for the agent's fix and the autopilot's fence, if the settings have zones."""

    def __init__(self, node: Node, settings: GuidanceSettings) -> None:
        self._settings, self.wanted = settings, settings.has_zones
        self._fix: Place | None = None
        self._fence: Float64MultiArray | None = None
        if settings.has_zones:
            node.create_subscription(NavSatFix, settings.fix_topic, self._take_fix, BEST_EFFORT)
            node.create_subscription(Float64MultiArray, FENCE_TOPIC, self._take_fence, LATCHED)

    def _take_fix(self, message: NavSatFix) -> None:
        with contextlib.suppress(InputError):
            self._fix = messages.read_fix(message)

    def _take_fence(self, message: Float64MultiArray) -> None:
        self._fence = message

    def findings(self, position: complex | None) -> list[Finding]:
        """Say how the zones were read, and judge the agent's `position` by its odometry."""
        settings = self._settings
        if not settings.has_zones:
            return []
        found = [read_airspace(settings.airspace)]
        try:
            if settings.use_autopilot_fence:
                if self._fence is None:
                    raise InputError(NO_FENCE)
                found.append(read_fence_items(read_fence(self._fence)))
        except InputError as error:
            return [Finding('airspace', list(found[0].notes), [str(error)])]
        zones = [zone for each in found for zone in each.zones]
        notes = [note for each in found for note in each.notes]
        if settings.datum and not settings.team_datum and position is not None:
            return [judge(zones, notes, LocalFrame(*settings.datum), position)]
        if self._fix:
            return [judge(zones, notes, LocalFrame(*self._fix), 0j)]
        return [Finding('airspace', notes, ["the agent's place among the zones is not known"])]


def judge(zones: list[Zone], notes: list[str], frame: LocalFrame, position: complex) -> Finding:
    """Judge an agent at a position on a map."""
    from shapely.geometry import Point

    from convoy_guidance_ros.core.airspace.areas import on_map

    areas, agent = on_map(zones, frame), Point(position.real, position.imag)
    gaps = [area.shape.boundary.distance(agent) for area in areas]
    faults = [
        f'the agent is {gap:,.0f} m {"outside" if area.stay_in else "inside"} {area.name}: '
        'move it, or see whether that zone is to be stayed in or kept out of'
        for area, gap in zip(areas, gaps, strict=True)
        if area.shape.contains(agent) != area.stay_in
    ]
    far = ['every zone is far away: are latitude and longitude swapped?'] * (min(gaps) > FAR)
    return Finding(
        'airspace', [*notes, f'the nearest edge is {min(gaps):,.0f} m away'], faults, far
    )
