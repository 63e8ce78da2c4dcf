"""Solves a small, strictly convex quadratic programme."""

import numpy as np
from scipy.optimize import nnls


class SolverError(ArithmeticError):
    """The programme was not solved."""


def minimum(
    curvature: np.ndarray, slope: np.ndarray, slopes: np.ndarray, margins: np.ndarray
) -> np.ndarray:
    """Return the x of least x.curvature.x / 2 + slope.x with margins + x @ slopes >= 0."""
    try:
        root = np.linalg.inv(np.linalg.cholesky(curvature))
    except np.linalg.LinAlgError as error:
        raise SolverError(str(error)) from error
    optimum, slopes = -root @ slope, root @ slopes
    sizes = np.maximum(np.linalg.norm(slopes, axis=0), 1e-12)
    needs = -(margins + optimum @ slopes) / sizes
    if (worst := needs.max()) > 0:
        scale = max(worst, 1e-3)  # The dual is well conditioned near size 1.
        optimum = optimum + scale * least_distance(slopes / sizes, needs / scale)
    return optimum @ root


def least_distance(slopes: np.ndarray, needs: np.ndarray) -> np.ndarray:
    """Return the shortest x with x @ slopes >= needs, by Lawson and Hanson's dual."""
    system, target = np.vstack([slopes, needs]), np.eye(len(slopes) + 1)[-1]
    try:
        residual = target - system @ nnls(system, target)[0]
    except (RuntimeError, ValueError) as error:  # Out of iterations, or a singular system.
        raise SolverError(str(error)) from error
    if not residual[-1] > 1e-9:
        raise SolverError('the constraints look incompatible')
    return -residual[:-1] / residual[-1]
