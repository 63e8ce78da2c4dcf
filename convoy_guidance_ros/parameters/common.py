"""What the simulated agent and the simulated convoy share."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.planar import MAX_COORDINATE

COORDINATE = {'at_least': -MAX_COORDINATE, 'at_most': MAX_COORDINATE}
NONE_BY_DEFAULT = {'default': 0.0, 'at_least': 0, 'at_most': 1000}


def check_length(settings: Settings, name: str, parts: str) -> None:
    """Refuse a list that is set, but does not hold one value for each of `parts`."""
    if len(getattr(settings, name)) not in (0, len(parts.split(','))):
        raise InputError(f"parameter '{name}' must be [{parts}]")


@dataclass(frozen=True, kw_only=True)
class Seeded(Settings, tier='simulation'):
    """Whatever draws random numbers."""

    seed: int = setting('seeds all noise, gusts and dropouts', default=0, at_least=0)
