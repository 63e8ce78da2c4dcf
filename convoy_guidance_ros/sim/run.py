"""The public names of `review.run`."""

from convoy_guidance_ros.review.run import Run

__all__ = ['Run']
