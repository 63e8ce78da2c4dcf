"""All that guidance is given between its steps."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from convoy_guidance_ros.core.airspace.zones import FILES, Zone
from convoy_guidance_ros.core.camera.nose_pointing import Nose
from convoy_guidance_ros.core.discs import Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.journey.battery import Battery
from convoy_guidance_ros.core.journey.course import Course
from convoy_guidance_ros.core.localization.placement import Placement
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.parameters.definition import plain
from convoy_guidance_ros.core.planar import Pose, check_position, is_bounded
from convoy_guidance_ros.core.safety.authority import Authority
from convoy_guidance_ros.core.safety.target_hazards import TargetHazards
from convoy_guidance_ros.core.team.presence import Presence
from convoy_guidance_ros.core.team.sightings import Sighting
from convoy_guidance_ros.core.team.team_picture import TeamPicture
from convoy_guidance_ros.core.terrain.elevation import Elevation
from convoy_guidance_ros.core.terrain.ground import Ground
from convoy_guidance_ros.core.terrain.target_heights import TargetHeights
from convoy_guidance_ros.core.timing import Latest
from convoy_guidance_ros.core.vehicle.autopilot_mode import Mode

if TYPE_CHECKING:
    from convoy_guidance_ros.core.airspace.allowed_space import AllowedSpace
    from convoy_guidance_ros.core.airspace.catalogue import Catalogue

NEED_HEIGHT = ('min_height', 'height_above_ground', 'height_above_targets', 'min_clearance')


class Inputs:
    """Each `take_` method checks and stores, and raises InputError to say why it skips."""

    def __init__(self, settings: GuidanceSettings, name: str) -> None:
        self.settings = settings
        self.rank = 0  # how many `altitude_step`s up the agent flies; it may be set
        self.authority = Authority(settings)
        self.odometry: Latest[Pose] = Latest(settings.max_latency, detects_backlog=True)
        self.own_heading = 0.0  # rad: the direction of travel in the odometry's own frame
        self.ellipse: Latest[Orbit] = Latest(settings.max_latency)
        self.targets, self.team = TargetHazards(settings.max_latency), TeamPicture(name, settings)
        self.battery = Battery(settings.endurance) if settings.endurance else None
        self.nose = Nose(settings.max_latency) if settings.nose_on_look_at else None

        by_fix = settings.needs_map and not settings.map_datum
        self.placement = Placement(settings.map_datum, by_fix, settings.max_latency)
        self.course = Course(self.placement)
        self.ground = Ground(settings, self.placement)
        self.fix_gives_sea_level = True  # for the zones; it may be set
        self.space: AllowedSpace | None = None
        if settings.geofence or settings.has_zones:
            from convoy_guidance_ros.core.airspace import allowed_space  # It loads shapely.

            self.space = allowed_space.AllowedSpace(settings, self.placement)

    def take_odometry(
        self,
        pose: Pose,
        stamp: float,
        now: float,
        height: float = math.nan,
        own_heading: float | None = None,
    ) -> None:
        """Take the agent's pose. Its `height`, m, is z in the same frame.

        Give `own_heading` if the pose has been turned out of the frame that commands are sent in.
        """
        pose = Pose(complex(pose.position), float(pose.heading))
        check_position(pose.position)
        if not math.isfinite(pose.heading):
            raise InputError('heading is not finite')
        for name in () if is_bounded(height) else NEED_HEIGHT:
            if getattr(self.settings, name) is not None:
                raise InputError(f"height is not finite, and '{name}' needs it")
        turn = 0.0 if own_heading is None else float(own_heading) - pose.heading
        if self.nose:
            pose = self.nose.travelling(pose, float(now), self.settings)
        self.odometry.update(pose, stamp, now)
        self.own_heading, self.ground.height = pose.heading + turn, float(height)
        self.team.add_position(pose.position, self.odometry.time)
        self.placement.add_position(pose.position, self.odometry.time, self.settings.top_speed)

    def take_fix(
        self,
        latitude: float,
        longitude: float,
        stamp: float,
        now: float,
        altitude: float = math.nan,
    ) -> None:
        """Take the agent's own fix, which places the zones and the ground.

        Its `altitude` is above the ellipsoid, as a NavSatFix's is.
        """
        fix = float(latitude), float(longitude)
        self.placement.add_fix(*fix, float(stamp), float(now), self.settings.top_speed)
        self.ground.add_fix(*fix, float(altitude))
        if self.space:
            self.space.follow_map()

    def take_terrain(self, elevation: Elevation) -> None:
        """Take the map that `terrain` names."""
        self.ground.elevation = elevation

    def take_heights(self, heights: TargetHeights, stamp: float, now: float) -> None:
        """Take encirclement's `heights`."""
        self.ground.reported.update(heights, stamp, now)

    def take_zones(self, zones: 'Sequence[Zone] | Catalogue', source: str = FILES) -> None:
        """Take the zones of `airspace`, or of the autopilot's fence, in place of the last."""
        if not (self.space and self.settings.has_zones):
            raise InputError("zones need 'airspace' or 'use_autopilot_fence' to be set")
        self.space.set_zones(source, zones)

    def take_orbit(self, orbit: Orbit, stamp: float, now: float) -> None:
        """Take the orbit to follow."""
        self.ellipse.update(orbit, stamp, now)

    def take_discs(self, discs: Discs, stamp: float, now: float) -> None:
        """Take the discs to keep out of. Guidance also works with none."""
        self.targets.discs.update(discs, stamp, now)

    def take_mode(self, mode: Mode, now: float) -> None:
        """Take the autopilot's mode. Guidance also works with none."""
        self.authority.set_mode(Mode(*map(plain, mode)), now)

    def take_battery(self, share: float) -> None:
        """Take the share of a full battery that is left. It counts only with `endurance`."""
        if self.battery:
            self.battery.take(float(share))

    def take_route(self, points: np.ndarray, in_degrees: bool = False) -> None:
        """Take the convoy's route, from its start: (n, 2) x and y, or latitudes and longitudes."""
        self.course.set_route(np.asarray(points, float).reshape(-1, 2), in_degrees)

    def take_presence(self, name: str, presence: Presence, stamp: float, now: float) -> None:
        """Take the state broadcast of the teammate called `name`."""
        self.team.mates.update(name, presence, float(stamp), float(now))

    def take_roll(self, ages: Mapping[str, float], now: float) -> None:
        """Take encirclement's heartbeat list, which tells a lost link from a lost teammate."""
        self.team.mates.take_roll(ages, float(now))

    def take_sightings(self, sightings: Mapping[str, Sighting], now: float) -> None:
        """Take the teammates' states, as the ground station relays them."""
        for name, sighting in sightings.items():
            self.team.mates.take_sighting(name, sighting, float(now))
