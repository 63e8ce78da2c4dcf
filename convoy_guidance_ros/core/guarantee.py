"""Whether a profile guarantees the standoff. docs/standoff.md gives the argument."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.vehicle.speed_schedule import HEADWAY

MOST_WIND = 0.4  # of cruise speed: in more, a vehicle that can stop may pass for a faulty one


class Guarantee(NamedTuple):
    """What is promised, or what stands in the way."""

    promise: str
    obstacles: list[str]  # each names a number, and what would do

    def __str__(self) -> str:
        if self.obstacles:
            return f'not guaranteed: {"; ".join(self.obstacles)}'
        return f'guaranteed: {self.promise}'


def guarantee(fit: EncirclementSettings, agent: GuidanceSettings, wind: float = 0.0) -> Guarantee:
    """Judge the two nodes' settings, in `max_wind` or in a stronger `wind`, m/s."""
    wind, slant = max(wind, fit.max_wind), agent.slant
    most = min(agent.top_speed - fit.max_target_speed / HEADWAY, _most_drift(agent))
    promise = (
        f'{fit.standoff:.4g} m{" of slant range on level ground" if slant else ""} from targets '
        f'within {fit.max_target_speed:.3g} m/s and {agent.max_target_acceleration:.3g} m/s², '
        f'in a wind of up to {_down(most):g} m/s, '
        f'with lags of {agent.turn_lag:.3g} s to turn and {agent.speed_lag:.3g} s to change speed'
    )
    if agent.has_zones or agent.geofence:
        promise += '; the airspace comes first once the targets have timed out'
    return Guarantee(promise, list(_obstacles(fit, agent, wind)))


def _obstacles(fit: EncirclementSettings, agent: GuidanceSettings, wind: float) -> Iterator[str]:
    if not fit.standoff:
        yield "'standoff' is 0, so none is asked for"
    if (agent.max_target_speed or 0.0) < (fastest := fit.max_target_speed):
        yield f"guidance_node needs the 'max_target_speed' of {fastest:.3g} m/s too"
    if fastest > HEADWAY * (agent.top_speed - wind):
        outrun = HEADWAY * (agent.top_speed - wind)
        cures = [f"a 'max_speed' of {-_down(-fastest / HEADWAY - wind):g} m/s"]
        if outrun > 0:
            cures.append(f"a 'max_target_speed' of {_down(outrun):g} m/s")
        air = f' into a wind of {wind:.3g} m/s' if wind else ''
        yield (
            f'at {agent.top_speed:.3g} m/s{air} the agent cannot be sure to outrun a target at '
            f'{fastest:.3g} m/s, so it only keeps what room it can; {" or ".join(cures)} would do'
        )
    if wind > _most_drift(agent):
        yield (
            f'a drift of {wind:.3g} m/s may pass for a fault, and stop the agent; '
            f"a 'speed' of {-_down(-wind / MOST_WIND):g} m/s would do"
        )


def _most_drift(agent: GuidanceSettings) -> float:
    return MOST_WIND * agent.speed if agent.can_stop else math.inf


def _down(value: float) -> float:
    """Round down to three figures, so that a number which is advised does serve."""
    step = 10.0 ** (math.floor(math.log10(abs(value) or 1.0)) - 2)
    return math.floor(value / step) * step
