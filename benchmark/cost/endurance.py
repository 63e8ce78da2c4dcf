"""The nodes' memory over ten simulated hours."""

import psutil
import rclpy
from diagnostic_msgs.msg import DiagnosticArray

from benchmark.table import Table
from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.bringup.simulated import simulation
from convoy_guidance_ros.core.timing import seconds
from convoy_guidance_ros.sim.scenario import load_scenario

HOURS = (1, 4, 7, 10)
RATE = 4.0  # Hz. At 20 the run would take the best part of an hour.
PRIVATE = ['-r', '__ns:=/endurance', '-r', '/clock:=clock', '-r', '/diagnostics:=diagnostics']


def table() -> Table:
    """Fly `noisy` on the real nodes, and read their resident memory as the hours pass."""
    nodes = simulation(load_scenario('noisy', {'rate': RATE, 'report_rate': RATE}), 1e6)
    rows = [['encirclement_node'], ['guidance_node']]
    stamps = [0.0]

    def hear(message: DiagnosticArray) -> None:
        if (
            message.status[0].name.endswith('guidance_node')
            and message.status[0].message == 'orbiting'
        ):
            stamps.append(seconds(message.header.stamp))

    rclpy.init(args=['--ros-args', *PRIVATE])
    try:
        node = rclpy.create_node('listener')
        node.create_subscription(DiagnosticArray, '/diagnostics', hear, 10)
        with running(nodes, [*PRIVATE, '--log-level', 'error']) as processes:
            for hour in HOURS:
                while stamps[-1] < 3600 * hour:
                    rclpy.spin_once(node)
                for row in rows:
                    resident = psutil.Process(processes[row[0]].pid).memory_info().rss
                    row.append(f'{resident / 1e6:.1f} MB')
    finally:
        rclpy.shutdown()
    return Table(['', *(f'after {hour} h' for hour in HOURS)], rows)
