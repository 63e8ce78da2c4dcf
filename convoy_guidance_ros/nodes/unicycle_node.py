"""The simulated agent, and the simulation's clock."""

from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import NavSatFix

from convoy_guidance_ros.nodes import messages, supervision
from convoy_guidance_ros.nodes.diagnostics import Status
from convoy_guidance_ros.nodes.lockstep import REPEAT, SimulatedClock
from convoy_guidance_ros.nodes.shell import Shell
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.sim.receiver import Receiver
from convoy_guidance_ros.sim.unicycle import Unicycle
from convoy_guidance_ros.sim.vertical_motion import VerticalMotion


class UnicycleNode(Shell[UnicycleSettings]):
    """Wraps `sim.Unicycle`."""

    def __init__(self) -> None:
        super().__init__('unicycle_node', UnicycleSettings)
        settings = self.settings
        self._unicycle: Unicycle | None = None
        self._vertical = VerticalMotion(settings)
        self._simulated_clock: SimulatedClock | None = None
        self._odom = self.advertise(Odometry, settings.odom_topic)
        self._receiver = Receiver(settings) if settings.has_receiver else None
        if self._receiver:
            self._fix = self.advertise(NavSatFix, 'fix')
        if settings.reports_mode:
            self._mode = self.advertise(DiagnosticStatus, supervision.MODE_TOPIC)
        kind, in_real_time = messages.command_type(settings), not settings.time_scale
        self.listen(kind, settings.cmd_vel_topic, self._take_command, eager=in_real_time)
        if settings.time_scale:
            self._unicycle = Unicycle(settings)
            self._simulated_clock = SimulatedClock(
                self, settings.lockstep, settings.period, settings.time_scale, self._step
            )
            interval = min(max(settings.period / settings.time_scale, 0.01), REPEAT)
            self.every(interval, self._simulated_clock.poll)
        else:
            self.start_steps(self._step)

    def apply(self, settings: UnicycleSettings) -> None:
        self.settings = settings
        if self._unicycle:
            self._unicycle.settings = settings

    def _take_command(self, message: Twist | TwistStamped) -> None:
        command = messages.read_command(message)
        if self._unicycle:
            if not self._simulated_clock:
                self._unicycle.advance(self.now())
            self._unicycle.command(command)
            self._vertical.command(getattr(message, 'twist', message).linear.z)

    def _step(self, now: float) -> None:
        self.drain()
        if self._unicycle is None:
            self._unicycle = Unicycle(self.settings, now)
            self._vertical = VerticalMotion(self.settings, now)
        self._unicycle.advance(now)
        self._vertical.advance(now)
        motion, frame = self._unicycle.odometry(), self.settings.frame_id
        odometry = messages.odometry_message(motion, now, frame, 'base_link')
        odometry.pose.pose.position.z = self._vertical.height
        odometry.twist.twist.linear.z = self._vertical.rate
        self._odom.publish(odometry)
        if self._receiver:
            for fix in self._receiver.fixes(now, self._unicycle.pose.position):
                self._fix.publish(messages.fix_message(*fix, 'base_link', self._receiver.variance))
        if mode := self._unicycle.mode:
            self._mode.publish(supervision.mode_message(mode))

    def status(self) -> Status:
        late = self._simulated_clock.held_up_by if self._simulated_clock else []
        return Status('running', [f'the clock is waiting for {name}' for name in late])
