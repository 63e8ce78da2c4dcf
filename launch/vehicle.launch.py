"""Runs guidance for a real vehicle. It starts disabled, unless the profile says otherwise."""

from typing import Any

from launch import LaunchContext, LaunchDescription

from convoy_guidance_ros.bringup import launching, page, plan

ARGUMENTS = {
    'profile': (None, 'a name in config/, or the path of a parameter file'),
    'namespace': ('', "the vehicle's namespace"),
    'part': ('all', '`ground` runs encirclement and any feeds, and `onboard` the rest'),
    'convoy_at': ('', 'LATITUDE,LONGITUDE: rehearse round a simulated convoy that starts there'),
    'namespaced_tf': ('false', 'whether tf is inside the namespace, as on a TurtleBot 4'),
    'use_sim_time': ('false', 'whether to follow /clock, as with Gazebo'),
    'rviz': ('false', 'whether to open rviz2'),
    'page': page.ARGUMENT,
    'record': ('false', 'whether to record a bag in the working directory'),
}


def _start(context: LaunchContext) -> list[Any]:
    given = context.launch_configurations
    rviz, simulated = launching.is_on(context, 'rviz'), launching.is_on(context, 'use_sim_time')
    served = launching.is_on(context, 'page')
    nodes = plan.vehicle(given['profile'], given['part'], rviz or served, simulated)
    if served:
        nodes = page.with_page(nodes, page.in_profile(given['profile']), rviz)
    if given['convoy_at']:
        nodes = plan.rehearsal(nodes, given['profile'], given['convoy_at'])
    # One node's end must not end the rest: guidance has a failsafe for a lost ellipse.
    return launching.actions(context, nodes, simulated=False)


def generate_launch_description() -> LaunchDescription:
    """Declare the arguments, and start once they are known."""
    return launching.description(ARGUMENTS, _start)
