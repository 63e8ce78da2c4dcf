"""Target tracking: filters, gating, coasting and convoy membership."""

from convoy_guidance_ros.core.tracking.report import Report

__all__ = ['Report']
