"""The vehicles that are flown, and how each simulator is started. All links are on loopback."""

import contextlib
import importlib.util
import os
import shutil
import signal
import subprocess
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

HOME = (47.0, 8.0, 400.0)  # degrees, degrees, m
# ArduPilot's simulated airframes, with the parameter file that it ships for each.
ARDUPILOT = {
    'copter': ('+', 'default_params/copter.parm'),
    'rover': ('rover', 'default_params/rover.parm'),
    'plane': ('plane', 'models/plane.parm'),
}
PX4 = {'copter': 'sihsim_quadx', 'plane': 'sihsim_airplane'}


class Vehicle(NamedTuple):
    """An autopilot on its simulator's stock airframe."""

    title: str
    px4: bool
    kind: str
    profile: str
    height: float  # m, to take off to
    wind: float = 0.0  # m/s, from the west
    parameters: str = ''  # ArduPilot's, one a line, beyond the stock ones

    @property
    def program(self) -> Path:
        """The simulator."""
        if self.px4:
            return Path(os.environ.get('PX4_BUILD_DIR', ''), 'bin/px4')
        return Path(os.environ.get('ARDUPILOT_DIR', ''), f'build/sitl/bin/ardu{self.kind}')


VEHICLES = {
    'arducopter': Vehicle('ArduCopter', False, 'copter', 'mavros_copter', 15),
    'ardurover': Vehicle('ArduRover', False, 'rover', 'mavros_rover', 0),
    'arduplane': Vehicle('ArduPlane', False, 'plane', 'arduplane', 50),
    'arduplane_wind': Vehicle('ArduPlane, 5 m/s wind', False, 'plane', 'arduplane', 50, 5),
    'px4_copter': Vehicle('PX4 multicopter', True, 'copter', 'mavros_copter', 15),
    'px4_plane': Vehicle('PX4 fixed wing', True, 'plane', 'px4_plane', 50),
}


def missing(vehicle: Vehicle) -> str:
    """Say why the vehicle cannot be flown here, if it cannot."""
    if not vehicle.program.is_file():
        variable = 'PX4_BUILD_DIR' if vehicle.px4 else 'ARDUPILOT_DIR'
        return f'no {vehicle.program}: set {variable}'
    if not importlib.util.find_spec('pymavlink'):
        return 'pymavlink is not installed'
    if not shutil.which('ros2'):
        return 'no ros2 command: source a ROS 2 installation'
    for package in ('mavros', 'convoy_guidance_ros'):
        if subprocess.run(['ros2', 'pkg', 'prefix', package], capture_output=True).returncode:
            return f'the ROS package {package} is not installed and sourced'
    return ''


@contextlib.contextmanager
def started(
    command: Sequence[str], log: Path, environment: Mapping[str, str] = os.environ
) -> Iterator[subprocess.Popen]:
    """Run a command in its log's folder, and end it with all its children."""
    with log.open('w') as file:
        process = subprocess.Popen(
            command,
            cwd=log.parent,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=file,
            stderr=file,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(process.pid, signal.SIGINT)
            process.wait(3)
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def simulator(
    vehicle: Vehicle, folder: Path, speedup: float = 1
) -> contextlib.AbstractContextManager:
    """Start the simulator. It sends to MAVROS on UDP port 14540, and to the pilot on 14550."""
    program, log = vehicle.program.absolute(), folder / 'simulator.log'
    if vehicle.px4:
        environment = {k: v for k, v in os.environ.items() if not k.startswith('PX4_')}
        names = ('PX4_HOME_LAT', 'PX4_HOME_LON', 'PX4_HOME_ALT')
        environment |= dict(zip(names, map(str, HOME), strict=True))
        environment['PX4_SIM_MODEL'] = PX4[vehicle.kind]
        # The aircraft's own file puts its 6 N in SIH_T_MAX, which 1.18 reads for rotors only.
        environment['PX4_PARAM_SIH_F_T_MAX'] = '6'
        command = [str(program), '-d', '-w', str(folder), str(program.parents[1] / 'etc')]
        return started(command, log, environment)
    model, defaults = ARDUPILOT[vehicle.kind]
    stock, ours = program.parents[3] / 'Tools/autotest' / defaults, folder / 'wind.parm'
    ours.write_text(
        f'SIM_WIND_SPD {vehicle.wind}\nSIM_WIND_DIR 270\nSIM_WIND_T 1\n' + vehicle.parameters
    )
    command = [str(program), '--wipe', '--model', model, '--speedup', str(speedup)]
    command += ['--home', ','.join(map(str, (*HOME, 0))), '--defaults', f'{stock},{ours}']
    command += ['--serial0', 'udpclient:127.0.0.1:14550', '--serial1', 'udpclient:127.0.0.1:14540']
    command += [word for port in (2, 5, 6, 7, 8) for word in (f'--serial{port}', 'none:0')]
    return started(command, log)


def mavros(vehicle: Vehicle, folder: Path) -> contextlib.AbstractContextManager:
    """Start MAVROS by its own launch file."""
    file = 'px4.launch' if vehicle.px4 else 'apm.launch'
    command = ['ros2', 'launch', 'mavros', file, 'fcu_url:=udp://127.0.0.1:14540@']
    return started(command, folder / 'mavros.log')
