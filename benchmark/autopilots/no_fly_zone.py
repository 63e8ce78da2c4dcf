"""ArduCopter round a no-fly zone of its own fence, and through a silence of the convoy's radio."""

import time
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from benchmark.autopilots.vehicles import VEHICLES, emptied, missing
from benchmark.table import Table
from convoy_guidance_ros.sim.gnss import Globe

if TYPE_CHECKING:
    from benchmark.autopilots.pilot import Pilot

RADIUS, BESIDE = 12.0, 22.0  # m: the zone, and its centre from the convoy's road
PASSED_AT, SILENT_AT, SILENCE, END = 100.0, 150.0, 20.0, 230.0  # s along the route


def _upload(fix: tuple[float, float], pilot: 'Pilot') -> None:
    """Give the autopilot one exclusion circle. Its own avoidance is off, and it only reports."""
    from benchmark.autopilots.pilot import mav

    fence, place = mav.MAV_MISSION_TYPE_FENCE, (round(fix[0] * 1e7), round(fix[1] * 1e7), 0)
    circle = mav.MAV_CMD_NAV_FENCE_CIRCLE_EXCLUSION

    def send() -> None:
        pilot.mav.mission_count_send(1, 1, 1, fence)
        pilot.mav.mission_item_int_send(1, 1, 0, 0, circle, 0, 0, RADIUS, 0, 0, 0, *place, fence)

    pilot.wait('the fence', lambda: getattr(pilot.last.get('MISSION_ACK'), 'type', 1) == 0, send)
    settings = {'AVOID_ENABLE': 0, 'FENCE_TYPE': 4, 'FENCE_ACTION': 0, 'FENCE_ENABLE': 1}
    for name, value in settings.items():
        pilot.set_parameter(name, value)


def table() -> Table | str:
    """Fly once. The convoy is judged on its route, for it drives on while it is not heard."""
    if reason := missing(VEHICLES['arducopter']):
        return f'skipped: {reason}'
    from benchmark.autopilots.flight import enabled
    from benchmark.autopilots.track import Mission

    folder = emptied(Path('out/no_fly_zone'))
    quiet = f'quiet from={SILENT_AT} to={SILENT_AT + SILENCE}'
    vehicle = VEHICLES['arducopter'].with_values(
        folder, use_autopilot_fence=True, target_faults=[quiet]
    )
    mission = Mission.of(vehicle)
    before, there = mission.route.positions(np.array([PASSED_AT - 1, PASSED_AT])).mean(axis=1)
    zone = complex(there + BESIDE * 1j * (there - before) / abs(there - before))
    with enabled(vehicle, folder, partial(_upload, Globe(mission.datum).fix(zone))) as flight:
        flight.pilot.take_off()
        flight.take_over()
        began, start = time.time(), flight.fixes[0][0][0]
        # The first fix that was heard here need not be the route's first.
        first = mission.place(flight.fixes[0][:1])[1][0]
        early = np.arange(0, 60, 0.01)
        start -= early[np.abs(mission.route.positions(early)[:, 0] - first).argmin()]
        flight.fly(start + END - began)
        times, agent = mission.place([each for each in flight.pilot.truth if each[0] >= began])
        ranges = np.abs(agent[:, None] - mission.route.positions(times - start)).min(axis=1)
        silent = (times - start > SILENT_AT) & (times - start < SILENT_AT + SILENCE + 10)
        rows = [
            ['guidance', ' > '.join(flight.seen('guidance_node', began))],
            ['nearest to the zone', f'{np.abs(agent - zone).min() - RADIUS:.1f} m'],
            ['closest approach', f'{ranges.min():.1f} m of {mission.standoff:g} m'],
            ['the same, in the silence', f'{ranges[silent].min():.1f} m'],
        ]
    return Table(['', 'on true positions'], rows)
