"""Where a run took place: what a scenario or a bag says of it, and the user's maps."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from convoy_guidance_ros.core.camera.view import View
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.background import Background, ShadedRelief, choose_background
from convoy_guidance_ros.formats.terrain.mosaic import Mosaic
from convoy_guidance_ros.formats.tracks.bag import read_messages, read_topics
from convoy_guidance_ros.page.chart import Chart, Line, numbers
from convoy_guidance_ros.page.document import data_of
from convoy_guidance_ros.parameters.page import PageSettings
from convoy_guidance_ros.review.flight_bag import find_loop
from convoy_guidance_ros.review.relief import Relief, terrain_of_bag
from convoy_guidance_ros.review.run import Run

MARKER, POSES = 'visualization_msgs/msg/Marker', 'geometry_msgs/msg/PoseArray'
DIAGNOSTICS = 'diagnostic_msgs/msg/DiagnosticArray'
PARKED = 0.01  # m that a landing site may move over a flight, and be a fixed one


@dataclass
class Site:
    """What the page shows that a `Run` may not hold."""

    chart: Chart
    terrain: Mosaic | None = None
    background: Background | None = None
    names: Sequence[str] = ()  # of the targets, in place of their topics
    online_tiles: Sequence[str] = ()
    origin_altitude: float | None = None  # m above the sea of z = 0
    edges: np.ndarray = field(default_factory=lambda: np.zeros((0, 2), complex))  # of the zones
    geofence: Sequence[float] = ()
    landing_sites: Sequence[complex] = ()
    rehearsal: Sequence[Line] = ()  # the agents' paths

    def over_ground(self, run: Run) -> Run:
        """Return a flight with the ground under it, if that is known."""
        if not (self.terrain and self.chart.datum) or self.origin_altitude is None:
            return run
        relief = Relief(self.terrain, tuple(self.chart.degrees(0j)[0]))
        team = [
            replace(each, relief=relief, origin_altitude=self.origin_altitude) for each in run.team
        ]
        for number, each in enumerate(team):
            if each.views is not None and each.targets.size:  # Its heights were from the targets.
                views, there = each.views.copy(), np.isfinite(each.targets).sum(axis=1).clip(1)
                views[:, View._fields.index('height')] += each.target_z.sum(axis=1) / there
                team[number] = replace(each, views=views)
        return replace(team[0], teammates=team[1:])

    def furnish(self, settings: PageSettings) -> None:
        """Take the user's maps. They are of no use to a run with no place on Earth."""
        if (settings.background or settings.online_tiles) and not self.chart.datum:
            raise InputError('a map needs to know where on Earth the run is: give --datum LAT,LON')
        self.background = choose_background(settings.background, self.terrain)
        self.online_tiles = settings.online_tiles
        if isinstance(self.background, ShadedRelief):
            self.terrain = self.terrain or self.background.elevation

    def lay_over(self, path: Path) -> None:
        """Take the paths of a saved rehearsal. A flight with no place takes its datum too."""
        try:
            data = data_of(path)
            chart = Chart([float(each) for each in data['datum']])
            self.rehearsal = [[int(each) for each in line] for line in data['paths']]
        except (ValueError, LookupError, TypeError):
            raise InputError(f'--rehearsal {path}: it is no page that --report saved') from None
        if self.chart.datum and not chart.datum:
            raise InputError(f'--rehearsal {path}: it has no place on Earth; give it a --datum')
        if not self.chart.datum:
            self.chart = chart


def site_in_bag(path: Path, namespace: str | None, datum: Sequence[float] | None) -> Site:
    """Read what the first agent's nodes last said of their surroundings. `datum` outranks it."""
    shared, (agent, *_) = find_loop(path, read_topics(path), namespace)
    topics = ['/diagnostics', f'{agent}/airspace', f'{agent}/landing_sites']
    site, said, sites = Site(Chart()), dict[str, str](), list[list[complex]]()
    for _, kind, _, message in read_messages(path, (MARKER, POSES, DIAGNOSTICS), topics):
        if kind == MARKER:
            ends = np.array([complex(at.x, at.y) for at in message.points], complex)
            site.edges = ends[: len(ends) // 2 * 2].reshape(-1, 2)
        elif kind == POSES:
            sites.append([complex(each.position.x, each.position.y) for each in message.poses])
        else:
            for status in message.status:
                if status.hardware_id in (agent or '/', shared or '/'):
                    said |= {pair.key: pair.value for pair in status.values}
    site.chart = Chart(datum) if datum else Chart.as_reported(said.get('datum', ''))
    site.geofence = numbers(said.get('geofence', ''))
    site.origin_altitude = next(iter(numbers(said.get('origin_altitude', ''))), None)
    site.terrain = terrain_of_bag(said.get('terrain', '').splitlines(), path)
    if sites:
        stayed = [at for at in sites[-1] if any(abs(at - first) < PARKED for first in sites[0])]
        site.landing_sites = stayed
    return site
