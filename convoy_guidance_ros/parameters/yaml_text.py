"""Parses the YAML of a profile or of one value, within limits of size and nesting."""

import re
from typing import Any

import yaml

from convoy_guidance_ros.core.errors import InputError

MAX_BYTES = 1_000_000  # of the text, and of what it comes to with its aliases written out
MAX_DEPTH = 32  # lists and mappings within each other
MAX_VALUE = 10_000  # characters
UNSEEN = {'\t': 'a tab', '\N{NO-BREAK SPACE}': 'a no-break space'}
SYNTAX = (yaml.scanner.ScannerError, yaml.parser.ParserError)

_SafeLoader: Any = getattr(yaml, 'CSafeLoader', yaml.SafeLoader)


class _Loader(_SafeLoader):
    """Reads 1e3 as a number and a date as text, as ROS does, and refuses a repeated key."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                raise _refusal(f'{key.value!r} is set twice', key)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver(
    'tag:yaml.org,2002:float', re.compile(r'[-+]?\d+(\.\d*)?[eE][-+]?\d+$'), '-+0123456789'
)
_Loader.add_constructor('tag:yaml.org,2002:timestamp', _Loader.construct_scalar)


def _refusal(words: str, at: Any) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(None, None, words, at.start_mark)


def _check_limits(text: str | bytes) -> None:
    """Measure the document from its events, before anything is built from them."""
    anchors: dict[str | None, tuple[float, int]] = {}  # the size and the depth of each
    opened: list[tuple[str | None, float]] = []  # each open collection's anchor, and the size then
    depths, total = [0], 0.0  # of the deepest child so far, at each level
    for event in yaml.parse(text, _Loader):
        size, depth = 0.0, 0
        if isinstance(event, yaml.CollectionStartEvent):
            anchors[event.anchor] = float('inf'), 0  # An alias within would have no end.
            opened.append((event.anchor, total))
            depths.append(0)
            size = 1
        elif isinstance(event, yaml.CollectionEndEvent):
            (anchor, before), depth = opened.pop(), depths.pop() + 1
            anchors[anchor] = total - before, depth
        elif isinstance(event, yaml.ScalarEvent):
            if len(event.value) > MAX_VALUE:
                raise _refusal(f'a value is over the limit of {MAX_VALUE:,} characters', event)
            size, depth = anchors[event.anchor] = len(event.value) + 1, 0
        elif isinstance(event, yaml.AliasEvent):
            size, depth = anchors.get(event.anchor, (0, 0))
        total, depths[-1] = total + size, max(depths[-1], depth)
        if len(opened) + depth > MAX_DEPTH:
            raise _refusal(f'it is nested over the limit of {MAX_DEPTH} levels', event)
        if total > MAX_BYTES:
            raise _refusal(f'its aliases take it over the limit of {MAX_BYTES / 1e6:g} MB', event)


def _unseen(text: str | bytes, row: int) -> str:
    """Name a character that looks like a space, in the line at fault or the one before it."""
    lines = (text if isinstance(text, str) else text.decode(errors='replace')).split('\n')
    for number in (row, row - 1):
        for character, name in UNSEEN.items():
            if character in ''.join(lines[number : number + 1]):
                return f'; line {number + 1} holds {name}, where YAML needs plain spaces'
    return ''


def parse(text: str | bytes, source: str) -> Any:
    """Parse YAML, and name `source` and the line in any error."""
    if len(text) > MAX_BYTES:
        raise InputError(
            f'{source} is over the limit of {MAX_BYTES / 1e6:g} MB for a profile; a recording '
            'goes after --tracks, and a long route after --route'
        )
    try:
        _check_limits(text)
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        if not (mark := error.problem_mark):
            raise InputError(f'{source}: {error.problem}') from None
        remark = _unseen(text, mark.line) if isinstance(error, SYNTAX) else ''
        raise InputError(f'{source}, line {mark.line + 1}: {error.problem}{remark}') from None
    except yaml.YAMLError:
        raise InputError(f'{source} is not text in UTF-8 or UTF-16') from None
    except (ValueError, LookupError, AttributeError, TypeError, OverflowError) as error:
        raise InputError(f'{source}: a value cannot be read: {error}') from None
