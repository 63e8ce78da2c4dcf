"""A moving ellipse, and the named values in which it travels between nodes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from convoy_guidance_ros.core.ellipse import MIN_AXIS, Ellipse, Harmonics, RimPoint
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.planar import MAX_COORDINATE, is_bounded, unit

NAMES = Ellipse._fields
AT_REST: Harmonics = np.zeros(3, complex)
AT_REST.flags.writeable = False
OUTWARD: Harmonics = np.array([0, 1, 0])


class Orbit(NamedTuple):
    """An ellipse with its rate of change."""

    ellipse: Ellipse
    rates: Harmonics = AT_REST  # m/s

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

    def rim_velocity(self, point: RimPoint) -> complex:
        """Return the velocity of a point of the rim, from translation, growth and rotation."""
        centre, mean, skew = self.rates.tolist()
        return centre + mean * point.phase + skew * point.phase.conjugate()

    def moved(self, turn: float, shift: complex, mirrored: bool = False) -> 'Orbit':
        """Return the orbit mirrored in the x axis if asked, then turned, then shifted."""
        both = np.array([self.ellipse.harmonics(), self.rates])
        shape, rates = (both.conjugate() if mirrored else both) * [unit(turn), 1, unit(2 * turn)]
        return Orbit(Ellipse.from_harmonics(shape + np.array([shift, 0, 0])), rates)

    def widened(self, metres: float, rate: float = 0.0) -> 'Orbit':
        """Return the orbit with both axes longer, and growing at `rate` m/s."""
        x, y, a, b, tilt = self.ellipse
        return Orbit(Ellipse(x, y, a + metres, b + metres, tilt), self.rates + rate * OUTWARD)

    def after(self, seconds: float, acceleration: Harmonics = AT_REST) -> 'Orbit':
        """Extrapolate."""
        if seconds == 0:
            return self
        rates = self.rates + seconds * acceleration
        harmonics = self.ellipse.harmonics() + seconds / 2 * (self.rates + rates)
        return Orbit(Ellipse.from_harmonics(harmonics), rates)
