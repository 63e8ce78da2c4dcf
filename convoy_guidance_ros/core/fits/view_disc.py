"""The disc that an orbit holds besides the targets, so that a camera can frame them."""

import numpy as np

from convoy_guidance_ros.core.camera.viewpoint import middle
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.parameters.encirclement_settings import MAX_TRACKS
from convoy_guidance_ros.core.targets import Targets

GROWTH, SHRINKAGE = 0.3, 0.03  # of the agent's speed, at which the radius changes
ID = MAX_TRACKS - 1


class ViewDisc:
    """It is one more target, in the middle of the rest, whose margin makes up the radius."""

    def __init__(self) -> None:
        self.margin = 0.0  # m

    def added(self, targets: Targets, dt: float, settings: EncirclementSettings) -> Targets:
        """Return the targets with the disc, if an agent has asked for one."""
        radius = targets.ability.view_radius if targets.ability else 0.0
        travel = settings.speed * min(dt, settings.period)
        change = max(radius - settings.standoff, 0.0) - self.margin
        self.margin += min(max(change, -SHRINKAGE * travel), GROWTH * travel)
        if not self.margin:
            return targets
        own = ID, middle(targets.positions), targets.velocities.mean(), self.margin, 0.0
        *columns, margins, ages = (
            np.insert(column, len(column) // 2, value)
            for column, value in zip([*targets, targets.margins, targets.ages], own, strict=True)
        )
        return Targets(*columns).with_margins(margins, targets.ability, ages=ages)
