"""Composes what has been heard into one picture, and the two views of it."""

import contextlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from visualization_msgs.msg import Marker

from convoy_guidance_ros.core.discs import Belief, Discs
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.failsafe import Action
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.paper_fit import Box, bounding_box
from convoy_guidance_ros.nodes.display import lettering, shapes, words
from convoy_guidance_ros.nodes.display.heard import Agent, Convoy
from convoy_guidance_ros.nodes.display.pen import LINE, Pen
from convoy_guidance_ros.nodes.display.view import HIGH, Follower, View
from convoy_guidance_ros.parameters.markers import MarkersSettings

LEAST_VIEW = 6  # turn radii
NEAR = 1.2  # widths of the orbit from its middle: what is further is named at the edge instead
TRAIL = 2  # heights of the view, shared among the agents


class Drawn(NamedTuple):
    """One picture."""

    markers: list[Marker]
    following: View
    whole: View


def _points(coordinates: Sequence[float]) -> np.ndarray:
    return np.array(coordinates, float).view(complex)


class Picture:
    """Call `draw` at `marker_rate`."""

    def __init__(self, convoy: Convoy, agents: Sequence[Agent], settings: MarkersSettings) -> None:
        self._convoy, self._agents, self._settings = convoy, agents, settings
        self._names = dict(enumerate(settings.names))
        self._by_topic = dict(zip(settings.target_topics, settings.names, strict=False))
        self._fence, self._planned = _points(settings.geofence), _points(settings.drawn_route)
        self._follower = Follower()
        self._box: Box | None = None

    def draw(self, view_frame: str | None) -> Drawn:
        """Return the picture. In `view_frame`, if tf has it, the status stays still on screen."""
        settings, discs = self._settings, self._convoy.discs
        status = words.status(self._convoy, self._agents, self._by_topic)
        top = lettering.status_height(status)
        held = self._held()
        view, subject = self._follow(self._convoy.orbit.fresh or held, discs, top)
        route = self._planned if len(self._planned) else np.array(self._convoy.path, complex)

        pixel = settings.line_width / LINE if settings.line_width else view.pixel
        pen = Pen(settings.frame_id, pixel)
        cell = shapes.grid(pen, view)
        pen.line('route', route if len(route) > 1 else [], 4.0)
        pen.line('fence', np.append(self._fence, self._fence[:1]), 2.0)
        pen.strokes('held ellipse', held.ellipse.outline()[:-1] if held else [], 1.5)
        self._draw_convoy(pen, discs)
        for agent in self._agents:
            shapes.agent(pen, agent, TRAIL * HIGH * view.pixel / len(self._agents))
            shapes.camera(pen, agent)
        self._label(lettering.Labels(pen, view, top), discs)

        screen = Pen(settings.frame_id, view.pixel)
        if view_frame:
            screen = Pen(view_frame, view.pixel, view.centre, view.eye)
        lettering.status(screen, view, status)
        lettering.key(screen, view, {marker.ns for marker in pen.markers}, cell)
        everything = np.concatenate([subject, route, self._fence, self._places()])
        whole = View.of(everything, LEAST_VIEW * settings.turn_radius)
        return Drawn(pen.markers + screen.markers, view, whole)

    def _places(self) -> np.ndarray:
        poses = (agent.pose.value for agent in self._agents)
        return np.array([pose.position for pose in poses if pose], complex)

    def _held(self) -> Orbit | None:
        """Return the ellipse that is no longer published, while an agent still circles it."""
        outputs = (each.guidance.values.get('output') for each in self._agents if each.guidance)
        orbit = self._convoy.orbit
        return orbit.value if not orbit.fresh and Action.HOLD.value in outputs else None

    def _follow(self, orbit: Orbit | None, discs: Discs, top: float) -> tuple[View, np.ndarray]:
        """Return the view, and the points of what it follows."""
        places, least = self._places(), LEAST_VIEW * self._settings.turn_radius
        tracked = discs.positions[discs.states == Belief.TRACKED]
        rim = orbit.ellipse.outline(32)[:-1] if orbit else tracked
        subject = next(filter(len, [rim, places, discs.positions, self._planned[:1], np.zeros(1)]))
        middle = complex(subject.mean())
        reach = NEAR * max(2 * np.abs(subject - middle).max(), least)
        others = np.append(places, discs.positions)
        seen = np.append(subject, others[np.abs(others - middle) < reach])
        period = 1 / self._settings.marker_rate
        return self._follower.step(View.of(seen, least, top), middle, period), subject

    def _draw_convoy(self, pen: Pen, discs: Discs) -> None:
        tracked, report = discs.positions[discs.states == Belief.TRACKED], self._convoy.report
        self._box = bounding_box(tracked, self._box) if len(tracked) else None
        pen.line('box', self._box.outline() if self._box else [], 0.8)
        shapes.targets(pen, discs, report.value.number('standoff') if report.value else None)
        if not (orbit := self._convoy.orbit.fresh):
            return
        pen.line('ellipse', orbit.ellipse.outline(), 1.5)
        wind = 0j
        if guidance := self._agents[0].guidance:  # The field is the one that it follows now.
            wind = complex(guidance.number('wind_x') or 0, guidance.number('wind_y') or 0)
            with contextlib.suppress(InputError):
                if (direction := guidance.values.get('direction')) != self._settings.direction:
                    self._settings = self._settings.changed({'direction': direction})
        pen.strokes('field', shapes.field(orbit, wind, self._settings), 0.6)

    def _label(self, labels: lettering.Labels, discs: Discs) -> None:
        """Label what is in trouble first, as there may not be room for all."""

        def label_targets(these: np.ndarray) -> None:
            columns = (discs.ids, discs.positions, discs.states, discs.ages)
            for index, at, state, age in zip(*(c[these].tolist() for c in columns), strict=True):
                name = self._names.get(index, f'target {index + 1}')
                labels.add(*words.target_label(name, state, age), at, 8)

        label_targets(discs.states != Belief.TRACKED)
        for agent in self._agents:
            if pose := agent.pose.value:
                labels.add(*words.agent_label(agent), pose.position, 0.85 * shapes.DART)
        label_targets(discs.states == Belief.TRACKED)
