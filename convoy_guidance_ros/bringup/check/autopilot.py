"""Holds a profile against the autopilot's own parameters. It needs no ROS.

docs/autopilots.md has the same table.
"""

import math
from collections.abc import Mapping

from convoy_guidance_ros.bringup.check.findings import Result
from convoy_guidance_ros.bringup.plan import Parameters
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.fixed_wing_settings import FixedWingSettings
from convoy_guidance_ros.nodes.mavros.command_watchdog import CommandWatchdog
from convoy_guidance_ros.nodes.mavros.firmware import ARDUPILOT, LEAST_ARDUPILOT, Firmware
from convoy_guidance_ros.parameters.autopilot import AutopilotSettings

NAMES = (
    *('WP_SPEED', 'AIRSPEED_MIN', 'AIRSPEED_MAX', 'ROLL_LIMIT_DEG', 'Q_GUIDED_MODE'),
    *('FENCE_ENABLE', 'FENCE_AUTOENABLE', 'FENCE_ACTION', 'FENCE_TYPE', 'FENCE_ALT_MAX'),
    *('COM_OBL_RC_ACT', 'COM_OF_LOSS_T', 'MPC_XY_VEL_MAX', 'FW_AIRSPD_TRIM', 'FW_R_LIM'),
    *('COM_HOME_EN', 'GF_MAX_HOR_DIST', 'FW_T_CLMB_R_SP', 'MPC_Z_VEL_MAX_UP'),
)
ROUNDING = 0.01  # of a value: parameters are single precision, and angles are typed in either unit
FENCE_CEILING, FENCE_CIRCLE = 1, 2  # bits of FENCE_TYPE
FENCE_IN_GUIDED = (6, 7)  # FENCE_ACTION
NEEDS_STICKS, FALLS = (1, 2), (6, 7)  # COM_OBL_RC_ACT
HEARTBEAT = 1.2  # s, with some to spare
LONGEST_BLIND = 5.0  # s for which PX4 may keep our last command


class _Judge:
    """A parameter that is missing reads as NaN, which breaks no rule, and gets a warning."""

    def __init__(self, nodes: Parameters, firmware: Firmware, values: Mapping[str, float]) -> None:
        self.firmware, self.values = firmware, values
        self.guidance = GuidanceSettings.from_values(nodes['guidance_node'])
        self.asked = AutopilotSettings.from_values(nodes['autopilot_node'])
        self.failsafe = self.asked.failsafe_mode
        wing = nodes.get('fixed_wing_node')
        self.aircraft = FixedWingSettings.from_values(wing) if wing else None
        self.facts, self.faults, self.warnings = [str(firmware)], list[str](), list[str]()

    def __getitem__(self, name: str) -> float:
        if name not in self.values:
            self.warnings.append(f'{name} could not be read: see to it yourself')
            return math.nan
        self.facts.append(f'{name} {self.values[name]:g}')
        return self.values[name]

    def within(
        self, name: str, ours: str, least: float = -math.inf, most: float = math.inf
    ) -> None:
        """Demand a range, which our parameter `ours` sets."""
        value = self[name]
        if value < least * (1 - ROUNDING):
            self.faults.append(f"{name} is {value:g}: raise it to {least:.3g}, or lower '{ours}'")
        if value > most * (1 + ROUNDING):
            self.faults.append(f"{name} is {value:g}: lower it to {most:.3g}, or raise '{ours}'")

    def allows_top_speed(self, name: str) -> None:
        """Demand that a speed limit is no lower than the profile's top speed."""
        ours = 'max_speed' if self.guidance.max_speed else 'speed'
        self.within(name, ours, least=self.guidance.top_speed)


def judge(nodes: Parameters, firmware: Firmware, values: Mapping[str, float]) -> Result:
    """Judge the profile, given what the autopilot is and those of NAMES that it has."""
    found = _Judge(nodes, firmware, values)
    if mismatch := _mismatch(firmware, found.guidance, found.aircraft):
        found.faults.append(f'the profile is not for this vehicle: {mismatch}')
    elif firmware.px4:
        _px4(found)
    else:
        _ardupilot(found)
    for name, mode in found.asked.modes.items():
        if not firmware.own_name(mode):
            found.faults.append(f"it has no mode {mode}: change '{name}'")
    if found.asked.move_home:
        _moving_home(found)
    return Result('autopilot', list(dict.fromkeys(found.facts)), found.faults, found.warnings)


def _moving_home(found: _Judge) -> None:
    moves = "'move_home' would move {}: {}"
    if not found.firmware.px4:
        fenced = found['FENCE_ENABLE'] > 0 or (found.aircraft and found['FENCE_AUTOENABLE'] > 0)
        if fenced and found['FENCE_TYPE'] // FENCE_CIRCLE % 2 == 1:
            found.faults.append(moves.format('the circular fence', 'clear it from FENCE_TYPE'))
    elif found['COM_HOME_EN'] == 0:
        found.faults.append("COM_HOME_EN is 0, so 'move_home' would be refused: set it to 1")
    elif found['GF_MAX_HOR_DIST'] > 0:
        found.faults.append(moves.format('the circular fence', 'set GF_MAX_HOR_DIST to 0'))
    if found.guidance.odom_topic.endswith('global_position/local'):
        found.faults.append(moves.format("the origin of 'odom_topic'", 'use local_position/odom'))
    if found.guidance.knows_ground:
        found.warnings.append(
            "a moved home keeps the take-off's height: have the autopilot's return follow the "
            'terrain, or clear the highest ground'
        )


