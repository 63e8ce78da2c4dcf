import dataclasses
import warnings

import numpy as np
import pytest
from matplotlib import font_manager
from matplotlib.figure import Figure

from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.pictures.convoy_view import convoy_frame
from convoy_guidance_ros.review.pictures.report import save_report
from convoy_guidance_ros.review.pictures.scene import draw_scene
from convoy_guidance_ros.review.verdict import Verdict
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario
from convoy_guidance_ros.style import COLOURS


@pytest.fixture(scope='module')
def run():
    southwards = {'waypoints': [0, 0, 0, -4000], 'convoy_speed': 12, 'rate': 5, 'duration': 150}
    return evaluate(load_scenario('road_convoy', southwards))


def test_the_convoy_stands_still_in_its_own_frame_with_its_leader_ahead(run):
    origins, along = convoy_frame(run)
    seen = (run.targets - origins[:, None]) / along[:, None]
    assert np.abs(seen - [-135, -45, 45, 135]).max() < 1e-6


def test_no_trail_seems_to_cut_a_standoff_that_was_kept(run):
    assert run.ranges.min() > run.standoff
    axes = Figure().subplots()
    for index in range(0, len(run.times), 25):
        before = len(axes.lines)
        draw_scene(axes, run, index, 0j, 100)
        for line in list(axes.lines)[before:]:
            if line.get_color() == COLOURS['trail']:
                trail = line.get_xydata() @ [1, 1j]
                assert np.abs(trail[1:, None] - run.targets[index]).min(initial=99) >= run.standoff


def test_the_picture_gives_the_reason_and_says_which_name_it_cannot_draw(
    run, tmp_path, caplog, monkeypatch
):
    monkeypatch.setattr(font_manager, 'findSystemFonts', list)
    named = dataclasses.replace(run, target_names=['Ωμέγα', '先頭車', 'c', 'd'])
    with warnings.catch_warnings():
        warnings.filterwarnings('error', 'Glyph')
        save_report(named, measure(named), Verdict(['It hit 先頭車.'], []), tmp_path / 'a.svg')
    assert "can draw '先頭車', so the picture shows 'target 2'" in caplog.text
    assert 'It hit target 2.' in (tmp_path / 'a.svg').read_text(encoding='utf-8')
