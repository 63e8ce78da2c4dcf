import math

import pytest
from support import guidance_settings

from convoy_guidance_ros.core.errors import InputError

SQUARE = [0, 0, 900, 0, 900, 900, 0, 900]
STAR = [900 * f(0.8 * math.pi * k) for k in range(5) for f in (math.cos, math.sin)]


@pytest.mark.parametrize(
    'fence', [SQUARE, SQUARE[::-1], SQUARE + SQUARE[:2], [0, 0, 450, 0, *SQUARE[2:]]]
)
def test_a_convex_fence_may_run_either_way_be_closed_and_have_a_straight_corner(fence):
    assert guidance_settings(geofence=fence).geofence == tuple(fence)


@pytest.mark.parametrize(
    ('fence', 'words'),
    [
        (SQUARE[:4], 'three corners or more'),
        (SQUARE[:7], 'three corners or more'),
        ([*SQUARE, 400, 450], 'convex polygon'),
        ([0, 0, 900, 900, 900, 0, 0, 900], 'convex polygon'),
        ([0, 0, 500, 500, 900, 900], 'convex polygon'),
        ([500, 500] * 3, 'convex polygon'),
        (STAR, 'convex polygon'),
    ],
)
def test_any_other_is_refused(fence, words):
    with pytest.raises(InputError, match=words):
        guidance_settings(geofence=fence)