def _mismatch(
    firmware: Firmware, guidance: GuidanceSettings, aircraft: FixedWingSettings | None
) -> str:
    if not (firmware.px4 or firmware.autopilot == ARDUPILOT):
        return 'only ArduPilot and PX4 are known'
    if aircraft and firmware.kind != 'plane':
        return "'max_bank' is for a fixed wing"
    if aircraft:
        right = 'px4' if firmware.px4 else 'ardupilot'
        return '' if aircraft.autopilot == right else f"set 'autopilot: {right}'"
    if firmware.arduplane or firmware.type == 1:  # A PX4 VTOL may be flown as a multicopter.
        return "a fixed wing needs 'max_bank' and 'min_speed'"
    frame = 'body' if firmware.kind == 'rover' and not firmware.px4 else 'world'
    return '' if guidance.command_frame == frame else f"set 'command_frame: {frame}'"


def _ardupilot(found: _Judge) -> None:
    firmware, guidance, aircraft = found.firmware, found.guidance, found.aircraft
    if () < firmware.version < LEAST_ARDUPILOT:
        found.warnings.append('no ArduPilot before 4.5 has been flown, and its parameters differ')
    if firmware.kind == 'rover':
        found.allows_top_speed('WP_SPEED')
        return
    if aircraft:
        found.within('AIRSPEED_MIN', 'min_speed', most=guidance.min_speed)
        found.allows_top_speed('AIRSPEED_MAX')
        found.within('ROLL_LIMIT_DEG', 'max_bank', least=math.degrees(aircraft.max_bank))
        if found.values.get('Q_GUIDED_MODE'):  # Only a QuadPlane has it.
            found.faults.append('it would hover in GUIDED: set Q_GUIDED_MODE to 0')

    enabled = found['FENCE_ENABLE'] > 0 or bool(aircraft and found['FENCE_AUTOENABLE'] > 0)
    action = found['FENCE_ACTION'] if enabled else 0
    if action > 0 and guidance.altitude is not None and found['FENCE_TYPE'] % 2 == FENCE_CEILING:
        found.within('FENCE_ALT_MAX', 'altitude', least=guidance.altitude)
    if aircraft and action == 0 and not found.failsafe:
        found.warnings.append(
            'nothing brings it back if our commands stop: enable a fence with FENCE_ACTION 1, '
            "or set 'failsafe_mode'"
        )
    if aircraft and action in FENCE_IN_GUIDED:
        found.warnings.append(
            f'FENCE_ACTION {action:g} returns in GUIDED, where our last roll holds for 3 s, and '
            'our airspeed and height until the mode changes: prefer 1'
        )


def _px4(found: _Judge) -> None:
    firmware, guidance, aircraft = found.firmware, found.guidance, found.aircraft
    if aircraft:
        found.within('FW_AIRSPD_TRIM', 'speed', least=guidance.speed, most=guidance.speed)
        found.within('FW_R_LIM', 'max_bank', least=math.degrees(aircraft.max_bank))
        if firmware.reverses_turns(on_the_wing=True):
            found.faults.append('before 1.18 it would turn the wrong way: update PX4')
        elif not firmware.version:
            found.warnings.append('its version is not known: before 1.18 it turns the wrong way')
    elif firmware.kind != 'rover':
        found.allows_top_speed('MPC_XY_VEL_MAX')
    if guidance.terrain and firmware.kind != 'rover':  # The clearance counts on that climb.
        climb = 'FW_T_CLMB_R_SP' if aircraft else 'MPC_Z_VEL_MAX_UP'
        found.within(climb, 'max_climb_rate', least=guidance.max_climb_rate)

    action, timeout = found['COM_OBL_RC_ACT'], found['COM_OF_LOSS_T']
    if firmware.kind != 'rover' and action in FALLS:
        found.faults.append(
            f'COM_OBL_RC_ACT {action:g} drops it when our commands stop: change it'
        )
    if firmware.kind != 'rover' and action in NEEDS_STICKS:
        found.warnings.append(f'COM_OBL_RC_ACT {action:g} needs the sticks at once: prefer 3 or 5')
    found_by = CommandWatchdog(guidance.period).timeout + HEARTBEAT
    if found.failsafe and timeout < found_by * (1 - ROUNDING):
        found.faults.append(
            f"COM_OF_LOSS_T is {timeout:g}, so PX4 would act before 'failsafe_mode' is asked for: "
            f'raise it to {found_by:.3g}, or unset that'
        )
    elif timeout < 3 * guidance.period:
        found.faults.append(f"COM_OF_LOSS_T is {timeout:g}: it must span three steps at 'rate'")
    if timeout > LONGEST_BLIND:
        found.warnings.append(f'it keeps our last command for {timeout:g} s: lower COM_OF_LOSS_T')
