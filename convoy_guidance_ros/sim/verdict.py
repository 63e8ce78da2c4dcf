"""The public names of `review.verdict`."""

from convoy_guidance_ros.review.verdict import Verdict, judge

__all__ = ['Verdict', 'judge']
