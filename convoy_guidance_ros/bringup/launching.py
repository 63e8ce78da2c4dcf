"""The actions that the launch files are made of."""

import shlex
from collections.abc import Callable, Mapping
from typing import Any

from launch import LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    OpaqueFunction,
    Shutdown,
    TimerAction,
)
from launch_ros.actions import Node

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.layout import write_layout
from convoy_guidance_ros.bringup.processes import tied_to_parent
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.parameter_file import PACKAGE
from convoy_guidance_ros.parameters.markers import MarkersSettings

NO_CRASH = (0, 2)  # exit statuses: asked to end, and bad input, which would only fail again
RESTART_DELAY = 0.5  # s
# A simulation runs on without these.
ONLOOKERS = ('camera_node', 'roi_node', 'gimbal_node', 'markers_node', 'page_node')


def description(
    arguments: Mapping[str, tuple[str | None, str]], start: Callable[[LaunchContext], list[Any]]
) -> LaunchDescription:
    """Declare arguments, each with its default and meaning, and call `start` with their values."""
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=meaning)
        for name, (default, meaning) in arguments.items()
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])


def is_on(context: LaunchContext, name: str) -> bool:
    """Read a launch argument that is true or false."""
    word = context.launch_configurations[name]
    if word.lower() not in ('true', 'false'):
        raise InputError(f"'{name}' must be true or false, not {word!r}")
    return word.lower() == 'true'


def process_options(prefix: str = '') -> dict[str, Any]:
    """Return the options with which a process logs to the screen, and ends with the launch."""
    return {
        'output': 'screen',
        'prefix': f'{shlex.join(tied_to_parent())} {prefix}'.strip() or None,
    }


def actions(context: LaunchContext, nodes: plan.Parameters, simulated: bool) -> list[Any]:
    """Start the nodes, and rviz2 and a recorder if asked.

    A `simulated` loop has a clock inside its namespace, and ends when any node of it does. On a
    vehicle, a node that crashes is started again.
    """
    given = context.launch_configurations
    namespace, options = given['namespace'], process_options(given.get('launch-prefix', ''))
    tf_inside = 'namespaced_tf' in given and is_on(context, 'namespaced_tf')

    def node(package: str, name: str, **more: Any) -> Node:
        executable, home, remappings = plan.address(name, namespace)
        if simulated and nodes.get(name, {}).get('use_sim_time'):
            remappings.append(('/clock', plan.within(namespace, 'clock')))
        return Node(
            package=package,
            executable=executable,
            exec_name=executable,  # for the log, which would otherwise show the prefix
            namespace=home or None,
            remappings=remappings + (plan.TF_IN_NAMESPACE if tf_inside else []),
            **options,
            **more,
        )

    def ours(name: str, values: dict[str, Any]) -> Node:
        def restart(event: Any, context: LaunchContext) -> list[Any]:
            if context.is_shutdown or event.returncode in NO_CRASH:
                return []
            again = ours(name, plan.after_a_crash(name, values))
            return [TimerAction(period=RESTART_DELAY, actions=[again])]

        ends_all = None if name.endswith(ONLOOKERS) else Shutdown()
        return node(PACKAGE, name, parameters=[values], on_exit=ends_all if simulated else restart)

    started = [ours(name, values) for name, values in nodes.items()]
    if is_on(context, 'rviz'):
        display = MarkersSettings.from_values(nodes['markers_node'])
        arguments = ['-d', write_layout(display, namespace)]
        # First, so that a missing rviz2 is found out before anything else has started.
        started.insert(0, node('rviz2', 'rviz2', arguments=arguments))
    if is_on(context, 'record'):
        started.append(
            ExecuteProcess(cmd=plan.record_command(nodes, namespace), name='recorder', **options)
        )
    return started
