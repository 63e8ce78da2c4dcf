"""The nodes that a profile calls for, their values, and the one check that every command makes."""

import logging
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters import plugins
from convoy_guidance_ros.core.parameters.camera_settings import has_camera
from convoy_guidance_ros.core.parameters.definition import ParameterError, Settings
from convoy_guidance_ros.core.parameters.framing_settings import FramingSettings
from convoy_guidance_ros.core.parameters.places import doubt_a_place, refuse_a_place
from convoy_guidance_ros.parameter_file import (
    KNOWN,
    NODES,
    ParameterFile,
    misspellings,
    with_absolute_paths,
)
from convoy_guidance_ros.parameters.run import RunSettings
from convoy_guidance_ros.parameters.screens import ADDRESSES

# The sections that a node reads before its own. The nodes are in the order of their faults.
INHERITS = {
    'encirclement_node': (),
    'guidance_node': (),
    'fixed_wing_node': ('guidance_node',),
    'autopilot_node': ('guidance_node',),
    'feed_node': ('encirclement_node',),
    'camera_node': ('guidance_node',),
    'roi_node': ('guidance_node', 'autopilot_node'),
    'gimbal_node': ('guidance_node', 'autopilot_node', 'camera_node'),
    'markers_node': ('guidance_node',),
    'screens_node': ('encirclement_node', 'guidance_node'),
    'convoy_node': ('encirclement_node',),
    'unicycle_node': ('guidance_node',),
}
BESIDE: dict[str, tuple[type[Settings], ...]] = {'convoy_node': (RunSettings,)}  # no node's own
# What every node takes from encirclement's section.
CONVOY = ('target_topics', 'target_names', 'standoff', 'max_target_speed')
PLUGINS = {'guidance_node': 'law', 'encirclement_node': 'fit'}  # the nodes that load one
_PART = r'(?:[A-Za-z_]|\{\w+\})(?:\w|\{\w+\})*'
TOPIC = re.compile(rf'~|(?:~?/)?{_PART}(?:/{_PART})*', re.ASCII)

logger = logging.getLogger(__name__)


class Profile:
    """A scenario or a vehicle's profile, with `changes` laid over every section."""

    def __init__(self, file: ParameterFile, changes: Mapping[str, Any] | None = None) -> None:
        self.file = file
        self.changes = with_absolute_paths(dict(changes or {}), Path())

    def values(self, node: str) -> dict[str, Any]:
        """Return the values for one node, as they were written."""
        fit = self.file.values('encirclement_node')
        values = {name: fit[name] for name in CONVOY if name in fit}
        camera = self.file.values('camera_node') if node == 'guidance_node' else {}
        values |= {name: camera[name] for name in FramingSettings.definitions() if name in camera}
        for section in (*INHERITS[node], node):
            values |= self.file.values(section)
        return values | self.changes

    def calls_for(self, node: str) -> bool:
        """Tell whether a node is needed. Some are only if a parameter is set."""
        values = self.values(node)
        match node:
            case 'fixed_wing_node':
                return values.get('max_bank') is not None
            case 'autopilot_node':
                return 'mavros_namespace' in values
            case 'feed_node':
                return bool(values.get('target_sources'))
            case 'screens_node':
                return any(map(values.get, ADDRESSES))
            case 'camera_node':
                return has_camera(values)
            case 'roi_node':
                return bool(self.values('camera_node').get('send_roi'))
            case 'gimbal_node':
                return bool(self.values('camera_node').get('send_gimbal'))
        return True

    def check(self, nodes: Iterable[str] = INHERITS) -> list[str]:
        """Refuse all that any of `nodes` would, in one go. Log the warnings, and return them."""
        faults = [words.replace(' is ignored', '') for words in misspellings(self.changes)]
        warnings = []
        for node in filter(self.calls_for, nodes):
            values = self.values(node)
            for kind in (NODES[node], *BESIDE.get(node, ())):
                try:
                    warnings += kind.from_values(values).warnings
                except InputError as error:
                    faults += error.args
            faults += _bad_topics(NODES[node], values)
            try:
                warnings += self._across_nodes(node)
            except InputError as error:
                faults += error.args
        if faults:
            raise ParameterError(*_one_each(faults), *self._unreadable_files())
        warnings = list(dict.fromkeys(warnings))
        for warning in warnings:
            logger.warning('%s', warning)
        return warnings

    def _unreadable_files(self) -> Iterator[str]:
        """Yield the faults of zones and maps, which a sound profile meets when it is loaded."""
        from convoy_guidance_ros.formats.airspace import read_airspace
        from convoy_guidance_ros.formats.terrain import read_terrain

        for name, read in (('airspace', read_airspace), ('terrain', read_terrain)):
            try:
                if files := self.values('guidance_node').get(name):
                    read(KNOWN[name].checked(files))
            except InputError as error:
                yield str(error)

    def _across_nodes(self, node: str) -> list[str]:
        """Judge what one node is given by what only another knows, and load its plug-in."""
        fit = self.values('encirclement_node')
        if node == 'feed_node' and fit.get('target_type') != 'navsatfix':
            raise InputError("parameter 'target_sources' needs 'target_type: navsatfix'")
        if (name := PLUGINS.get(node)) and ':' in str(self.values(node).get(name)):
            plugins.load(name, NODES[node].from_values(self.values(node)))
        if node == 'unicycle_node':
            start = KNOWN['start'].checked(self.values(node).get('start', ()))
            refuse_a_place('start', start, KNOWN['datum'].checked(fit.get('datum', ())))
            return doubt_a_place('start', start)
        return []


def _bad_topics(kind: type[Settings], values: Mapping[str, Any]) -> Iterator[str]:
    """Yield what ROS would refuse as the name of a topic."""
    for name in kind.definitions():
        if name.endswith(('_topic', '_topics', '_namespace')) and (value := values.get(name)):
            for each in value if isinstance(value, list | tuple) else [value]:
                if not isinstance(each, str):
                    continue
                topic = posixpath.join(each, 'topic') if name.endswith('_namespace') else each
                if not TOPIC.fullmatch(topic):
                    yield (
                        f"parameter '{name}': {each!r} is no valid topic; ROS takes letters, "
                        'digits and _ between slashes, and no digit first'
                    )
                    break


def _one_each(faults: list[str]) -> list[str]:
    """Nodes may describe a missing parameter in different words. Keep the first."""
    first: dict[str, str] = {}
    for fault in faults:
        first.setdefault(fault.partition(' is required')[0], fault)
    return list(first.values())
