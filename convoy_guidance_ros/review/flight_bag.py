"""Finds the loop's topics in a bag, and reads them into a `Run`. It needs no ROS."""

import logging
from collections import Counter
from functools import partial
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.review.recording import Recording, Take
from convoy_guidance_ros.sim.run import Run
from convoy_guidance_ros.sim.tracks.bag import read_messages, read_topics

logger = logging.getLogger(__name__)


def read_run(path: Path, namespace: str | None = None) -> Run:
    """Read a flight. `namespace` chooses among several agents in one bag."""
    types = read_topics(path)
    prefix = _prefix(path, types, namespace)
    recording = Recording(prefix or '/')
    takers = _takers(types, prefix, recording)
    ellipses = read_messages(path, set(types.values()), [f'{prefix}/ellipse'])
    frame = next((each.message.header.frame_id for each in ellipses), '').lstrip('/')

    skipped: Counter[str] = Counter()
    for topic, kind, time, message in read_messages(path, set(types.values()), takers):
        try:
            own = message.header.frame_id.lstrip('/') if kind.endswith('/Odometry') else ''
            if frame and own not in ('', frame):
                raise InputError(f"frame '{own}' is not the ellipse's frame '{frame}'")
            takers[topic](message, time)
        except InputError as error:
            if not skipped[topic]:
                logger.warning('%s: skipping messages on %s: %s', path, topic, error)
            skipped[topic] += 1
    return recording.run(path.absolute().name)


def _prefix(path: Path, types: dict[str, str], namespace: str | None) -> str:
    """Return the agent's namespace, without a slash at its end."""
    found = [
        topic.removesuffix('/ellipse')
        for topic in _of_type(types, 'JointState')
        if topic.endswith('/ellipse')
    ]
    wanted = [
        each for each in found if namespace is None or each.strip('/') == namespace.strip('/')
    ]
    if not found:
        raise InputError(f"{path}: no 'ellipse' topic; record a run with record:=true")
    if len(wanted) != 1:
        choices = ', '.join(each or '/' for each in found)
        raise InputError(f'{path}: choose an agent with --namespace, from {choices}')
    return wanted[0]


def _takers(types: dict[str, str], prefix: str, recording: Recording) -> dict[str, Take]:
    """Prefer the nodes' own echoes, which are in one frame, to the raw odometry."""
    takers: dict[str, Take] = {f'{prefix}/ellipse': recording.take_ellipse}
    odometry = _of_type(types, 'Odometry')
    if f'{prefix}/agent_pose' in _of_type(types, 'PoseStamped'):
        takers[f'{prefix}/agent_pose'] = recording.take_agent
    elif f'{prefix}/odom' in odometry:
        takers[f'{prefix}/odom'] = recording.take_agent
    if (topic := f'{prefix}/targets') in _of_type(types, 'PoseArray'):
        takers[topic] = recording.take_targets
    else:
        for topic in odometry:
            if topic.endswith('/odom') and topic.removesuffix('odom') + 'ellipse' in types:
                continue  # An agent.
            takers[topic] = partial(recording.take_target, topic)
    if commands := _of_type(types, 'Twist') + _of_type(types, 'TwistStamped'):
        best = max(
            commands, key=lambda each: (each == f'{prefix}/cmd_vel', each.startswith(prefix))
        )
        takers[best] = recording.take_command
    if '/diagnostics' in _of_type(types, 'DiagnosticArray'):
        takers['/diagnostics'] = recording.take_diagnostics
    return takers


def _of_type(types: dict[str, str], name: str) -> list[str]:
    return sorted(topic for topic, kind in types.items() if kind.endswith(f'/msg/{name}'))
