"""Composes what has been received into one picture, and the two views of it."""

import contextlib
import itertools
import math
from collections.abc import Sequence

import numpy as np
from visualization_msgs.msg import Marker

from convoy_guidance_ros.core.discs import NO_DISCS, Discs, TrackStatus
from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.fits.paper_fit import Box, bounding_box
from convoy_guidance_ros.core.orbit import Orbit
from convoy_guidance_ros.core.safety.failsafe import Action
from convoy_guidance_ros.nodes.display import lettering, shapes, words
from convoy_guidance_ros.nodes.display.pen import LINE, Pen
from convoy_guidance_ros.nodes.display.received import ShownAgent, ShownConvoy
from convoy_guidance_ros.nodes.display.view import HIGH, Follower, View
from convoy_guidance_ros.parameters.markers import MarkersSettings

LEAST_VIEW = 6  # turn radii
NEAR = 1.2  # widths of the orbit from its middle: what is further is named at the edge instead
TRAIL = 2  # heights of the view, shared among the agents
ZONES_NEAR = 3  # heights of the view from its middle
SPECK = 60  # pixels
WIDER = 1.2  # the least that the whole route's view is wider than the following one
SHEET = 0.1  # of the way from the whole route's eye to the ground
SHEET_PERIOD = 0.5  # s between drawings of it


def _points(coordinates: Sequence[float]) -> np.ndarray:
    return np.array(coordinates, float).view(complex)


