"""A `Settings` class as a node's ROS parameters."""

from collections.abc import Callable
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor, SetParametersResult
from rclpy.node import Node
from rclpy.parameter import Parameter

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import S
from convoy_guidance_ros.parameter_file import misspellings


def declare(node: Node, kind: type[S], on_change: Callable[[S], None]) -> S:
    """Declare and check the parameters. `on_change` is told of each valid change after that."""
    # The public way to see undeclared overrides is to declare them all, which raises on `[]`.
    given = {name: _plain(each.value) for name, each in node._parameter_overrides.items()}
    for warning in misspellings(given):
        node.get_logger().warning(warning)
    settings = kind.from_values({name: v for name, v in given.items() if v is not None})
    for warning in settings.warnings:
        node.get_logger().warning(warning)

    values = settings.values()  # One that follows from others stays unset, for it may change.
    for name, definition in kind.definitions().items():
        rule, value = definition.rule, values.get(name, definition.default)
        descriptor = ParameterDescriptor(
            description=f'{rule.meaning} ({rule.unit})' if rule.unit else rule.meaning,
            additional_constraints=rule.allowed,
            dynamic_typing=True,  # So that an integer, or `72 km/h`, can stand for a real.
        )
        node.declare_parameter(
            name, None if value == () else _plain(value), descriptor, ignore_override=True
        )

    def apply(parameters: list[Parameter]) -> SetParametersResult:
        nonlocal settings
        known = settings.warnings
        try:
            settings = settings.changed({each.name: _plain(each.value) for each in parameters})
        except InputError as error:
            return SetParametersResult(successful=False, reason=str(error))
        for warning in settings.warnings:
            if warning not in known:
                node.get_logger().warning(warning)
        on_change(settings)
        return SetParametersResult(successful=True)

    node.add_on_set_parameters_callback(apply)
    return settings


def _plain(value: Any) -> Any:
    """Return any kind of array as a list."""
    return value if isinstance(value, str | int | float | None) else list(value)
