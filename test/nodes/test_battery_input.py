import math

import pytest
from sensor_msgs.msg import BatteryState

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.nodes import battery_input


def read(batteries, location, share):
    return batteries.read(BatteryState(location=location, percentage=share))


def test_the_emptiest_of_the_known_batteries_counts():
    batteries = battery_input.Batteries()
    readings = [('id0', 0.5), ('id1', 1.0), ('id2', -0.01), ('id1', 0.25), ('id0', 0.0)]
    assert [read(batteries, *each) for each in readings] == [0.5, 0.5, 0.5, 0.25, 0.0]


def test_a_battery_that_is_no_longer_reported_is_forgotten(monkeypatch):
    batteries = battery_input.Batteries()
    monkeypatch.setattr(battery_input, 'TIMEOUT', -1.0)
    assert read(batteries, '', 0.25) == 0.25
    assert read(batteries, 'id0', 1.0) == 1.0


@pytest.mark.parametrize(
    ('share', 'words'), [(-0.01, 'unknown'), (math.nan, 'unknown'), (80.0, 'from 0 to 1')]
)
def test_a_reading_of_no_use_is_refused(share, words):
    with pytest.raises(InputError, match=words):
        read(battery_input.Batteries(), 'id0', share)
