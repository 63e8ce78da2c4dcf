"""When a zone is in force."""

import math
from datetime import datetime, timezone

import pytest

from convoy_guidance_ros.core.airspace.hours import date_at, next_spell
from convoy_guidance_ros.core.airspace.zones import Period, Zone

DAY = 86400
MONDAY = datetime(2027, 5, 3, tzinfo=timezone.utc).timestamp()


@pytest.mark.parametrize(
    ('day', 'spell'),
    [
        (-30, (0, 0.5)),
        (0.5, (6.5, 7.5)),
        (7.2, (6.5, 7.5)),
        (8, (13.5, 14)),
        (14, (math.inf,) * 2),
    ],
)
def test_weekly_hours_run_past_sunday_and_are_cut_to_their_dates(day, spell):
    zone = Zone('', False, periods=[Period(MONDAY, MONDAY + 14 * DAY, [(6.5 * DAY, 7.5 * DAY)])])
    assert next_spell(zone, MONDAY + day * DAY) == tuple(MONDAY + each * DAY for each in spell)


def test_a_real_clock_outranks_the_start_time_of_a_rehearsal():
    assert date_at(MONDAY, MONDAY - DAY) == MONDAY
    assert date_at(5.0, MONDAY) == MONDAY + 5
    assert date_at(5.0, None) is None
