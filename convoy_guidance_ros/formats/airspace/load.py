"""Reads and checks the files of `airspace`, and says how each was read."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from convoy_guidance_ros.core.airspace.zones import Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.formats.airspace import drawings, eurocae, fences, openair
from convoy_guidance_ros.formats.airspace.zone_list import ZoneList
from convoy_guidance_ros.formats.tracks.files import read_start

MAX_BYTES = 50_000_000  # of one file
MAX_CORNERS, MAX_ZONES = 3_000_000, 50_000  # of one file
MOST_DRAWN = 20  # zones. A file with more is taken as published, and is not the user's to mend.
STAY_IN_BY_DEFAULT = {'stay_in': True, 'keep_out': False}
REPAIRED = 'a faulty shape is replaced by one that covers it'

Reader = Callable[[Path, ZoneList], None]
READERS: dict[str, Reader] = {
    '.plan': fences.read_plan,
    '.geojson': eurocae.read_json_zones,
    '.openair': openair.read_openair,
    '.kml': drawings.read_kml,
    '.kmz': drawings.read_kml,
    '.fen': fences.read_fen,
    '.waypoints': fences.read_waypoints,
}
# For any other suffix, a pattern near the start of the file.
MARKS: dict[str, Reader] = {
    r'"fileType"\s*:\s*"Plan"': fences.read_plan,
    r'\A\s*QGC WPL': fences.read_waypoints,
    r'\A\s*[{\[]': eurocae.read_json_zones,
    r'<(\w+:)?kml\b': drawings.read_kml,
    r'\A\s*\*|(?im:^[ \t]*AC[ \t])': openair.read_openair,
}


class Airspace(NamedTuple):
    """Checked zones."""

    zones: Sequence[Zone] = ()
    notes: Sequence[str] = ()  # how they were read, a line each, for the log


def read_airspace(files: Sequence[str | Path]) -> Airspace:
    """Read files, or raise InputError. FILE:/stay_in is for areas that do not say what for."""
    return _checked([_read(str(each)) for each in files])


def read_fence_items(items: Sequence[Sequence[float]]) -> Airspace:
    """Read an autopilot's fence from rows of `FenceItem`'s values, or raise InputError."""
    found = ZoneList("the autopilot's fence")
    fences.read_items([fences.FenceItem(*map(float, item)) for item in items], found)
    return _checked([found])


def _read(given: str) -> ZoneList:
    name, _, default = given.rpartition(':/')
    path = Path(name if default in STAY_IN_BY_DEFAULT else given)
    if name and default not in STAY_IN_BY_DEFAULT and not path.exists():
        raise InputError(f'{name}: after :/ must come stay_in or keep_out, not {default!r}')
    if path.exists() and not path.is_file():
        raise InputError(f'{path}: not a file')
    start = read_start(path)
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f'{path}: over the limit of {MAX_BYTES / 1e6:g} MB for airspace')
    marked = (reader for mark, reader in MARKS.items() if re.search(mark, start))
    if not (reader := READERS.get(path.suffix.lower()) or next(marked, None)):
        raise InputError(f'{path}: airspace must be ED-269 or in one of {", ".join(READERS)}')
    found = ZoneList(str(path), STAY_IN_BY_DEFAULT.get(default, False))
    reader(path, found)
    return found


def _checked(lists: Sequence[ZoneList]) -> Airspace:
    if not lists:
        return Airspace()
    from convoy_guidance_ros.core.airspace import areas  # Only users of airspace load shapely.
    from convoy_guidance_ros.formats.airspace.repair import repaired

    for found in lists:
        source, zones = found.source, found.zones
        if not zones:
            raise InputError(f'{source}: holds no polygon and no circle')
        corners = sum(len(ring) for zone in zones for rings in zone.polygons for ring in rings)
        if corners > MAX_CORNERS or len(zones) > MAX_ZONES:
            raise InputError(
                f'{source}: {len(zones):,} zones with {corners:,} corners are over the limit of '
                f'{MAX_ZONES:,} zones and {MAX_CORNERS:,} corners; cut it to where you fly'
            )
        for index, zone in enumerate(zones):
            try:
                areas.check_zone(zone)
            except InputError as fault:
                if zone.stay_in or not (found.published or len(zones) > MOST_DRAWN):
                    raise
                zones[index] = repaired(zone)
                areas.check_zone(zones[index])
                cause = str(fault).removeprefix(zone.name).lstrip(':, ')
                found.doubts.setdefault(REPAIRED, {})[zone.name] = cause
    zones = [zone for each in lists for zone in each.zones]
    notes = [note for each in lists for note in (_note(each), *_doubts(each))]
    if stay_in := [zone for zone in zones if zone.stay_in]:
        barred = [zone for zone in zones if not zone.stay_in and _always_bars(zone)]
        areas.allowed_region(areas.on_map(stay_in + barred, LocalFrame(*stay_in[0].places[0])))
    if len(stay_in) > 1:
        notes.append(f'the agent must be inside all {len(stay_in)} stay-in areas at once')
    return Airspace(zones, notes)


def _always_bars(zone: Zone) -> bool:
    return zone.restriction == 'prohibited' and not (zone.floor or zone.ceiling or zone.periods)


def _note(found: ZoneList) -> str:
    stay_in = sum(zone.stay_in for zone in found.zones)
    counts = Counter(zone.restriction for zone in found.zones if not zone.stay_in)
    latitude, longitude = found.zones[0].places[0]
    parts = [
        f'read {found.source}: {stay_in} to stay in and {counts["prohibited"]} to keep '
        f'out of, the first at latitude {latitude:.5f}, longitude {longitude:.5f}'
    ]
    others = {
        'more need permission': counts['permission'],
        'more give information': counts['information'],
        'with a floor or a ceiling': sum(bool(each.floor or each.ceiling) for each in found.zones),
        'in force only at times': sum(bool(each.periods) for each in found.zones),
    }
    parts += [f'{count} {words}' for words, count in others.items() if count]
    if found.assumed:
        taken = 'stay-in' if found.default else 'keep-out (FILE:/stay_in means the other)'
        parts.append(f'{found.assumed} did not say which, and count as {taken}')
    if found.skipped:
        parts.append(f'{found.skipped} left out, being no area')
    return '; '.join(parts)


def _doubts(found: ZoneList) -> Iterator[str]:
    """Yield one line for each kind of doubt, however many zones share it."""
    for what, values in found.doubts.items():
        name, value = next(iter(values.items()))
        others = f' and {len(values) - 1} more' if len(values) > 1 else ''
        yield f'{name}{others}: {what}: {str(value).strip()[:100]!r}'
