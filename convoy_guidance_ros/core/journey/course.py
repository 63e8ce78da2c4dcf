"""Where the convoy is going: along its route if it is on one, and otherwise straight on."""

import math

import numpy as np

from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.laws.transit_law import headway
from convoy_guidance_ros.core.localization.placement import Placement
from convoy_guidance_ros.core.orbit import Orbit

OFF_ROUTE = 100.0  # m
WRONG_WAY = 2 * OFF_ROUTE  # m added to the distance from a stretch that runs the other way
MEETINGS = 200  # places along the route that are tried


class Course:
    """Call `update` in every step that has an orbit."""

    def __init__(self, placement: Placement) -> None:
        self._placement = placement
        self._way = 0j  # It swings like a trailer, so a halt does not turn it.
        self.set_route(np.zeros((0, 2)), in_degrees=False)

    def set_route(self, route: np.ndarray, in_degrees: bool) -> None:
        """Take (n, 2) points, from the route's start."""
        self._places = route if in_degrees else None
        self._drawn_on: LocalFrame | None = None
        self._draw(route[: 0 if in_degrees else None] @ [1, 1j])

    def _draw(self, points: np.ndarray) -> None:
        self._points = points[np.abs(np.diff(points, prepend=math.inf)) > 0]
        self._legs = np.diff(self._points)
        self._along = np.append(0, np.abs(self._legs).cumsum())

    @property
    def _origin(self) -> complex:
        """Where the points are drawn from, in the working frame."""
        return 0j if self._places is None else next(iter(self._placement.offsets), math.nan)

    def update(self, orbit: Orbit, dt: float) -> None:
        """Take encirclement's orbit, `dt` seconds after the last."""
        way = self._way + orbit.velocity * dt / orbit.ellipse.b
        self._way = way / max(abs(way), 1.0)

    def _progress(self, position: complex) -> float | None:
        """Return the metres along the route of a vehicle that is driving it."""
        if self._places is not None and (frame := self._placement.frame) is not self._drawn_on:
            assert frame
            x, y = frame.to_xy(*self._places.T)
            self._drawn_on = frame
            self._draw(x + 1j * y)
        if not len(self._legs):
            return None
        position -= self._origin
        shares = ((position - self._points[:-1]) / self._legs).real.clip(0, 1)
        off = np.abs(self._points[:-1] + shares * self._legs - position)
        off += WRONG_WAY * ((self._way / self._legs).real * np.abs(self._legs) < -0.7)
        best = int(off.argmin())
        return (
            float(self._along[best] + shares[best] * abs(self._legs[best]))
            if off[best] < OFF_ROUTE
            else None
        )

    def _at(self, metres: np.ndarray) -> np.ndarray:
        """Return points along the route. It goes on round if it is closed, else straight on."""
        closed = self._points[0] == self._points[-1]
        metres = metres % self._along[-1] if closed else metres
        first, last = self._legs[[0, -1]] / np.abs(self._legs[[0, -1]])
        beyond = first * np.minimum(metres, 0) + last * np.maximum(metres - self._along[-1], 0)
        return self._origin + np.interp(metres, self._along, self._points) + beyond

    def beyond(self, convoy: Discs, metres: float) -> tuple[complex, complex]:
        """Return the place so far ahead of the leader or behind the tail, and its velocity."""
        end, way = -1 if metres > 0 else 0, np.exp(1j * np.angle(self._way))
        if (progress := self._progress(convoy.positions[end])) is None:
            end = int((math.copysign(1, metres) * (convoy.positions / way).real).argmax())
            return complex(convoy.positions[end] + metres * way), complex(convoy.velocities[end])
        here, soon = self._at(progress + metres + np.array([0, abs(convoy.velocities[end])]))
        return complex(here), complex(soon - here)

    def meeting(
        self, convoy: Discs, start: complex, wind: complex, airspeed: float
    ) -> complex | None:
        """Return the first place on the route that can be reached before the convoy, if any."""
        if (progress := self._progress(convoy.positions[-1])) is None:
            return None
        closed = self._points[0] == self._points[-1]
        metres = np.linspace(0, self._along[-1] - progress * (not closed), MEETINGS)
        offsets = self._at(progress + metres) - start
        speeds = headway(np.exp(1j * np.angle(offsets)), -wind, airspeed)
        in_time = np.abs(offsets) * np.abs(convoy.velocities).mean() < metres * speeds
        return start + complex(offsets[in_time.argmax()]) if in_time.any() else None
