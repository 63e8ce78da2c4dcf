"""The arguments and the output of `convoy_guidance check`."""

import argparse
import json

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.check.findings import of_guarantee
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Definition, Rule
from convoy_guidance_ros.nodes.main import not_installed
from convoy_guidance_ros.parameters.command_line import quantity

HELP = 'listen to a live system, command nothing, and say what a profile still needs'
SECONDS = Definition('--seconds', float, False, 4.0, Rule('', 's', at_least=1, at_most=600))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments, which follow those of vehicle.launch.py."""
    add = parser.add_argument
    add('profile', help='a name in config/, or the path of a parameter file')
    add('--namespace', default='', help="the vehicle's namespace")
    add(
        '--seconds',
        type=quantity,
        default=SECONDS.default,
        metavar='TIME',
        help='how long to listen',
    )
    add('--convoy-at', metavar='LAT,LON', help='expect the simulated convoy of a rehearsal')
    add('--namespaced-tf', action='store_true', help='tf is inside the namespace')
    add('--use-sim-time', action='store_true', help='follow /clock')
    add('--json', action='store_true', help='print the findings as JSON')


def run(arguments: argparse.Namespace) -> int:
    """Print the findings. Return 0 when all is well, and 1 when not."""
    seconds = SECONDS.checked(arguments.seconds)
    nodes = plan.vehicle(arguments.profile, 'all', False, arguments.use_sim_time)
    if arguments.convoy_at:
        nodes = plan.rehearsal(nodes, arguments.profile, arguments.convoy_at)
    try:
        from convoy_guidance_ros.bringup.check.listener import listen
    except ModuleNotFoundError as error:
        raise InputError(not_installed(error.name)) from None
    remaps = plan.TF_IN_NAMESPACE if arguments.namespaced_tf else []
    ros_args = [word for old, new in remaps for word in ('-r', f'{old}:={new}')]
    found = listen(nodes, arguments.namespace, seconds, ros_args)
    found.append(of_guarantee(nodes))
    failed = sum(bool(each.faults) for each in found)
    warned = any(each.warnings for each in found)
    if arguments.json:
        print(json.dumps({'ok': not failed, 'topics': [each._asdict() for each in found]}))
    else:
        print(*found, sep='\n')
        well = 'all is well' + (', but see the warnings' if warned else '')
        print(f'{failed} of {len(found)} checks failed' if failed else well)
    return 1 if failed else 0
