"""A law or a fit of the user's own, named as `package.module:Class`."""

import functools
import importlib
import inspect
import json
from collections.abc import Callable
from typing import Any

from convoy_guidance_ros.core.errors import InputError

# The method that each must have, and what it is given.
METHODS = {
    'law': ('steer', 'orbit', 'agent', 'dt', 'settings'),
    'fit': ('update', 'targets', 'dt', 'settings'),
}


def keywords(name: str, settings: Any) -> dict[str, Any]:
    """Read the parameters of the 'law' or the 'fit': each `key=value`, in JSON or plain text."""
    found = {}
    for item in getattr(settings, f'{name}_parameters'):
        key, equals, value = (each.strip() for each in item.partition('='))
        if not (equals and key.isidentifier()):
            raise InputError(f"parameter '{name}_parameters' needs name=value, not {item!r}")
        try:
            found[key] = json.loads(value)
        except ValueError:
            found[key] = value
    return found


def load(name: str, settings: Any) -> Callable[[], Any]:
    """Import the 'law' or the 'fit' that the settings name, and return what makes one.

    One is made at once, so that a fault raises InputError on the ground.
    """
    path, (method, *arguments) = getattr(settings, name), METHODS[name]
    (module_name, _, class_name), where = path.partition(':'), f"parameter '{name}' ({path})"
    try:
        module = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        raise InputError(f'{where}: {error}; install it, or put it on PYTHONPATH') from None
    except Exception as error:
        raise InputError(f'{where}: {failure_of("the import", error)}') from None
    if not inspect.isclass(kind := getattr(module, class_name, None)):
        raise InputError(f"{where}: the module '{module_name}' has no class '{class_name}'")
    make = functools.partial(kind, **keywords(name, settings))
    try:
        made = make()
    except Exception as error:
        making = f"making it with '{name}_parameters'"
        raise InputError(f'{where}: {failure_of(making, error)}') from None
    try:
        inspect.signature(getattr(made, method)).bind(*arguments)
    except (AttributeError, TypeError):
        raise InputError(f'{where}: it has no method {method}({", ".join(arguments)})') from None
    return make


def failure_of(what: str, error: Exception) -> str:
    """Say in one line that something raised an error."""
    return ' '.join(f'{what} failed with {type(error).__name__}: {error}'.split()).rstrip(':')
