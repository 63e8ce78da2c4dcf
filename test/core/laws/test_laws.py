import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import angles, ellipses, guidance_settings

from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.laws import feedforward_law, paper_law
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.planar import Pose, dot, unit
from convoy_guidance_ros.core.steering import AgentState

CIRCLE = Ellipse(0, 0, 200, 200, 0)


@given(ellipses, st.integers(0, 127), st.sampled_from(['cw', 'ccw']))
def test_on_the_rim_both_fields_are_the_tangent(ellipse, index, direction):
    settings, position = guidance_settings(direction=direction), complex(ellipse.outline()[index])
    tangent = pytest.approx(settings.sense * 1j * ellipse.nearest(position).normal, abs=1e-3)
    assert unit(paper_law.desired_heading(ellipse, position, settings)) == tangent
    assert (
        unit(feedforward_law.desired_heading(Orbit(ellipse), position, 15, 0j, settings))
        == tangent
    )


def test_the_papers_law_turns_the_short_way_across_pi():
    pose = Pose(200j, -math.pi + 0.1)  # The field points along +pi here.
    agent = AgentState(pose, pose, 15, 0, 0, 0j)
    command = paper_law.PaperLaw().steer(Orbit(CIRCLE), agent, 0.05, guidance_settings())
    assert command.turn_rate == pytest.approx(-0.1)


@given(angles, st.floats(0, 1000), st.floats(100, 1e5))
def test_no_wind_estimate_leads_away_from_the_orbit(angle, wind, distance):
    heading = feedforward_law.desired_heading(
        Orbit(CIRCLE), complex(200 + distance), 15, wind * unit(angle), guidance_settings()
    )
    assert dot(unit(heading), 1 + 0j) < 0


def test_on_the_rim_the_field_crabs_into_the_wind():
    heading = feedforward_law.desired_heading(
        Orbit(CIRCLE), 200 + 0j, 15, 5 + 0j, guidance_settings()
    )
    assert (15 * unit(heading) + 5).real == pytest.approx(0, abs=1e-6)


def test_an_agents_state_is_six_values_with_or_without_a_lever_arm():
    pose = Pose(1j, 0.0)
    state = AgentState(pose, pose, 1.0, 0.0, 0.0, 0j).with_arm(-0.5)._replace(speed=2.0)
    assert (*state, state.arm) == (pose, pose, 2.0, 0.0, 0.0, 0j, -0.5)
