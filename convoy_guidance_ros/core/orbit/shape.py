"""The shapes that an orbit can have. Both are smooth, closed and convex, with the same methods."""

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.orbit.racetrack import Racetrack

Shape = Ellipse | Racetrack
