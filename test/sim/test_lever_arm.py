"""A pose that is reported from off the axle, in closed loop and judged on that point."""

import numpy as np
import pytest
from support import guidance_settings

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.guidance import Guidance
from convoy_guidance_ros.core.planar import unit
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.sim.unicycle import Unicycle

# As Gazebo's differential example, whose origin is 0.55 m behind its axle.
LARGE = {'speed': 0.45, 'standoff': 3, 'max_target_speed': 0.1, 'rate': 5, 'duration': 60}
HEAD_ON = [0, 4, -1.57]


def drive(**values):
    scenario = load_scenario('gazebo', LARGE | {'response_time': 0.1} | values)
    guidance = Guidance(scenario.guidance)
    return evaluate(scenario, guidance=guidance), guidance.vehicle.monitor.lever_arm.learned


@pytest.mark.parametrize('arm', [-0.55, 0.96, -0.3 + 0.3j, -0.4j])
def test_an_arm_is_learned_and_the_reported_point_holds_the_orbit(arm):
    run, learned = drive(odom_lever_arm=[arm.real, arm.imag])
    assert learned == pytest.approx(arm, abs=0.03)
    assert np.abs(run.errors[run.times > 35]).max() < 0.05
    assert run.ranges.min() > run.standoff
    assert set(run.statuses[run.times > 2]) == {'orbiting'}


@pytest.mark.long
def test_an_arm_is_learned_through_noise():
    noise = {'odom_noise': 0.03, 'odom_heading_noise': 0.02}
    # It starts facing away, for an arm shows only in a change of turn.
    _, learned = drive(odom_lever_arm=[-0.55, 0], start=[0, 6, 1.57], duration=30, **noise)
    assert learned == pytest.approx(-0.55, abs=0.1)


@pytest.mark.parametrize('ahead', [-0.55, 0.55])
def test_a_stated_arm_keeps_the_standoff_from_the_first_moment(ahead):
    run, _ = drive(lever_arm=[ahead, 0], start=HEAD_ON, duration=20)
    assert run.ranges.min() > run.standoff
    assert not run.remarks


@pytest.mark.parametrize('arm', [[-0.55, 0], [-0.3, 0.3]])
def test_an_arm_that_is_not_yet_known_is_given_room_to_swing(arm):
    run, _ = drive(odom_lever_arm=arm, start=HEAD_ON, duration=12)
    assert run.ranges.min() > run.standoff


def test_a_vehicle_that_was_stopped_before_its_arm_was_known_resumes():
    run, _ = drive(odom_lever_arm=[-0.55, 0], start=HEAD_ON, duration=40)
    assert set(run.statuses[run.times > 25]) == {'orbiting'}


def test_an_arm_stated_with_the_wrong_sign_is_warned_of():
    run, _ = drive(lever_arm=[0.55, 0], odom_lever_arm=[-0.55, 0], duration=25)
    assert any("-0.55 m ahead of the axle: 'lever_arm' says 0.55" in w for _, w in run.remarks)


@pytest.mark.parametrize(
    'fault',
    [
        {'wind': [0.1, -0.1], 'gust': 0.05},
        {'odom_noise': 0.05, 'odom_heading_noise': 0.03},
        {'yaw_offset': 0.3},
        {'yaw_from_north': True},
        {'turn_share': 0.4, 'command_delay': 0.3},
        {'odom_frozen': [8, 9], 'odom_jump': [15, 100, 0.5, 0.5]},
    ],
    ids=lambda fault: next(iter(fault)),
)
def test_other_faults_do_not_pass_for_an_arm(fault):
    assert drive(duration=30, start=[0, 5, 0], **fault)[1] == 0


def test_the_simulated_point_circles_an_axle_that_turns_on_the_spot():
    agent = Unicycle(UnicycleSettings(speed=1, max_turn_rate=1, odom_lever_arm=[2, 1]))
    agent.command(Command(0, 1))
    agent.advance(0.4)
    pose, velocity, _ = agent.odometry()
    assert pose.position == pytest.approx((2 + 1j) * (unit(0.4) - 1))
    assert velocity == pytest.approx(1j * (2 + 1j) * unit(0.4))


@pytest.mark.parametrize('value', [[0.5], [0.5, 0, 0], [55, 0]])
def test_a_malformed_arm_is_refused(value):
    with pytest.raises(InputError, match="'lever_arm'"):
        guidance_settings(lever_arm=value)