class Picture:
    """Call `draw` at `marker_rate`."""

    def __init__(
        self, convoy: ShownConvoy, agents: Sequence[ShownAgent], settings: MarkersSettings
    ) -> None:
        self._convoy, self._agents, self._settings = convoy, agents, settings
        self._names = dict(enumerate(settings.names))
        self._by_topic = dict(zip(settings.target_topics, settings.names, strict=False))
        self._fence, self._planned = _points(settings.geofence), _points(settings.drawn_route)
        self._follower = Follower()
        self._box: Box | None = None
        self._count, self._whole = itertools.count(), View(0j, 1.0)
        self._sheet: list[Marker] = []

    def draw(self, eyes: Sequence[str]) -> tuple[list[Marker], list[View]]:
        """Return the picture and its two views. `eyes` are their tf frames, if tf has them."""
        settings, discs = self._settings, self._convoy.discs
        status = words.status(self._convoy, self._agents, self._by_topic)
        top = lettering.status_height(status)
        view, subject = self._follow(self._convoy.orbit.fresh or self._held(), discs, top)

        pixel = settings.line_width / LINE if settings.line_width else view.pixel
        ground = Pen(settings.frame_id, pixel)
        screen = Pen.riding(eyes[0], view) if eyes else Pen(settings.frame_id, view.pixel)
        self._draw_law(ground, discs)
        self._draw_view(ground, screen, view, discs, status)
        if next(self._count) % math.ceil(SHEET_PERIOD * settings.marker_rate) == 0:
            everything = np.concatenate([subject, self._route(), self._fence, self._places()])
            self._whole = View.of(everything, WIDER * HIGH * view.pixel, top)
            self._sheet = self._draw_sheet(eyes[1], discs, status) if eyes else []
        return ground.markers + screen.markers + self._sheet, [view, self._whole]

    def _draw_sheet(
        self, eye: str, discs: Discs, status: Sequence[words.StatusLine]
    ) -> list[Marker]:
        """From the whole route's eye, the words on the ground are too small to read.

        So it has a picture of its own, on a sheet that hangs below it and above the other eye.
        """
        sheet = Pen.riding(eye, self._whole, SHEET, 'whole route')
        shapes.paper(sheet, self._whole)
        self._draw_view(sheet, sheet, self._whole, discs, status)
        return sheet.markers

    def _draw_view(
        self,
        ground: Pen,
        screen: Pen,
        view: View,
        discs: Discs,
        status: Sequence[words.StatusLine],
    ) -> None:
        """Draw with one pen what stays on the ground, and with the other what stays on screen."""
        convoy, route, held = self._convoy, self._route(), self._held()
        cell = shapes.grid(ground, view)
        ground.line('route', route if len(route) > 1 else [], 4.0)
        ground.strokes('fence', np.roll(np.repeat(self._fence, 2), -1), 2.0)
        ground.strokes('zones', self._zones_near(view).ravel(), 2.0)
        if orbit := convoy.orbit.fresh:
            ground.line('ellipse', orbit.shape.outline(), 1.5)
        ground.strokes('held ellipse', held.shape.outline()[:-1] if held else [], 1.5)
        report = convoy.report.value
        shapes.targets(ground, discs, report.number('standoff') if report else None)
        for agent in self._agents:
            shapes.agent(ground, agent, TRAIL * HIGH * view.pixel / len(self._agents))
            shapes.camera(ground, agent)
        labels = lettering.Labels(ground, view, lettering.status_height(status))
        # Round an orbit that is a speck, the targets' names would hide it.
        speck = (orbit := convoy.orbit.value) and orbit.ellipse.a < SPECK * view.pixel
        self._label(labels, NO_DISCS if speck and ground is screen else discs, view)
        lettering.status(screen, view, status)
        lettering.key(screen, view, ground.layers, cell)

    def _zones_near(self, view: View) -> np.ndarray:
        """Return the edges that may be in view, from the first agent that has any."""
        edges = next(
            (each.zones for each in self._agents if len(each.zones)), self._agents[0].zones
        )
        gaps = np.abs(edges.mean(axis=1) - view.centre) - np.abs(edges[:, 1] - edges[:, 0]) / 2
        return edges[gaps < ZONES_NEAR * HIGH * view.pixel]

    def _route(self) -> np.ndarray:
        return self._planned if len(self._planned) else np.array(self._convoy.path, complex)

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
        tracked = discs.positions[discs.states == TrackStatus.TRACKED]
        path = orbit.shape.outline(32)[:-1] if orbit else tracked
        subject = next(
            filter(len, [path, places, discs.positions, self._planned[:1], np.zeros(1)])
        )
        middle = complex(subject.mean())
        reach = NEAR * max(2 * np.abs(subject - middle).max(), least)
        edges = discs.positions[:, None] + discs.radii[:, None] * shapes.ring(4)
        others = np.concatenate([places, discs.positions, edges.ravel()])
        seen = np.append(subject, others[np.abs(others - middle) < reach])
        period = 1 / self._settings.marker_rate
        return self._follower.step(View.of(seen, least, top), middle, period), subject

    def _draw_law(self, pen: Pen, discs: Discs) -> None:
        tracked = discs.positions[discs.states == TrackStatus.TRACKED]
        self._box = bounding_box(tracked, self._box) if len(tracked) else None
        pen.line('box', self._box.outline() if self._box else [], 0.8)
        if not (orbit := self._convoy.orbit.fresh) or self._settings.law not in shapes.DRAWN_LAWS:
            return
        wind = 0j
        if guidance := self._agents[0].guidance:  # The field is the one that it follows now.
            wind = complex(guidance.number('wind_x') or 0, guidance.number('wind_y') or 0)
            with contextlib.suppress(InputError):
                if (direction := guidance.values.get('direction')) != self._settings.direction:
                    self._settings = self._settings.changed({'direction': direction})
        pen.strokes('field', shapes.field(orbit, wind, self._settings), 0.6)

    def _label(self, labels: lettering.Labels, discs: Discs, view: View) -> None:
        """Label what is in trouble first, as there may not be room for all."""

        def label_targets(these: np.ndarray) -> None:
            columns = (discs.ids, discs.positions, discs.states, discs.ages)
            for index, at, state, age in zip(*(c[these].tolist() for c in columns), strict=True):
                name = self._names.get(index, f'target {index + 1}')
                labels.add(*words.target_label(name, state, age), at, 8)

        label_targets(discs.states != TrackStatus.TRACKED)
        middle = orbit.ellipse.centre if (orbit := self._convoy.orbit.value) else view.centre
        for agent in self._agents:
            if pose := agent.pose.value:
                side = lettering.outboard(pose, middle)
                labels.add(*words.agent_label(agent), pose.position, 0.85 * shapes.DART, side)
        label_targets(discs.states == TrackStatus.TRACKED)
