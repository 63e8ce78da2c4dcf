import pytest

from convoy_guidance_ros import options
from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.places import read_place
from convoy_guidance_ros.parameter_file import KNOWN

SANTIAGO = pytest.approx([-33.45, -70.675])
SPELLINGS = [
    '-33.45,-70.675',
    '-33.45, -70.675',
    '-33.45 -70.675',
    '[-33.45, -70.675]',
    '\N{MINUS SIGN}33.45;\N{MINUS SIGN}70.675',
    '33.45S,70.675W',
    '33.45° S, 70.675° W',
    's33.45 w70.675',
    '70.675W 33.45S',
    "33°27'S 70°40'30\"W",
    "S 33° 27.0' W 70° 40.5'",
    '-3.345e+01,-7067.5e-2',
    'geo:-33.45,-70.675',
]


def overrides(*words):
    return options.overrides(options.read(['evaluate', *words]))


@pytest.mark.parametrize('place', SPELLINGS)
def test_every_option_takes_a_place_in_the_same_spellings(place):
    for words in ([place], place.split()):
        assert overrides('--datum', *words, 'rover')['datum'] == SANTIAGO
        assert (
            overrides('--route-through', *words, *words, 'rover')['route_through'][2:] == SANTIAGO
        )
        assert options.read(['report', '--datum', *words, '2026']).datum == SANTIAGO
        typed = options.read(['check', '--convoy-at', *words, 'arduplane']).convoy_at
        assert list(read_place(typed)) == SANTIAGO
    given = overrides('rover', '--set', f'datum={place}')['datum']
    assert list(KNOWN['datum'].checked(given)) == SANTIAGO


def test_the_launch_takes_them_too():
    nodes = plan.vehicle('arduplane', 'all', False, False)
    assert plan.rehearsal(nodes, 'arduplane', '33.45S 70.675W')['convoy_node']['datum'] == SANTIAGO


def test_a_list_of_places_survives_yamls_commas():
    given = overrides('rover', '--set', 'route_through=[47.0,8.0 47.02,-8.03]')['route_through']
    assert KNOWN['route_through'].checked(given) == (47, 8, 47.02, -8.03)


@pytest.mark.parametrize(
    ('place', 'cause'),
    [
        ('', 'LATITUDE,LONGITUDE'),
        ('47', 'LATITUDE,LONGITUDE'),
        ('47,8,400', 'LATITUDE,LONGITUDE'),
        ('47,5 8,3', 'not one'),
        ('47.1.2', 'LATITUDE,LONGITUDE'),
        ('Bern', 'LATITUDE,LONGITUDE'),
        ('151.2,-33.9', 'not a place on Earth'),
        ('47N 8N', 'E or W'),
        ('47N 8', 'E or W'),
        ('-33.9S 151.2E', 'both a sign and a letter'),
        ("47°75'N 8°0'E", '60 minutes'),
    ],
)
def test_what_is_no_place_is_refused(place, cause):
    with pytest.raises(InputError, match=cause):
        read_place(place)


def test_a_unit_needs_no_quotes_and_a_short_option_still_works():
    words = '--convoy-speed 50 km/h --set speed=40 kt --duration 60 hills --dat -47 8'
    assert overrides(*words.split()) == {
        'speed': '40 kt',
        'convoy_speed': '50 km/h',
        'duration': 60,
        'datum': [-47, 8],
    }
