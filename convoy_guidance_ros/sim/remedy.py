"""Finds what would turn a "cannot" into a "can", by flying it."""

import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.vehicle_settings import STEEPEST
from convoy_guidance_ros.review.judging import causes
from convoy_guidance_ros.review.judging.finding import Kind
from convoy_guidance_ros.review.metrics import answerable, measure
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.verdict import findings, judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import Scenario

MOST_TRIALS = 16
MOST_STEPS = 300_000  # over all trials, of a few targets: a minute or two
DIGITS = 2  # significant, in a value that is tried

Changes = Mapping[str, Any]
Fly = Callable[[Scenario], Run]


class Lever(NamedTuple):
    """A parameter that may be to blame, and a value that should be ample."""

    name: str
    ample: Any
    failing: float | None = None  # if given, the least value that works lies above this
    unsets: tuple[str, ...] = ()  # parameters that would contradict it


class Remedy(NamedTuple):
    """Parameters with which the same scenario was flown and judged sound, if any were found."""

    changes: dict[str, Any]
    words: str


def _rounded_up(value: float) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - DIGITS)
    return float(f'{math.ceil(value / step - 1e-6) * step:.{DIGITS}g}')


def levers(scenario: Scenario, run: Run) -> Iterator[Lever]:
    """Yield what is worth trying, the likeliest first."""
    kinds = {each.kind for each in findings(run, measure(run))}
    fit, guidance, vehicle = scenario.encirclement, scenario.guidance, scenario.unicycle
    flown = answerable(run)
    convoy_airspeed = float(causes.convoy_airspeed(run).max(where=flown, initial=0))
    if Kind.TOO_LOW in kinds and not guidance.clearance:
        height = guidance.altitude or guidance.height_above_targets or 0.0
        if guidance.height_above_targets or not 0 < height <= guidance.max_height_above_ground:
            yield Lever('min_clearance', min(run.min_clearance, guidance.max_height_above_ground))
        else:
            yield Lever('height_above_ground', height)
    if guidance.follows_ground and kinds & {Kind.TOO_LOW, Kind.NO_LAPS, Kind.STRAYED}:
        yield Lever(
            'max_climb_rate', _rounded_up(4 * guidance.max_climb_rate), guidance.max_climb_rate
        )
    for name in ('geofence', 'airspace'):
        if kinds & {Kind.FAILSAFE, Kind.BREACH} and getattr(guidance, name):
            yield Lever(name, [])
    if Kind.NOT_SEPARATE in kinds:
        yield Lever('agents', scenario.run.agents - 1)
    if guidance.law == 'paper':
        yield Lever('law', 'feedforward')
    if kinds & {Kind.OUTRUN, Kind.NO_LAPS, Kind.STRAYED}:
        yield from _faster(guidance, convoy_airspeed)
    if Kind.TOO_CLOSE in kinds and (run.ranges[0] < 3 * run.standoff + 4 * run.turn_radius).any():
        yield Lever('start', [])
    if (wind := abs(complex(*vehicle.wind)) + 2 * vehicle.gust) > fit.max_wind:
        yield Lever('max_wind', _rounded_up(wind))
    if fastest := causes.speeding(run, flown):
        yield Lever('max_target_speed', _rounded_up(fastest))
    if (lag := vehicle.command_delay + vehicle.response_time) > 1.2 * guidance.turn_lag:
        yield Lever('turn_lag', _rounded_up(lag))
    if fit.fit == 'paper':
        yield Lever('fit', 'tight')
    if scenario.convoy.dropout:
        yield Lever('dropout', 0)
    if (report_rate := scenario.convoy.report_rate) < 1:
        yield Lever('report_rate', 1, report_rate)
    if kinds & {Kind.TOO_CLOSE, Kind.NO_LAPS, Kind.STRAYED}:
        yield from _tighter(guidance)


def _faster(agent: GuidanceSettings, convoy_airspeed: float) -> Iterator[Lever]:
    """At one bank, the turn widens with the square of the speed, so less of it is ample."""
    ample = (1.5 if agent.max_bank else 2) * convoy_airspeed
    stated = ('max_turn_rate',) if agent.max_bank and not agent.derives_turn_rate else ()
    if ample > agent.top_speed:
        yield Lever('max_speed', _rounded_up(ample), agent.top_speed, stated)
        if agent.max_speed is None:  # Of a range, the agent uses only what it needs to gain.
            yield Lever('speed', _rounded_up(ample), agent.speed, stated)


