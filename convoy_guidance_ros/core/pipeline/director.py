"""The part of the planner that flies for the picture, and shares the targets out in a team."""

import math

import numpy as np

from convoy_guidance_ros.core.camera import optics, viewpoint
from convoy_guidance_ros.core.camera.framing import Cue, Subjects
from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Estimate, Filming, Task
from convoy_guidance_ros.core.terrain.height_law import margin
from convoy_guidance_ros.core.terrain.line_of_sight import height_to_see

PERIOD = 1.0  # s
SETTLING = 0.1  # of the way to a new choice of height is gone in each period
LEVELS = 4  # heights that are tried, besides the one that was asked for


class Director:
    """It acts with `look_at: frame`, or when the task tells the camera what to look at."""

    def __init__(self, inputs: Inputs) -> None:
        self._targets, self._ground, self._mates = inputs.targets, inputs.ground, inputs.team.mates
        self._filming, self._planned = Filming(), -math.inf
        self._told: tuple[object, ...] = ()

    def plan(self, state: Estimate, task: Task) -> Filming:
        """Return what the picture asks for."""
        settings, live, ground = state.settings, self._targets.live, self._ground
        told, self._told = self._told, (task.targets, task.place, task.looks)
        binding = task.looks or bool(task.targets)
        if not ((settings.frames or binding) and state.agent and live):
            return Filming()
        if 0 <= state.now - self._planned < PERIOD and told == self._told:
            return self._filming
        self._planned, tracked = state.now, live.states == TrackStatus.TRACKED
        shown = np.isin(live.ids, task.targets) if task.targets else tracked
        cue = Cue(dict.fromkeys(live.ids[shown].tolist(), True), binding, task.place)
        if task.place is not None and ground.has_map:
            cue = cue._replace(z=float(ground.at(np.array([task.place]))[0]))
        radius, climb = self._filming[:2]
        discs = live.only(tracked if task.looks else shown)  # A glance does not move the orbit.
        if settings.frames and len(discs.ids) and math.isfinite(ground.height):
            known = ground.target_heights(discs, state.now).heights.values()
            height = ground.height - float(np.mean([*known] or settings.ground_height))
            radius, best = _viewpoint(discs, height, settings)
            climb += SETTLING * (best - climb)
            if not binding:
                cue = Cue(self._subjects(discs, state.agent.pose.position, height, settings))
        self._filming = Filming(radius, climb, cue)
        return self._filming

    def _subjects(
        self, discs: Discs, position: complex, height: float, settings: GuidanceSettings
    ) -> Subjects:
        """Each camera has a stretch of the convoy, and any target whose own camera is blind to it.

        Teammates are taken to have the same lens and height.
        """
        mates, ground = self._mates, self._ground
        others = {name: mates.teammates[name].presence for name in mates.received}
        team = {name: each.position for name, each in others.items() if each.filming}
        names = sorted(team := team | {mates.name: position})
        places, own = np.array([team[name] for name in names]), names.index(mates.name)
        ranges = np.hypot(np.abs(discs.positions - places[:, None]), height)
        narrowest, widest = optics.zoom_limits(ranges, settings)
        sees = widest >= narrowest
        if ground.has_map:
            sees &= height_to_see(ground.at, places, discs.positions) <= ground.height
        each = np.arange(len(discs.ids))
        owners = each * len(names) // len(each)
        ours = (owners == own) | ~sees[owners, each]
        ours |= not (ours & sees[own]).any()
        return dict(zip(discs.ids[ours].tolist(), sees[own, ours].tolist(), strict=True))


def _viewpoint(discs: Discs, height: float, settings: GuidanceSettings) -> tuple[float, float]:
    """Return the orbit's radius, and the metres to add to `height_above_ground`."""
    heights = np.array([settings.height_above_ground or height])
    if settings.height_above_ground and settings.clearance:
        spare = margin(settings)
        band = np.linspace(
            settings.clearance + spare, settings.max_height_above_ground - spare, LEVELS
        )
        heights = np.append(heights, band[np.argsort(np.abs(band - heights))])
    points, least = viewpoint.outline(discs.positions), float(discs.radii.min())
    radius, best = viewpoint.best_viewpoint(points, least, heights, settings)
    return radius, best - heights[0]
