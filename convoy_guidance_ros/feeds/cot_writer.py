"""Writes Cursor-on-Target events as XML."""

from collections.abc import Iterable
from datetime import datetime, timezone
from xml.etree.ElementTree import Element, SubElement, tostring

from convoy_guidance_ros.formats.xml_text import legal

OUR_UID = 'convoy-guidance.'  # starts the uid of what this package shows, which is never a target
UNKNOWN = 9_999_999.0  # m
DECLARATION = b'<?xml version="1.0" encoding="UTF-8"?>\n'


def event(
    uid: str,
    kind: str,
    time: float,
    lifetime: float,
    place: tuple[float, float] = (0.0, 0.0),
    details: Iterable[Element] = (),
    altitude: float | None = None,
    accuracy: float | None = None,
) -> bytes:
    """Return an event. `time` is a Unix time, and `altitude` is above the ellipsoid."""
    now, stale = (
        datetime.fromtimestamp(each, timezone.utc).strftime('%Y-%m-%dT%H:%M:%S.%f')[:-3] + 'Z'
        for each in (time, time + lifetime)
    )
    identity = {'version': '2.0', 'uid': uid, 'type': kind, 'how': 'm-g'}
    root = Element('event', identity, time=now, start=now, stale=stale)
    point = {'lat': f'{place[0]:.8f}', 'lon': f'{place[1]:.8f}'}
    height = UNKNOWN if altitude is None else round(altitude, 1)
    SubElement(root, 'point', point, hae=str(height), ce=str(accuracy or UNKNOWN), le=str(UNKNOWN))
    SubElement(root, 'detail').extend(details)
    return DECLARATION + legal(tostring(root, 'unicode')).encode()
