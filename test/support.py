"""Settings and shapes that many tests start from."""

import math
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.targets import Targets

ROOT = Path(__file__).parents[1]
AGENT = {'speed': 15.0, 'max_turn_rate': 0.3}
CONVOY = {'target_topics': ['a', 'b', 'c'], 'standoff': 30.0, 'max_target_speed': 5.0}
PROFILES = [
    'diff_drive',
    'turtlebot',
    'mavros_copter',
    'mavros_rover',
    'arduplane',
    'px4_copter',
    'px4_plane',
]
UTM = 691_000 + 5_334_000j

angles = st.floats(-math.pi, math.pi)
points = st.builds(complex, st.floats(-3000, 3000), st.floats(-3000, 3000))
axes = st.floats(1, 2000)
ellipses = st.builds(Ellipse, st.floats(-1e3, 1e3), st.floats(-1e3, 1e3), axes, axes, angles)


def encirclement_settings(**changes):
    return EncirclementSettings(**AGENT | CONVOY | changes)


def guidance_settings(**changes):
    return GuidanceSettings(**AGENT | changes)


def targets_at(positions, velocity=0j):
    positions = np.array(positions, complex)
    return Targets(np.arange(len(positions)), positions, np.zeros_like(positions) + velocity)


def clearance(ellipse, positions):
    """Return how far inside the rim the outermost position is."""
    return min(-ellipse.nearest(complex(position)).distance for position in positions)
