"""A whole simulation, checked and ready to run with or without ROS."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.fits.tight_fit import flyable_radius
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.parameters.naming_settings import short_names
from convoy_guidance_ros.core.parameters.places import refuse_a_place
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.parameter_file import KNOWN, ParameterFile
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.parameters.page import PageSettings
from convoy_guidance_ros.parameters.run import RunSettings
from convoy_guidance_ros.parameters.team import TeamEvents, agent_name
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.profiles import Profile
from convoy_guidance_ros.review.conditions import OPTIONS
from convoy_guidance_ros.review.relief import Relief
from convoy_guidance_ros.sim import simulated_terrain
from convoy_guidance_ros.sim.camera import camera_of, filming, simulated_names
from convoy_guidance_ros.sim.routes import Block, Route, make_route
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
ROUTES = {'tracks': (), 'route_file': '', 'route_through': ()}  # each unset
# Recorded tracks bring their own targets, so the rest of a profile is checked without any.
ANY_TARGETS = {
    'target_topics': ['target'],
    'target_names': (),
    'target_sources': (),
    'excluded_targets': (),
    'carrier': '',
    'stay_with': '',
}
BLOCK_LAPS = 3  # that there must be time for, on a made-up block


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
    page: PageSettings = dataclasses.field(default_factory=PageSettings)
    events: TeamEvents = dataclasses.field(default_factory=TeamEvents)  # the first agent's
    teammates: tuple[Member, ...] = ()
    airspace: SimulatedAirspace = dataclasses.field(default_factory=SimulatedAirspace)
    relief: Relief | None = None
    notes: Sequence[str] = ()  # how its files were read and placed
    warnings: Sequence[str] = ()  # of values that look like slips
    sources: Mapping[str, str] = dataclasses.field(default_factory=dict)  # of those that are set
    full_rate: float | None = None  # Hz, if `paced` has lowered the rate to save time

    @property
    def members(self) -> list[Member]:
        """Every agent, the first included."""
        return [Member(self.guidance, self.unicycle, self.events), *self.teammates]

    @property
    def origin(self) -> Sequence[float]:
        """The latitude and longitude of x = y = 0, if they are known."""
        return self.airspace.origin or self.route.source.origin or self.encirclement.datum

    @property
    def duration(self) -> float:
        """Simulated seconds that a run lasts."""
        if self.run.duration or not isinstance(self.route, Block):
            return self.run.duration or self.route.duration
        fit, route = self.encirclement, self.route
        reach = fit.standoff + route.gap * (len(route.names) - 1) / 2
        lap = math.tau * max(flyable_radius(fit, route.speed), reach)
        gain = max(fit.speed - route.speed, fit.speed / 4)
        return max(route.duration, BLOCK_LAPS * lap / gain)


def numbered_topics(count: int) -> list[str]:
    """Return the topics of `count` simulated targets."""
    return [f'target_{number}/odom' for number in range(1, count + 1)]


def _replaced(file: ParameterFile, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the file's values that the options leave with no meaning, each unset."""
    unset: dict[str, Any] = {}
    if any(options.get(name) for name in ROUTES):
        unset |= {'start': (), 'duration': None, 'halts': (), 'speed_changes': (), **ROUTES}
    if options.get('waypoints'):
        unset |= ROUTES
    topics = options.get('target_topics'), file.values('encirclement_node').get('target_topics')
    if len({len(each) for each in topics if isinstance(each, list | tuple)}) > 1:
        unset |= {'target_names': (), 'target_sources': ()}
    return unset


def _check(profile: Profile) -> list[str]:
    if not profile.values('convoy_node').get('tracks'):
        return profile.check()
    camera = {'look_at': 'centre'} if 'look_at' in profile.values('camera_node') else {}
    return Profile(profile.file, profile.changes | ANY_TARGETS | camera).check()


def _renumbered(given: Mapping[str, Any], route: Route) -> dict[str, Any]:
    """Return the values that name targets, for simulated topics that differ from those given."""
    topics = numbered_topics(len(route.names))
    own, names, excluded = (
        KNOWN[name].checked(given.get(name, ()))
        for name in ('target_topics', 'target_names', 'excluded_targets')
    )
    known = {
        name.strip('/'): topic
        for each in (short_names(own), own, route.names)
        if len(each) == len(topics)
        for name, topic in zip(each, topics, strict=True)
    }
    return {
        'target_topics': topics,
        'target_names': names if len(names) == len(topics) else (),
        'excluded_targets': [known.get(name.strip('/'), name) for name in excluded],
    }


def load_scenario(
    name: str | Path, overrides: Mapping[str, Any] | None = None, route: Route | None = None
) -> Scenario:
    """Read a shipped scenario or a file. `route` stands in for the one that it describes."""
    file, options = ParameterFile(name), dict(overrides or {})
    profile = Profile(file, _replaced(file, options) | options)
    warnings, changes = _check(profile), dict(profile.changes)
    given = file.values('encirclement_node') | file.values('guidance_node')
    given |= file.values('camera_node') | changes
    stated = profile.values('convoy_node') | profile.values('unicycle_node')
    sources = {
        each: OPTIONS if each in options else file.path.name
        for each, value in stated.items()
        if value or isinstance(value, int | float)
    }
    changes.update(SIMULATED)
    files = KNOWN['terrain'].checked(given.get('terrain', ()))
    elevation = read_terrain(files) if files else None
    if elevation or given.get('standoff_distance') == 'slant':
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
        changes |= _renumbered(given, route)
        given['target_names'] = changes['target_names']
        if len(given.get('target_topics', ())) != len(route.names):
            given['target_topics'] = changes['target_topics']
    start = KNOWN['start'].checked(values('unicycle_node').get('start', ()))
    refuse_a_place('start', start, route.source.origin or ())
    encirclement = EncirclementSettings.from_values(values('encirclement_node'))
    run = RunSettings.from_values(shared)
    airspace = simulated_airspace(given, route.source.origin, convoy.has_receiver)
    if airspace.has_levels:
        changes['altitude'] = given.get('altitude')
    if airspace.zones and route.source.epoch is not None and not given.get('start_time'):
        changes['start_time'] = datetime.fromtimestamp(
            route.source.epoch, timezone.utc
        ).isoformat()
    names = simulated_names(given, route.names, encirclement.target_topics)
    guided = values('guidance_node') | names | {'datum': airspace.origin}
    folder = Path() if 'team' in options else file.path.parent
    team = members(guided, values('unicycle_node'), run, route, encirclement, folder)
    relief = simulated_terrain.lay_map(elevation, airspace.origin, route) if elevation else None
    notes = [route.source.description, *airspace.notes, *(elevation.notes if elevation else ())]
    if has_height := simulated_terrain.has_height(team[0].guidance):
        team = simulated_terrain.raised(team, relief, route)
    elif relief:
        notes.append(simulated_terrain.NO_HEIGHT)
    if camera := camera_of(given, names, has_height):
        team = [each._replace(guidance=filming(each.guidance, camera)) for each in team]
    first, *teammates = team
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
        camera=camera,
        page=PageSettings.from_values(values('page_node')),
        events=first.events,
        teammates=tuple(teammates),
        airspace=airspace,
        relief=relief,
        notes=[*filter(None, notes)],
        warnings=warnings,
        sources=sources,
    )
