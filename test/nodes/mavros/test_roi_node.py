import signal

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from std_msgs.msg import Float64

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.planar import Motion, Pose
from convoy_guidance_ros.core.safety.failsafe import Action
from convoy_guidance_ros.nodes.look_at import point_message
from convoy_guidance_ros.nodes.messages import fix_message, odometry_message

pytest.importorskip('mavros_msgs', reason='mavros_msgs is not installed')


class Mavros:
    """A vehicle at (30, 40), 20 m above its origin and 25 m above home, that logs commands."""

    def __init__(self, bench, **values):
        from mavros_msgs.srv import CommandInt

        self.bench, self.commands, self.action = bench, [], Action.STEER
        odometry = odometry_message(Motion(Pose(30 + 40j, 1.0), 0j), 1.0, 'map', 'base_link')
        fix = fix_message(47.0, 8.0, 1.0, 'base_link')
        odometry.pose.pose.position.z, fix.altitude = 20.0, 468.0
        self.inputs = {
            'look_at': point_message(130 - 10j, 2.0, 1.0, 'map'),
            'mavros/local_position/odom': odometry,
            'mavros/global_position/global': fix,
            'mavros/global_position/rel_alt': Float64(data=25.0),
        }
        bench.node.create_service(CommandInt, 'mavros/cmd/command_int', self.serve)
        bench.feed = self.feed
        self.process = bench.start('roi_node', clocked=False, roi_rate=20.0, **values)

    def serve(self, request, response):
        self.commands.append(request)
        return response

    def feed(self):
        values = {'state': 'any', 'orbit_error': '0', 'output': self.action.value}
        status = DiagnosticStatus(hardware_id=self.bench.namespace)
        status.values = [KeyValue(key=key, value=value) for key, value in values.items()]
        for each in [*self.inputs.items(), ('diagnostics', DiagnosticArray(status=[status]))]:
            self.bench.send(*each)

    def until(self, command, frame=None):
        def found():
            wanted = (each for each in self.commands if each.command == command)
            return next((each for each in wanted if frame in (None, each.frame)), None)

        self.commands.clear()
        return self.bench.run_until(found)


def test_the_region_is_sent_while_guidance_drives_and_is_then_cancelled(bench):
    from mavros_msgs.msg import Altitude

    mavros = Mavros(bench)
    region = mavros.until(195)
    place = LocalFrame(47, 8).to_xy(region.x / 1e7, region.y / 1e7)
    assert place == pytest.approx((100, -50), abs=0.02)
    assert (region.frame, region.z) == (3, 7)  # above home
    mavros.inputs['mavros/altitude'] = Altitude(amsl=420.0)  # as PX4 sends it
    assert mavros.until(195, frame=0).z == 402

    mavros.action = Action.STOP
    mavros.until(197)
    mavros.action = Action.STEER
    mavros.until(195)
    mavros.process.send_signal(signal.SIGINT)
    mavros.until(197)


def test_on_a_teams_map_the_point_is_measured_from_the_datum(bench):
    region = Mavros(bench, team_datum=[47.01, 8.01]).until(195)
    place = LocalFrame(47.01, 8.01).to_xy(region.x / 1e7, region.y / 1e7)
    assert place == pytest.approx((130, -10), abs=0.02)
