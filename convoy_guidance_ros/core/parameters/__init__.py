"""Every setting of the core, with its type, unit, range and meaning: one file a subject."""

from convoy_guidance_ros.core.parameters.encirclement_settings import EncirclementSettings
from convoy_guidance_ros.core.parameters.guidance_settings import GuidanceSettings

__all__ = ['EncirclementSettings', 'GuidanceSettings']
