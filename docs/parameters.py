"""Writes parameters.md from the parameters' definitions: `python -m docs.parameters`."""

import json
from pathlib import Path

from convoy_guidance_ros.core.parameters.definition import TIERS, Definition
from convoy_guidance_ros.parameter_file import KNOWN, NODES

INTRODUCTION = """\
# Parameters

Most vehicles need only the [everyday](#everyday) parameters. Each feature's own come next. In a
[profile](profiles.md), values under `/**` hold in any namespace, and a section for one node
overrides them.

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
- Those marked *live* can change while a node runs. Each node in the last column has its
  own copy, so change `speed` or `max_turn_rate` on both encirclement and guidance.
- The launch files and `convoy_guidance` read paths relative to the file, and take lists that mix
  integers with real numbers. A bare `--params-file` does neither.

`python -m docs.parameters` writes this page from the definitions in the code.
"""
NOTES = {
    'simulation': 'A real vehicle ignores these.',
    'internal': 'The launch files and the simulation set these. Leave them out of a profile.',
}


def _nodes(name: str) -> str:
    nodes = [node for node, settings in NODES.items() if name in settings.definitions()]
    if len(nodes) == len(NODES):
        return 'all'
    return ', '.join(sorted(node.removesuffix('_node') for node in nodes)) or '`sim`, `evaluate`'


def _row(each: Definition) -> str:
    default = '**required**'
    if not each.required:
        default = 'unset' if each.default in (None, (), '') else f'`{json.dumps(each.default)}`'
    rule = each.rule
    values = ', '.join(filter(None, [each.type_name, rule.allowed, '*live*' if rule.live else '']))
    cells = [f'`{each.name}`', default, rule.unit, values, rule.meaning, _nodes(each.name)]
    return f'| {" | ".join(cells)} |'


def page() -> str:
    """List each parameter once, under its tier, and the required ones first."""
    order = dict.fromkeys([*NODES['encirclement_node'].definitions(), *KNOWN])
    definitions = sorted((KNOWN[name] for name in order), key=lambda each: not each.required)
    lines = [INTRODUCTION]
    for tier in TIERS:
        lines.append(f'## {tier.capitalize()}\n')
        if tier in NOTES:
            lines.append(f'{NOTES[tier]}\n')
        lines += ['| name | default | unit | values | meaning | nodes |', '|---' * 6 + '|']
        lines += [_row(each) for each in definitions if each.rule.tier == tier] + ['']
    return '\n'.join(lines)


if __name__ == '__main__':
    Path(__file__).with_suffix('.md').write_text(page())
