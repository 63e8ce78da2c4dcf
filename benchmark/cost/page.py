"""What the crew's page costs with ten cars, saved and live, as Debian's Chromium finds it."""

import asyncio
import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import aiohttp
import numpy as np
import psutil
import rclpy
from nav_msgs.msg import Odometry
from playwright.sync_api import Page, sync_playwright

from benchmark.table import Table
from convoy_guidance_ros.bringup.processes import running
from convoy_guidance_ros.bringup.simulated import onlookers
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.nodes.messages import odometry_message
from convoy_guidance_ros.sim.scenario import Scenario, load_scenario, numbered_topics
from convoy_guidance_ros.sim.unicycle import Motion

CARS, OTHER_CLIENTS, OPENINGS = 10, 4, 5
WARM_UP, SPAN = 10.0, 60.0  # s
BRIEFING = Path('out/two_hours.html')
JOURNEY = 'filming --route-through 47.0,8.0 47.2,8.1 47.25,8.4 47.45,8.5 --duration 7200 --no-cure'
STALE = {'page_node': '.cut', 'encirclement_node': '.car.stale', 'guidance_node': '.agent.stale'}
# Notes each time that the age of a car's report falls on the screen: the car, when, and to what.
WATCH = """() => {
  const ages = [];
  window.falls = [];
  new MutationObserver(() => document.querySelectorAll('#cars span').forEach((cell, car) => {
    const age = parseFloat(cell.textContent);
    if (age < ages[car]) requestAnimationFrame(() => falls.push([car, Date.now() / 1000, age]));
    ages[car] = age;
  })).observe(document.getElementById('cars'), { childList: true });
}"""


@contextlib.contextmanager
def phone() -> Iterator[Page]:
    """Open a new browser."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which('chromium'))
        yield browser.new_page(viewport={'width': 390, 'height': 780})


def opening(path: Path) -> list[list[str]]:
    """Open a briefing in new browsers, each until it has been drawn."""
    seconds, requests = [], list[str]()
    for _ in range(OPENINGS):
        with phone() as page:
            page.on('request', lambda request: requests.append(request.url))
            page.goto(path.absolute().as_uri())
            drawn = (
                '(done) => requestAnimationFrame(() => setTimeout(() => done(performance.now())))'
            )
            seconds.append(page.evaluate(f'new Promise({drawn})') / 1000)
            page.click('#play')
            page.wait_for_function("() => document.getElementById('slider').value > 120")
    fetched = [url for url in requests if not url.startswith(('data:', path.absolute().as_uri()))]
    return [
        ['briefing of two hours', f'{path.stat().st_size / 1e6:.1f} MB'],
        ['it opens in, median and worst', f'{np.median(seconds):.2f} and {max(seconds):.2f} s'],
        ['its network requests', str(len(fetched))],
    ]


class Meter:
    """Relays a port, and counts the bytes that go either way."""

    def __init__(self, port: int) -> None:
        self.bytes, self._port = 0, port

    async def relay(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        back, on = await asyncio.open_connection('127.0.0.1', self._port)
        await asyncio.gather(
            self._pass(reader, on), self._pass(back, writer), return_exceptions=True
        )

    async def _pass(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        while data := await reader.read(1 << 16):
            self.bytes += len(data)
            writer.write(data)


async def _view(port: int) -> None:
    """Do on the wire what a browser does."""
    address = f'http://127.0.0.1:{port}/live'
    async with aiohttp.ClientSession() as session, session.ws_connect(address, compress=15) as ws:
        await ws.send_str('next')
        async for _ in ws:
            await ws.send_str('next')


async def _report(node: Any, scenario: Scenario, car: int, sent: list[float]) -> None:
    """Report about once a second, at every phase of the nodes' steps."""
    publisher = node.create_publisher(Odometry, scenario.encirclement.target_topics[car], 10)
    start, chance = time.time(), np.random.default_rng(car)
    while True:
        await asyncio.sleep(chance.uniform(0.8, 1.2))
        sent.append(now := time.time())
        at, later = scenario.route.track(car, now - start + np.array([0.0, 1.0])).tolist()
        publisher.publish(odometry_message(Motion(Pose(at, 0.0), later - at), now, 'map', ''))


