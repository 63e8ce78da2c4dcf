"""The `ability`, `roll` and `vehicle_mode` topics as the core's values, and back."""

from diagnostic_msgs.msg import DiagnosticStatus
from sensor_msgs.msg import JointState

from convoy_guidance_ros.core.ability import NAMES, Ability
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode
from convoy_guidance_ros.nodes.frames import IDENTITY, Transform
from convoy_guidance_ros.nodes.messages import set_header

ABILITY_TOPIC = 'ability'
ROLL_TOPIC = 'roll'
MODE_TOPIC = 'vehicle_mode'


def ability_message(ability: Ability, agent: str, time: float, frame_id: str) -> JointState:
    """Return the message. Each name starts with the agent's, so that several can share a topic."""
    message = JointState(name=[f'{agent}/{name}' for name in NAMES], position=ability.values())
    set_header(message.header, time, frame_id)
    return message


def read_ability(message: JointState, transform: Transform = IDENTITY) -> tuple[str, Ability]:
    """Return the agent's name, and its ability with the wind in the working frame."""
    parts = [name.rpartition('/') for name in message.name]
    ability = Ability.from_named([name for _, _, name in parts], message.position)
    wind = transform.vector([ability.wind.real, ability.wind.imag, 0.0])
    return parts[0][0], ability._replace(wind=wind)


def roll_message(ages: dict[str, float], time: float) -> JointState:
    """Return the message: the seconds since each agent said that it orbits."""
    message = JointState(name=list(ages), position=list(ages.values()))
    set_header(message.header, time, '')
    return message


def read_roll(message: JointState) -> dict[str, float]:
    """Return the seconds by agent, or raise InputError."""
    if len(message.name) != len(message.position):
        raise InputError('a roll needs one position for each name')
    return dict(zip(message.name, message.position, strict=True))


def mode_message(mode: Mode) -> DiagnosticStatus:
    """Return the message: level OK means that the vehicle obeys."""
    level = DiagnosticStatus.OK if mode.obeying else DiagnosticStatus.WARN
    return DiagnosticStatus(level=level, name=MODE_TOPIC, message=mode.words)


def read_mode(message: DiagnosticStatus) -> Mode:
    """Return what the adapter says."""
    return Mode(message.level == DiagnosticStatus.OK, message.message)
