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

import psutil
import yaml

from convoy_guidance_ros.parameter_file import find

HOME = (47.0, 8.0, 400.0)  # degrees, degrees, m
# ArduPilot's simulated airframes, with the parameter file that it ships for each.
ARDUPILOT = {
    'copter': ('+', 'default_params/copter.parm'),
    'rover': ('rover', 'default_params/rover.parm'),
    'plane': ('plane', 'models/plane.parm'),
}
# PX4's own file gives the aircraft too little thrust. This is the propeller that its maintainers
# gave the VTOL (PX4-Autopilot#28362).
PX4_PROPELLER = {
    **{'SIH_F_CT0': 0.131, 'SIH_F_CT1': 0.004, 'SIH_F_CT2': -0.146},
    **{'SIH_F_CP0': 0.0777, 'SIH_F_CP1': 0.0498, 'SIH_F_CP2': -0.11},
    **{'SIH_F_DIA_INCH': 8, 'SIH_F_RPM_MAX': 13000, 'FW_T_CLMB_MAX': 8},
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
    parameters: str = ''  # a name and a value on each line, beyond the stock ones
    home: tuple[float, ...] = HOME
    namespace: str = ''  # of its nodes, MAVROS's too
    system: int = 1  # its MAVLink ID, if `parameters` set another
    part: str = 'all'  # of the launch

    @property
    def program(self) -> Path:
        """The simulator."""
        if self.px4:
            return Path(os.environ.get('PX4_BUILD_DIR', ''), 'bin/px4')
        return Path(os.environ.get('ARDUPILOT_DIR', ''), f'build/sitl/bin/ardu{self.kind}')

    def with_values(self, folder: Path, **values: object) -> 'Vehicle':
        """Return the vehicle with a copy of its profile that has `values` too."""
        profile = yaml.safe_load(find(self.profile).read_text())
        profile['/**']['ros__parameters'].update(values)
        (folder / 'profile.yaml').write_text(yaml.safe_dump(profile))
        return self._replace(profile=str(folder / 'profile.yaml'))


VEHICLES = {
    'arducopter': Vehicle('ArduCopter', False, 'copter', 'mavros_copter', 15),
    'ardurover': Vehicle('ArduRover', False, 'rover', 'mavros_rover', 0),
    'arduplane': Vehicle('ArduPlane', False, 'plane', 'arduplane', 50),
    'arduplane_wind': Vehicle('ArduPlane, 5 m/s wind', False, 'plane', 'arduplane', 50, 5),
    'px4_copter': Vehicle('PX4 multicopter', True, 'copter', 'px4_copter', 15),
    'px4_plane': Vehicle('PX4 fixed wing', True, 'plane', 'px4_plane', 50, home=(*HOME[:2], 0.0)),
}


def chosen() -> dict[str, Vehicle]:
    """Return the vehicles that VEHICLES names in the environment, or else all."""
    names = os.environ.get('VEHICLES', '').replace(',', ' ').split() or list(VEHICLES)
    if unknown := set(names) - set(VEHICLES):
        raise SystemExit(f'no vehicle is called {min(unknown)!r}: {", ".join(VEHICLES)}')
    return {name: VEHICLES[name] for name in names}


def emptied(folder: Path) -> Path:
    """Return a folder with nothing in it, for a simulator would start from what it saved."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder.absolute()


def has_ended(process: psutil.Process) -> bool:
    """Tell whether a process has ended, reaped or not."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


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
    vehicle: Vehicle,
    folder: Path,
    speedup: float = 1,
    ports: tuple[int, int] = (14550, 14540),
    instance: int = 0,
) -> contextlib.AbstractContextManager:
    """Start the simulator. It sends to MAVROS on UDP port 14540, and to the pilot on 14550.

    A second ArduPilot needs `ports` and an `instance` of its own.
    """
    program, log = vehicle.program.absolute(), folder / 'simulator.log'
    if vehicle.px4:
        environment = {k: v for k, v in os.environ.items() if not k.startswith('PX4_')}
        names = ('PX4_HOME_LAT', 'PX4_HOME_LON', 'PX4_HOME_ALT')
        environment |= dict(zip(names, map(str, vehicle.home), strict=True))
        environment['PX4_SIM_MODEL'] = PX4[vehicle.kind]
        parameters = {'COM_OF_LOSS_T': 2.0} | (PX4_PROPELLER if vehicle.kind == 'plane' else {})
        pairs = [*parameters.items(), *map(str.split, vehicle.parameters.splitlines())]
        environment |= {f'PX4_PARAM_{name}': str(value) for name, value in pairs}
        command = [str(program), '-d', '-w', str(folder), str(program.parents[1] / 'etc')]
        return started(command, log, environment)
    model, defaults = ARDUPILOT[vehicle.kind]
    stock, ours = program.parents[3] / 'Tools/autotest' / defaults, folder / 'wind.parm'
    ours.write_text(
        f'SIM_WIND_SPD {vehicle.wind}\nSIM_WIND_DIR 270\nSIM_WIND_T 1\n' + vehicle.parameters
    )
    command = [str(program), '--wipe', '--model', model, '--speedup', str(speedup)]
    command += ['--home', ','.join(map(str, (*vehicle.home, 0))), '--defaults', f'{stock},{ours}']
    command += ['--instance', str(instance)]
    for serial, port in enumerate(ports):
        command += [f'--serial{serial}', f'udpclient:127.0.0.1:{port}']
    command += [word for port in (2, 5, 6, 7, 8) for word in (f'--serial{port}', 'none:0')]
    return started(command, log)


def mavros(vehicle: Vehicle, folder: Path) -> contextlib.AbstractContextManager:
    """Start MAVROS by its own launch file."""
    file = 'px4.launch' if vehicle.px4 else 'apm.launch'
    command = ['ros2', 'launch', 'mavros', file, 'fcu_url:=udp://127.0.0.1:14540@']
    command += [f'namespace:={vehicle.namespace}/mavros', f'tgt_system:={vehicle.system}']
    return started(command, folder / 'mavros.log')
