"""Each agent's own settings, from those of the scenario."""

import cmath
import dataclasses
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.fits.tight_fit import flyable_radius
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.parameters.loop_settings import LoopSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import VehicleSettings
from convoy_guidance_ros.core.team.radial_offset import offset_spacing
from convoy_guidance_ros.parameter_file import ParameterFile, parse
from convoy_guidance_ros.parameters.common import Seeded
from convoy_guidance_ros.parameters.team import TeamEvents, TeamRunSettings, agent_name
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.profiles import Profile
from convoy_guidance_ros.sim.routes import Route

SHARED = {'rate', 'frame_id', 'teammate_topics', 'encirclement_namespace', 'team_datum', 'enabled'}
SHARED |= {'odom_topic', 'cmd_vel_topic', 'command_frame', 'altitude', 'time_scale', 'lockstep'}
SHARED |= {'airspace', 'use_autopilot_fence', 'datum', 'terrain', 'origin_altitude'}
SHARED |= {'prohibit', 'qnh', 'max_relief', 'start_time'}
OWN = {
    name
    for each in (GuidanceSettings, UnicycleSettings, TeamEvents)
    for name in each.definitions()
} - SHARED
# What an agent's `profile` gives it. The convoy, the air and the mission are the scenario's.
VEHICLE = {*VehicleSettings.definitions()} - {*LoopSettings.definitions(), 'fix_topic'} - SHARED
VEHICLE |= {'gain_scale', 'max_climb_rate', 'lever_arm', 'endurance', 'reserve'}
VEHICLE |= {'response_time', 'command_delay', 'true_endurance'}


class Member(NamedTuple):
    """One agent."""

    guidance: GuidanceSettings
    unicycle: UnicycleSettings
    events: TeamEvents


def own_values(settings: TeamRunSettings) -> list[dict[str, Any]]:
    """Return what the parameter `team` gives each agent."""
    found: list[dict[str, Any]] = [{} for _ in range(settings.agents)]
    for line in settings.team:
        values = parse(line, "parameter 'team'")
        number = values.pop('agent', None) if isinstance(values, dict) else None
        if type(number) is not int or not 1 <= number <= settings.agents:
            raise InputError(
                f"parameter 'team': {line!r} needs an 'agent' from 1 to {settings.agents}"
            )
        if unknown := [name for name in values if name not in {*OWN, 'profile'}]:
            raise InputError(f"parameter 'team': an agent cannot have a {unknown[0]!r} of its own")
        found[number - 1] |= values
    return found


def _vehicle(name: Any, folder: Path) -> dict[str, Any]:
    """Return what a profile says of its vehicle. Its path is from `folder`, or it is shipped."""
    if not isinstance(name, str):
        raise InputError(f"its 'profile' must be a name or a path, not {name!r}")
    beside = folder / os.path.expanduser(name)
    profile = Profile(ParameterFile(beside if os.path.isfile(beside) else name))
    return {key: value for key, value in profile.values('unicycle_node').items() if key in VEHICLE}


def members(
    guided: Mapping[str, Any],
    simulated: Mapping[str, Any],
    run: TeamRunSettings,
    route: Route,
    fit: EncirclementSettings,
    folder: Path = Path(),
) -> list[Member]:
    """Build every agent from the values of its two nodes. A scenario's `start` is the first's."""
    count, found = run.agents, []
    topics = [f'{agent_name(index)}/presence' for index in range(count)] if count > 1 else []
    of_fit = {'standoff': fit.standoff, 'max_target_speed': fit.max_target_speed}
    seed = Seeded.from_values(simulated).seed
    for index, own in enumerate(own_values(run)):
        later = {'start': (), 'seed': seed + 1000 * index} if index else {}
        try:
            flown, modelled = guided, simulated
            if 'profile' in own:
                own = _vehicle(own['profile'], folder) | own
                flown, modelled = (
                    {name: value for name, value in each.items() if name not in VEHICLE}
                    for each in (guided, simulated)
                )
            shared = {**of_fit, **flown, 'teammate_topics': topics}
            guidance = GuidanceSettings.from_values(shared | own)
            # Unless it is told otherwise, the simulated vehicle is the one that guidance expects.
            expected = {**flown, 'response_time': guidance.turn_lag, **modelled}
            unicycle = UnicycleSettings.from_values(expected | later | own)
            events = TeamEvents.from_values(run.values() | own)
            if not unicycle.start:
                distance = (
                    count * 2 * ((guidance.separation or 0) + guidance.turn_radius) / math.tau
                )
                # One that joins late must not appear beside a teammate that is giving way.
                beyond = bool(events.joins_at) * (count - 1) * offset_spacing(guidance)
                start = _start_outside(
                    route, fit, events.joins_at, index / count, distance, beyond
                )
                unicycle = dataclasses.replace(unicycle, start=start)
        except InputError as error:
            raise InputError(f'agent {index + 1}: {error}' if own else str(error)) from None
        found.append(Member(guidance, unicycle, events))
    return found


def _start_outside(
    route: Route,
    settings: EncirclementSettings,
    time: float,
    share: float,
    distance: float,
    beyond: float,
) -> tuple[float, float, float]:
    """Return a pose that faces the convoy's next few seconds, with space to turn.

    It is `share` of a turn round from south, at least `distance` from the convoy's centre, and
    `beyond` m further.
    """
    points = route.positions(time + np.linspace(0, 10, 51))
    points = points[~np.isnan(points)]
    if not len(points):
        raise InputError(f'no target is known at {time:g} s, for an agent to start beside')
    centre = complex(points.mean())
    reach = np.abs(points - centre).max() + settings.standoff
    radius = flyable_radius(settings, settings.max_target_speed)
    heading = math.pi / 2 + math.tau * share
    position = centre - cmath.rect(
        max(float(1.5 * reach + 2 * radius), distance) + beyond, heading
    )
    return position.real, position.imag, math.remainder(heading, math.tau)
