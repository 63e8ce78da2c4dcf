"""The public names of `review.metrics`."""

from convoy_guidance_ros.review.metrics import Metrics, measure

__all__ = ['Metrics', 'measure']
