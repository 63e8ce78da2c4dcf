"""The part of `guidance_node` that receives the teammates' states, and broadcasts its own."""

import math
from functools import partial

from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.ability import TEAM_PERIOD
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.team.presence import PRESENCE_PERIOD, Hypothesis, Presence
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.nodes import supervision
from convoy_guidance_ros.nodes.frames import IDENTITY, Frames, Transform
from convoy_guidance_ros.nodes.inputs import Input
from convoy_guidance_ros.nodes.messages import named_message
from convoy_guidance_ros.nodes.shell import Shell

TOPIC = 'presence'


def name_of(node: Shell[GuidanceSettings], topic: str = TOPIC) -> str:
    """Return what the whole team calls the agent that speaks on a topic: its namespace."""
    return node.resolve_topic_name(topic).removesuffix(f'/{TOPIC}') or '/'


def presence_message(presence: Presence, time: float, frame_id: str) -> JointState:
    """Return the message."""
    return named_message(presence.named(), time, frame_id)


def read_presence(message: JointState, transform: Transform = IDENTITY) -> Presence:
    """Return what a teammate says, in the working frame."""
    presence = Presence.from_named(message.name, message.position)
    return presence if transform is IDENTITY else _moved(presence, transform)


def _moved(presence: Presence, transform: Transform) -> Presence:
    def point(at: complex) -> complex:
        return transform.point([at.real, at.imag, 0.0])

    def vector(along: complex) -> complex:
        return transform.vector([along.real, along.imag, 0.0])

    if relayed_state := presence.misses:
        hypotheses = (
            Hypothesis(point(at), vector(along), uncertainty)
            for at, along, uncertainty in relayed_state.hypotheses
        )
        relayed_state = relayed_state._replace(hypotheses=tuple(hypotheses))
    return presence._replace(
        position=point(presence.position),
        velocity=vector(presence.velocity),
        mark=point(presence.mark),
        misses=relayed_state,
    )


class TeamLink:
    """Call `speak` after each step."""

    def __init__(self, node: Shell[GuidanceSettings], core: Guidance, frames: Frames) -> None:
        self._node, self._core, self._frames = node, core, frames
        self._publisher, self._sent = node.advertise(JointState, TOPIC), -math.inf
        self._inputs: dict[str, Input] = {}
        own = name_of(node)
        for topic in node.settings.teammate_topics:
            node.check_topic(topic)
            if (name := name_of(node, topic)) != own and name not in self._inputs:
                self._inputs[name] = node.listen(JointState, topic, partial(self._take, name))
        self.rank = sum(name < own for name in self._inputs)
        shared = partial(node.below, 'encirclement_namespace')
        node.listen(JointState, shared(supervision.ROLL_TOPIC), self._take_roll)
        node.listen(JointState, shared(supervision.SIGHTINGS_TOPIC), self._take_sightings)
        self._sighting = node.advertise(JointState, shared(supervision.SIGHTING_TOPIC))
        self._sighted = -math.inf

    def _transform(self, message: JointState) -> Transform:
        try:
            return self._frames.transform_from(message.header.frame_id)
        except InputError:  # Its axes are taken to be ours, and the landmark gives its origin.
            return IDENTITY

    def _take_sightings(self, message: JointState) -> None:
        seen = supervision.read_sightings(message, self._transform(message))
        self._core.take_sightings(seen, self._node.now())

    def _take(self, name: str, message: JointState) -> None:
        presence = read_presence(message, self._transform(message))
        stamp = seconds(message.header.stamp)
        self._core.take_presence(name, presence, stamp, self._node.now())

    def _take_roll(self, message: JointState) -> None:
        self._core.take_roll(supervision.read_roll(message), self._node.now())

    def speak(self, now: float, leaving: bool = False) -> None:
        """Publish the agent's presence and sighting if they are due, or for the last time."""
        due = leaving or not 0 <= now - self._sent < PRESENCE_PERIOD - 1e-3
        if due and (presence := self._core.presence):
            presence = presence._replace(sense=0) if leaving else presence
            self._publisher.publish(presence_message(presence, now, self._node.settings.frame_id))
            self._sent = now
        if not 0 <= now - self._sighted < TEAM_PERIOD - 1e-3 and (seen := self._core.sighting):
            own, self._sighted = {self._core.team.mates.name: seen}, now
            self._sighting.publish(
                supervision.sightings_message(own, now, self._node.settings.frame_id)
            )

    def values(self) -> dict[str, float]:
        """Return what diagnostics say of the team."""
        received, timed_out = self._core.team.mates.received, self._core.team.mates.missing
        return {
            'separation': self._node.settings.separation or 0.0,
            'teammates_heard': len(received),
            'teammates_silent': len(timed_out),
            'teammates_unmet': len(self._inputs.keys() - {*received, *timed_out}),
            'lane': self._core.last.reference.radial_offset,
        }
