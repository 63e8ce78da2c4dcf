"""The agent, its orbit and its camera's footprint as Cursor on Target, for ATAK and WinTAK."""

import time
from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from convoy_guidance_ros.feeds.cot_writer import OUR_UID, event
from convoy_guidance_ros.feeds.tak_server import TakServer
from convoy_guidance_ros.parameters.feeds import TLS
from convoy_guidance_ros.parameters.screens import ScreensSettings
from convoy_guidance_ros.screens.datagrams import Datagrams
from convoy_guidance_ros.screens.scene import Place, Scene, Vehicle, course

FRIENDLY_AIR, DRAWING, DELETE = 'a-f-A', 'u-d-f', 't-x-d-d'  # types of event
LIFETIME = 10.0  # s, after which a client shows an event as stale
DELETING = 60.0  # s for which a deletion is repeated, as it may be lost
# The line and the fill, as alpha, red, green and blue.
COLOURS = {'orbit': (0xFF56B4E9, 0x00000000), 'footprint': (0xFFF0E442, 0x40F0E442)}


class Tak:
    """A `Screen`. A drawing that is no longer known is deleted, not left to look current."""

    def __init__(self, settings: ScreensSettings, callsign: str) -> None:
        address, self._callsign = settings.tak_address, callsign
        self._drawn_at: dict[str, float] = {}  # s on the steady clock
        self._link = (
            TakServer('tak_address', settings)
            if address.startswith(TLS)
            else Datagrams('tak_address', address, settings.cot_interface)
        )

    @property
    def problem(self) -> str:
        return self._link.problem

    def show(self, scene: Scene) -> None:
        self._link.send(self._events(scene))

    def close(self) -> None:
        self.show(Scene(None, {}))
        self._link.close()

    def _events(self, scene: Scene) -> Iterator[bytes]:
        uid, now = OUR_UID + self._callsign, time.monotonic()
        if scene.agent:
            yield _aircraft(uid, scene.agent)
        for part, places in (('orbit', scene.orbit), ('footprint', scene.footprint)):
            if places:
                self._drawn_at[part] = now
                yield _drawing(f'{uid}.{part}', f'{self._callsign} {part}', places, *COLOURS[part])
            elif part in self._drawn_at and now - self._drawn_at[part] < DELETING:
                yield _deletion(f'{uid}.{part}')


def _aircraft(uid: str, agent: Vehicle) -> bytes:
    speed, heading = f'{abs(agent.velocity):.1f}', f'{course(agent.velocity):.1f}'
    details = [
        Element('contact', callsign=agent.name),
        Element('track', course=heading, speed=speed),
    ]
    return event(uid, FRIENDLY_AIR, time.time(), LIFETIME, agent.place, details, agent.altitude)


def _drawing(uid: str, name: str, places: Sequence[Place], line: int, fill: int) -> bytes:
    """A drawing that ends where it began is closed. Colours are Java's signed integers."""
    details = [Element('link', point='{:.6f},{:.6f}'.format(*at)) for at in (*places, places[0])]
    details += [
        Element(tag, value=str(colour - (colour >> 31 << 32)))
        for tag, colour in (('strokeColor', line), ('fillColor', fill))
    ]
    details += [Element('strokeWeight', value='3'), Element('contact', callsign=name)]
    return event(uid, DRAWING, time.time(), LIFETIME, places[0], details)


def _deletion(uid: str) -> bytes:
    details = [Element('link', uid=uid, relation='none', type=DRAWING), Element('__forcedelete')]
    return event(f'{uid}.delete', DELETE, time.time(), LIFETIME, details=details)
