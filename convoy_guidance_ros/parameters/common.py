"""What the simulated agent and the simulated convoy share."""

from dataclasses import dataclass

from convoy_guidance_ros.core.parameters.definition import Settings, setting
from convoy_guidance_ros.core.planar import MAX_COORDINATE

COORDINATE = {'at_least': -MAX_COORDINATE, 'at_most': MAX_COORDINATE}
NONE_BY_DEFAULT = {'default': 0.0, 'at_least': 0, 'at_most': 1000}


@dataclass(frozen=True, kw_only=True)
class Seeded(Settings, tier='simulation'):
    """Whatever draws random numbers."""

    seed: int = setting('seeds all noise, gusts and dropouts', default=0, at_least=0)
