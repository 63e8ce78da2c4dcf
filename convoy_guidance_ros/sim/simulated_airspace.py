"""A scenario's zones, and where on Earth the simulation is, if that is known."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.formats.airspace import read_airspace
from convoy_guidance_ros.parameter_file import KNOWN
from convoy_guidance_ros.parameters.faults import ReceiverSettings
from convoy_guidance_ros.sim.gnss import DATUM, Globe
from convoy_guidance_ros.sim.receiver import Receiver

if TYPE_CHECKING:
    from convoy_guidance_ros.core.airspace.areas import Area
    from convoy_guidance_ros.core.airspace.catalogue import Catalogue


class SimulatedAirspace(NamedTuple):
    """The default is no zones."""

    zones: 'Catalogue | None' = None
    notes: Sequence[str] = ()  # how they were read and placed
    origin: tuple[float, ...] = ()  # latitude and longitude of x = y = 0
    by_fix: bool = False  # whether guidance places them by its own fix

    @property
    def has_levels(self) -> bool:
        """Whether any zone has a floor or a ceiling."""
        return bool(self.zones and self.zones.has_levels)

    def areas(self, geofence: Sequence[float], way: np.ndarray) -> list['Area']:
        """Return the fence, and the zones near some complex points, as they truly lie."""
        if not (self.zones or geofence):
            return []
        from convoy_guidance_ros.core.airspace.areas import geofence_area
        from convoy_guidance_ros.core.airspace.catalogue import NEAR

        points = np.unique(np.round(way[np.isfinite(way)] / NEAR * 2)) * NEAR / 2
        zones = self.zones.near(LocalFrame(*self.origin), points, NEAR, True) if self.zones else []
        return [*zones, geofence_area(geofence)] if geofence else zones


def simulated_airspace(
    values: Mapping[str, Any], route_origin: Sequence[float] | None, has_receiver: bool
) -> SimulatedAirspace:
    """Read `airspace`. The origin is the route's, or the datum, or else amid the first zone."""
    zones, notes = read_airspace(KNOWN['airspace'].checked(values.get('airspace', ())))
    if values.get('use_autopilot_fence'):
        notes = [
            *notes,
            "a simulation has no autopilot's fence: save it, and give it as 'airspace'",
        ]
    name = 'team_datum' if values.get('team_datum') else 'datum'
    datum = KNOWN[name].checked(values.get(name, ()))
    if not (origin := route_origin or datum) and zones:
        first = next((zone for zone in zones if zone.stay_in), zones[0])
        places = np.array(first.places)
        places = places[np.abs(places[:, 1] - places[0, 1]) < 180]  # One side of the antimeridian.
        origin = ((places.min(axis=0) + places.max(axis=0)) / 2).tolist()
        notes = [*notes, f"with no 'datum', x = y = 0 is put in the middle of {first.name}"]
    if values.get('landing_sites') and not origin:
        raise InputError("'landing_sites' needs 'datum', or a route in latitude and longitude")
    if not (zones or values.get('terrain')):
        return SimulatedAirspace(notes=notes, origin=tuple(origin))
    by_fix = has_receiver or (bool(zones) and (name == 'team_datum' or not datum))
    catalogue = None
    if zones:
        from convoy_guidance_ros.core.airspace.catalogue import Catalogue  # It loads shapely.

        catalogue = Catalogue(zones, KNOWN['prohibit'].checked(values.get('prohibit', ())))
    return SimulatedAirspace(catalogue, notes, tuple(origin), by_fix)


class OwnFixes:
    """Gives guidance the agent's fixes, moved from the simulator's place to the zones'."""

    def __init__(self, origin: Sequence[float], settings: ReceiverSettings) -> None:
        self._receiver = Receiver(settings)
        self._from = LocalFrame(*DATUM)
        self._to = Globe(origin)

    def deliver(self, guidance: Guidance, now: float, position: complex, altitude: float) -> None:
        """Give all that are due by `now`. A refused one is skipped, as in a node."""
        for latitude, longitude, stamp, *_ in self._receiver.fixes(now, position):
            fix = latitude, longitude
            if max(map(abs, fix)) > 1e-6:
                fix = self._to.fix(complex(*self._from.to_xy(*fix)))
            with suppress(InputError):
                guidance.take_fix(*fix, stamp, now, altitude)
