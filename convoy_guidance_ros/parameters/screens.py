"""The parameters of the node that sends to TAK and to ground stations."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.airspace_settings import DatumSettings
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.naming_settings import NamingSettings
from convoy_guidance_ros.core.parameters.team_settings import SharedOrbitSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import AgentSettings
from convoy_guidance_ros.parameters.feeds import TLS, Endpoint, TakSettings, server_of

ADDRESSES = ('tak_address', 'qgc_listen', 'mission_planner_address')  # Any calls for the node.


@dataclass(frozen=True, kw_only=True)
class ScreensSettings(
    TakSettings, NamingSettings, DatumSettings, SharedOrbitSettings, AgentSettings, tier='display'
):
    """Which screens are sent to."""

    tak_address: str = setting(
        'where the agent, orbit and footprint go as Cursor-on-Target: ADDRESS:PORT for UDP, which '
        'may be a multicast group, or `tls://HOST:PORT` for a TAK Server',
        default='',
    )
    tak_callsign: str = setting(
        "the agent's name in TAK, which no other may have; unset, its namespace or `agent`",
        default='',
    )
    qgc_listen: str = setting(
        "ADDRESS:PORT that QGroundControl's ADSB server setting connects to, for the targets",
        default='',
    )
    mission_planner_address: str = setting(
        'ADDRESS:PORT of the UDP link of Mission Planner or its router, for the targets',
        default='',
    )

    def check_addresses(self) -> None:
        for name in ADDRESSES:
            text = getattr(self, name)
            if name == 'tak_address' and text.startswith(TLS):
                server_of(name, text)
            elif text:
                Endpoint.parse(name, text)
