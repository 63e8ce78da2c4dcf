"""What the picture says: the status at its top, and the label of each target and agent."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.safety.failsafe import Action
from convoy_guidance_ros.core.wording import first_few
from convoy_guidance_ros.nodes.diagnostics import NodeReport
from convoy_guidance_ros.nodes.display.pen import DOUBT, GREY, INK, Colour
from convoy_guidance_ros.nodes.display.received import STALE, ShownAgent, ShownConvoy
from convoy_guidance_ros.nodes.inputs import Last
from convoy_guidance_ros.style import ALARM

LARGE, SMALL = 22, 16  # pixels
COLUMNS = {LARGE: 84, SMALL: 116}
MOST_LINES = 9
DOING = {  # With any other output, the state says it all.
    Action.HOLD.value: 'circling the last ellipse',
    Action.ROUTE.value: 'making for a safe place, or circling it',
    Action.GIVE_WAY.value: "getting out of the convoy's way",
    Action.TRY.value: 'testing whether it responds',
    Action.STOP.value: 'told to stop',
    Action.SILENT.value: 'no commands sent',
}


class StatusLine(NamedTuple):
    """One line of the status."""

    text: str
    colour: Colour
    size: int


def duration(seconds: float) -> str:
    """Return a time in round words."""
    return f'{seconds:.0f} s' if seconds < 120 else f'{seconds / 60:.0f} min'


def distance(metres: float) -> str:
    """Return a length in round words."""
    if metres < 999.5:
        return f'{metres:.{1 if metres < 9.95 else 0}f} m'
    return f'{metres / 1000:.{1 if metres < 9950 else 0}f} km'


def target_label(name: str, state: int, age: float) -> tuple[str, Colour]:
    """Return a target's name, with what is wrong with it and how old its position is."""
    if state == TrackStatus.TRACKED:
        return (name if age < STALE else f'{name}, {duration(age)} old'), INK
    if state == TrackStatus.STRAY:  # It may well be reporting.
        return f'{name}: stray, seen {duration(age)} ago', DOUBT
    if state == TrackStatus.DOUBTED:
        return f'{name}: doubted for {duration(age)}', DOUBT
    word = 'frozen' if state == TrackStatus.FROZEN else 'lost'
    return f'{name}: {word} for {duration(age)}', ALARM


def agent_label(agent: ShownAgent) -> tuple[str, Colour]:
    """Return an agent's name, with its height if known, and its state unless it orbits."""
    if not agent.pose.fresh:
        return f'{agent.name}: last seen {duration(agent.pose.age)} ago', ALARM
    report = agent.guidance
    clearance = report and report.number('clearance')
    name = agent.name if clearance is None else f'{agent.name}, {clearance:.0f} m up'
    if report is None or report.state == 'orbiting':
        return name, INK
    return f'{name}: {report.state}', ALARM if report.failed else INK


def status(
    convoy: ShownConvoy, agents: Sequence[ShownAgent], names: dict[str, str]
) -> list[StatusLine]:
    """Return each agent's state, then every cause. `names` has the name of each target's topic."""
    states: dict[tuple[str, Colour], list[str]] = defaultdict(list)
    for agent in agents:
        states[_state(agent)].append(agent.name)
    lines = [
        StatusLine(f'{first_few(who)}: {words}', colour, LARGE)
        for (words, colour), who in sorted(states.items(), key=lambda item: item[0][1] != ALARM)
    ]
    lines += causes(convoy, agents, names)
    if figures := ', '.join(_figures(convoy.discs, convoy.report.fresh, agents)):
        lines.append(StatusLine(figures, GREY, SMALL))
    return _wrapped(lines)


def causes(
    convoy: ShownConvoy, agents: Sequence[ShownAgent], names: dict[str, str]
) -> list[StatusLine]:
    """Return all that the nodes say is wrong."""
    said: dict[str, list[str]] = defaultdict(list)
    for agent in agents:
        for last in agent.reports.values():
            for problem in last.fresh.problems if last.fresh else ():
                said[problem].append(agent.name)
    lines = [
        StatusLine(
            cause if len(who) == len(agents) else f'{first_few(who)}: {cause}', ALARM, SMALL
        )
        for cause, who in said.items()
    ]
    if report := convoy.report.fresh:
        lines += [
            StatusLine(_renamed(problem, names), ALARM, SMALL) for problem in report.problems
        ]
    elif not convoy.orbit.fresh:  # Anyone may publish an ellipse.
        lines.append(StatusLine(_timed_out('encirclement', convoy.report), ALARM, SMALL))
    return lines


def _state(agent: ShownAgent) -> tuple[str, Colour]:
    if (report := agent.guidance) is None:
        return _timed_out('guidance', agent.reports['guidance']), ALARM
    doing = DOING.get(report.values.get('output', ''))
    if not doing and report.values.get('guarding') == 'True':
        doing = 'steering clear'
    return ', '.join(filter(None, [report.state, doing])), ALARM if report.failed else INK


def _timed_out(role: str, last: Last[NodeReport]) -> str:
    return f'no status from {role}' + (f' for {duration(last.age)}' if last.value else '')


def _figures(
    discs: Discs, encirclement: NodeReport | None, agents: Sequence[ShownAgent]
) -> Iterator[str]:
    tracked = discs.positions[discs.states == TrackStatus.TRACKED]
    places = np.array([pose.position for agent in agents if (pose := agent.pose.fresh)])
    if len(tracked) and len(places):
        yield f'nearest target {distance(np.abs(tracked - places[:, None]).min())}'
    if encirclement and (standoff := encirclement.number('standoff')):
        yield f'standoff {standoff:g} m'
    reports = filter(None, (agent.guidance for agent in agents))
    if heights := [z for each in reports if (z := each.number('clearance')) is not None]:
        yield f'{"lowest " if len(heights) > 1 else ""}{min(heights):.0f} m above the ground'
    if len(places) > 1:
        gaps = np.abs(places - places[:, None])[np.triu_indices(len(places), 1)]
        yield f'nearest two agents {distance(gaps.min())} apart'
    cameras = (agent.reports['camera'].fresh for agent in agents)
    if subjects := dict.fromkeys(each.values['subject'] for each in cameras if each).keys() - {''}:
        yield f'camera on {first_few(sorted(subjects))}'


def _renamed(problem: str, names: dict[str, str]) -> str:
    """Call targets what the picture calls them, in a warning that starts with their topics."""
    topics, colon, cause = problem.partition(': ')
    return ', '.join(names.get(topic, topic) for topic in topics.split(', ')) + colon + cause


def _wrapped(lines: list[StatusLine]) -> list[StatusLine]:
    """Run short causes together, and break long lines."""
    packed = lines[:1]
    for line in lines[1:]:
        both = f'{packed[-1].text}; {line.text}'
        if packed[-1][1:] == line[1:] == (ALARM, SMALL) and len(both) <= COLUMNS[SMALL]:
            packed[-1] = line._replace(text=both)
        else:
            packed.append(line)
    rows = [
        line._replace(text=text)
        for line in packed
        for text in textwrap.wrap(line.text, COLUMNS[line.size])
    ]
    more = StatusLine('more is on /diagnostics', GREY, SMALL)
    return rows if len(rows) <= MOST_LINES else [*rows[: MOST_LINES - 1], more]
