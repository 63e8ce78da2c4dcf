"""Runs real nodes in their own processes, and plays every peer of theirs over DDS."""

import time
import uuid
from collections import defaultdict

import rclpy
from diagnostic_msgs.msg import DiagnosticArray
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import TimeReference

from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.nodes import lockstep

PATIENCE = 60  # s of real time for any one condition
BEST_EFFORT = QoSProfile(depth=10, reliability=ReliabilityPolicy.BEST_EFFORT)


class Bench:
    """Owns the clock. Each tick calls `feed`, then waits until the nodes have stepped."""

    def __init__(self, stack, log):
        self.now = 0.0
        self.feed = lambda: None
        self.heard = defaultdict(list)
        self.namespace = f'/test_{uuid.uuid4().hex[:8]}'
        self._stack, self._log = stack, log
        self._publishers, self._due = {}, {}
        self._private = ['-r', f'__ns:={self.namespace}']
        for topic in ('clock', 'tf', 'tf_static'):
            self._private += ['-r', f'/{topic}:={topic}']
        self.ros_args = [*self._private, '-r', '/diagnostics:=diagnostics']

        context = rclpy.Context()
        rclpy.init(args=[], context=context)
        stack.callback(rclpy.shutdown, context=context)
        arguments = ['--ros-args', *self._private]
        self.node = rclpy.create_node('bench', context=context, cli_args=arguments)
        stack.callback(self.node.destroy_node)
        self._executor = SingleThreadedExecutor(context=context)
        stack.callback(self._executor.shutdown)
        self._executor.add_node(self.node)
        self._clock = self.node.create_publisher(Clock, '/clock', 1)
        self.node.create_subscription(TimeReference, lockstep.TOPIC, self._note, lockstep.LATCHED)
        self.listen(DiagnosticArray, 'diagnostics')

    def start(self, name, clocked=True, ros_args=(), **values):
        """Start a node and return its process. With `clocked`, ticks wait for it."""
        if clocked:
            values = {'use_sim_time': True, 'announce_steps': True} | values
            self._due[name] = 0
        log = self._stack.enter_context(self._log.open('a'))
        nodes = running({name: values}, [*self.ros_args, *ros_args], stdout=log, stderr=log)
        return self._stack.enter_context(nodes)[name]

    def kill(self, name, process):
        """Kill a node, and let the clock run on without it."""
        process.kill()
        del self._due[name]

    def _note(self, message):
        if message.source in self._due:
            self._due[message.source] = Time.from_msg(message.time_ref).nanoseconds / 1e9

    def listen(self, kind, topic):
        """Return the list that the topic's messages will collect in. The reader is reliable."""
        self.node.create_subscription(kind, topic, self.heard[topic].append, 1000)
        return self.heard[topic]

    def send(self, topic, message):
        """Publish best effort, as an autopilot does."""
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type(message), topic, BEST_EFFORT)
        self._publishers[topic].publish(message)

    def call(self, kind, service, request):
        client = self.node.create_client(kind, service)
        self.wait(client.service_is_ready)
        future = client.call_async(request)
        self.wait(future.done)
        return future.result()

    def wait(self, condition, meanwhile=None):
        """Return the condition's value once it is true. The clock stands still."""
        deadline = time.monotonic() + PATIENCE
        while not (value := condition()):
            assert time.monotonic() < deadline, f'gave up waiting; the log says:\n{self.log}'
            (meanwhile or (lambda: self._executor.spin_once(0.02)))()
        return value

    def tick(self):
        self.now = round(self.now + 0.05, 9)
        self.feed()

        def repeat():
            self._clock.publish(Clock(clock=Time(nanoseconds=round(self.now * 1e9)).to_msg()))
            self._executor.spin_once(0.02)

        repeat()
        self.wait(lambda: all(due > self.now + 1e-6 for due in self._due.values()), repeat)

    def run(self, seconds):
        for _ in range(round(seconds / 0.05)):
            self.tick()

    def run_until(self, condition):
        return self.wait(condition, self.tick)

    @property
    def log(self):
        return self._log.read_text()

    @property
    def status(self):
        """The newest diagnostic values, with the message."""
        if not self.heard['diagnostics']:
            return defaultdict(str)
        status = self.heard['diagnostics'][-1].status[0]
        return defaultdict(str, {v.key: v.value for v in status.values}, message=status.message)
