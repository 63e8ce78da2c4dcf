"""Reads an autopilot's parameters through MAVROS. It changes none."""

import posixpath
from collections.abc import Sequence
from typing import Any

from mavros_msgs.srv import ParamPull, VehicleInfoGet
from rcl_interfaces.msg import ParameterType
from rcl_interfaces.srv import GetParameters
from rclpy.executors import Executor
from rclpy.node import Node

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes.mavros.firmware import Firmware

ARMED = 128  # MAV_MODE_FLAG
ANSWER = 5.0  # s for a service to be found, and again to answer
DOWNLOAD = 120.0  # s for MAVROS to fetch every parameter over a slow radio


def read_autopilot(
    node: Node, executor: Executor, namespace: str, names: Sequence[str]
) -> tuple[Firmware, dict[str, float]]:
    """Return the firmware and those of `names` that it has, or raise InputError."""

    def call(kind: Any, service: str, timeout: float = ANSWER, **request: Any) -> Any:
        client = node.create_client(kind, posixpath.join(namespace, service))
        if not client.wait_for_service(ANSWER):
            raise InputError(
                f'nothing serves {client.srv_name}: start MAVROS with its sys_status and param '
                "plugins, or change 'mavros_namespace'"
            )
        future = client.call_async(kind.Request(**request))
        executor.spin_until_future_complete(future, timeout)
        if not future.done():
            raise InputError(f'{client.srv_name} did not answer in {timeout:g} s: see its link')
        return future.result()

    if not (vehicles := call(VehicleInfoGet, 'vehicle_info_get').vehicles):
        raise InputError("MAVROS receives no autopilot: see its 'fcu_url'")
    # Afresh, as MAVROS does not learn of all that a ground station sets on another link. But
    # not in flight, where the download would hold up the odometry.
    afresh = not vehicles[0].base_mode & ARMED
    if not call(ParamPull, 'param/pull', DOWNLOAD, force_pull=afresh).success:
        raise InputError(
            'MAVROS could not fetch all of its parameters: see the link, and try again'
        )
    values = call(GetParameters, 'param/get_parameters', names=list(names)).values
    return Firmware.of(vehicles[0]), {
        name: value.double_value
        if value.type == ParameterType.PARAMETER_DOUBLE
        else value.integer_value
        for name, value in zip(names, values, strict=True)
        if value.type != ParameterType.PARAMETER_NOT_SET
    }
