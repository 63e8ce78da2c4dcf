import json
import re

from support import ROOT

TEXT = (ROOT / 'config' / 'convoy.foxglove.json').read_text()
LAYOUT = json.loads(TEXT)


def panels(tile):
    return [tile] if isinstance(tile, str) else panels(tile['first']) + panels(tile['second'])


def test_each_panel_is_placed_once_and_has_settings():
    assert sorted(panels(LAYOUT['layout'])) == sorted(LAYOUT['configById'])


def test_it_names_only_what_the_manual_lists():
    view = LAYOUT['configById']['3D!convoy']
    drawn = [view['followTf'], *view['topics']['/markers']['namespaces']]
    plotted = re.findall(r'key==\\"(\w+)', TEXT)
    for names, page in ((drawn, 'rviz.md'), (plotted, 'topics.md')):
        assert names
        assert set(names) <= set(re.findall('`([^`\n]+)`', (ROOT / 'docs' / page).read_text()))
