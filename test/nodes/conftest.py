import contextlib

import pytest

pytest.importorskip('rclpy', reason='needs ROS 2, or the jazzy or kilted extra')


@pytest.fixture
def bench(tmp_path):
    from bench import Bench

    with contextlib.ExitStack() as stack:
        yield Bench(stack, tmp_path / 'log')
