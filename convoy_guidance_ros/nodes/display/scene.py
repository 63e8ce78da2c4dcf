"""What has been received, as the scene that the live page draws."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from convoy_guidance_ros.core.discs import TrackStatus
from convoy_guidance_ros.core.safety.failsafe import ORDERED
from convoy_guidance_ros.core.wording import first_few
from convoy_guidance_ros.nodes.display import words
from convoy_guidance_ros.nodes.display.received import ShownAgent, ShownConvoy
from convoy_guidance_ros.page import phrases
from convoy_guidance_ros.page.chart import ORBIT_POINTS, Aircraft, Car, Chart

STALE = 1.5  # s, which leaves time for the page to show it within 2
MOST_PROBLEMS = 8


def moment(
    convoy: ShownConvoy, agents: Sequence[ShownAgent], chart: Chart, topics: dict[str, str]
) -> dict[str, Any]:
    """Return all that moves, and the words. `topics` has the name of each target's topic."""
    orbit, discs = convoy.orbit.value, convoy.discs
    tracked = discs.positions[discs.states == TrackStatus.TRACKED]
    aircraft = [_aircraft(agent, tracked, chart) for agent in agents]
    cars = _cars(convoy, chart, list(topics.values()))
    causes = [each.text for each in words.causes(convoy, agents, topics)]
    orders = [
        a.guidance.values.get('cause')
        for a in agents
        if a.guidance and a.guidance.state == ORDERED
    ]
    return {
        'orbit': chart.line(orbit.shape.outline(ORBIT_POINTS)[:-1] if orbit else []),
        'orbit_stale': convoy.orbit.age > STALE,
        'cars': cars,
        'aircraft': aircraft,
        'headline': _headline(aircraft, cars),
        'problems': [each for each in causes if each.rpartition(': ')[2] not in orders][
            :MOST_PROBLEMS
        ],
    }


def _cars(convoy: ShownConvoy, chart: Chart, names: list[str]) -> list[Car]:
    discs, found = convoy.discs_now, []
    columns = (discs.ids, discs.positions, discs.states, discs.ages)
    for index, at, state, age in zip(*(each.tolist() for each in columns), strict=True):
        name = names[index] if 0 <= index < len(names) else f'target {index + 1}'
        note = f'{max(age, 0):.1f} s ago' if age < 10 else f'{words.duration(age)} ago'
        if state != TrackStatus.TRACKED:
            note = f'{TrackStatus(state).name.lower()}, {note}'
        found.append(Car(name, chart.line(at), note, state != TrackStatus.TRACKED or age > STALE))
    unheard = sorted(set(range(len(names))) - set(discs.ids.tolist()))
    return found + [Car(names[index], [], 'no report', True) for index in unheard]


def _aircraft(agent: ShownAgent, targets: np.ndarray, chart: Chart) -> Aircraft:
    pose, report, stale = agent.pose.value, agent.guidance, agent.pose.age > STALE
    state, facts, alarm = 'No word from guidance', [], True
    if report:
        state, alarm = (
            phrases.state(report.state, bool(report.number('on_station'))),
            report.failed,
        )
        doing = words.DOING.get(report.values.get('output', ''), '')
        order, left = report.values.get('order'), report.number('time_on_station')
        facts = [doing.capitalize(), order and f'Order: {order}']
        if left is not None:
            facts.append(f'{words.duration(max(left, 0))} left on station')
    if pose and stale:
        facts.insert(0, f'Last seen {words.duration(agent.pose.age)} ago')
        state, alarm = state if alarm else 'Its position is out of date', True
    elif pose:
        nearest = float(np.abs(targets - pose.position).min()) if len(targets) else None
        facts += phrases.facts(nearest, report.number('clearance') if report else None)
    seen = agent.footprint.value if agent.footprint.age <= STALE else None
    return Aircraft(
        name=agent.name,
        at=chart.line(pose.position if pose else []),
        heading=round(math.degrees(pose.heading)) if pose else 0,
        footprint=chart.line([] if seen is None else seen),
        state=state,
        facts=[each for each in facts if each],
        alarm=alarm,
        stale=stale,
    )


def _headline(aircraft: list[Aircraft], cars: list[Car]) -> tuple[str, bool]:
    """Return the worst news, and whether it is bad."""
    first = max(
        aircraft, key=lambda each: (each.alarm, each.state in (phrases.ORBITING, phrases.BESIDE))
    )
    text = f'{first.name}: {first.state}' if len(aircraft) > 1 else first.state
    if lost := [car.name for car in cars if car.note.startswith('lost') and not first.alarm]:
        return f'{text}, but has lost {first_few(lost)}', True
    return text, first.alarm
