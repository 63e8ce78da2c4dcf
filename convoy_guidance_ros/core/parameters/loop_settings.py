"""The parameters that every node in the loop shares."""

from dataclasses import dataclass
from typing import TypeVar

from convoy_guidance_ros.core.parameters.definition import Settings, setting

L = TypeVar('L', bound='LoopSettings')


@dataclass(frozen=True, kw_only=True)
class LoopSettings(Settings):
    """What every node in the loop knows."""

    frame_id: str = setting('the frame that guidance works in', default='map', tier='everyday')
    rate: float = setting('loop rate', 'Hz', default=20.0, at_least=1, at_most=200)
    max_latency: float = setting(
        "a stamp older than this on arrival is treated as an offset of the sender's clock",
        's',
        default=0.5,
        at_least=0,
        at_most=60,
    )
    announce_steps: bool = setting(
        'tell a simulated clock on `next_step` when each step is done; the simulation sets it',
        default=False,
        tier='internal',
    )

    @property
    def period(self) -> float:
        """Seconds between steps."""
        return 1 / self.rate
