"""What a screen is shown, in degrees."""

import math
from collections.abc import Sequence
from typing import NamedTuple, Protocol

Place = tuple[float, float]  # latitude and longitude


class Vehicle(NamedTuple):
    """The agent or a target."""

    name: str
    place: Place
    velocity: complex  # m/s east and north
    altitude: float | None = None  # m above the WGS 84 ellipsoid
    doubted: bool = False  # whether it may well be elsewhere


class Scene(NamedTuple):
    """One instant. What is not known is left empty."""

    agent: Vehicle | None
    targets: dict[int, Vehicle]  # by a number that each keeps
    orbit: Sequence[Place] = ()
    footprint: Sequence[Place] = ()


class Screen(Protocol):
    """No method waits for the network."""

    @property
    def problem(self) -> str:
        """Why it is not reached, as far as can be told, or ''."""

    def show(self, scene: Scene) -> None:
        """Send a scene. It may be lost."""

    def close(self) -> None:
        """Free its sockets."""


def course(velocity: complex) -> float:
    """Return degrees clockwise from north, to a tenth."""
    return round(math.degrees(math.atan2(velocity.real, velocity.imag)), 1) % 360
