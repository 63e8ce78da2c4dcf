"""An aircraft's true airspeed over the one that it is commanded, learned in its turns."""

from convoy_guidance_ros.core.planar import clip, unit
from convoy_guidance_ros.core.steering import AgentState

LEARNING = 0.2  # of the error is removed in each radian of a turn at the limit
MOST_ERROR = 0.3  # Thin air gives this much at 5,000 m.


class AirspeedScale:
    """An autopilot holds indicated airspeed, which is 5% short of the truth at 1,000 m.

    Drag may hold a multicopter under its command. Either error passes for a wind along the
    heading. So in a turn the estimate of the wind moves sideways, which a real wind does not.
    """

    def __init__(self) -> None:
        self.value = 1.0

    def learn(self, agent: AgentState, wind_change: complex, max_turn_rate: float) -> None:
        """Take the change in the estimate of the wind over one step."""
        if agent.speed > 0:
            sideways = (wind_change * unit(-agent.pose.heading)).imag / agent.speed
            step = LEARNING * sideways * clip(agent.turn_rate / max_turn_rate, 1.0)
            self.value = 1 + clip(self.value - 1 + step, MOST_ERROR)
