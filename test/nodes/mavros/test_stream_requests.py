import numpy as np

from convoy_guidance_ros.nodes.mavros.stream_requests import StreamRequests


def asked(requests, start, end, flowing=(), success=True):
    found = []
    for step in range(10 * start, 10 * end):
        for number in flowing:
            requests.count(number)
        if number := requests.next(step / 10, connected=True):
            found.append((step / 10, number))
            requests.answered(success, step / 10)
    return found


def test_a_stream_that_stays_slow_is_asked_for_ever_more_seldom_and_afresh_once_it_has_flowed():
    requests = StreamRequests({1: 10.0, 2: 10.0, 3: 0.0}, 0)
    assert asked(requests, 0, 200, [2]) == [(at, 1) for at in (2, 6, 14, 30, 62, 122, 182)]
    assert requests.slow == [1]
    assert asked(requests, 200, 210, [1, 2])[1:] == []
    assert asked(requests, 210, 213, [2]) == [(212, 1)]
    assert requests.slow == []


def test_unanswered_requests_leave_mavros_free_and_starve_no_stream():
    times, numbers = zip(
        *asked(StreamRequests(dict.fromkeys([1, 2, 3], 10.0), 0), 0, 600, success=False),
        strict=True,
    )
    assert np.diff(times).min() > 5
    assert numbers[:3] == (1, 2, 3)
    assert 5 * len(times) < 600 / 3
