"""Zones as guidance publishes them."""

import json

import pytest

from convoy_guidance_ros.core.airspace.zones import Level, Period, Zone
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.airspace.zone_text import read_zones_text, zones_text

HOURS = [Period(weekly=[(0.0, 60.0)])]
ZONE = Zone('a', False, [], [47.0, 8.0], 9.0, Level(30.0, 'sea'), None, HOURS, 'permission', 'R')


def test_a_zone_comes_back_as_it_was():
    assert read_zones_text(zones_text([ZONE])) == [ZONE]


@pytest.mark.parametrize(
    'change',
    [{'restriction': 'no'}, {'floor': 3}, {'centre': [99, 0]}, {'periods': [[1]]}, {'x': 1}],
)
def test_a_damaged_message_is_refused(change):
    with pytest.raises(InputError):
        read_zones_text(json.dumps([ZONE._asdict() | change]))
