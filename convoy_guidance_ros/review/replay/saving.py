"""Writes the page of a run, with all that it shows inside it."""

import itertools
from pathlib import Path
from typing import Any

import numpy as np

from convoy_guidance_ros.core.airspace.areas import rings_of
from convoy_guidance_ros.formats.background import Background, tile_of
from convoy_guidance_ros.page.chart import Chart, Zone, underlay, zones_of
from convoy_guidance_ros.page.document import document
from convoy_guidance_ros.review import summary
from convoy_guidance_ros.review.conditions import Conditions
from convoy_guidance_ros.review.judging.airspace import shown
from convoy_guidance_ros.review.metrics import Metrics
from convoy_guidance_ros.review.replay import moments
from convoy_guidance_ros.review.replay.graphs import as_address, graphs
from convoy_guidance_ros.review.replay.site import Site
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.verdict import Verdict

MOST_TILES = 500
AROUND = [complex(x, y) for x, y in itertools.product(range(-2, 3), (-1, 0, 1))]  # tiles
COARSEST = 4  # zoom


def save_page(
    run: Run, metrics: Metrics, verdict: Verdict, path: Path, conditions: Conditions, site: Site
) -> None:
    """Write one HTML file that needs no server and no network."""
    run, chart = site.over_ground(run), site.chart
    findings = list(moments.findings(run, metrics, verdict))
    samples = moments.samples(run, site, [each.time or 0.0 for each in findings])
    paths, route = [each.positions[samples] for each in run.team], _route(run.targets[samples])
    edges = site.edges[:0] if run.areas else site.edges  # They say less of the same zones.
    data = {
        'headline': f'{run.name}: {verdict.headline}',
        'alarm': not (verdict.can_orbit or verdict.too_little_to_judge),
        'findings': findings,
        'tables': [conditions.rows, *summary.tables(metrics)],
        'times': run.times[samples].round(3).tolist(),
        'moments': [moments.moment(run, site, index) for index in samples.tolist()],
        'datum': chart.datum and chart.degrees(0j)[0].tolist(),
        'paths': list(map(chart.line, paths)),
        'plan': {
            'route': chart.line(route),
            'zones': _zones(run, chart) + zones_of(chart, edges, site.geofence),
            'rehearsal': site.rehearsal,
        },
        'sites': list(map(chart.line, [*run.landing_sites, *site.landing_sites])),
        'background': underlay(chart, site.background),
        'tiles': _tiles(site.background, chart, np.concatenate([*paths, route])),
        **graphs(run, metrics),
    }
    path.write_text(document('replay', data, site.online_tiles), 'utf-8')


def _route(targets: np.ndarray) -> np.ndarray:
    """Return the way of the target that was seen most, which is the leader if all were."""
    if not targets.size:
        return targets.ravel()
    return targets[:, ::-1][:, np.isfinite(targets[:, ::-1]).sum(axis=0).argmax()]


def _zones(run: Run, chart: Chart) -> list[Zone]:
    fine = run.turn_radius / 100
    return [
        Zone(
            list(map(chart.line, rings_of(area.shape.simplify(fine)))),
            not area.stay_in and area.zone.restriction == 'prohibited',
            area.name,
        )
        for area in shown(run)
    ]


def _tiles(background: Background | None, chart: Chart, points: np.ndarray) -> dict[str, Any]:
    """Return the tiles along the way, down to the finest zoom for which there is room."""
    found: dict[str, Any] = {}
    if not (background and chart.datum):
        return found
    places = tile_of(*chart.degrees(points).T)
    for zoom in range(min(COARSEST, background.finest), background.finest + 1):
        under = np.unique(np.floor((places * 2**zoom).view(float)).view(complex))
        near = np.unique(under[:, None] + AROUND)
        if len(found) + len(near) > MOST_TILES:
            break
        for x, y in (near.view(float).astype(int).reshape(-1, 2) % 2**zoom).tolist():
            if tile := background.tile(zoom, x, y):
                found[f'{zoom}/{x}/{y}'] = as_address(tile, 'webp')
    return found
