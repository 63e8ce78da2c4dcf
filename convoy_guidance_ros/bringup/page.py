"""Adds the live page to the nodes of a launch."""

from typing import Any

from convoy_guidance_ros.bringup.plan import Parameters
from convoy_guidance_ros.page.access import Access
from convoy_guidance_ros.page.document import library
from convoy_guidance_ros.parameter_file import ParameterFile
from convoy_guidance_ros.parameters.page import PageSettings

ARGUMENT = ('false', 'whether to serve the live page')


def with_page(nodes: Parameters, settings: PageSettings, markers: bool, **more: Any) -> Parameters:
    """Add a page that shows what `markers_node` is set to. That node stays only if `markers`."""
    library(), library('aiohttp'), Access(settings)  # Each is refused before any node starts.
    page = {'page_node': settings.values() | nodes['markers_node'] | more}
    return {name: nodes[name] for name in nodes if markers or name != 'markers_node'} | page


def in_profile(profile: str) -> PageSettings:
    """Return a profile's settings of the page."""
    return PageSettings.from_values(ParameterFile(profile).values('page_node'))
