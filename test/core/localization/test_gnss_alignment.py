import pytest
from pyproj import Geod

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.localization.gnss_alignment import GnssAlignment


def fix_at(home, east, north):
    earth = Geod(ellps='WGS84')
    longitude, latitude, _ = earth.fwd(home[1], home[0], 0, north)
    longitude, latitude, _ = earth.fwd(longitude, latitude, 90, east)
    return latitude, longitude


@pytest.mark.parametrize('home', [(48.1, 11.5), (-33.9, -70.7), (-16.8, 179.9995)])
def test_a_moving_agent_with_one_wild_fix_places_a_target(home):
    alignment = GnssAlignment()
    for step in range(50):
        alignment.take_odometry(complex(100 + 2 * step, 7), step / 10)
        if step:
            alignment.take_fix(*fix_at(home, 2 * step - 1, 9000 * (step == 40)), (step - 0.5) / 10)
    assert alignment.place(*fix_at(home, 300, -200)) == pytest.approx(400 - 193j, abs=0.1)


def test_nothing_is_placed_before_the_agent_is():
    with pytest.raises(InputError, match='datum'):
        GnssAlignment().place(48, 11)
    with pytest.raises(InputError, match='no odometry'):
        GnssAlignment().take_fix(48, 11, 0)
