"""How the time of a step depends on the corners of the airspace."""

import math
import time

import numpy as np

from benchmark.table import Table
from convoy_guidance_ros.core.airspace.zones import Zone
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose
from convoy_guidance_ros.formats.tracks.projection import unproject

DATUM = 47.0, 8.0
STEPS, CONVOY_SPEED = 3000, 5.0
AIRCRAFT = {'speed': 20.0, 'min_speed': 16.0, 'max_turn_rate': 0.4}


def zone(corners: int) -> Zone:
    """Return a star beside the road. Beyond its ten corners, the rest ripple its edges."""
    star = 300 + 230j + np.tile([260, 170], 6)[:11] * np.exp(1j * math.tau * np.arange(11) / 10)
    along = np.linspace(0, 10, corners, endpoint=False)
    ring = np.interp(along, np.arange(11), star)
    ring += (ring - star[:10].mean()) * 0.004 * np.sin(37 * math.tau * along)
    places = unproject(np.column_stack([ring.real, ring.imag]), DATUM)
    return Zone('star', False, [[places.tolist()]])


def step_times(corners: int) -> tuple[float, np.ndarray]:
    """Return the CPU seconds to take the zone, and those of each step as the convoy passes it."""
    airspace = {'airspace': ['given'], 'datum': DATUM} if corners else {}
    settings = GuidanceSettings.from_values(AIRCRAFT | airspace)
    guidance, zones = Guidance(settings), [zone(corners)] if corners else []
    started = time.process_time()
    if zones:
        guidance.take_zones(zones)
    loading, pose, spent = time.process_time() - started, Pose(-150j, 0.0), []
    ones = np.ones(3)
    for now in (settings.period * np.arange(1, STEPS + 1)).tolist():
        x = CONVOY_SPEED * now
        orbit = Orbit(Ellipse(x, 0, 190, 150, 0), np.array([CONVOY_SPEED, 0, 0j]))
        at = x + np.array([-60, 0, 60], complex)
        discs = Discs(np.arange(3), at, CONVOY_SPEED * ones + 0j, 80 * ones, 0 * ones, 0 * ones)
        started = time.process_time()
        guidance.take_odometry(pose, now, now)
        guidance.take_orbit(orbit, now, now)
        guidance.take_discs(discs, now, now)
        command = guidance.step(now)
        spent.append(time.process_time() - started)
        assert command
        pose = pose.after_arc(command.speed * settings.period, command.turn_rate * settings.period)
    return loading, np.array(spent)


def table() -> Table:
    """Time an aircraft whose orbit a zone cuts for most of the run."""
    zone(10)  # Loads pyproj.
    found = {corners: step_times(corners) for corners in (0, 10, 10_000)}
    rows = [
        [
            f'{corners:,}',
            *(f'{1e3 * each:.2f}' for each in (spent.mean(), np.percentile(spent, 99))),
            *(f'{1e3 * each:.0f}' for each in (spent.max(), loading)),
            f'{spent.mean() / found[10][1].mean():.2f}',
        ]
        for corners, (loading, spent) in found.items()
    ]
    return Table(['corners', 'mean, ms', 'p99', 'worst', 'to load', 'mean against 10'], rows)
