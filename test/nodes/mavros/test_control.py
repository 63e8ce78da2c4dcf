"""Whether the autopilot is ours to command. The numbers are MAVLink's."""

from types import SimpleNamespace

import pytest

from convoy_guidance_ros.nodes.mavros.control import Control
from convoy_guidance_ros.nodes.mavros.firmware import Firmware

OLD_PX4_PLANE = SimpleNamespace(autopilot=12, type=1, flight_sw_version=0x011100FF)
COPTER, HELICOPTER, PLANE, QUADPLANE, ROVER = (Firmware(3, each) for each in (2, 4, 1, 20, 10))
PX4_COPTER, PX4_PLANE, PX4_ROVER = (Firmware(12, each, (1, 18, 0)) for each in (2, 1, 10))


def control(firmware, mode, landed_state=2, vtol_state=0, armed=True):
    made = Control(asked_for=True)
    made.firmware = firmware
    made.set_mode(mode, armed, 1.0)
    made.set_landed_state(landed_state, vtol_state, 1.1)
    made.set_fence(False, 1.1)
    return made


@pytest.mark.parametrize(
    ('state', 'words', 'obeying', 'wants_commands'),
    [
        ((COPTER, 'GUIDED'), 'GUIDED', True, False),
        ((COPTER, 'GUIDED', 1, 0, False), 'GUIDED, disarmed', False, False),
        ((COPTER, 'GUIDED', 1), 'GUIDED, on the ground', False, False),
        ((COPTER, 'GUIDED', 3), 'GUIDED, taking off', False, False),
        ((COPTER, 'GUIDED', 4), 'GUIDED, landing', False, False),
        ((COPTER, 'AVOID_ADSB'), 'AVOID_ADSB', False, False),
        ((HELICOPTER, 'CMODE(4)'), 'GUIDED', True, False),
        ((Firmware(3, 35), 'CMODE(4)'), 'GUIDED', True, False),
        ((HELICOPTER, 'CMODE(15)'), 'CMODE(15)', False, False),
        ((QUADPLANE, 'CMODE(15)', 2, 4), 'GUIDED', True, False),
        ((QUADPLANE, 'CMODE(15)', 2, 3), 'GUIDED, hovering', False, False),
        ((QUADPLANE, 'CMODE(4)', 2, 4), 'CMODE(4)', False, False),
        ((None, 'CMODE(4)'), 'CMODE(4)', False, False),
        ((ROVER, 'GUIDED', 0), 'GUIDED', True, False),
        ((PX4_ROVER, 'OFFBOARD', 1), 'OFFBOARD', True, True),
        ((PX4_COPTER, 'AUTO.LOITER'), 'AUTO.LOITER', False, True),
        ((PX4_COPTER, 'AUTO.TAKEOFF', 3), 'AUTO.TAKEOFF', False, False),
        ((PX4_PLANE, 'OFFBOARD'), 'OFFBOARD', True, True),
        ((PX4_PLANE, 'OFFBOARD', 1), 'OFFBOARD, on the ground', False, False),
        ((Firmware.of(OLD_PX4_PLANE), 'AUTO.LOITER'), 'AUTO.LOITER', False, False),
    ],
)
def test_only_a_vehicle_that_is_busy_with_nothing_obeys(state, words, obeying, wants_commands):
    assert control(*state).mode[:3] == (obeying, words, wants_commands)


def test_a_rover_never_lands():
    assert control(PX4_ROVER, 'OFFBOARD', 1).mode.airborne is None
    assert control(PX4_COPTER, 'OFFBOARD', 1).mode.airborne is False


def test_a_return_to_the_fence_lasts_until_the_mode_changes():
    plane = control(PLANE, 'GUIDED')
    plane.set_fence(True, 2.0)
    plane.set_fence(False, 9.0)
    assert plane.mode[:2] == (False, 'GUIDED, fence breached')
    plane.set_mode('LOITER', True, 10.0)
    plane.set_mode('GUIDED', True, 11.0)
    plane.set_landed_state(2, 0, 11.1)
    plane.set_fence(False, 11.1)
    assert plane.mode.obeying


def test_guided_that_the_fence_chose_is_never_taken_for_a_hand_over():
    plane = control(PLANE, 'FBWA')
    plane.set_mode('GUIDED', True, 5.0)
    plane.set_landed_state(2, 0, 5.1)
    plane.set_fence(False, 4.9)
    assert not plane.mode.obeying
    plane.set_fence(True, 5.1)
    assert not plane.mode.obeying


@pytest.mark.parametrize('asked_for', [True, False])
def test_a_landed_state_is_awaited_only_if_it_was_asked_for(asked_for):
    copter = Control(asked_for)
    copter.firmware = COPTER
    copter.set_mode('GUIDED', True, 1.0)
    assert copter.mode.obeying != asked_for


@pytest.mark.parametrize(
    ('firmware', 'wanted', 'name', 'number'),
    [
        (PLANE, 'RTL', 'RTL', None),
        (QUADPLANE, 'RTL', 'RTL', 11),
        (HELICOPTER, 'RTL', 'RTL', 6),
        (COPTER, 'SMART_RTL', 'SMART_RTL', 21),
        (PX4_COPTER, 'LOITER', 'AUTO.LOITER', None),
        (PX4_COPTER, 'AUTO.RTL', 'AUTO.RTL', None),
        (PLANE, 'BRAKE', None, None),
    ],
)
def test_a_failsafe_mode_is_asked_for_as_the_autopilot_knows_it(firmware, wanted, name, number):
    assert firmware.own_name(wanted) == name
    assert (name and firmware.mode_number(name)) == number


@pytest.mark.parametrize(
    ('on_the_wing', 'vtol_state', 'minor', 'words'),
    [
        (True, 4, 18, 'OFFBOARD'),
        (True, 1, 18, 'OFFBOARD, hovering'),
        (True, 3, 18, 'OFFBOARD, hovering'),
        (True, 4, 17, 'OFFBOARD, firmware too old'),
        (False, 3, 17, 'OFFBOARD'),
    ],
)
def test_a_px4_vtol_is_a_plane_only_between_its_transitions(on_the_wing, vtol_state, minor, words):
    vtol = control(Firmware(12, 22, (1, minor, 0)), 'OFFBOARD', vtol_state=vtol_state)
    vtol.on_the_wing = on_the_wing
    assert vtol.mode[:2] == (words == 'OFFBOARD', words)
