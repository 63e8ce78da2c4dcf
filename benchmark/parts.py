"""The parts of the benchmark, and the page of docs/ that holds each one's tables."""

from typing import NamedTuple


class Part(NamedTuple):
    """One experiment."""

    source: str  # a module of this package, and after a colon its function if that is not `table`
    page: str = 'benchmark.md'
    timed: bool = False  # whether it measures time or memory, and so needs an idle machine
    picture: str = ''  # a file that it leaves in out/, and that its page shows


# These need nothing from outside. They run in this order, with the timed parts last.
DOCUMENTED = {
    'orbits': Part('orbits.balance', picture='benchmark.png'),
    'margins': Part('orbits.margins'),
    'camera': Part('camera'),
    'journeys': Part('journeys'),
    'team': Part('team.spacing'),
    'husky': Part('vehicles.husky', 'faults.md'),
    'airframe': Part('vehicles.airframe'),
    'convoys': Part('orbits.convoys'),
    'waits': Part('orbits.convoys:waits'),
    'laws': Part('orbits.laws'),
    'falsifier': Part('falsifier', 'faults.md'),
    'missions': Part('faults.missions', 'faults.md'),
    'unresponsive': Part('faults.missions:unresponsive_table', 'faults.md'),
    'team_missions': Part('team.team_missions', 'faults.md'),
    'speed': Part('cost.speed', timed=True),
    'airspace': Part('cost.airspace', timed=True),
    'terrain': Part('terrain.cost', timed=True),
    'footprint': Part('cost.footprint', timed=True),
    'feeds': Part('cost.feeds', timed=True),
}
# These run only if named, and are only printed. The first seven are long checks. The others need
# a country's zones, Chromium, a terrain tile, Gazebo, a SITL or root.
NAMED = {
    'variations': 'orbits.ranges:variations',
    'faults': 'faults.single_faults',
    'silences': 'faults.silences',
    'clean_missions': 'faults.missions:clean_table',
    'layered_airspace': 'faults.layered_airspace',
    'track_files': 'cost.track_files',
    'endurance': 'cost.endurance',
    'country': 'cost.airspace:country_table',
    'page': 'cost.page',
    'roads': 'terrain.roads',
    'gazebo': 'gazebo',
    'pixels': 'gazebo.pixels',
    'autopilots': 'autopilots',
    'circles': 'autopilots.rival',
    'wind': 'autopilots.wind',
    'no_fly_zone': 'autopilots.no_fly_zone',
    'battery': 'autopilots.battery',
    'hills': 'terrain.sorties',
    'gimbal': 'autopilots.gimbal',
    'real_convoy': 'autopilots.real_convoy',
    'two_copters': 'network.two_copters',
    'network': 'network.lossy_link',
    'partition': 'network.partition',
}
