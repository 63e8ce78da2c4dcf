"""A saved page, in a real browser."""

import dataclasses
import json
import re

import numpy as np
import pytest
from browser import DESKTOP, MARKUP, PHONE, colour_at, expect, middle_of, opened
from PIL import Image

from convoy_guidance_ros.core.geodesy import LocalFrame
from convoy_guidance_ros.formats.background import tile_of
from convoy_guidance_ros.formats.terrain import read_terrain
from convoy_guidance_ros.page.chart import Chart
from convoy_guidance_ros.page.document import data_of, document
from convoy_guidance_ros.parameters.page import PageSettings
from convoy_guidance_ros.review.conditions import as_recorded
from convoy_guidance_ros.review.metrics import measure
from convoy_guidance_ros.review.replay.saving import save_page
from convoy_guidance_ros.review.replay.site import Site
from convoy_guidance_ros.review.verdict import judge
from convoy_guidance_ros.sim.evaluate import evaluate
from convoy_guidance_ros.sim.scenario import load_scenario

ZONE = -540 + 130j  # m: its middle
PLOTS = ('Range', 'Height over the ground', 'unseen', 'gamma', 'Lyapunov')


@pytest.fixture(scope='module')
def briefing(tmp_path_factory):
    folder = tmp_path_factory.mktemp('briefing')
    corners = ZONE + 30 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j, 1 + 1j])
    ring = np.transpose(LocalFrame(44.19, -71.4).to_degrees(corners.real, corners.imag))[:, ::-1]
    shape = {'type': 'Polygon', 'coordinates': [ring.tolist()]}
    zone = {'type': 'Feature', 'properties': {'name': MARKUP}, 'geometry': shape}
    (folder / 'zone.json').write_text(json.dumps(zone))
    changes = {'duration': 45, 'airspace': [str(folder / 'zone.json')], 'look_at': 'centre'}
    scenario = load_scenario('hills', changes | {'field_of_view': [0.5, 0.3], 'camera_range': 900})
    run = dataclasses.replace(
        evaluate(scenario),
        name=MARKUP,
        target_names=['tail', 'van', MARKUP],
        remarks=[(37.0, f'{MARKUP} is late')],
        landing_sites=[-400 + 0j],
    )
    site = Site(Chart(scenario.origin), read_terrain(scenario.guidance.terrain))
    site.furnish(PageSettings())
    site.background.finest = 13  # for speed
    metrics, path = measure(run), folder / 'run.html'
    save_page(run, metrics, judge(run, metrics), path, as_recorded(run), site)
    return run, path


def test_a_briefing_plays_with_no_network_and_a_warning_goes_to_its_moment(briefing):
    run, address = briefing[0], briefing[1].as_uri()
    with opened(DESKTOP) as tab:
        tab.goto(address)
        expect(tab.locator('h1')).to_contain_text(f'{MARKUP}: ')
        titles = tab.locator('figure img').evaluate_all('(all) => all.map((each) => each.alt)')
        order = [next(n for n, each in enumerate(titles) if word in each) for word in PLOTS]
        assert order == sorted(order)

        tab.get_by_role('button', name=f'{MARKUP} is late').click()
        expect(tab.locator('#clock')).to_have_text('00:37')
        expect(tab.locator('#key span:visible')).to_have_count(5)
        tail, _, lead = map(middle_of, tab.locator('.mark.car').all())
        index = run.times.searchsorted(37.0)
        pixels = (lead - tail) / (run.targets[index, 2] - run.targets[index, 0])  # a metre

        def on_screen(point):
            return tail + pixels * (point - run.targets[index, 0])

        assert abs(np.angle(pixels)) < 0.03  # North is up.
        assert abs(middle_of(tab.locator('.mark.agent')) - on_screen(run.positions[index])) < 5
        assert abs(middle_of(tab.locator('.mark.site')) - on_screen(-400)) < 12
        red, green, _ = colour_at(tab, on_screen(ZONE))
        assert red > green + 15
        red, green, _ = colour_at(tab, on_screen(run.targets[index, 1] - 10))  # in the picture
        assert green > red + 15
        red, _, blue = colour_at(tab, 20 - 300j)  # The relief is warmer than the grid.
        assert red > blue + 8
        tab.mouse.move(on_screen(ZONE).real, -on_screen(ZONE).imag)
        expect(tab.locator('.leaflet-tooltip')).to_contain_text(MARKUP[:20])

        tab.get_by_role('button', name='Play').click()
        expect(tab.locator('#clock')).to_have_text('00:45')
        expect(tab.locator('#play')).to_have_text('Play')
        tab.locator('#crew figure').first.click()
        expect(tab.locator('#clock')).to_have_text('00:21')
        assert tab.locator('.mark.car').last.text_content() == MARKUP
        assert tab.locator('img[src=x]').count() == 0
        assert tab.requests == [address]


def test_online_tiles_are_fetched_only_if_asked_for_and_have_their_credit(briefing, tmp_path):
    tiles = 'http://127.0.0.1:8000/{z}/{x}/{y}.png', MARKUP
    Image.new('RGB', (256, 256), (0, 0, 200)).save(tmp_path / 'tile.png')
    data = data_of(briefing[1]) | {'tiles': {}}
    (page := tmp_path / 'online.html').write_text(document('replay', data, tiles), 'utf-8')
    with opened(DESKTOP) as tab:
        tab.route('http://**/*', lambda route: route.fulfill(path=tmp_path / 'tile.png'))
        tab.goto(page.as_uri())
        expect(tab.locator('.leaflet-control-attribution')).to_contain_text(MARKUP)
        assert any(colour_at(tab, 20 - 300j).tolist() == [0, 0, 200] for _ in range(50))
        zoom, x, y = map(int, re.findall(r'/(\d+)(?=[/.])', tab.requests[1])[-3:])
        assert abs(complex(x, y) - tile_of(np.array(44.19), np.array(-71.4)) * 2**zoom) < 5


def test_it_fits_a_phone_and_a_thumb(briefing):
    with opened(PHONE) as tab:
        tab.goto(briefing[1].as_uri())
        assert tab.evaluate('document.documentElement.scrollWidth') == PHONE['viewport']['width']
        sizes = [each.bounding_box() for each in tab.locator('button:visible, #slider').all()]
        assert min(min(each['width'], each['height']) for each in sizes) >= 48
        tab.locator('#slider').tap()
        expect(tab.locator('#clock')).to_contain_text('00:2')
