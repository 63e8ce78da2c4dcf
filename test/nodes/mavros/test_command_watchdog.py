import pytest

from convoy_guidance_ros.nodes.mavros.command_watchdog import CommandWatchdog


@pytest.fixture
def watchdog():
    made = CommandWatchdog(0.05)
    made.set_obeying(True)
    made.note_sending(10)
    made.feed(10.5)
    return made


def test_it_expires_once_when_the_commands_stop(watchdog):
    assert [watchdog.expired(now) for now in (11, 12, 13)] == [False, True, False]


def test_a_mode_that_the_pilot_chose_stands_even_if_it_is_guided_again(watchdog):
    watchdog.set_obeying(False)
    watchdog.feed(10.6)
    watchdog.set_obeying(True)
    assert not watchdog.expired(20)


def test_a_vehicle_that_was_stopped_on_request_is_left_standing(watchdog):
    watchdog.stand_down()
    watchdog.feed(10.6)
    assert not watchdog.expired(20)


def test_the_end_of_someone_elses_commands_is_not_ours_to_answer(watchdog):
    watchdog.feed(15)
    assert not watchdog.expired(20)
