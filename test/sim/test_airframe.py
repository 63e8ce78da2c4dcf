"""Guidance on an aircraft that we did not write."""

import math

import pytest

pytest.importorskip('jsbsim', reason='needs the dev extra')

from benchmark.vehicles import airframe
from benchmark.vehicles.cessna import Cessna
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import unit, wrap
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.sim.evaluate import evaluate


def in_still_air(heading):
    return Cessna(airframe.mission(start=[0, 0, heading], wind=[0, 0]).unicycle, turbulence=0)


@pytest.mark.parametrize('heading', [0, math.pi / 2, -2.5])
def test_it_flies_the_way_that_it_points(heading):
    cessna = in_still_air(heading)
    cessna.advance(10)
    assert cessna.pose.position == pytest.approx(480 * unit(heading), abs=15)
    assert cessna.odometry().velocity == pytest.approx(48 * unit(cessna.pose.heading), abs=1)


@pytest.mark.parametrize('turn_rate', [0.1, -0.1])
def test_a_roll_from_the_adapter_gives_the_turn_that_was_asked_for(turn_rate):
    cessna = in_still_air(0)
    cessna.command(Command(48, turn_rate))
    cessna.advance(15)
    assert wrap(cessna.pose.heading) == pytest.approx(turn_rate * 14.5, rel=0.05)
    assert cessna.odometry().turn_rate == pytest.approx(turn_rate, rel=0.05)
    assert cessna.pose.position.imag * turn_rate > 0
    assert cessna.model['attitude/phi-rad'] * turn_rate < 0


def test_guidance_finds_the_wind_that_jsbsim_blows():
    scenario = airframe.mission(duration=100)
    guidance = Guidance(scenario.guidance)
    evaluate(scenario, guidance=guidance, agent=Cessna(scenario.unicycle, turbulence=0))
    assert guidance.wind == pytest.approx(5 - 3j, abs=1.5)


@pytest.mark.long
def test_in_turbulence_the_error_is_under_a_third_of_the_papers():
    ours = airframe.fly({'duration': 450})
    papers = airframe.fly({'duration': 450, 'law': 'paper'})
    assert ours.rms_error_m <= papers.rms_error_m / 3
    assert ours.closest_approach_m >= 0.9 * airframe.MISSION['standoff']
