"""A whole simulation, checked and ready to run with or without ROS."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.parameter_file import (
    KNOWN,
    ParameterFile,
    misspellings,
    with_absolute_paths,
)
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.parameters.run import RunSettings
from convoy_guidance_ros.parameters.team import TeamEvents, agent_name
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.review.relief import Relief
from convoy_guidance_ros.sim import simulated_terrain
from convoy_guidance_ros.sim.camera import camera_of, simulated_names
from convoy_guidance_ros.sim.routes import Route, make_route
from convoy_guidance_ros.sim.simulated_airspace import SimulatedAirspace, simulated_airspace
from convoy_guidance_ros.sim.team.members import Member, members

# A vehicle profile can be simulated too, with its wiring to the real vehicle taken out.
SIMULATED = {
    'enabled': True,
    'odom_topic': 'odom',
    'cmd_vel_topic': 'cmd_vel',
    'command_frame': 'body',
    'altitude': None,
    'min_height': None,
    'require_vehicle_mode': False,
    'target_type': 'odometry',
    'nose_on_look_at': False,
    'encirclement_namespace': '',
    'team_datum': (),
    'use_autopilot_fence': False,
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
    camera: CameraSettings | None = None
    events: TeamEvents = dataclasses.field(default_factory=TeamEvents)  # the first agent's
    teammates: tuple[Member, ...] = ()
    airspace: SimulatedAirspace = dataclasses.field(default_factory=SimulatedAirspace)
    relief: Relief | None = None
    notes: Sequence[str] = ()  # how its files were read and placed

    @property
    def members(self) -> list[Member]:
        """Every agent, the first included."""
        return [Member(self.guidance, self.unicycle, self.events), *self.teammates]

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
    given = file.values('encirclement_node') | file.values('guidance_node')
    given |= file.values('camera_node') | changes
    changes.update(SIMULATED)
    files = KNOWN['terrain'].checked(given.get('terrain', ()))
    elevation = read_terrain(files) if files else None
    if elevation:
        changes['altitude'] = given.get('altitude')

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
    run = RunSettings.from_values(shared)
    airspace = simulated_airspace(given, route.source.origin, convoy.has_receiver)
    guided = values('guidance_node') | {'datum': airspace.origin}
    team = members(guided, values('unicycle_node'), run, route, encirclement)
    relief = simulated_terrain.lay_map(elevation, airspace.origin, route) if elevation else None
    notes = [route.source.description, *airspace.notes, *(elevation.notes if elevation else ())]
    if has_height := simulated_terrain.has_height(team[0].guidance):
        team = simulated_terrain.raised(team, relief, route)
    elif relief:
        notes.append(simulated_terrain.NO_HEIGHT)
    first, *teammates = team
    names = simulated_names(given, route.names, encirclement.target_topics)
    drawn = values('guidance_node') | values('markers_node') | names | {'teammate_topics': ()}
    if teammates:
        drawn['agent_namespaces'] = ['.', *map(agent_name, range(1, run.agents))]
    return Scenario(
        name=file.path.stem,
        encirclement=encirclement,
        guidance=first.guidance,
        unicycle=first.unicycle,
        convoy=dataclasses.replace(
            convoy,
            target_topics=encirclement.target_topics,
            origin_altitude=first.guidance.origin_altitude,
        ),
        markers=MarkersSettings.from_values(drawn),
        run=run,
        route=route,
        camera=camera_of(given, names, has_height),
        events=first.events,
        teammates=tuple(teammates),
        airspace=airspace,
        relief=relief,
        notes=[*filter(None, notes)],
    )
