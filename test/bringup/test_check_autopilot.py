"""What `check` makes of an autopilot's parameters."""

import pytest

from convoy_guidance_ros.bringup import plan
from convoy_guidance_ros.bringup.check import autopilot
from convoy_guidance_ros.nodes.mavros.firmware import Firmware

FENCE = {'FENCE_ENABLE': 1, 'FENCE_ACTION': 1, 'FENCE_TYPE': 7, 'FENCE_ALT_MAX': 100}
PLANE = FENCE | {'AIRSPEED_MIN': 10, 'AIRSPEED_MAX': 22, 'ROLL_LIMIT_DEG': 45}
OFFBOARD = {'COM_OBL_RC_ACT': 0, 'COM_OF_LOSS_T': 1.0}
HOME = {'endurance': 600, 'move_home': True}
HILLS = {'terrain': ['hills.tif'], 'min_clearance': 50}
GOOD = {
    'copter': ('mavros_copter', Firmware(3, 2, (4, 5, 7)), FENCE),
    'rover': ('mavros_rover', Firmware(3, 10, (4, 5, 7)), {'WP_SPEED': 2.0}),
    'plane': ('arduplane', Firmware(3, 1, (4, 5, 7)), PLANE | {'FENCE_AUTOENABLE': 0}),
    'px4': ('mavros_copter', Firmware(12, 2, (1, 18, 0)), OFFBOARD | {'MPC_XY_VEL_MAX': 12}),
    'px4 plane': (
        'px4_plane',
        Firmware(12, 1, (1, 18, 0)),
        OFFBOARD | {'FW_AIRSPD_TRIM': 15.0, 'FW_R_LIM': 50.0, 'FW_T_CLMB_R_SP': 3.0},
    ),
}


def judge(vehicle, changes):
    """Lower-case names change the profile, and upper-case ones the autopilot."""
    profile, firmware, values = GOOD[vehicle]
    nodes = plan.vehicle(changes.get('profile', profile), 'all', False, False)
    nodes = {name: each | changes for name, each in nodes.items()}
    values = {name: each for name, each in (values | changes).items() if each is not None}
    assert {name for name in values if name.isupper()} <= set(autopilot.NAMES)
    firmware = firmware._replace(version=changes.get('version', firmware.version))
    return autopilot.judge(nodes, firmware, values)


@pytest.mark.parametrize('vehicle', GOOD)
def test_a_shipped_profile_passes_on_an_autopilot_that_is_set_up(vehicle):
    assert judge(vehicle, {})[2:] == ([], [])


def test_px4_planes_profile_counts_on_no_more_than_the_default_climb():
    assert judge('px4 plane', HILLS).faults == []


@pytest.mark.parametrize(
    ('vehicle', 'changes', 'words'),
    [
        ('rover', {'WP_SPEED': 1.5}, "raise it to 2, or lower 'speed'"),
        ('plane', {'AIRSPEED_MIN': 17}, "lower it to 16, or raise 'min_speed'"),
        ('plane', {'AIRSPEED_MAX': 21}, "raise it to 22, or lower 'max_speed'"),
        ('plane', {'ROLL_LIMIT_DEG': 30}, "raise it to 44.7, or lower 'max_bank'"),
        ('plane', {'altitude': 120}, 'FENCE_ALT_MAX is 100'),
        ('plane', {'failsafe_mode': 'BRAKE'}, 'no mode BRAKE'),
        ('plane', {'profile': 'mavros_copter'}, 'a fixed wing needs'),
        ('plane', {'profile': 'px4_plane'}, "'autopilot: ardupilot'"),
        ('copter', {'profile': 'mavros_rover'}, "'command_frame: world'"),
        ('copter', {'profile': 'arduplane'}, 'for a fixed wing'),
        ('copter', {'landing_mode': 'QLAND'}, "no mode QLAND: change 'landing_mode'"),
        ('copter', HOME, 'would move the circular fence'),
        ('copter', HOME | {'FENCE_TYPE': 5, 'odom_topic': 'a/global_position/local'}, 'origin'),
        ('px4', HOME | {'COM_HOME_EN': 1, 'GF_MAX_HOR_DIST': 900}, 'circular fence'),
        ('px4', HOME | {'COM_HOME_EN': 0}, 'would be refused'),
        ('px4', {'MPC_XY_VEL_MAX': 6}, 'raise it to 8'),
        ('px4', {'COM_OBL_RC_ACT': 7}, 'drops it'),
        ('px4', {'COM_OF_LOSS_T': 0.1}, 'three steps'),
        ('px4', {'failsafe_mode': 'RTL'}, 'raise it to 2,'),
        ('px4 plane', {'FW_AIRSPD_TRIM': 18}, 'lower it to 15'),
        ('px4 plane', {'FW_R_LIM': 30}, 'raise it to 40.1'),
        ('px4 plane', HILLS | {'max_climb_rate': 5}, 'FW_T_CLMB_R_SP is 3: raise it to 5'),
        ('px4', HILLS | {'max_climb_rate': 4, 'MPC_Z_VEL_MAX_UP': 3}, "lower 'max_climb_rate'"),
        ('px4 plane', {'version': (1, 17, 2)}, 'wrong way'),
        ('plane', {'Q_GUIDED_MODE': 1}, 'it would hover'),
    ],
)
def test_a_disagreement_fails_and_says_what_to_change(vehicle, changes, words):
    (fault,) = judge(vehicle, changes).faults
    assert words in fault


@pytest.mark.parametrize(
    ('vehicle', 'changes', 'words'),
    [
        ('plane', {'FENCE_ENABLE': 0}, 'nothing brings it back'),
        ('plane', {'FENCE_ACTION': 0}, 'nothing brings it back'),
        ('plane', {'FENCE_ACTION': 6}, 'prefer 1'),
        ('plane', {'ROLL_LIMIT_DEG': None}, 'could not be read'),
        ('copter', {'version': (4, 4, 4)}, 'before 4.5'),
        ('copter', HOME | {'FENCE_TYPE': 5, 'height_above_targets': 30}, "take-off's height"),
        ('px4 plane', {'version': ()}, 'version is not known'),
        ('px4', {'COM_OBL_RC_ACT': 2}, 'needs the sticks'),
        ('px4', {'COM_OF_LOSS_T': 30}, 'keeps our last command for 30 s'),
    ],
)
def test_a_risk_gets_a_warning(vehicle, changes, words):
    _, _, faults, (warning,) = judge(vehicle, changes)
    assert not faults
    assert words in warning
