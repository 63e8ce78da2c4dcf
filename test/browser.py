"""Debian's Chromium, driven by Playwright. Importing this skips a test where either is absent."""

import contextlib
import io
import shutil

import numpy as np
import pytest
from PIL import Image

sync_api = pytest.importorskip('playwright.sync_api', reason="needs the extra 'test'")
pytest.importorskip('xstatic.pkg.leaflet', reason="needs the extra 'page'")
if not (CHROMIUM := shutil.which('chromium')):
    pytest.skip('needs Chromium: apt install chromium', allow_module_level=True)

expect = sync_api.expect
expect.set_options(timeout=60_000)

PHONE = {'viewport': {'width': 390, 'height': 780}, 'is_mobile': True, 'has_touch': True}
DESKTOP = {'viewport': {'width': 1280, 'height': 800}}
MARKUP = '</script><img src=x>&amp;$x'


@contextlib.contextmanager
def opened(screen):
    """Yield a tab that notes its `requests`. An error in the page's script fails the test."""
    with sync_api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM)
        tab, errors = browser.new_page(**screen), []
        tab.requests = []
        tab.on('request', lambda it: it.url.startswith('data:') or tab.requests.append(it.url))
        tab.on('pageerror', errors.append)
        yield tab
        assert errors == []


def middle_of(mark):
    """Return where an element is on the screen, as x + iy with y up."""
    box = mark.evaluate('(mark) => mark.getBoundingClientRect().toJSON()')
    return complex(box['x'] + box['width'] / 2, -box['y'] - box['height'] / 2)


def colour_at(tab, point):
    """Return the red, green and blue on the screen at such a point."""
    clip = {'x': point.real, 'y': -point.imag, 'width': 1, 'height': 1}
    return np.array(Image.open(io.BytesIO(tab.screenshot(clip=clip))).convert('RGB'), int)[0, 0]