def _time_to_look_stale(page: Page, process: subprocess.Popen, sign: str) -> float:
    """Freeze a node, which closes no socket, and return the seconds until the page shows it."""
    page.wait_for_function('(sign) => !document.querySelector(sign)', arg=sign)
    process.send_signal(signal.SIGSTOP)
    start = time.time()
    seen = page.wait_for_function('(sign) => document.querySelector(sign) && Date.now()', arg=sign)
    process.send_signal(signal.SIGCONT)
    return seen.json_value() / 1000 - start


def live() -> list[list[str]]:
    """Fly in real time on the real nodes, watched by a browser and four other clients."""
    with socket.create_server(('127.0.0.1', 0)) as free:
        port = free.getsockname()[1]
    changes = {'target_topics': numbered_topics(CARS), 'page_listen': f'127.0.0.1:{port}'}
    scenario, namespace = load_scenario('filming', changes), f'/benchmark_{os.getpid()}'
    nodes = onlookers(scenario, namespace, markers=False, page=True)
    nodes['camera_node']['use_sim_time'] = False
    for name in ('encirclement', 'guidance', 'unicycle'):
        nodes[f'{name}_node'] = getattr(scenario, name).values()
    node, loop, meter = (
        rclpy.create_node('cars', namespace=namespace),
        asyncio.new_event_loop(),
        Meter(port),
    )
    relay = loop.run_until_complete(asyncio.start_server(meter.relay, '127.0.0.1', 0))
    sent: list[list[float]] = [[] for _ in range(CARS)]
    tasks = [loop.create_task(_report(node, scenario, car, sent[car])) for car in range(CARS)]
    threading.Thread(target=loop.run_forever, daemon=True).start()
    with running(nodes, ['--log-level', 'error'], namespace) as started, phone() as page:
        process = psutil.Process(started['page_node'].pid)
        while started['page_node'].poll() is None and not process.net_connections('tcp'):
            time.sleep(1)
        time.sleep(WARM_UP)
        others = [
            asyncio.run_coroutine_threadsafe(_view(port), loop) for _ in range(OTHER_CLIENTS)
        ]
        page.goto(f'http://127.0.0.1:{relay.sockets[0].getsockname()[1]}/')
        page.get_by_role('heading', name='Orbiting').wait_for()
        meter.bytes = 0
        process.cpu_percent()
        page.evaluate(WATCH)
        page.wait_for_timeout(1000 * SPAN)
        cpu, traffic, falls = process.cpu_percent(), meter.bytes / SPAN, page.evaluate('falls')
        assert not any(each.done() for each in others)
        stale = [_time_to_look_stale(page, started[name], sign) for name, sign in STALE.items()]
    for task in tasks:
        loop.call_soon_threadsafe(task.cancel)
    # The age only tells which report it was. Its time is the sender's own.
    delays = [at - max(t for t in sent[car] if t < at - age + 0.1) for car, at, age in falls]
    median, worst = np.percentile(delays, [50, 99])
    return [
        [f'report to screen, median and p99 of {len(delays)}', f'{median:.2f} and {worst:.2f} s'],
        ['traffic of a client, both ways', f'{traffic / 1000:.1f} kB/s'],
        ['the node with five clients', f'{cpu:.1f}% of a core'],
        ['stale after the link, encirclement or guidance stops', f'{max(stale):.1f} s at most'],
    ]


def table() -> Table:
    """Rehearse the journey, which takes minutes, and then fly live."""
    options = f'--vehicles {CARS} --report {BRIEFING} --set rate=5'  # The rate only saves time.
    command = f'-m convoy_guidance_ros.cli evaluate {JOURNEY} {options}'
    subprocess.run([sys.executable, *command.split()], check=True, stdout=subprocess.DEVNULL)
    rclpy.init(args=[])
    try:
        return Table(['', f'{CARS} cars'], opening(BRIEFING) + live())
    finally:
        rclpy.shutdown()
