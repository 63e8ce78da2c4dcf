"""A moving shape, and the named values in which its ellipse travels between nodes."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.ellipse import MIN_AXIS, Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import speed_plan
from convoy_guidance_ros.core.orbit.shape import Shape
from convoy_guidance_ros.core.orbit.speed_plan import SpeedPlan
from convoy_guidance_ros.core.planar import MAX_COORDINATE, is_bounded, unit
from convoy_guidance_ros.core.rim import Harmonics, RimPoint, turned

NAMES = Ellipse._fields
AT_REST: Harmonics = np.zeros(3, complex)
AT_REST.flags.writeable = False
MOMENT = 0.05  # s over which the rates of a holding ellipse are taken

Change = Callable[[Shape, Harmonics], tuple[Any, Harmonics]]


class Orbit(NamedTuple):
    """A closed, convex, moving `shape`. As a tuple, it is the ellipse that holds that shape."""

    ellipse: Ellipse
    rates: Harmonics = AT_REST  # m/s

    @classmethod
    def of(cls, shape: Shape, rates: Harmonics, speeds: SpeedPlan | None = None) -> 'Orbit':
        """Build the orbit of any shape, whose harmonics change at `rates`."""
        if isinstance(shape, Ellipse):
            return cls(shape, rates).flown_as(shape, rates, speeds)
        ellipse = shape.holding_ellipse()
        later = shape.from_harmonics(shape.harmonics() + MOMENT * rates).holding_ellipse()
        growth = (later.harmonics() - ellipse.harmonics()) / MOMENT
        return cls(ellipse, growth).flown_as(shape, rates, speeds)

    @classmethod
    def from_named(
        cls, names: Sequence[str], values: Sequence[float], rates: Sequence[float] = ()
    ) -> 'Orbit':
        """Read x, y, a, b and tilt by name, in any order. No rates means at rest."""
        names = list(names)
        if any(names.count(name) != 1 for name in NAMES):
            raise InputError(f'an ellipse must name each of {", ".join(NAMES)} once, not {names}')
        if len(values) != len(names) or len(rates) not in (0, len(names)):
            raise InputError(
                f'an ellipse has {len(names)} names, {len(values)} values and {len(rates)} rates'
            )
        order = [names.index(name) for name in NAMES]
        ellipse = Ellipse(*(float(values[i]) for i in order))
        if not all(map(is_bounded, ellipse)) or min(ellipse.a, ellipse.b) < MIN_AXIS:
            raise InputError(
                f'{ellipse} needs values within {MAX_COORDINATE:g}, and axes from {MIN_AXIS} m'
            )
        if len(rates) == 0:
            return cls(ellipse)
        x, y, a, b, tilt = (float(rates[i]) for i in order)
        skew = complex((a - b) / 2, (ellipse.a - ellipse.b) * tilt) * unit(2 * ellipse.tilt)
        harmonics = [complex(x, y), (a + b) / 2, skew]
        if not all(map(is_bounded, harmonics)):
            raise InputError(f'the rates of an ellipse must be finite, not {[x, y, a, b, tilt]}')
        return cls(ellipse, np.array(harmonics))

    def named_rates(self) -> list[float]:
        """Return the rates of x, y, a, b and tilt."""
        centre, mean, skew = self.rates.tolist()
        skew *= unit(-2 * self.ellipse.tilt)
        difference = self.ellipse.a - self.ellipse.b
        tilt = skew.imag / difference if abs(difference) > 1e-6 else 0.0  # A circle has no tilt.
        return [centre.real, centre.imag, mean.real + skew.real, mean.real - skew.real, tilt]

    @property
    def velocity(self) -> complex:
        """The velocity of the centre, m/s."""
        return complex(self.rates[0])

    @property
    def shape(self) -> Shape:
        """What is to be flown: the ellipse, or a racetrack inside it."""
        return getattr(self, '_shape', self.ellipse)

    @property
    def shape_rates(self) -> Harmonics:
        """The rates of its harmonics, m/s."""
        return getattr(self, '_shape_rates', self.rates)

    @property
    def speeds(self) -> SpeedPlan | None:
        """The airspeed round the lap, if the fit has planned it."""
        return getattr(self, '_speeds', None)

    def speed_at(self, position: complex) -> float | None:
        """Return the airspeed that is planned abeam a position, m/s, if any is."""
        if self.speeds is None:
            return None
        return float((speed_plan.waves(self.shape.harmonics(), position) @ self.speeds).real)

    def flown_at(self, speed: float) -> 'Orbit':
        """Return the orbit with one airspeed planned for the whole lap."""
        return self.flown_as(self.shape, self.shape_rates, speed_plan.steady(speed))

    def flown_as(self, shape: Shape, rates: Harmonics, speeds: SpeedPlan | None) -> 'Orbit':
        """Return the same two fields, carrying `shape`, `shape_rates` and `speeds`."""
        orbit = _Detailed(*self)
        orbit._shape, orbit._shape_rates, orbit._speeds = shape, rates, speeds
        return orbit

    def _changed(self, change: Change, speeds: SpeedPlan | None) -> 'Orbit':
        """Apply one change to the shape and to the ellipse that holds it."""
        shape, rates = change(self.shape, self.shape_rates)
        outer = (shape, rates) if isinstance(shape, Ellipse) else change(self.ellipse, self.rates)
        return Orbit(*outer).flown_as(shape, rates, speeds)

    def rim_velocity(self, point: RimPoint) -> complex:
        """Return the velocity of a point of the shape's path."""
        return self.shape.rim_velocity(point, self.shape_rates)

    def moved(self, turn: float, shift: complex, mirrored: bool = False) -> 'Orbit':
        """Return the orbit mirrored in the x axis if asked, then turned, then shifted."""
        mirror = np.conjugate if mirrored else np.asarray

        def move(shape: Shape, rates: Harmonics) -> tuple[Shape, Harmonics]:
            harmonics = turned(mirror(shape.harmonics()), turn)
            harmonics[0] += shift
            return shape.from_harmonics(harmonics), turned(mirror(rates), turn)

        speeds = None if self.speeds is None else speed_plan.turned(mirror(self.speeds), turn)
        return self._changed(move, speeds)

    def widened(self, metres: float, rate: float = 0.0) -> 'Orbit':
        """Return the orbit further out all round, and growing at `rate` m/s."""

        def widen(shape: Shape, rates: Harmonics) -> tuple[Shape, Harmonics]:
            return shape.widened(metres), rates + rate * (np.arange(len(rates)) == 1)

        return self._changed(widen, self.speeds)

    def held_still(self) -> 'Orbit':
        """Return the orbit at rest. The speeds were planned for its motion, and are dropped."""
        return self._changed(lambda shape, rates: (shape, 0 * rates), None)

    def after(self, seconds: float, acceleration: Harmonics = AT_REST) -> 'Orbit':
        """Extrapolate. Harmonics that `acceleration` lacks keep their rates."""

        def extrapolate(shape: Shape, rates: Harmonics) -> tuple[Shape, Harmonics]:
            later = rates.astype(complex)
            later[: len(acceleration)] += seconds * acceleration[: len(rates)]
            return shape.from_harmonics(shape.harmonics() + seconds / 2 * (rates + later)), later

        return self._changed(extrapolate, self.speeds) if seconds else self


class _Detailed(Orbit):
    """Holds the rest outside the tuple, which must still unpack into two."""

    _shape: Shape
    _shape_rates: Harmonics
    _speeds: SpeedPlan | None
