"""Writes parameters.md from the parameters' definitions: `python -m docs.parameters`."""

import json
from pathlib import Path

from convoy_guidance_ros.core.parameters.definition import Definition
from convoy_guidance_ros.parameter_file import KNOWN, NODES

INTRODUCTION = """\
# Parameters

A scenario or a vehicle profile is one ordinary ROS parameter file. Put its values under `/**`,
which holds in any namespace; a section for one node overrides them.

```yaml
/**:
  ros__parameters:
    speed: 1.0
    max_turn_rate: 1.0
    target_topics: [/truck/odom, /van/odom]
    standoff: 3
    max_target_speed: 0.3
```

- A parameter that can hurt a vehicle has no default. An integer is accepted for a real number.
- A bare number is in the unit below. A value may [carry its own](profiles.md#units), as `72 km/h`.
- Missing, mistyped or out-of-range values end the node with one line that names them all.
- An unknown name gets a warning with the nearest known one.
- Those marked *live* can change while a node runs. A refusal gives its reason. Each node has its
  own copy, so change `speed` or `max_turn_rate` on both encirclement and guidance.
- The launch files and `convoy_guidance` read paths relative to the file, and take lists that mix
  integers with real numbers. A bare `--params-file` does neither.

`python -m docs.parameters` writes this page from the definitions in the code.
"""
SECTIONS = {
    'Encirclement and guidance': ('encirclement_node', 'guidance_node'),
    'encirclement_node': ('encirclement_node',),
    'guidance_node': ('guidance_node',),
    'feed_node': ('feed_node',),
    'autopilot_node': ('autopilot_node',),
    'fixed_wing_node': ('fixed_wing_node',),
    'camera_node': ('camera_node',),
    'roi_node': ('roi_node',),
    'The simulation': ('unicycle_node', 'convoy_node'),
    'unicycle_node': ('unicycle_node',),
    'convoy_node': ('convoy_node',),
    'markers_node': ('markers_node',),
    '`sim` and `evaluate`': (),
}


def _row(each: Definition) -> str:
    default = '**required**'
    if not each.required:
        default = 'unset' if each.default in (None, (), '') else f'`{json.dumps(each.default)}`'
    kind = ', '.join(
        filter(None, [each.type_name, each.rule.allowed, each.rule.live and '*live*'])
    )
    return f'| `{each.name}` | {default} | {each.rule.unit} | {kind} | {each.rule.meaning} |'


def page() -> str:
    """List each parameter once, under the first heading whose nodes all have it."""
    lines, left = [INTRODUCTION], dict(KNOWN)
    for title, nodes in SECTIONS.items():
        order = NODES[nodes[0]].definitions() if nodes else list(left)
        shared = [name for name in order if all(name in NODES[n].definitions() for n in nodes)]
        lines += [
            f'## {title}\n',
            '| name | default | unit | values | meaning |',
            '|---' * 5 + '|',
        ]
        lines += [_row(left.pop(name)) for name in shared if name in left] + ['']
    return '\n'.join(lines)


if __name__ == '__main__':
    Path(__file__).with_suffix('.md').write_text(page())
