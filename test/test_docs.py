import re

import pytest
from support import ROOT

from convoy_guidance_ros.core.safety.failsafe import State
from docs import parameters

PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').glob('*.md'))]


def test_the_parameter_page_is_what_the_definitions_give():
    assert (ROOT / 'docs' / 'parameters.md').read_text() == parameters.page()


def test_the_failsafe_table_has_every_state_in_order():
    section = (ROOT / 'docs' / 'safety.md').read_text().split('## Failsafes')[1].split('\n## ')[0]
    assert re.findall(r'^\| `(.*?)`', section, re.M) == [state.value for state in State]


def anchors(page):
    """Return the anchor of each heading, as GitHub makes them."""
    headings = re.findall(r'^#+ (.*)', page.read_text(), re.M)
    return {re.sub(r'[^\w -]', '', heading).lower().replace(' ', '-') for heading in headings}


@pytest.mark.parametrize('page', PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r'\]\(([^)#:]*)(?:#([^)]+))?\)', page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f'{path}#{anchor}'


def test_the_readme_lists_every_page():
    manual = (ROOT / 'README.md').read_text().split('## Manual')[1]
    assert set(re.findall(r'docs/([\w-]+\.md)', manual)) == {page.name for page in PAGES[1:]}


def test_the_python_example_runs(capsys):
    (example,) = re.findall(
        r'```python\n(.*?)```', (ROOT / 'docs' / 'python.md').read_text(), re.S
    )
    exec(example, {})
    assert 'orbiting' in capsys.readouterr().out