def _tighter(agent: GuidanceSettings) -> Iterator[Lever]:
    """Yield a tighter turn, in the terms that the profile states its limit in."""
    stated = () if agent.derives_turn_rate else ('max_turn_rate',)
    if agent.min_turn_radius:
        yield Lever('min_turn_radius', _rounded_up(agent.min_turn_radius / 3), None, stated)
    if agent.max_bank and agent.max_bank < STEEPEST:
        yield Lever('max_bank', STEEPEST, agent.max_bank, stated)
    if not (agent.min_turn_radius or agent.max_bank):
        yield Lever('max_turn_rate', _rounded_up(3 * agent.max_turn_rate), agent.max_turn_rate)


class _Trials:
    """Flies changed scenarios, within a budget."""

    def __init__(
        self, scenario: Scenario, changed: Callable[[Changes], Scenario], fly: Fly
    ) -> None:
        weight = scenario.run.agents + len(scenario.route.names) / 50  # a step's cost, in agents
        steps = scenario.duration * scenario.guidance.rate * weight
        self.left = min(MOST_TRIALS, int(MOST_STEPS / steps))
        self._changed, self._fly = changed, fly

    def works(self, changes: Changes) -> bool:
        if self.left <= 0:
            return False
        self.left -= 1
        try:
            run = self._fly(self._changed(changes))
        except InputError:  # The value is out of the parameter's range.
            return False
        return judge(run, measure(run)).can_orbit

    def least(self, changes: Changes, name: str, failing: float) -> tuple[float, float]:
        """Return the highest value of `name` seen to fail, and the lowest seen to work."""
        working = changes[name]
        while self.left > 0:
            between = sorted(set(map(_rounded_up, np.geomspace(failing, working, 200)[1:-1])))
            if not (between := [value for value in between if failing < value < working]):
                break
            middle = between[(len(between) - 1) // 2]
            if self.works({**changes, name: middle}):
                working = middle
            else:
                failing = middle
        return failing, working


def find_remedy(
    scenario: Scenario, run: Run, changed: Callable[[Changes], Scenario], fly: Fly = evaluate
) -> Remedy:
    """Try each lever alone, then all together. `changed` makes the scenario with other values."""
    options, trials = list(levers(scenario, run)), _Trials(scenario, changed, fly)
    if not options:
        return Remedy({}, 'No parameter looked like a remedy, so none was tried.')
    if not trials.left:
        return Remedy({}, 'The run is too long to try remedies on: give it a shorter --duration.')
    tried: dict[str, Any] = {}
    for chosen in [[each] for each in options] + ([options] if len(options) > 1 else []):
        changes = {each.name: each.ample for each in chosen}
        changes |= {name: None for each in chosen for name in each.unsets}
        if trials.left > 0:
            tried |= changes
        if trials.works(changes):
            return _narrowed(trials, chosen, changes)
    return Remedy({}, f'No remedy was found. It was tried with {_in_words(tried)}.')


def _narrowed(trials: _Trials, chosen: list[Lever], changes: dict[str, Any]) -> Remedy:
    """Drop the changes that are not needed, and bring the first that has a range down."""
    for name in reversed(list(changes)):
        fewer = {other: value for other, value in changes.items() if other != name}
        if len(fewer) > 1 and trials.works(fewer):  # Each alone has failed already.
            changes = fewer
    short = ''
    for name, _, failing, _ in chosen:
        if failing and name in changes:
            failing, changes[name] = trials.least(changes, name, failing)
            short = f', and not with {name}={failing:g}'
            break
    return Remedy(changes, f'Remedy, found by trying: it can with {_in_words(changes)}{short}.')


def _in_words(changes: Changes) -> str:
    return ' and '.join(
        f'{name} unset'
        if value in ([], None)
        else f'{name}={value if isinstance(value, str) else f"{value:g}"}'
        for name, value in changes.items()
    )
