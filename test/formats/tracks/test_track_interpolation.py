import numpy as np
import pytest
from numpy.testing import assert_allclose

from convoy_guidance_ros.formats.tracks import Track


def track_at(*times):
    """A vehicle at (2 t, -t)."""
    return Track('car', np.array(times, dtype=float), np.outer(times, [2.0, -1.0]))


def known(track, *times):
    return np.isfinite(track.at(np.array(times))).all(axis=1).tolist()


def test_between_samples_the_position_is_interpolated():
    rng = np.random.default_rng(1)
    track = Track('car', np.cumsum(rng.uniform(0.1, 1, 50)), rng.normal(size=(50, 2)))
    times = rng.uniform(track.times[0], track.times[-1], 200)
    expected = [np.interp(times, track.times, axis) for axis in track.positions.T]
    assert_allclose(track.at(times), np.transpose(expected))


def test_outside_the_track_the_position_is_unknown():
    assert known(track_at(1, 2), 0.99, 1, 2, 2.01) == [False, True, True, False]
    assert known(track_at(1, 2), np.nan, np.inf, -np.inf) == [False] * 3


def test_a_gap_is_a_dropout_but_its_edges_are_known():
    track = track_at(0, 1, 2, 10, 11, 12)
    assert known(track, 2, 2.01, 6, 9.99, 10) == [True, False, False, False, True]


def test_rounding_at_the_ends_of_a_stretch_is_tolerated():
    times = np.array([-1e-9, 2 + 1e-9, 10 - 1e-9, 12 + 1e-9])
    assert_allclose(track_at(0, 1, 2, 10, 11, 12).at(times)[:, 0], [0, 4, 20, 24], atol=1e-6)


@pytest.mark.parametrize(
    ('usual', 'interval', 'bridged'),
    [(0.1, 2, True), (0.1, 2.1, False), (10, 30, True), (10, 31, False)],
)
def test_what_counts_as_a_gap_follows_the_usual_interval(usual, interval, bridged):
    track = track_at(-2 * usual, -usual, 0, interval)
    assert known(track, interval / 2) == [bridged]


@pytest.mark.parametrize('habit', [[1, 1, 1, 6, 1, 1, 8], [1] * 19 + [7], [1, 1, 2, 20]])
def test_a_logger_that_is_often_late_is_not_silent_until_it_truly_drops_out(habit):
    times = np.cumsum([0, *habit * 6, 45, 1])
    assert all(known(track_at(*times), *np.arange(0, times[-3], 0.5)))
    assert known(track_at(*times), times[-2] - 20) == [False]


def test_a_fast_steady_logger_that_often_drops_out_is_silent():
    times = np.cumsum([0, *([0.2] * 24 + [3]) * 10])
    assert known(track_at(*times), 6) == [False]


def test_a_given_longest_gap_replaces_the_rule():
    track = track_at(0, 1, 2, 10, 11, 30)
    assert known(Track('car', track.times, track.positions, max_gap=8), 6, 20) == [True, False]


def test_a_lone_sample_is_known_only_at_its_time():
    assert known(track_at(5), 4, 5, 6) == [False, True, False]


def test_no_times_give_no_positions():
    assert track_at(0, 1).at(np.array([])).shape == (0, 2)


@pytest.mark.parametrize('number', [float, np.float64, np.float32, np.int64])
def test_one_time_gives_one_position(number):
    track = track_at(0, 2)
    assert_allclose(track.at(number(1)), [2, -1])
    assert np.isnan(track.at(number(3))).all()
