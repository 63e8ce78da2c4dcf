"""Airspace as guidance sees it. With none, nothing is done, and shapely is never loaded."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from convoy_guidance_ros.core.airspace.convoy_shape import Obstacles
from convoy_guidance_ros.core.airspace.route import DIRECT
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.safety.failsafe import Health
from convoy_guidance_ros.core.steering import AgentState

if TYPE_CHECKING:
    from convoy_guidance_ros.core.airspace.allowed_space import AllowedSpace


class Routing:
    """Call `update` in every step in which there is a `space`, and follow `route`."""

    def __init__(self, settings: GuidanceSettings) -> None:
        self.route = DIRECT
        self.switched = False  # whether the last update changed what is followed
        self.space: AllowedSpace | None = None
        if settings.geofence or settings.has_zones:
            from convoy_guidance_ros.core.airspace.router import Router

            self._router = Router(settings)
            self.space = self._router.space

    @property
    def problem(self) -> str:
        """Why it is not known where the agent may be, or ''."""
        return self.space.problem if self.space else ''

    @property
    def warning(self) -> str:
        """What the operator should know, or ''."""
        return self.space.warning if self.space else ''

    def update(
        self,
        health: Health,
        orbit: Orbit | None,
        obstacles: Callable[[], Obstacles],
        agent: AgentState | None,
        now: float,
        real: GuidanceSettings,
    ) -> Health:
        """Route the orbit, and return the health with what that shows."""
        router = self._router
        if agent and health.enabled and health.airspace_known:
            router.update(orbit, obstacles, agent, now, real)
        else:
            router.release()
        self.switched, self.route = router.route.manner != self.route.manner, router.route
        return health._replace(
            agent_in_fence=router.inside, ellipse_in_fence=self.route.goes_round
        )
