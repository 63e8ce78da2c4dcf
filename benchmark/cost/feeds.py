"""What `feed_node` costs, and how soon a fix is on its topic: in peace, and in a flood."""

import contextlib
import itertools
import multiprocessing
import os
import socket
import time
from collections.abc import Callable, Iterator

import numpy as np
import psutil
import rclpy
from rclpy.node import Node
from sensor_msgs.msg import NavSatFix

from benchmark.table import Table
from convoy_guidance_ros.bringup.feeds import on_loopback
from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.feeds.senders import Reading, Senders
from convoy_guidance_ros.nodes.inputs import BEST_EFFORT, NeverWakes, queued
from convoy_guidance_ros.parameters.feeds import GUARDS, FeedSettings

SOURCES, RATE = 50, 5.0  # Hz each
WARM_UP, SPAN = 5.0, 20.0  # s
STEP = 1e-6  # degrees north a fix, by which each is known again
STEPS = itertools.count(1)
FLOOD_RATE, SLOW_RATE = 5000, 100  # datagrams to each port, and slow clients, a second
MOST_HELD = 500  # connections
ENTITIES = ''.join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
BOMB = f'<!DOCTYPE event [<!ENTITY e0 "x">{ENTITIES}]><event uid="2">&e9;</event>'.encode()
CASES: dict[str, tuple] = {  # the arguments of `measure`
    'MAVLink': (['mavlink'], False),
    'CoT, as XML': (['cot'], False),
    'phones': (['phone'], False),
    'a third of each': (list(GUARDS), False),
    'the same, in a flood': (list(GUARDS), True),
    'phones that connect for each fix': (['phone'], False, False),
    'a third of each, with such phones': (list(GUARDS), False, False),
}


def _paced(rate: float, span: float) -> Iterator[int]:
    """Count at a steady rate."""
    start = time.monotonic()
    for count in range(round(rate * span)):
        time.sleep(max(start + count / rate - time.monotonic(), 0.0))
        yield count


def _flood(ports: dict[str, tuple[str, int]]) -> None:
    """Send noise and bombs in a source's name, and open requests that never end."""
    sender, held = socket.socket(type=socket.SOCK_DGRAM), list[socket.socket]()
    for _ in _paced(SLOW_RATE, SPAN):
        for count in range(FLOOD_RATE // SLOW_RATE):
            sender.sendto(os.urandom(1000), ports['mavlink'])
            sender.sendto(BOMB if count % 2 else os.urandom(1000), ports['cot'])
        with contextlib.suppress(OSError):
            held.append(socket.create_connection(ports['phone'], 1))
            held[-1].send(b'GET /?id=3 HTTP/1.1\r\nHost: ')
        if len(held) > MOST_HELD:
            held.pop(0).close()


def _drive(send: Callable[[int, Reading], None], take: Callable, span: float) -> dict:
    """Send each source at its own moment. Return when each fix went, by its step north."""
    sent = {}
    for count in _paced(SOURCES * RATE, span):
        step = next(STEPS)
        sent[step] = time.time()
        send(count % SOURCES, Reading(step * STEP, 8.0, sent[step], 5j, 2.0))
        take((count + SOURCES // 2) % SOURCES)
    time.sleep(1)
    for index in range(SOURCES):
        take(index)
    return sent


def measure(node: Node, protocols: list[str], flooded: bool, keep_alive: bool = True) -> list[str]:
    """Return a row. A delay runs from before a fix is encoded until DDS has delivered it."""
    topics = [f'source_{n + 1}/fix' for n in range(SOURCES)]
    sources = [f'{each}:{n + 1}' for n, each in zip(range(SOURCES), itertools.cycle(protocols))]
    values = on_loopback({f'{each}_listen': '' for each in protocols})
    values |= {'target_topics': topics, 'target_sources': sources}
    settings, arrived = FeedSettings.from_values(values), {}
    readers = [
        node.create_subscription(
            NavSatFix, topic, lambda _: None, BEST_EFFORT, callback_group=NeverWakes()
        )
        for topic in topics
    ]

    def take(index: int) -> None:
        for fix, arrival in queued(readers[index]):
            arrived[round(fix.latitude / STEP)] = arrival / 1e9

    ports = {protocol: endpoint.pair for protocol, endpoint in settings.endpoints.items()}
    flood = multiprocessing.get_context('spawn').Process(target=_flood, args=[ports], daemon=True)
    with (
        running({'feed_node': values}, ['--log-level', 'error']) as started,
        contextlib.closing(Senders(settings, keep_alive)) as senders,
    ):
        process = psutil.Process(started['feed_node'].pid)
        _drive(senders.send, take, WARM_UP)
        if flooded:
            flood.start()
        used = sum(process.cpu_times()[:2])
        sent = _drive(senders.send, take, SPAN)
        cpu = (sum(process.cpu_times()[:2]) - used) / SPAN
        memory = process.memory_info().rss / 1e6
        if flooded:
            flood.join()
    for reader in readers:
        node.destroy_subscription(reader)
    delays = [arrived[step] - at for step, at in sent.items() if step in arrived]
    return [
        '{:.1f} / {:.1f}'.format(*1e3 * np.percentile(delays, [50, 99])),
        f'{len(delays)} of {len(sent)}',
        f'{cpu:.1%}',
        f'{memory:.0f}',
    ]


def table() -> Table:
    """Measure each case, on loopback."""
    rclpy.init(args=[])
    try:
        node = Node('load')
        rows = [[name, *measure(node, *case)] for name, case in CASES.items()]
    finally:
        rclpy.shutdown()
    header = ['delay, median / p99 (ms)', 'fixes published', 'CPU, of a core', 'memory (MB)']
    return Table([f'{SOURCES} sources at {RATE:g} Hz', *header], rows)
