"""Random faults for the missions."""

import math
import random
from collections.abc import Callable
from typing import Any, NamedTuple

from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.sim.scenario import numbered_topics

NEVER = (math.inf, math.inf)


class Fault(NamedTuple):
    """Spans are in seconds."""

    values: dict[str, Any]  # the parameters that cause it
    span: tuple[float, float] = NEVER  # in which the agent may be left behind, or led off
    unseen: tuple[int, float, float] | None = (
        None  # a target that tells no true position, and when
    )
    alarms: bool = False  # whether `not answering` is right
    interval: float = 0.0  # by which a target's position may be out of date
    error: float = 0.0  # m by which it may be wrong, with the room that this takes


class Drawer:
    """Draws one mission's faults. Times scale with its turns, and lengths with their radius."""

    def __init__(self, draw: random.Random, mission: dict[str, Any]) -> None:
        self._draw, self._mission = draw, mission
        self._count = len(mission['target_topics'])
        self._target = draw.randrange(self._count)
        self._radius = mission['speed'] / mission['max_turn_rate']
        self._start = draw.uniform(0.25, 0.45) * mission['duration']
        self._end = self._start + draw.uniform(0.05, 0.15) * mission['duration']
        self._span = (self._start, self._end)

    def _vector(self, least: float, most: float) -> complex:
        return self._draw.uniform(least, most) * unit(self._draw.uniform(0, math.tau))

    def _one_target(self, kind: str, start: float, end: float, more: str = '') -> Fault:
        line = f'{kind} target={self._target + 1} from={start} to={end} {more}'
        # With one target there is no other to go by, and with two no telling which is right.
        alone = self._count == 1 or (self._count == 2 and start == 0)
        span = (start, end) if alone else NEVER
        return Fault({'target_faults': [line]}, span, (self._target, start, end))

    def wild_first_fixes(self) -> Fault:
        return self._one_target('zero', 0, self._draw.uniform(1, 10))

    def wild_after_outage(self) -> Fault:
        back, far = self._start + self._draw.uniform(3, 10), self._vector(1e3, 5e4)
        wild = self._one_target('offset', back, back + 1, f'x={far.real} y={far.imag}')
        lines = [f'quiet from={self._start} to={back}', *wild.values['target_faults']]
        return wild._replace(values={'target_faults': lines}, span=(self._start, back + 1))

    def frozen_target(self) -> Fault:
        return self._one_target('frozen', *self._span)

    def quiet_target(self) -> Fault:
        return self._one_target('quiet', *self._span)

    def all_silent(self) -> Fault:
        end = self._start + min(self._draw.uniform(5, 60), self._mission['duration'] / 4)
        return Fault({'target_faults': [f'quiet from={self._start} to={end}']}, (self._start, end))

    def encirclement_restarts(self) -> Fault:
        span = (self._start, self._start + self._draw.uniform(2, 10))
        return Fault({'encirclement_down': span}, span)

    def backlog(self) -> Fault:
        kind, by = self._draw.choice(['late', 'replay']), 2 * 60 ** self._draw.random()
        return self._one_target(kind, *self._span, f'by={min(by, self._start)}')

    def clock_step(self) -> Fault:
        by = self._draw.choice([-1, 1]) * 0.1 * 1e5 ** self._draw.random()
        quiet = self._one_target('quiet', *self._span)
        return quiet._replace(values=quiet.values | {'clock_step': [sum(self._span) / 2, by]})

    def creeping_fix(self) -> Fault:
        rate = self._vector(0.05, 0.5) * self._mission['max_target_speed']
        fault = self._one_target('creep', *self._span, f'x={rate.real} y={rate.imag}')
        return fault._replace(error=2 * abs(rate) * (self._end - self._start))

    def wandering_fixes(self) -> Fault:
        by = self._draw.uniform(1, 4)  # m, which the default `position_error` must cover
        return Fault({'simulate_fixes': True, 'target_faults': [f'wander by={by}']}, error=by + 8)

    def rounded_fixes(self) -> Fault:
        grid = self._draw.uniform(0.3, 6) * self._mission['standoff']
        values = {'target_faults': [f'rounded grid={grid}'], 'position_error': 0.71 * grid}
        return Fault(values | {'simulate_fixes': True}, error=1.42 * grid)

    def shared_topic(self) -> Fault:
        if self._count == 1:
            self._mission['target_topics'], self._count = numbered_topics(2), 2
        other = (self._target + self._draw.randrange(1, self._count)) % self._count
        return self._one_target('shared', *self._span, f'with={other + 1}')

    def slow_reports(self) -> Fault:
        interval = min(2 * 15 ** self._draw.random(), self._mission['duration'] / 10)
        return Fault({'report_rate': 1 / interval}, (0, 2 * interval), interval=interval)

    def late_reports(self) -> Fault:
        delay = self._draw.uniform(0.5, 3)
        return Fault({'report_delay': delay}, (0, delay + 1), interval=delay)

    def map_jump(self) -> Fault:
        by = self._vector(self._radius, 5 * self._radius)
        line = f'offset from={self._start} x={by.real} y={by.imag}'
        return Fault({'target_faults': [line], 'odom_jump': [self._start, 1e6, by.real, by.imag]})

    def own_fix_zero(self) -> Fault:
        end = self._draw.uniform(1, 8)
        return Fault({'fix_faults': [f'zero to={end}']}, (0, end))

    def own_fix_frozen(self) -> Fault:
        return Fault({'fix_faults': [f'frozen from={self._start} to={self._end}']})

    def odometry_reset(self) -> Fault:
        by = self._vector(self._radius, 5 * self._radius)
        return Fault({'simulate_fixes': True, 'odom_jump': [self._start, 1e6, by.real, by.imag]})

    def odometry_glitch(self) -> Fault:
        by, end = self._vector(2, 10) * self._mission['speed'], self._draw.uniform(0.2, 3)
        return Fault({'odom_jump': [self._start, self._start + end, by.real, by.imag]})

    def wrong_yaw_or_steering(self) -> Fault:
        offset = self._draw.choice([-1, 1]) * self._draw.uniform(1.2, math.pi)
        values: list[dict[str, Any]] = [
            {'yaw_from_north': True},
            {'yaw_offset': offset},
            {'turn_share': -1.0},
        ]
        return Fault(self._draw.choice(values), (0, math.inf), alarms=True)

    def turns_ignored(self) -> Fault:
        return Fault({'ignores_turns': self._span}, self._span, alarms=True)

    def frozen_pose(self) -> Fault:
        return Fault({'odom_frozen': self._span}, self._span, alarms=True)

    def waiting_for_the_pilot(self) -> Fault:
        span, told = self._draw.choice([(0.0, self._start), self._span]), self._draw.random() < 0.5
        return Fault({'ignores_commands': span, 'reports_mode': told}, span, alarms=not told)

    def brief_hold_up(self) -> Fault:
        span = (self._start, self._start + self._draw.uniform(0.5, 3))
        return Fault({'ignores_commands': span}, span)

    def weak_turns(self) -> Fault:
        return Fault({'turn_share': self._draw.uniform(0.3, 0.8)})


KINDS: dict[str, Callable[[Drawer], Fault]] = {
    name.replace('_', ' '): draw for name, draw in vars(Drawer).items() if name[0] != '_'
}
# What is told of the targets is late, missing or wrong.
OF_THE_TARGETS = (
    'all silent',
    'encirclement restarts',
    'backlog',
    'clock step',
    'creeping fix',
    'wandering fixes',
    'rounded fixes',
    'shared topic',
)
# With these the vehicle does not do as it is told, or its pose is false, and no promise holds.
DISOBEDIENT = (
    'wrong yaw or steering',
    'turns ignored',
    'frozen pose',
    'waiting for the pilot',
    'brief hold up',
)
