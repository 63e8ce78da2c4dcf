"""The optional libraries that each protocol needs."""

import contextlib
from collections.abc import Iterator

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.installing import install_command

LIBRARIES = {'mavlink': 'pymavlink', 'cot': 'defusedxml takproto', 'phone': 'aiohttp'}


@contextlib.contextmanager
def needing_libraries(protocol: str, parameter: str = '') -> Iterator[None]:
    """Turn a failed import into the line that installs what is missing."""
    try:
        yield
    except ImportError as error:
        command = install_command(LIBRARIES[protocol])
        parameter = parameter or f'{protocol}_listen'
        raise InputError(f"'{parameter}' needs {error.name}: {command}") from None
