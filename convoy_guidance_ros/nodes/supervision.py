"""The `ability`, `roll`, `sightings` and `vehicle_mode` topics as the core's values, and back."""

from typing import Any

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.ability import NAMES, OPTIONAL, Ability
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.team import sightings
from convoy_guidance_ros.core.team.sightings import Sighting
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode
from convoy_guidance_ros.nodes.frames import IDENTITY, Transform
from convoy_guidance_ros.nodes.messages import named_message

ABILITY_TOPIC = 'ability'
ROLL_TOPIC = 'roll'
SIGHTING_TOPIC, SIGHTINGS_TOPIC = 'sighting', 'sightings'  # from each agent, and to all
LANDING_TOPIC = 'landing_fix'
MODE_TOPIC = 'vehicle_mode'
MODE_FLAGS = ('wants_commands', 'armed', 'airborne')
FLAGS = {'true': True, 'false': False}


def ability_message(ability: Ability, agent: str, time: float, frame_id: str) -> JointState:
    """Return the message. Each name starts with the agent's, so that several can share a topic."""
    named = dict(zip(NAMES, ability.values(), strict=True))
    named |= {name: value for name in OPTIONAL if (value := getattr(ability, name))}
    return named_message({f'{agent}/{name}': named[name] for name in named}, time, frame_id)


def read_ability(message: JointState, transform: Transform = IDENTITY) -> tuple[str, Ability]:
    """Return the agent's name, and its ability with the wind in the working frame."""
    parts = [name.rpartition('/') for name in message.name]
    ability = Ability.from_named([name for _, _, name in parts], message.position)
    return parts[0][0], ability._replace(wind=transform.turned(ability.wind))


def roll_message(ages: dict[str, float], time: float) -> JointState:
    """Return the message: the seconds since each agent said that it orbits."""
    return named_message(ages, time, '')


def read_roll(message: JointState) -> dict[str, float]:
    """Return the seconds by agent, or raise InputError."""
    if len(message.name) != len(message.position):
        raise InputError('a roll needs one position for each name')
    return dict(zip(message.name, message.position, strict=True))


def sightings_message(seen: dict[str, Sighting], time: float, frame_id: str) -> JointState:
    """Return the message."""
    return named_message(sightings.named_sightings(seen), time, frame_id)


def read_sightings(message: JointState, transform: Transform = IDENTITY) -> dict[str, Sighting]:
    """Return them by agent, along the axes of the working frame, or raise InputError."""
    turned = transform.turned
    seen = sightings.read_sightings(message.name, message.position).items()
    return {n: s._replace(offset=turned(s.offset), velocity=turned(s.velocity)) for n, s in seen}


def mode_message(mode: Mode) -> DiagnosticStatus:
    """Return the message: level OK means that the vehicle responds to commands."""
    level = DiagnosticStatus.OK if mode.obeying else DiagnosticStatus.WARN
    known = {key: getattr(mode, key) for key in (*MODE_FLAGS, 'delay')}
    values = [
        KeyValue(key=key, value=str(each)) for key, each in known.items() if each is not None
    ]
    return DiagnosticStatus(level=level, name=MODE_TOPIC, message=mode.words, values=values)


def read_mode(message: DiagnosticStatus) -> Mode:
    """Return what the adapter says, or raise InputError."""
    given = {pair.key: pair.value.lower() for pair in message.values}
    try:
        more: dict[str, Any] = {key: FLAGS[given[key]] for key in MODE_FLAGS if key in given}
        more['delay'] = float(given.get('delay', 0))
    except (KeyError, ValueError):
        raise InputError(
            f'a mode needs true or false for {", ".join(MODE_FLAGS)}, and seconds for delay'
        ) from None
    return Mode(message.level == DiagnosticStatus.OK, message.message, **more)
