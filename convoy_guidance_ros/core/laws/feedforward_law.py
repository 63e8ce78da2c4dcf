"""A law that holds a moving orbit in wind, by commanding the turn that the orbit is about to need.

docs/method.md derives it.
"""

import cmath
import math

import numpy as np

from convoy_guidance_ros.core.orbit import AT_REST, Orbit, speed_plan
from convoy_guidance_ros.core.orbit.speed_plan import SpeedPlan
from convoy_guidance_ros.core.parameters import GuidanceSettings
from convoy_guidance_ros.core.planar import Pose, clip, dot, wrap
from convoy_guidance_ros.core.steering import AgentState, Command, PlannedCommand, heading_gain
from convoy_guidance_ros.core.vehicle import speed_schedule
from convoy_guidance_ros.core.vehicle.bank import corner_speed

MAX_CRAB = 0.98  # sine of the crab angle: at 1 there is no headway, and the slope is infinite
CHASE = 0.5  # drift over speed, beyond which the agent speeds up to reach a distant orbit
CHOICE_TURN = 0.2  # rad of turn at the limit between choices of the lap's speed
RIM_ACCELERATION = 0.5  # of the agent's own: more than this is a jump in the rates, not a trend


def desired_heading(
    orbit: Orbit, position: complex, speed: float, wind: complex, settings: GuidanceSettings
) -> float:
    """Return the field's direction at a position, rad."""
    rim = orbit.shape.nearest(position)

    # On the orbit, match its sideways speed through the air by crabbing.
    drift = dot(orbit.rim_velocity(rim) - wind, rim.normal)  # m/s, outward
    crab = math.asin(clip(drift / speed, MAX_CRAB))  # rad, outward of the tangent

    # Off it, lean towards it: by 45 degrees at `reach`, and squarely from far away.
    reach = 2.5 * speed / heading_gain(settings)  # m
    lean = math.atan(rim.distance / reach)  # rad, inward of the tangent

    # The crab fades with distance, so that no wind estimate can lead the agent away.
    outward = crab * (1 - (lean / (math.pi / 2)) ** 2) - lean
    return cmath.phase(rim.normal) + settings.sense * (math.pi / 2 - outward)


class FeedforwardLaw:
    """`law: feedforward`."""

    def __init__(self) -> None:
        self._lap_speed: float | None = None  # m/s: its own choice, where the orbit plans none
        self._speed: float | None = None  # m/s
        self._since_choice = 0.0  # s
        self._rates = self._acceleration = AT_REST

    def steer(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> Command:
        """Command the rate at which the field turns, plus a gain on the heading error."""
        gain, period = heading_gain(settings), settings.period
        self._estimate_acceleration(orbit, dt, settings)
        speed, speeding_up = self._choose_speed(orbit, agent, dt, settings)
        asked = speed + settings.speed_lag * speeding_up
        speed, speeding_up = agent.speed_scale * speed, agent.speed_scale * speeding_up

        # A command takes effect one lag from now, so steer the agent and the orbit of that time.
        position, heading = agent.pose_after(settings.turn_lag)
        orbit = orbit.after(settings.turn_lag, self._acceleration)
        desired = desired_heading(orbit, position, speed, agent.wind, settings)

        # Facing the wrong way round, prefer the turn that swings outward, away from the convoy.
        outward_bias = settings.sense * math.pi / 4
        error = wrap(desired - heading - outward_bias) + outward_bias

        moved = Pose(position, heading).after_arc(speed * period, agent.turn_rate * period)
        next_position = moved.position + agent.wind * period
        next_orbit = orbit.after(period, self._acceleration)
        next_speed = speed + speeding_up * period
        next_desired = desired_heading(next_orbit, next_position, next_speed, agent.wind, settings)
        field_rate = wrap(next_desired - desired) / period

        # The field jumps across the major axis and spins near the centre. Neither is a turn to
        # follow, and nor is any other while the agent is far from lined up.
        if abs(field_rate) > 4 * settings.max_turn_rate:
            field_rate = 0.0
        feedforward = clip(field_rate, 1.5 * settings.max_turn_rate) * max(0.0, math.cos(error))
        return PlannedCommand(asked, feedforward + gain * error - agent.turn_bias)

    def _estimate_acceleration(self, orbit: Orbit, dt: float, settings: GuidanceSettings) -> None:
        """Estimate the orbit's acceleration, which the message does not carry."""
        rates = orbit.shape_rates
        if self._speed is None or len(rates) != len(self._rates):
            self._rates, self._acceleration = rates, AT_REST
        frequency = 2 * heading_gain(settings)
        change = (rates - self._rates) * (1 - math.exp(-frequency * dt))
        self._rates = self._rates + change
        if dt > 0:
            limit = RIM_ACCELERATION * settings.speed * settings.max_turn_rate
            size = sum(map(abs, change.tolist())) / dt
            self._acceleration = change * (limit / max(size, limit) / dt)

    def _choose_speed(
        self, orbit: Orbit, agent: AgentState, dt: float, settings: GuidanceSettings
    ) -> tuple[float, float]:
        """Ease towards the lap's speed. Return the speed, m/s, and its rate of change, m/s^2."""
        drift, rim = orbit.velocity - agent.wind, orbit.shape.nearest(agent.pose.position)
        rim_drift, agility = orbit.rim_velocity(rim) - agent.wind, settings.max_turn_rate
        rate = min(agility, 1 / max(dt, settings.period))  # 1/s, at which the speed follows
        self._since_choice += dt
        if orbit.speeds is not None:
            on_lap = _planned_speed(orbit, orbit.speeds, agent, 1 / rate)
        else:
            if self._lap_speed is None or self._since_choice * agility >= CHOICE_TURN:
                self._lap_speed = speed_schedule.lap_speed(orbit.shape, drift, settings)
                self._since_choice = 0.0
            catching_up = speed_schedule.catch_up_speed(rim.normal, rim_drift, settings.sense)
            on_lap = max(self._lap_speed, catching_up)
        joining = max(settings.speed, abs(drift) / CHASE)
        away = min(max(rim.distance / settings.turn_radius - 0.5, 0.0), 1.0)
        sideways = abs(dot(rim_drift, rim.normal))
        wanted = max(on_lap + away * (joining - on_lap), sideways / speed_schedule.HEADWAY)
        wanted = min(max(wanted, corner_speed(settings)), settings.top_speed)
        speed = self._speed or settings.speed
        change = clip(rate * (wanted - speed), speed_schedule.acceleration_limit(settings))
        self._speed = speed + change * dt
        return self._speed, change


def _planned_speed(orbit: Orbit, plan: SpeedPlan, agent: AgentState, lead: float) -> float:
    """Return the plan's speed here, and what it gains in `lead` seconds at its present slope."""
    moment, position = 1e-3 * lead, agent.pose.position
    places = np.array([position, position + moment * (agent.velocity - orbit.velocity)])
    here, next_ = (speed_plan.waves(orbit.shape.harmonics(), places) @ plan).real.tolist()
    return here + (next_ - here) * lead / moment
