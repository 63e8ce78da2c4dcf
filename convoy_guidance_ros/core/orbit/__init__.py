"""A closed, convex, moving orbit: its shapes, the speeds round it, and its named values."""

from convoy_guidance_ros.core.orbit.moving_shape import AT_REST, NAMES, Orbit

__all__ = ['AT_REST', 'NAMES', 'Orbit']
