"""The whole convoy falls silent, and then drives on, turns or stops."""

from itertools import product

from benchmark.table import Table, in_parallel
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

PROFILES = ('mavros_copter', 'mavros_rover', 'arduplane')
SILENCES, STARTS = (5, 20, 60), (50, 62, 74)  # s; the starts find the agent all round its lap
# The last leg of the route, in units of the first.
ENDINGS: dict[str, list[complex]] = {
    'drives on': [5],
    'turns left': [5j],
    'turns back': [-5],
    'stops': [],
}
AFTERWARDS = 20  # s


def fly(job: tuple[str, str, int, int]) -> tuple[float, bool]:
    """Return the least range over the standoff, and whether it went back to the orbit."""
    profile, ending, silence, start = job
    # The leader starts 5 s along the route, and so reaches the corner 2 s into the silence.
    corner = complex(load_scenario(profile).encirclement.max_target_speed * (start + 7))
    route = [0j, corner, *(corner * (1 + leg) for leg in ENDINGS[ending])]
    values = {
        'waypoints': [value for point in route for value in (point.real, point.imag)],
        'target_faults': [f'quiet from={start} to={start + silence}'],
        'simulate_fixes': True,
        'report_rate': 1,
        'rate': 5,
        'duration': start + silence + AFTERWARDS,
    }
    run = evaluate(load_scenario(profile, values))
    return run.ranges.min() / run.standoff, run.statuses[-1] == 'orbiting'


def table() -> Table:
    """Fly each profile through every silence."""
    jobs = list(product(PROFILES, ENDINGS, SILENCES, STARTS))
    flown = dict(zip(jobs, in_parallel(fly, jobs), strict=True))
    rows = []
    for profile in PROFILES:
        own = {job: outcome for job, outcome in flown.items() if job[0] == profile}
        least = [min(own[job][0] for job in own if job[1] == ending) for ending in ENDINGS]
        resumed = sum(back for _, back in own.values())
        rows.append(
            [f'`{profile}`', *(f'{each:.2f}' for each in least), f'{resumed} of {len(own)}']
        )
    return Table(['least range / standoff', *ENDINGS, 'orbit resumed'], rows)
