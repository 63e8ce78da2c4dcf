"""The parameters of the page for the crew."""

import re
import socket
from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings
from convoy_guidance_ros.parameters.feeds import Endpoint
from convoy_guidance_ros.parameters.markers import MarkersSettings

TILE_ADDRESS = re.compile(r'(https?://[\w.-]+(?::\d+)?)/(?=.*\{z\})(?=.*\{x\})(?=.*\{y\})\S+')


@dataclass(frozen=True, kw_only=True)
class PageSettings(LoopSettings, tier='display'):
    """What lies under the map, and who may see the live page and give orders on it."""

    background: str = setting(
        "the page's map: raster MBTiles, a GeoTIFF picture or an elevation map; unset, the relief "
        'of `terrain`, or a grid',
        default='',
    )
    online_tiles: tuple[str, ...] = setting(
        'an address with {z}, {x} and {y}, from which the browser fetches a map, and its credit',
        default=(),
    )
    page_listen: str = setting('ADDRESS:PORT of the live page', default='127.0.0.1:8800')
    page_orders: bool = setting('whether the live page may give orders', default=False)
    page_token_file: str = setting(
        'a file with the token for viewing the page; needed beyond loopback', default=''
    )
    order_token_file: str = setting(
        'a file with the token for giving orders too; needed with `page_token_file` and '
        '`page_orders`',
        default='',
    )

    @property
    def endpoint(self) -> Endpoint:
        """Where the live page is served."""
        return Endpoint.parse('page_listen', self.page_listen)

    @property
    def address(self) -> str:
        """What a browser is given."""
        host, port = self.endpoint
        name = f'[{host}]' if host.version == 6 else host
        return f'http://{socket.gethostname() if host.is_unspecified else name}:{port}/'

    def check_tokens(self) -> None:
        if not (self.endpoint.address.is_loopback or self.page_token_file):
            raise InputError("'page_listen' is beyond loopback, so it needs 'page_token_file'")
        if self.page_orders and self.page_token_file and not self.order_token_file:
            raise InputError("'page_orders' with 'page_token_file' needs 'order_token_file' too")

    def check_online_tiles(self) -> None:
        tiles = self.online_tiles
        if tiles and not (len(tiles) == 2 and TILE_ADDRESS.fullmatch(tiles[0]) and tiles[1]):
            raise InputError(
                "parameter 'online_tiles' must be an address such as "
                "https://tiles.example.org/{z}/{x}/{y}.png, and then the map's credit"
            )


@dataclass(frozen=True, kw_only=True)
class PageNodeSettings(PageSettings, MarkersSettings):
    """The live page shows what rviz2 would."""
