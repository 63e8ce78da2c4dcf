"""Non-negative least squares, after Lawson and Hanson, "Solving Least Squares Problems", ch. 23.

SciPy has it, and the tests check this against SciPy's. But importing that costs a node 40 MB, and
it cannot start from the last answer, which is nearly always the next one too.
"""

import numpy as np

MAX_ITERATIONS = 200
TOLERANCE = 1e-10


class SolverError(ArithmeticError):
    """The solver gave no usable answer."""


class Solver:
    """Solves a series of problems of one shape, each starting from the last one's columns."""

    def __init__(self) -> None:
        self._active: list[int] = []

    def residual(self, matrix: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Return the shortest `target - matrix @ weights`, over all weights >= 0."""
        active, self._active = self._active, []
        weights = np.ones(len(active))
        for _ in range(MAX_ITERATIONS):
            columns = matrix[:, active]
            try:
                best = np.linalg.lstsq(columns, target, rcond=None)[0] if active else weights
            except np.linalg.LinAlgError as error:
                raise SolverError(str(error)) from error
            if (best < 0).any():
                # Move towards the best weights until one reaches zero, and drop its column.
                reach = np.where(best < 0, weights / np.maximum(weights - best, 1e-300), np.inf)
                first = int(reach.argmin())
                weights = np.delete(weights + reach[first] * (best - weights), first)
                del active[first]
                continue
            residual = target - columns @ best
            gains = residual @ matrix
            gains[active] = 0
            if gains.max() <= TOLERANCE:
                self._active = active
                return residual
            active.append(int(gains.argmax()))
            weights = np.append(best, 0)
        raise SolverError(f'no answer in {MAX_ITERATIONS} iterations')
