"""Finds and reads scenarios and profiles, which are ordinary ROS parameter files."""

import difflib
import itertools
import logging
import os
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import EncirclementSettings, GuidanceSettings
from convoy_guidance_ros.core.parameters.camera_settings import CameraSettings
from convoy_guidance_ros.core.parameters.definition import Settings
from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings
from convoy_guidance_ros.parameters.convoy import ConvoySettings
from convoy_guidance_ros.parameters.feeds import FeedSettings
from convoy_guidance_ros.parameters.gimbal import GimbalSettings
from convoy_guidance_ros.parameters.markers import MarkersSettings
from convoy_guidance_ros.parameters.page import PageSettings
from convoy_guidance_ros.parameters.roi import RoiSettings
from convoy_guidance_ros.parameters.run import RunSettings
from convoy_guidance_ros.parameters.screens import ScreensSettings
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.parameters.yaml_text import MAX_BYTES, parse

__all__ = ['KNOWN', 'NODES', 'PACKAGE', 'ParameterFile', 'find', 'parse', 'shipped']

PACKAGE = 'convoy_guidance_ros'
# Where nodes share a parameter's name, the last one's definition is the one that is `KNOWN`.
NODES: dict[str, type[Settings]] = {
    'page_node': PageSettings,
    'feed_node': FeedSettings,
    'camera_node': CameraSettings,
    'markers_node': MarkersSettings,
    'screens_node': ScreensSettings,
    'roi_node': RoiSettings,
    'gimbal_node': GimbalSettings,
    'guidance_node': GuidanceSettings,
    'encirclement_node': EncirclementSettings,
    'fixed_wing_node': FixedWingSettings,
    'autopilot_node': AutopilotSettings,
    'unicycle_node': UnicycleSettings,
    'convoy_node': ConvoySettings,
}
KNOWN = RunSettings.definitions() | {
    name: definition
    for settings in NODES.values()
    for name, definition in settings.definitions().items()
}
ROS_OWN = ('use_sim_time', 'start_type_description_service', 'qos_overrides')
KEYS = [f'{name}.' for name, definition in KNOWN.items() if definition.rule.by_key]
PATHS = (
    *('tracks', 'airspace', 'terrain', 'route_file'),
    *('feed_secret_file', 'mavlink_key_file', 'tak_certificate_file', 'tak_ca_file'),
    *('background', 'page_token_file', 'order_token_file'),
)
MOST_WARNINGS = 20

logger = logging.getLogger(__name__)


def config_directory() -> Path:
    """Return config/, whether this is a checkout, a colcon workspace or a pip installation."""
    for parent in Path(__file__).absolute().parents:
        for home in (parent, parent / 'share' / PACKAGE):
            if (home / 'config' / 'convoy.rviz').is_file():
                return home / 'config'
    raise InputError(f'{PACKAGE} was installed without share/{PACKAGE}/config')


def shipped() -> list[str]:
    """Return the names of the scenarios and profiles in config/."""
    return sorted(path.stem for path in config_directory().glob('*.yaml'))


def find(name: str | Path) -> Path:
    """Return the file for a shipped name, or for a path."""
    for path in (Path(name).expanduser(), config_directory() / f'{name}.yaml'):
        if path.is_file():
            return path
    raise InputError(
        f'unknown scenario or profile {str(name)!r}: not a file, nor one of {", ".join(shipped())}'
    )


def misspellings(names: Iterable[str]) -> Iterator[str]:
    """Yield a warning for each name that is no parameter of this package or of ROS."""
    for name in names:
        if name not in KNOWN and not name.startswith((*ROS_OWN, *KEYS)):
            nearest = difflib.get_close_matches(name.lower(), KNOWN, 1, 0)[0]
            yield f"unknown parameter '{name}' is ignored; the nearest name is '{nearest}'"


class ParameterFile:
    """One file's values, by node. A section for a node counts under any namespace."""

    def __init__(self, name: str | Path) -> None:
        self.path = find(name)
        try:
            with self.path.open('rb') as file:
                document = parse(file.read(MAX_BYTES + 1), str(self.path))
        except OSError as error:
            raise InputError(f'{self.path}: {error.strerror}') from None
        # Wildcards come first, so that a node's own section overrides them.
        self._sections = sorted(_sections(document, ''), key=lambda item: '*' not in item[0])
        if not self._sections:
            raise InputError(f"{self.path} has no 'ros__parameters' under '/**' or a node's name")
        for warning in itertools.islice(self._misspellings(), MOST_WARNINGS):
            logger.warning('%s: %s', self.path, warning)

    def _misspellings(self) -> Iterator[str]:
        for pattern, values in self._sections:
            if any(fnmatchcase(node, pattern) for node in NODES):
                yield from misspellings(values)
            elif nearest := difflib.get_close_matches(pattern, NODES, 1, 0.7):
                yield f"no node is '{pattern}'; one is '{nearest[0]}'"

    def values(self, node: str) -> dict[str, Any]:
        """Return the values for one node. Paths in them are relative to the file."""
        values: dict[str, Any] = {}
        for pattern, section in self._sections:
            if fnmatchcase(node, pattern):
                values.update(section)
        return with_absolute_paths(values, self.path.parent)


def with_absolute_paths(values: dict[str, Any], folder: Path) -> dict[str, Any]:
    """Return the values, with the files that they name taken from `folder`."""

    def resolve(path: Any) -> Any:  # What is no path is left for the settings to refuse.
        if isinstance(path, list | tuple):
            return list(map(resolve, path))
        is_path = isinstance(path, str) and path
        return str(folder.absolute() / os.path.expanduser(path)) if is_path else path

    return {name: resolve(value) if name in PATHS else value for name, value in values.items()}


def _sections(mapping: Any, key: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the last part of each section's node name, with its values."""
    if not isinstance(mapping, dict):
        return
    for name, content in mapping.items():
        if name != 'ros__parameters':
            yield from _sections(content, str(name))
        elif key and isinstance(content, dict):
            yield key.rsplit('/', 1)[-1], {str(name): value for name, value in content.items()}
