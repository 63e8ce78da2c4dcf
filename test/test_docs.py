import re

import pytest
from support import ROOT

from convoy_guidance_ros.core.safety.failsafe import State
from docs import parameters

PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]


def test_the_parameter_page_is_what_the_definitions_give():
    assert (ROOT / 'docs' / 'parameters.md').read_text() == parameters.page()


@pytest.mark.parametrize('state', State)
def test_every_state_is_explained(state):
    assert f'`{state.value}`' in (ROOT / 'docs' / 'safety.md').read_text()


def test_every_link_leads_to_a_file():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r'\]\(([^)#:]+)[)#]', page.read_text())
    ]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_the_python_example_runs(capsys):
    (example,) = re.findall(
        r'```python\n(.*?)```', (ROOT / 'docs' / 'python.md').read_text(), re.S
    )
    exec(example, {})
    assert 'orbiting' in capsys.readouterr().out
