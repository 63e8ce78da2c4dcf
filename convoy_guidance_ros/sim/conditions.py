"""Puts into words the vehicle, the convoy and the route of a scenario that has been flown."""

import math
from collections.abc import Iterator
from typing import Any

from convoy_guidance_ros.core.guarantee import Guarantee, guarantee
from convoy_guidance_ros.review.conditions import (
    DEFAULTS,
    Conditions,
    Given,
    convoy_seen,
    speeds_commanded,
)
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.sim.routes import LineRoute
from convoy_guidance_ros.sim.scenario import ROUTES, Scenario

BRIEF = 1.0  # s


def conditions(scenario: Scenario, run: Run) -> Conditions:
    """Return what a verdict on `run` holds for."""
    fit = scenario.encirclement
    subjects = {
        'vehicle': _vehicle(scenario),
        'speed': f'{speeds_commanded(run)}; {_speeds(scenario)}',
        'convoy': f'{convoy_seen(run)}, with a standoff of {fit.standoff:.4g} m',
        'route': _route(scenario),
        'air': _air(scenario),
        'standoff': str(_guarantee(scenario)),
    }
    if scenario.full_rate:
        subjects['steps'] = (
            f'{scenario.guidance.rate:g} a second in place of {scenario.full_rate:g}, and '
            f'{scenario.convoy.report_rate:g} reports, to save time, which widens the orbit a '
            'little; '
            f'--set rate={scenario.full_rate:g} takes them all'
        )
    parameters = {
        name: Given(value, scenario.sources.get(name, DEFAULTS))
        for name, value in _parameters(scenario)
    }
    return Conditions(subjects, parameters)


def _vehicle(scenario: Scenario) -> str:
    agent, count = scenario.guidance, scenario.run.agents
    kind = 'one that can stop' if agent.can_stop else 'a fixed wing'
    team = f'{count} agents; the first is ' if count > 1 else ''
    return (
        f'{team}{kind}, which turns at up to {agent.max_turn_rate:.3g} rad/s '
        f'({math.degrees(agent.max_turn_rate):.3g} deg/s)'
    )


def _speeds(scenario: Scenario) -> str:
    agent = scenario.guidance
    cruise = f'cruises at {agent.speed:.3g} m/s ({3.6 * agent.speed:.3g} km/h)'
    if agent.top_speed == agent.speed:
        return cruise
    return f'{cruise}, and may choose {agent.min_speed:.3g} to {agent.top_speed:.3g} m/s'


def _route(scenario: Scenario) -> str:
    route, flown = scenario.route, scenario.duration
    if flown < route.duration - BRIEF and route.ends:
        return f'{route.description}; the first {flown:.0f} s of its {route.duration:.0f} s'
    if flown > route.duration + BRIEF and route.ends and isinstance(route, LineRoute):
        return f'{route.description}; the convoy stands at its end from {route.duration:.0f} s'
    return route.description


def _air(scenario: Scenario) -> str:
    wind, gust = abs(complex(*scenario.unicycle.wind)), scenario.unicycle.gust
    steady = f'a wind of {wind:.3g} m/s' if wind else 'no wind'
    return f'{steady}, with gusts of {gust:.3g} m/s' if gust else steady


def _guarantee(scenario: Scenario) -> Guarantee:
    """Return the first agent's that fails, if any does. Its lags must be those that are stated."""
    found = []
    for agent, vehicle, _ in scenario.members:
        found.append(guarantee(scenario.encirclement, agent, abs(complex(*vehicle.wind))))
        lag = vehicle.command_delay + vehicle.response_time
        for name, true in ('turn_lag', lag), ('speed_lag', vehicle.speed_lag):
            if true > getattr(agent, name) + 1e-9:
                found[-1].obstacles.append(f"this vehicle needs a '{name}' of {true:.3g} s")
    return max(found, key=lambda each: bool(each.obstacles))


def _parameters(scenario: Scenario) -> Iterator[tuple[str, Any]]:
    """Yield those that the verdict turns on most, with the values that were in force."""
    agent, fit, convoy = scenario.guidance, scenario.encirclement, scenario.convoy
    yield from {'speed': agent.speed, 'min_speed': agent.min_speed}.items()
    yield 'max_speed', agent.top_speed
    if not agent.derives_turn_rate:
        yield 'max_turn_rate', agent.max_turn_rate
    for name in ('max_bank', 'min_turn_radius'):
        if limit := getattr(agent, name):
            yield name, limit
    yield from {'turn_lag': agent.turn_lag, 'standoff': fit.standoff}.items()
    yield 'max_target_speed', fit.max_target_speed
    if isinstance(route := scenario.route, LineRoute):
        yield 'convoy_speed', route.speed
        if len(route.names) > 1:
            yield 'gap', route.gap
    given = convoy.values()
    name = next((name for name in (*ROUTES, 'route', 'waypoints') if name in given), 'route')
    yield name, given.get(name)
    yield 'wind', list(scenario.unicycle.wind or (0.0, 0.0))
