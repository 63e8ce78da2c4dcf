"""What `report` suggests, for vehicles whose response is known by construction."""

import numpy as np
import pytest

from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.review.turn_response import suggestion
from convoy_guidance_ros.sim.unicycle import Unicycle

TIMES = np.arange(1, 1200) / 10
WEAVING = 0.3 + 0.4 * np.sin(0.5 * TIMES) + 0.2 * np.sin(1.3 * TIMES)


def flown(turns, share=1.0, max_turn_rate=1.0, **vehicle):
    settings = UnicycleSettings(
        speed=1, max_turn_rate=max_turn_rate, odom_heading_noise=0.01, **vehicle
    )
    agent, headings = Unicycle(settings), []
    for time, turn in zip(TIMES.tolist(), turns.tolist(), strict=True):
        agent.advance(time)
        headings.append(agent.odometry().pose.heading)
        agent.command(Command(1, share * turn))
    return Run(
        name='weave',
        times=TIMES,
        positions=0j * TIMES,
        headings=np.array(headings),
        ellipses=np.full((len(TIMES), 5), np.nan),
        commands=np.stack([TIMES**0, turns], axis=1),
        statuses=np.full(len(TIMES), 'orbiting', object),
        targets=np.zeros((len(TIMES), 0), complex),
        target_names=[],
        standoff=0,
        speed=1,
        max_turn_rate=1,
    )


@pytest.mark.parametrize(
    ('vehicle', 'lag', 'limit', 'said'),
    [
        ({}, 0, 1, '100%'),
        ({'command_delay': 0.3, 'response_time': 0.5}, 0.8, 1, '100%'),
        ({'response_time': 0.4, 'max_turn_rate': 0.6}, 0.4, 0.6, 'no faster than 0.6 rad/s'),
        ({'command_delay': 0.2, 'share': 0.35}, 0.2, 1, '35%'),
    ],
)
def test_the_lag_and_the_limit_are_found(vehicle, lag, limit, said):
    values, words = suggestion(flown(WEAVING, **vehicle))
    assert values == pytest.approx({'turn_lag': lag, 'max_turn_rate': limit}, abs=0.04)
    assert said in words


@pytest.mark.parametrize(('turns', 'share'), [(0.3 * TIMES**0, 1), (WEAVING, 0), (WEAVING, -1)])
def test_nothing_is_suggested_from_a_steady_turn_or_a_vehicle_that_does_not_follow(turns, share):
    assert suggestion(flown(turns, share))[0] is None
