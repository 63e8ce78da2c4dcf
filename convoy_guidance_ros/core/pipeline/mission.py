"""The stage before the planner: whether to stay on the convoy's orbit and, if not, where to be."""

import math

import numpy as np

from convoy_guidance_ros.core.camera.viewpoint import middle
from convoy_guidance_ros.core.discs import Discs, TrackStatus
from convoy_guidance_ros.core.ellipse import Ellipse
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.journey.orders import Order, Verb, read_order
from convoy_guidance_ros.core.journey.split import Split
from convoy_guidance_ros.core.laws.transit_law import berth, clear_of
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.pipeline.homeward import Homeward, Site
from convoy_guidance_ros.core.pipeline.inputs import Inputs
from convoy_guidance_ros.core.pipeline.records import Estimate, Step, Task
from convoy_guidance_ros.core.safety.failsafe import ARRIVED, CANNOT_ORBIT, ORDERED, RETURNING
from convoy_guidance_ros.core.safety.lost_convoy import LOITER
from convoy_guidance_ros.core.wording import Reason, first_few

FLOWN = (Verb.AHEAD, Verb.BEHIND, Verb.HOLD)
THERE = 0.2  # of the turn radius
MEETING = Reason(CANNOT_ORBIT, 'the convoy is the faster: cutting across its route to meet it')


