"""Which fixes are news, and when each was measured."""

import pytest
from hearing import EPOCH, PEER, Heard, at

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.fix import Fix
from convoy_guidance_ros.feeds.limits import MAX_RATE, MOST_UNNAMED

# Each arrival is the time that a fix carries, when it comes, and when it is said to be measured.
DATED = {
    'a late fix keeps its age': [(0, 0.3, 0), (2, 9, 2)],
    'a retry': [(0, 0, 0), (0, 5, None), (0, 10, None)],
    'a backlog': [(0, 0, 0), (10, 30, 10), (20, 30.1, 20), (30, 30.2, 30)],
    'a backlog at first contact': [(-600, 0, None), (-61, 0.1, None), (-30, 0.2, -30)],
    'a backlog behind a fresh fix': [(30, 30, 30), (10, 30.1, None), (12, 30.2, None)],
    'a replay at its own pace': [(9, 9, 9), (1, 10, None), (2, 11, None), (3, 12, None)],
    'a clock that is ahead': [(5, 0, 0), (7, 2, 2), (9, 8, 4)],
    'one fix of next year': [(0, 0, 0), (3e7, 1, None), (2, 2, 2)],
    'one fix of next minute': [(0, 0, 0), (50, 1, None), (2, 2, None), (4, 4, 4), (6, 6, 6)],
}
SINCE_BOOT = {
    'a fix that waits in the radio': [(100, 0, 0), (101, 1, 1), (102, 5, 2), (103, 5.1, 3)],
    'a link that stays slow': [(100, 0, 0), *((100 + n, n + 3, n) for n in range(1, 4))],
    'a long backlog': [(100, 0, 0), (101, 30, None), (102, 30.01, None), (130, 30.02, 30.02)],
    'a backlog at first contact': [(100, 0, 0), (101, 0.01, None), (102, 0.02, None), (103, 1, 1)],
    'a second copy of the link': [(100, 0, 0), (100, 0.1, None), (101, 1, 1), (100.5, 1.1, None)],
    'a reboot': [(100, 0, 0), (5, 10, None), (5.5, 10.5, None), (6, 11, 11), (7, 12, 12)],
    'a reboot that goes unheard for long': [(9, 0, 0), (20, 90, None), (21, 91, 91)],
}


@pytest.mark.parametrize(
    ('clock', 'arrivals'),
    [('UTC', each) for each in DATED.values()] + [('boot', each) for each in SINCE_BOOT.values()],
    ids=[*DATED, *(f'{name}, since boot' for name in SINCE_BOOT)],
)
def test_a_fix_is_stamped_when_it_was_measured_or_is_dropped(clock, arrivals):
    heard = Heard('car')
    for sent, arrival, _ in arrivals:
        fix = Fix(47 + sent / 1e9, 8, sent + EPOCH * (clock == 'UTC'), clock=clock)
        heard.update(['car'], fix, PEER, at(arrival))
    expected = [measured for *_, measured in arrivals if measured is not None]
    assert heard.times == pytest.approx(expected, abs=0.035)


def test_a_step_of_the_computers_clock_does_not_age_a_fix_that_counts_from_boot():
    heard = Heard('car')
    heard.update(['car'], Fix(47, 8, 100, clock='boot'), PEER, at(0))
    heard.update(['car'], Fix(47.1, 8, 101, clock='boot'), PEER, at(1)._replace(unix=EPOCH + 500))
    assert heard.times == [0, 500]


@pytest.mark.parametrize('place', [(0, 0), (91, 8), (47, -181), (float('nan'), 8)])
def test_what_is_no_place_is_not_published(place):
    heard = Heard('car')
    assert heard.update(['car'], Fix(*place, None), PEER, at(0))
    assert heard.fixes == []


def test_a_source_gives_its_rate_age_and_accuracy_and_says_why_it_is_silent():
    heard = Heard('car')
    source = heard.sources['car']
    assert source.health(0) == (0, None, None, 'it has not been heard')
    for time in range(0, 10, 2):
        heard.update(['car'], Fix(47, 8, EPOCH + time, 4.0, True), PEER, at(time + 0.5))
    assert source.health(9) == (0.5, 1.0, 4.0, '')
    assert source.health(20) == (0, 12.0, 4.0, 'it has fallen silent')
    heard.update(['car'], Fix(47, 8, EPOCH - 3600), PEER, at(20))
    assert 'over 60 s old' in source.health(20).problem


def test_strangers_are_listed_as_plain_text_and_only_so_many():
    heard = Heard('car')
    for number in range(1000):
        heard.update([f'van {number}'], Fix(47, 8, None), PEER, at(0))
    heard.update(['\x1b[2J\n\u202eÅsa', 'x' * 500], Fix(47, 8, None), PEER, at(0))
    assert heard.fixes == []
    assert len(heard.unnamed(1)) == MOST_UNNAMED
    assert heard.unnamed(1)[0] == rf'\x1b[2J\n\u202eÅsa ({"x" * 100}...)'
    assert heard.unnamed(1000) == []


@pytest.mark.parametrize('claimed', ['stranger', 'car', 'van'])
def test_a_flood_in_any_name_leaves_a_source_its_budget(claimed):
    heard, admitted = Heard('car', 'van'), 0
    heard.update(['car'], Fix(47, 8, None), PEER, at(0))
    for count in range(5000):
        try:
            heard.admit([claimed], ('127.0.0.1', count), at(count / 5000))
            admitted += 1
        except InputError:
            if count % 100 == 0:
                heard.admit(['car'], PEER, at(count / 5000))
    assert MAX_RATE <= admitted <= 2 * MAX_RATE
