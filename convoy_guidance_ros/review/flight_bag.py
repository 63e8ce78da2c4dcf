"""Finds the loop's topics in a bag, and reads them into a `Run`. It needs no ROS."""

import logging
from dataclasses import replace
from functools import partial
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit.named_values import WHOLE
from convoy_guidance_ros.formats.tracks.bag import read_messages, read_topics
from convoy_guidance_ros.review.coverage import with_coverage
from convoy_guidance_ros.review.flown_airspace import with_airspace
from convoy_guidance_ros.review.recording import Recorder, Take
from convoy_guidance_ros.review.run import Run

logger = logging.getLogger(__name__)


def read_run(path: Path, namespace: str | None = None) -> Run:
    """Read a flight. `namespace` chooses among several loops, or one agent of a team."""
    types = read_topics(path)
    prefix, (first, *others) = find_loop(path, types, namespace)
    recorder = Recorder(first or '/', prefix or '/')
    takers = _shared_takers(types, prefix, recorder) | _agent_takers(types, first, recorder)
    for other in others:
        takers |= _agent_takers(types, other, recorder.teammate(other), guess=False)
    ellipses = read_messages(path, set(types.values()), [f'{prefix}/ellipse'])
    frame = next((each.message.header.frame_id for each in ellipses), '').lstrip('/')

    warned = set()
    for topic, kind, time, message in read_messages(path, set(types.values()), takers):
        try:
            own = message.header.frame_id.lstrip('/') if kind.endswith('/Odometry') else ''
            if frame and own not in ('', frame):
                raise InputError(f"frame '{own}' is not the ellipse's frame '{frame}'")
            takers[topic](message, time)
        except InputError as error:
            if topic not in warned:
                logger.warning('%s: skipping messages on %s: %s', path, topic, error)
            warned.add(topic)
    run = recorder.run(path.absolute().name)
    if f'{first}/airspace/zones' in types:
        agents = [first, *(each.namespace.rstrip('/') for each in recorder.teammates)]
        own, *teammates = (
            with_airspace(each, path, agent, recorder.start)
            for each, agent in zip([run, *run.teammates], agents, strict=True)
        )
        run = replace(own, teammates=teammates)
    return with_coverage(run)


def find_loop(path: Path, types: dict[str, str], namespace: str | None) -> tuple[str, list[str]]:
    """Return the namespace of the ellipse, and those of its agents, with no slash at the end.

    An agent with no ellipse of its own follows the nearest above it, or else the only one.
    """
    loops: dict[str, list[str]] = {
        each: [] for each in _namespaces(types, 'JointState', 'ellipse')
    }
    if not loops:
        raise InputError(f"{path}: no 'ellipse' topic; record a run with record:=true")
    agents = _namespaces(types, 'PoseStamped', 'agent_pose')
    for agent in sorted(agents, key=lambda each: (len(each), each)):
        above = [each for each in loops if f'{agent}/'.startswith(f'{each}/')]
        if above or len(loops) == 1:
            loops[max(above or loops, key=len)].append(agent)
    choices = {agent: (each, [agent]) for each, agents in loops.items() for agent in agents}
    choices |= {each: (each, agents or [each]) for each, agents in loops.items()}
    if namespace is None and len(loops) == 1:
        return choices[next(iter(loops))]
    if namespace is None or (wanted := f'/{namespace.strip("/")}'.rstrip('/')) not in choices:
        names = ', '.join(each or '/' for each in sorted(choices))
        raise InputError(f'{path}: choose an agent with --namespace, from {names}')
    return choices[wanted]


def _shared_takers(types: dict[str, str], prefix: str, recorder: Recorder) -> dict[str, Take]:
    """Prefer the nodes' own echoes, which are in one frame, to the raw odometry."""
    takers: dict[str, Take] = {f'{prefix}/ellipse': recorder.take_ellipse}
    if (topic := f'{prefix}/ellipse{WHOLE}') in _of_type(types, 'JointState'):
        takers[topic] = recorder.take_orbit
    if (topic := f'{prefix}/targets') in _of_type(types, 'PoseArray'):
        takers[topic] = recorder.take_targets
    else:
        for topic in _of_type(types, 'Odometry'):
            beside = {topic.removesuffix('odom') + name for name in ('ellipse', 'agent_pose')}
            if not beside & types.keys():  # Otherwise it is an agent.
                takers[topic] = partial(recorder.take_target, topic)
    if '/diagnostics' in _of_type(types, 'DiagnosticArray'):
        takers['/diagnostics'] = recorder.take_diagnostics
    return takers


def _agent_takers(
    types: dict[str, str], prefix: str, recorder: Recorder, guess: bool = True
) -> dict[str, Take]:
    """With `guess`, a command outside the agent's namespace will do if there is none inside."""
    takers: dict[str, Take] = {}
    if f'{prefix}/agent_pose' in _of_type(types, 'PoseStamped'):
        takers[f'{prefix}/agent_pose'] = recorder.take_agent
    elif f'{prefix}/odom' in _of_type(types, 'Odometry'):
        takers[f'{prefix}/odom'] = recorder.take_agent
    if f'{prefix}/camera_view' in _of_type(types, 'JointState'):
        takers[f'{prefix}/camera_view'] = recorder.take_view
    commands = _of_type(types, 'Twist') + _of_type(types, 'TwistStamped')
    inside = [each for each in commands if each.startswith(f'{prefix}/')]
    if found := inside or (commands if guess else []):
        best = min(found, key=lambda each: (each != f'{prefix}/cmd_vel', each.count('/')))
        takers[best] = recorder.take_command
    return takers


def _namespaces(types: dict[str, str], kind: str, name: str) -> list[str]:
    end = f'/{name}'
    return [each.removesuffix(end) for each in _of_type(types, kind) if each.endswith(end)]


def _of_type(types: dict[str, str], name: str) -> list[str]:
    return sorted(topic for topic, kind in types.items() if kind.endswith(f'/msg/{name}'))