class Mission:
    """The way home outranks an order to fly, that a split, and that a chase."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs, self.homeward = inputs, Homeward(inputs)
        self._split, self._time = Split(), math.inf
        self._orders: dict[Verb, Order] = {}  # at most one to look, one to stay and one to fly
        self._aside: complex | None = None  # where it last kept clear of the convoy
        self._abeam = 1j  # of the carrier, as it last drove

    @property
    def orders(self) -> str:
        """Those in force, in words."""
        return '; '.join(order.words for order in self._orders.values())

    def take_order(self, text: str, last: Step) -> str:
        """Return the order as it was understood, or raise InputError to say why it is refused."""
        order = read_order(text, self._inputs.placement, self._inputs.settings)
        orders, homeward = self._orders, self.homeward
        if order.verb is Verb.LOOK or order.verb is Verb.STAY:
            orders[order.verb] = order
            return order.words
        if not (agent := last.state.agent):
            raise InputError('it is not known where the agent is')
        if not self._inputs.authority.flying:
            raise InputError('the agent is not flying')
        if order.verb is not Verb.COME_BACK and not homeward.time_left:
            raise InputError('the battery has only enough for the way back')
        if order.verb is Verb.HOLD and order.place is None:
            order = order._replace(place=agent.pose.position)
        elif order.verb not in (Verb.RESUME, Verb.COME_BACK):
            self._check(order, agent.pose.position, last.state)
        homeward.leaving = order.verb is Verb.COME_BACK
        kept = {v: o for v, o in orders.items() if v in (Verb.LOOK, Verb.STAY)}
        self._orders = {} if order.verb is Verb.RESUME else kept | {order.verb: order}
        return order.words

    def _check(self, order: Order, position: complex, state: Estimate) -> None:
        space, discs, limits = self._inputs.space, self._inputs.targets.live, state.limits
        if not (goal := self._goal(order, state)):
            raise InputError('no target is tracked')
        if discs and order.metres and order.metres < (least := self._least(discs, state)):
            raise InputError(
                f'that leaves no room for the standoff: it must be {least:.0f} m or more'
            )
        if (
            discs
            and order.place is not None
            and (abs(discs.positions - goal[0]) < discs.radii).any()
        ):
            raise InputError('that place is within the standoff of a target')
        if space and not space.problem and not space.contains(goal[0]):
            raise InputError('that place is in a zone, or outside the fence')
        seconds, left = (
            self.homeward.seconds_to(position, goal[0], limits),
            self.homeward.time_left,
        )
        if seconds == math.inf:
            raise InputError('the zones or the wind leave no way there')
        if seconds > left:
            raise InputError(f'that is {seconds:.0f} s away, and {left:.0f} s are left on station')

    def decide(self, state: Estimate, last: Step) -> Task:
        """Return the task of this step."""
        if not (agent := state.agent):
            return last.reference.task
        homeward, position = self.homeward, agent.pose.position
        dt, self._time = min(max(state.now - self._time, 0.0), 60.0), state.now
        homeward.update(state, position, dt)
        if not self._inputs.authority.flying:
            self._orders.pop(Verb.COME_BACK, None)
        if state.orbit:
            self._inputs.course.update(state.orbit, state.dt)
        task, flown = Task(), [o for o in self._orders.values() if o.verb in FLOWN]
        if homeward.leaving and homeward.site:
            task = self._home(homeward.site, position, state, last)
        elif flown and (goal := self._goal(flown[0], state)):
            task = self._at(*goal, position, state)._replace(
                reason=Reason(ORDERED, flown[0].words)
            )
        elif part := self._part(state):
            task = self._round(part, state, last)
        elif meeting := self._meeting(position, state):
            task = self._at(meeting, 0j, position, state)._replace(reason=MEETING)
        if look := self._orders.get(Verb.LOOK):
            targets = () if look.target is None else (look.target,)
            task = task._replace(looks=True, targets=targets, place=look.place)
        return task

    def landing_place(self, state: Estimate) -> complex | None:
        """Return where a return would end now, unless a vehicle or a zone may be there."""
        site, discs, space = self.homeward.site, self._inputs.targets.live, self._inputs.space
        if not (site and discs):
            return None
        if site.moving:  # Ahead of it or behind it is the road.
            self._abeam = 1j * site.velocity
        side = self._aside if self.homeward.leaving and self._aside else self._abeam
        room = berth(state.limits) + _loiter(site.velocity, state)
        place = clear_of(site.position, site.position + side, discs, room)
        unseen = site.is_carrier and place == site.position
        return (
            None if unseen or (space and (space.problem or not space.contains(place))) else place
        )

    def _convoy(self) -> Discs | None:
        discs = self._inputs.targets.live
        tracked = discs and discs.only(discs.states == TrackStatus.TRACKED)
        return tracked if tracked and len(tracked.ids) else None

    def _least(self, discs: Discs, state: Estimate) -> float:
        """Return the metres from a target to the nearest place that can be held."""
        return float(discs.radii.min()) + berth(state.limits) + _loiter(0j, state)

    def _goal(self, order: Order, state: Estimate) -> tuple[complex, complex] | None:
        """Return where an order would have the agent be, and that place's velocity."""
        if order.place is not None:
            return order.place, 0j
        if not (convoy := self._convoy()):
            return None
        metres = order.metres or order.seconds * float(np.abs(convoy.velocities).mean())
        metres = max(metres, self._least(convoy, state))
        return self._inputs.course.beyond(convoy, metres if order.verb is Verb.AHEAD else -metres)

    def _at(self, place: complex, velocity: complex, position: complex, state: Estimate) -> Task:
        """Return the task of being at a place, or as near to it as the convoy allows."""
        loiter, limits, targets = _loiter(velocity, state), state.limits, self._inputs.targets
        discs = targets.live if self.homeward.leaving else targets.to_avoid  # It will lose height.
        near = place + self._aside if self._aside else position
        centre = clear_of(place, near, discs, berth(limits) + loiter)
        self._aside = centre - place
        return Task(
            _circle(centre, velocity, loiter or THERE * limits.turn_radius), hovers=not loiter
        )

    def _home(self, site: Site, position: complex, state: Estimate, last: Step) -> Task:
        task, radius = (
            self._at(site.position, site.velocity, position, state),
            state.limits.turn_radius,
        )
        assert task.orbit
        off = task.orbit.shape.nearest(position).distance
        # At an edge, the safety filter decides how near it can come.
        near = off < (0.0 if task.hovers else radius) + radius * last.safe.guarding
        if site.moving:
            return task._replace(reason=Reason(RETURNING, f'stop {site.name} for the landing'))
        if near or last.reference.task.reason == _arrived(site):
            return task._replace(reason=_arrived(site))
        return task._replace(reason=Reason(RETURNING, f'to {site.name}'))

    def _part(self, state: Estimate) -> Discs | None:
        inputs, limits, order = self._inputs, state.limits, self._orders.get(Verb.STAY)
        if not ((order or limits.stay_with) and (discs := inputs.targets.live)):
            return None
        first, mates = (
            order.target if order else limits.index_of(limits.stay_with),
            inputs.team.mates,
        )
        rank = sum(n < mates.name and mates.teammates[n].presence.duty > 0 for n in mates.received)
        least_gap = 2 * (float(discs.radii.min()) + berth(limits) + limits.turn_radius)
        return self._split.part(discs, first or 0, rank, least_gap, state.now)

    def _round(self, part: Discs, state: Estimate, last: Step) -> Task:
        centre, velocity = middle(part.positions), complex(part.velocities.mean())
        clear = float((np.abs(part.positions - centre) + part.radii).max()) + berth(state.limits)
        flyable = state.limits.circle_radius(state.wind - velocity)
        radius = max(clear, flyable, last.reference.filming.radius)
        names = [state.limits.names[index] for index in part.ids.tolist()]
        reason = Reason(ORDERED, f'the convoy has split: staying with {first_few(names)}')
        return Task(
            _circle(centre, velocity, radius), reason=reason, targets=tuple(part.ids.tolist())
        )

    def _meeting(self, position: complex, state: Estimate) -> complex | None:
        orbit, limits = state.orbit, state.limits
        if not (orbit and abs(orbit.velocity - state.wind) > limits.top_speed):
            return None
        if orbit.shape.nearest(position).distance < limits.turn_radius or not (
            convoy := self._convoy()
        ):
            return None
        return self._inputs.course.meeting(convoy, position, state.wind, limits.speed)


def _arrived(site: Site) -> Reason:
    return Reason(ARRIVED, f'land at {site.name}')


def _loiter(velocity: complex, state: Estimate) -> float:
    """Return the radius of the circle round a place, m, or 0 for a vehicle that can stop."""
    limits = state.limits
    return 0.0 if limits.can_stop else LOITER * limits.circle_radius(state.wind - velocity)


def _circle(centre: complex, velocity: complex, radius: float) -> Orbit:
    circle = Ellipse(centre.real, centre.imag, radius, radius, 0.0)
    return Orbit.of(circle, np.array([velocity, 0, 0]))
