"""JSBSim's stock Cessna 172, with a plain autopilot for bank, height and airspeed."""

import math

import jsbsim

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.core.planar import Pose, clip, wrap
from convoy_guidance_ros.core.steering import Command
from convoy_guidance_ros.core.vehicle.bank import roll_for
from convoy_guidance_ros.parameters.unicycle import UnicycleSettings
from convoy_guidance_ros.sim.unicycle import Motion

FOOT = 0.3048  # m
HEIGHT = 300.0  # m
MAX_BANK = 0.7  # rad
LATITUDE, LONGITUDE = 47.0, 8.0


class Cessna:
    """Stands in for the unicycle. Like ArduPlane, it takes roll alone from a command.

    JSBSim's axes are north, east and down, so its heading runs clockwise from north.
    """

    def __init__(self, settings: UnicycleSettings, turbulence: float) -> None:
        """`turbulence` is the wind at 20 ft that scales MIL-F-8785C turbulence, m/s."""
        jsbsim.FGJSBBase().debug_lvl = 0
        self.model = model = jsbsim.FGFDMExec(None)
        model.load_model('c172p')
        model.set_dt(0.01)
        self._map, self._speed = LocalFrame(LATITUDE, LONGITUDE), settings.speed
        x, y, heading = settings.start
        self._start, self._roll = complex(x, y), 0.0
        self._roll_sum = self._height_sum = self._speed_sum = 0.0

        model['ic/lat-geod-deg'], model['ic/long-gc-deg'] = LATITUDE, LONGITUDE
        model['ic/h-sl-ft'], model['ic/vt-fps'] = HEIGHT / FOOT, settings.speed / FOOT
        model['ic/psi-true-rad'] = (math.pi / 2 - heading) % math.tau
        model.run_ic()
        model['propulsion/set-running'], model['fcs/mixture-cmd-norm'] = -1, 1
        model.do_trim(1)
        self._throttle = model['fcs/throttle-cmd-norm']

        east, north = settings.wind or (0.0, 0.0)
        model['atmosphere/wind-east-fps'] = east / FOOT
        model['atmosphere/wind-north-fps'] = north / FOOT
        if turbulence:
            model['simulation/randomseed'] = model['atmosphere/randomseed'] = settings.seed + 1
            model['atmosphere/turb-type'] = 3
            model['atmosphere/turbulence/milspec/severity'] = 3
            model['atmosphere/turbulence/milspec/windspeed_at_20ft_AGL-fps'] = turbulence / FOOT
        self.pose = self.odometry().pose

    def command(self, command: Command) -> None:
        """Convert as `fixed_wing_node` does."""
        self._roll = roll_for(command, MAX_BANK)

    def advance(self, now: float) -> None:
        """Fly on to `now`."""
        while self.model.get_sim_time() < now - 1e-6:
            self._autopilot(self.model.get_delta_t())
            self.model.run()
        self.pose = self.odometry().pose

    def odometry(self) -> Motion:
        """Return the true state, with x east and y north."""
        model = self.model
        x, y = self._map.to_xy(model['position/lat-geod-deg'], model['position/long-gc-deg'])
        pose = Pose(self._start + complex(x, y), wrap(math.pi / 2 - model['attitude/psi-rad']))
        velocity = FOOT * complex(model['velocities/v-east-fps'], model['velocities/v-north-fps'])
        return Motion(pose, velocity, -model['velocities/psidot-rad_sec'])

    def _autopilot(self, dt: float) -> None:
        model = self.model
        roll_error = self._roll - model['attitude/phi-rad']
        self._roll_sum = clip(self._roll_sum + 0.3 * roll_error * dt, 0.2)
        aileron = 2.5 * roll_error + self._roll_sum - 0.4 * model['velocities/p-rad_sec']
        model['fcs/aileron-cmd-norm'] = clip(aileron, 1)
        model['fcs/rudder-cmd-norm'] = clip(-4 * model['aero/beta-rad'], 1)

        height_error = HEIGHT - FOOT * model['position/h-sl-ft']
        self._height_sum = clip(self._height_sum + 0.0005 * height_error * dt, 0.15)
        pitch = clip(0.01 * height_error + self._height_sum, 0.2)
        elevator = 3 * (model['attitude/theta-rad'] - pitch) + model['velocities/q-rad_sec']
        model['fcs/elevator-cmd-norm'] = clip(elevator, 1)

        speed_error = self._speed - FOOT * model['velocities/vt-fps']
        self._speed_sum = clip(self._speed_sum + 0.01 * speed_error * dt, 0.5)
        throttle = self._throttle + 0.1 * speed_error + self._speed_sum
        model['fcs/throttle-cmd-norm'] = min(max(throttle, 0), 1)
