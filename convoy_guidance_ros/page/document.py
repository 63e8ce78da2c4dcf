"""Puts the page together as one HTML text, which may load nothing but what it is told."""

import base64
import hashlib
import importlib
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from string import Template
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.installing import install_command
from convoy_guidance_ros.parameters.page import TILE_ADDRESS

STATIC = Path(__file__).with_name('static')
LEAFLET = 'xstatic.pkg.leaflet'
PACKAGES = {LEAFLET: 'XStatic-Leaflet', 'aiohttp': 'aiohttp'}
DATA_START = '<script id="data" type="application/json">'


def library(module: str = LEAFLET) -> Any:
    """Import an optional library, or raise InputError with the line that installs it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        name = PACKAGES[module]
        raise InputError(
            f"the page needs {name}, of this package's extra 'page': {install_command(name)}"
        ) from None


def as_json(data: Any) -> str:
    """Return JSON in which no name can end the element that holds it."""
    return json.dumps(data, separators=(',', ':'), allow_nan=False).replace('<', r'\u003c')


def document(use: str, data: Mapping[str, Any], online_tiles: Sequence[str]) -> str:
    """Return the page for a `use`, 'replay' or 'live'. All of the user's text is in `data`."""
    leaflet = Path(library().BASE_DIR)

    def joined(*paths: Path) -> str:
        return '\n'.join(path.read_text('utf-8') for path in paths)

    script = joined(leaflet / 'leaflet.js', STATIC / 'map.js', STATIC / f'{use}.js')
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    tiles = TILE_ADDRESS.fullmatch(online_tiles[0]) if online_tiles else None
    policy = f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
    policy += f'img-src data: {tiles[1] if tiles else ""}'
    return Template(joined(STATIC / 'page.html')).substitute(
        use=use,
        policy=policy + (" 'self'; connect-src ws: wss:" if use == 'live' else ''),
        style=joined(leaflet / 'leaflet.css', STATIC / 'page.css'),
        data=f'{DATA_START}{as_json({**data, "online": online_tiles})}</script>',
        script=script,
    )


def data_of(path: Path) -> Any:
    """Return the data of a saved page, or raise OSError or ValueError."""
    return json.loads(path.read_text('utf-8').partition(DATA_START)[2].partition('</script>')[0])
