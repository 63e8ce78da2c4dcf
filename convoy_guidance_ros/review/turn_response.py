"""How a vehicle responded to its turn commands in a flight, and what to set for the next."""

import itertools
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.signal import lfilter

from convoy_guidance_ros.review.judging.outcome import STEERING
from convoy_guidance_ros.review.run import Run

WINDOW = 0.5  # s over which a turn is measured: long enough to see through a noisy heading
LEAST_TIME = 20.0  # s of steering
MOST_SAMPLES = 20_000
MOST_LAG = 5.0  # s, of delay and of time constant
EXPLAINED = 0.8  # of the turning's variance, for the fit to be believed
LIMITED = 0.7  # of the misfit without a limit, for a limit to be believed


class Response(NamedTuple):
    """The vehicle turns `share` of a command cut to `limit`, `lag` later."""

    share: float
    lag: float  # s: delay plus time constant
    limit: float | None  # rad/s of command, or None if none was met


class _Flight:
    """Commands and turns at even steps, and how far a model is from them."""

    def __init__(self, run: Run) -> None:
        self._step = float(np.median(np.diff(run.times)))
        steering = np.isin(run.statuses, STEERING) & ~np.isnan(run.commands[:, 1])
        self._times = run.times[steering.argmax()] + self._step * np.arange(MOST_SAMPLES)
        self._times = self._times[self._times <= run.times[-1]]
        held = np.searchsorted(run.times, self._times + self._step / 2) - 1
        self.commands = np.nan_to_num(run.commands[held, 1])
        self._span = max(1, round(WINDOW / self._step))
        # A window counts if it lies wholly in steering, with no gap in the poses.
        bad = np.cumsum(~steering[held] | (self._times - run.times[held] > WINDOW))
        self._counted = bad[self._span :] == bad[: -self._span]
        self.turns = self._rates(np.interp(self._times, run.times, np.unwrap(run.headings)))
        self.seconds = len(self.turns) * self._step

    def _rates(self, headings: np.ndarray) -> np.ndarray:
        turned = headings[self._span :] - headings[: -self._span]
        return turned[self._counted] / (self._span * self._step)

    def fitted(self, delay: float, constant: float, limit: float) -> tuple[float, np.ndarray]:
        """Return the share that fits best, beside a steady bias, and the misfit in rad/s."""
        told = np.concatenate([[0], np.cumsum(np.clip(self.commands, -limit, limit))[:-1]])
        kept = np.exp(-self._step / max(constant, 1e-6))
        # The filter's own lag is a little short of `constant`.
        lag = self._step * kept / (1 - kept)
        headings = lfilter([1 - kept], [1, -kept], told * self._step)
        model = self._rates(np.interp(self._times - delay - constant + lag, self._times, headings))
        terms = np.stack([model, np.ones(len(model))], axis=1)
        weights = np.linalg.lstsq(terms, self.turns, rcond=None)[0]
        return float(weights[0]), terms @ weights - self.turns


def turn_response(run: Run) -> Response | None:
    """Fit a delay, a time constant, a share and a limit, or return None if they do not fit."""
    flight = _Flight(run)
    peak = float(np.abs(flight.commands).max(initial=0))
    if flight.seconds < LEAST_TIME or flight.commands.std() <= 0.01 * peak:
        return None

    def best(limits: list[float]) -> tuple[np.ndarray, float]:
        def misfit(guess: np.ndarray) -> np.ndarray:
            return flight.fitted(guess[0], guess[1], guess[2] if len(guess) > 2 else peak)[1]

        axes = [[0.05, 0.3, 1.0], [0.05, 0.3, 1.0], limits][: 3 if limits else 2]
        start = min(map(np.array, itertools.product(*axes)), key=lambda each: misfit(each).std())
        found = least_squares(misfit, start, bounds=(0, [MOST_LAG, MOST_LAG, peak][: len(axes)]))
        return found.x, float(found.fun.std())

    (free, unlimited), (cut, limited) = best([]), best([0.3 * peak, 0.6 * peak, 0.9 * peak])
    has_limit = limited < LIMITED * unlimited and cut[2] < 0.95 * peak
    delay, constant, limit = cut if has_limit else (*free, peak)
    share, misfit = flight.fitted(delay, constant, limit)
    if misfit.var() >= (1 - EXPLAINED) * flight.turns.var() or share <= 0:
        return None
    return Response(share, float(delay + constant), float(limit) if has_limit else None)


def suggestion(run: Run) -> tuple[dict[str, float] | None, str]:
    """Return values for `turn_lag` and `max_turn_rate`, and the reasons in words."""
    if not (response := turn_response(run)):
        return None, (
            "No 'turn_lag' or 'max_turn_rate' is suggested: the turn commands were too few or too "
            'steady, or the heading did not follow them.'
        )
    share, lag, limit = response
    values = {
        'turn_lag': round(lag, 2),
        'max_turn_rate': float(f'{limit or run.max_turn_rate:.2g}'),
    }
    reached = share * (limit or float(np.nanmax(np.abs(run.commands[:, 1]))))
    seen = 'could turn no faster than' if limit else 'met no limit of its own up to'
    return values, (
        f'The vehicle turned {share:.0%} of what it was told, {lag:.2f} s late, and {seen} '
        f'{reached:.2g} rad/s. Suggested: turn_lag={values["turn_lag"]:g} and '
        f'max_turn_rate={values["max_turn_rate"]:g}.'
    )
