"""A whole simulation, checked and ready to run with or without ROS."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.tight_fit import flyable_radius
from convoy_guidance_ros.parameter_file import ParameterFile, misspellings, with_absolute_paths
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.parameters.run import RunSettings
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.sim.routes import Route, make_route

# A vehicle profile can be simulated too, with its wiring to the real vehicle taken out.
SIMULATED = {
    'enabled': True,
    'odom_topic': 'odom',
    'cmd_vel_topic': 'cmd_vel',
    'command_frame': 'body',
    'altitude': None,
    'target_type': 'odometry',
}
BY_FIXES = {'target_type': 'navsatfix', 'datum': (), 'fix_topic': 'fix'}


@dataclass(frozen=True)
class Scenario:
    """The settings of every part, and the route."""

    name: str
    encirclement: EncirclementSettings
    guidance: GuidanceSettings
    unicycle: UnicycleSettings
    convoy: ConvoySettings
    markers: MarkersSettings
    run: RunSettings
    route: Route

    @property
    def duration(self) -> float:
        """Simulated seconds that a run lasts."""
        return self.run.duration or self.route.duration


def numbered_topics(count: int) -> list[str]:
    """Return the topics of `count` simulated targets."""
    return [f'target_{number}/odom' for number in range(1, count + 1)]


def load_scenario(
    name: str | Path, overrides: Mapping[str, Any] | None = None, route: Route | None = None
) -> Scenario:
    """Read a shipped scenario or a file. `route` stands in for the one that it describes."""
    file = ParameterFile(name)
    changes = with_absolute_paths(dict(overrides or {}), Path())
    for warning in misspellings(changes):
        raise InputError(warning.replace(' is ignored', ''))
    if changes.get('tracks') or changes.get('route_file'):
        # The file's start and length belong to the route that is being replaced.
        changes = {'start': (), 'duration': None, 'tracks': (), **changes}
    changes.update(SIMULATED)

    def values(node: str) -> dict[str, Any]:
        return {**file.values(node), **changes}

    shared = {**values('encirclement_node'), **values('convoy_node')}
    convoy = ConvoySettings.from_values({'target_topics': ['target']} | shared)
    if convoy.has_receiver:
        changes.update(BY_FIXES)
        convoy = dataclasses.replace(convoy, target_type='navsatfix', datum=())
    route = route or make_route(convoy)
    # An absolute topic would leave the simulation's namespace, and could pass for a real target.
    absolute = any(topic.startswith('/') for topic in convoy.target_topics)
    if absolute or convoy.tracks or len(route.names) != len(convoy.target_topics):
        changes['target_topics'] = numbered_topics(len(route.names))
    encirclement = EncirclementSettings.from_values(values('encirclement_node'))
    guidance = GuidanceSettings.from_values(values('guidance_node'))

    # Unless it is told otherwise, the simulated vehicle is the one that guidance expects.
    expected = {**values('guidance_node'), 'response_time': guidance.turn_lag}
    unicycle = UnicycleSettings.from_values(expected | values('unicycle_node'))
    if not unicycle.start:
        unicycle = dataclasses.replace(unicycle, start=_start_outside(route, encirclement))
    return Scenario(
        name=file.path.stem,
        encirclement=encirclement,
        guidance=guidance,
        unicycle=unicycle,
        convoy=dataclasses.replace(convoy, target_topics=encirclement.target_topics),
        markers=MarkersSettings.from_values(values('guidance_node') | values('markers_node')),
        run=RunSettings.from_values(shared),
        route=route,
    )


def _start_outside(route: Route, settings: EncirclementSettings) -> tuple[float, float, float]:
    """Return a pose south of the convoy's first few seconds, facing it, with room to turn."""
    points = route.positions(np.linspace(0, 10, 51))
    points = points[~np.isnan(points)]
    centre = complex(points.mean())
    reach = np.abs(points - centre).max() + settings.standoff
    radius = flyable_radius(settings, settings.max_target_speed)
    return centre.real, centre.imag - float(1.5 * reach + 2 * radius), np.pi / 2
