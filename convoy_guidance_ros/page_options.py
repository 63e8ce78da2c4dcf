"""What the command's options put on a saved page. All is read before a long run, not after."""

import argparse
from typing import TYPE_CHECKING

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.naming_settings import short_names
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.page.document import library
from convoy_guidance_ros.parameters.page import PageSettings
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.sim.scenario import Scenario

if TYPE_CHECKING:  # It loads GDAL, which the other outputs need not wait for.
    from convoy_guidance_ros.review.replay.site import Site


def _saves_a_page(arguments: argparse.Namespace) -> bool:
    if arguments.report and arguments.report.suffix.lower() == '.html':
        return bool(library())
    for name in ('background', 'online_tiles', 'rehearsal'):
        if getattr(arguments, name, None) and not getattr(arguments, 'page', False):
            raise InputError(f'--{name.replace("_", "-")} is for a page: add --report FILE.html')
    return False


def rehearsed_site(scenario: Scenario, arguments: argparse.Namespace) -> 'Site | None':
    """Return the site of a scenario, if a page is asked for."""
    if not _saves_a_page(arguments):
        return None
    from convoy_guidance_ros.page.chart import Chart
    from convoy_guidance_ros.review.replay.site import Site

    files = scenario.guidance.terrain
    site = Site(Chart(scenario.origin), read_terrain(files) if files else None)
    site.names = scenario.markers.names
    site.furnish(scenario.page)
    return site


def flown_site(run: Run, arguments: argparse.Namespace) -> 'Site | None':
    """Return the site of a bag, if a page is asked for."""
    if not _saves_a_page(arguments):
        return None
    from convoy_guidance_ros.review.replay.site import site_in_bag

    site = site_in_bag(arguments.bag, arguments.namespace, arguments.datum)
    site.names = short_names(run.target_names)
    if arguments.rehearsal:
        site.lay_over(arguments.rehearsal)
    maps = {'background': arguments.background or '', 'online_tiles': arguments.online_tiles or ()}
    site.furnish(PageSettings.from_values(maps))
    return site
