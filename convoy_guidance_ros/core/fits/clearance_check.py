"""Checks the orbit's clearance from the targets at every step, without the solver."""

import numpy as np

from convoy_guidance_ros.core.fits.clearance import InscribedPolygon
from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.parameters import EncirclementSettings
from convoy_guidance_ros.core.parameters.encirclement_settings import MAX_TRACKS
from convoy_guidance_ros.core.targets import Targets


class ClearanceCheck:
    """Keeps the targets that the orbit holds inside it. One that joins or jumps outside is not."""

    def __init__(self) -> None:
        self.held = np.zeros(MAX_TRACKS, bool)  # by id: a standoff inside, at the last step
        # As of the last full look:
        self._ids = b''
        self._offsets = np.zeros(0, complex)  # m from the centre to each target
        self._form = np.zeros(0, complex)  # the harmonics after the centre
        self._depth = 0.0  # m from the path to the nearest target

    def scale(
        self, shape: Shape, targets: Targets, dt: float, settings: EncirclementSettings
    ) -> float:
        """Return the scale that keeps the held targets in. Up to 1, none is needed."""
        centre, form = shape.centre, shape.harmonics()[1:]
        ids, offsets = targets.ids.tobytes(), targets.positions - centre
        if ids == self._ids:
            # No target has come nearer to the path than by its own move and the path's.
            moved = np.abs(form - self._form).sum()
            if self._depth - moved - np.abs(offsets - self._offsets).max() > settings.standoff:
                return 1.0

        rim = InscribedPolygon(shape.rim().points, centre)
        extents = rim.extents(targets.positions) + settings.standoff
        intrusion = (extents - rim.reach).max(axis=1)
        jump = 2 * (settings.top_speed + settings.max_target_speed) * dt
        held = intrusion <= np.where(self.held[targets.ids], jump, 0.0)
        self.held[:] = False
        self.held[targets.ids] = held
        self._ids, self._offsets, self._form = ids, offsets, form
        self._depth = settings.standoff - float(intrusion.max())
        return rim.scale_to_hold(extents[held])
