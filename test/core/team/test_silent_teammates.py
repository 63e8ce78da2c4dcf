"""What an agent makes of teammates that it cannot hear."""

import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import guidance_settings

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.team.landmarks import Landmarks
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.radial_offset import offset_spacing
from convoy_guidance_ros.core.team.sightings import Sighting, named_sightings, read_sightings
from convoy_guidance_ros.core.team.teammate_list import TeammateList
from convoy_guidance_ros.core.team.teammate_tracker import TeammateTracker

SETTINGS = guidance_settings(min_speed=10, separation=30)
CIRCLE, LAP = Orbit(Ellipse(0.0, 0.0, 200.0, 200.0, 0.0)), 84
EVERYONE = frozenset('abcde')
EAST = Presence(200 + 0j, 15j, 0.075, math.nan, -1, 1, 0.0, 10.0, 15.0, 20.0, False, EVERYONE)


class Listener:
    """An agent that heard each of `team` at 1 s."""

    def __init__(self, name, team, **said):
        self.mates, self.now, self._said = TeammateList(name, 1.0), 1.0, EAST._replace(**said)
        self.tracker = TeammateTracker(self.mates)
        self.wait(0.1, hearing=team, roll=team)

    def wait(self, seconds, hearing='', roll='', orbit=CIRCLE, wind=0j):
        """Pass the time. `roll` names those that encirclement hears, or is None if it is lost."""
        for _ in range(round(seconds / 0.1)):
            self.now += 0.1
            for name in set(hearing) - {self.mates.name}:
                self.mates.update(name, self._said, self.now, self.now)
            if roll is not None:
                self.mates.take_roll(dict.fromkeys(roll, 0.0), self.now)
            self.mates.classify(self.now, 1, 2.0, 600.0, LAP)
            self.tracker.advance(self.now, orbit, wind, SETTINGS)
        return self

    @property
    def hypotheses(self):
        return self.tracker.hypothesised(SETTINGS)


@given(st.lists(st.integers(0, 4), min_size=2, max_size=5))
def test_groups_that_cannot_hear_each_other_never_take_the_same_lane(sides):
    team, lanes = 'abcde'[: len(sides)], {}
    for name, side in zip(team, sides, strict=True):
        group = [each for each, its in zip(team, sides, strict=True) if its == side]
        lanes[name] = Listener(name, team).wait(2.5, group, roll=team).mates.lane
    for (one, its), (other, theirs) in itertools.combinations(zip(team, sides, strict=True), 2):
        assert (lanes[one] == lanes[other]) == (its == theirs)


@pytest.mark.parametrize(('roll', 'lane'), [('abc', 3), ('c', 0)])
def test_the_last_agent_keeps_the_ellipse_only_if_encirclement_has_lost_the_others(roll, lane):
    assert Listener('c', 'abc').wait(2.5, roll=roll).mates.lane == lane


def test_a_gap_in_the_roll_does_not_cost_a_teammate_its_vote_for_good():
    agent = Listener('b', 'ab').wait(LAP + 5, roll='ab').wait(2, roll='b')
    assert agent.mates.lane == 0
    assert agent.wait(0.5, roll='ab').mates.lane == 1


@pytest.mark.parametrize('age', [math.nan, math.inf, -1.0])
def test_a_spoilt_roll_is_refused(age):
    with pytest.raises(InputError, match='a roll needs'):
        TeammateList('a', 1.0).take_roll({'b': age}, 1.0)


def test_one_on_the_roll_is_predicted_only_in_the_lane_that_it_will_take():
    (guess,) = Listener('a', 'ab').wait(60, roll='ab').hypotheses
    assert abs(guess.position) == pytest.approx(200 + offset_spacing(SETTINGS), abs=5)
    assert abs(guess.velocity) == pytest.approx(15)


def test_an_agent_that_has_left_the_ellipse_stands_on_until_it_has_had_to_swerve():
    agent = Listener('b', 'ab').wait(5, roll='ab')
    assert agent.hypotheses == []
    agent.tracker.swerve()
    (guess,) = agent.wait(1, roll='ab').hypotheses
    assert abs(guess.position) == pytest.approx(200, abs=2)


def test_a_lost_boat_is_looked_for_where_the_wind_has_taken_it():
    agent = Listener('a', 'ab', can_stop=True).wait(20, roll='a', wind=2 + 0j)
    stopped, drifting, _ = agent.wait(20, roll='a', wind=2j).hypotheses
    assert abs(stopped.position - 200) <= stopped.uncertainty + 1e-6
    assert drifting.position - stopped.position == pytest.approx(40 + 40j, abs=1)


def test_a_cut_off_aircraft_stands_on_until_it_has_had_to_swerve():
    agent = Listener('a', 'ab').wait(5, roll=None, orbit=None)
    assert agent.hypotheses == []
    agent.tracker.swerve()
    assert agent.hypotheses


def test_a_cut_off_aircraft_gives_way_to_one_that_was_not_steering():
    hypotheses = (
        Listener('a', 'ab', sense=0, turn_rate=0).wait(5, roll=None, orbit=None).hypotheses
    )
    assert min(abs(each.position - (200 + 75j)) for each in hypotheses) < 1


def test_one_that_the_ground_relays_is_kept_clear_of_where_it_is():
    agent = Listener('a', 'ab').wait(10, roll='ab')
    agent.mates.landmarks = Landmarks(agent.now, Orbit(CIRCLE.ellipse._replace(x=1000.0)))
    agent.mates.take_sighting('b', Sighting(-70j, 15 + 0j, 0.0, 0.1), agent.now)
    assert agent.wait(0.1, roll='ab').hypotheses == []
    assert [each.position for each, _ in agent.tracker.received(SETTINGS)] == pytest.approx(
        [1003 - 70j] * 2
    )
    assert agent.mates.timed_out == ['b']


def test_sightings_travel_by_name_and_a_spoilt_one_is_refused():
    seen = {'/a b': Sighting(1 + 2j, 3j, 0.1, 0.5), '/c': Sighting(0j, 0j, 0.0)}
    names, values = map(list, zip(*named_sightings(seen).items(), strict=True))
    assert read_sightings(names, values) == seen
    for spoilt in ([math.nan, *values[1:]], values[:-1]):
        with pytest.raises(InputError, match='a sighting needs'):
            read_sightings(names, spoilt)
