"""Imports run one way, and a vehicle's bring-up takes nothing from the simulator."""

import ast

import pytest
from support import ROOT

PACKAGE = 'convoy_guidance_ros'
LAYERS = [
    {'core'},
    {'parameters', 'style'},
    {'parameter_file'},
    {'sim'},
    {'nodes'},
    {'bringup', 'review'},
    {'cli', 'options'},
]
MODULES = {
    '.'.join(path.relative_to(ROOT).with_suffix('').parts).removesuffix('.__init__'): path
    for path in (ROOT / PACKAGE).rglob('*.py')
}
SIMULATED = {f'{PACKAGE}.nodes.{name}_node' for name in ('convoy', 'unicycle')}


def imports(path):
    """Return our modules that a file imports anywhere, with the packages that hold them."""
    names = set()
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f'{path} has a relative import'
            names |= {f'{node.module}.{alias.name}' for alias in node.names}
    return {each for each in MODULES if any(f'{name}.'.startswith(f'{each}.') for name in names)}


def reached(path):
    found, todo = set(), imports(path)
    while todo:
        found |= todo
        todo = set().union(*(imports(MODULES[name]) for name in todo)) - found
    return found


def layer(module):
    part = module.split('.')[1]
    return next(height for height, parts in enumerate(LAYERS) if part in parts)


def test_no_module_imports_from_a_layer_above_it():
    upward = [
        (name, imported)
        for name, path in MODULES.items()
        for imported in imports(path) - {PACKAGE}
        if layer(imported) > layer(name)
    ]
    assert upward == []


@pytest.mark.parametrize(
    'path',
    [
        ROOT / 'launch' / 'vehicle.launch.py',
        *(
            path
            for name, path in sorted(MODULES.items())
            if name.endswith(('_node', 'nodes.main')) and name not in SIMULATED
        ),
    ],
    ids=lambda path: path.name,
)
def test_a_vehicle_imports_no_simulator(path):
    assert f'{PACKAGE}.sim' not in reached(path)


def test_the_simulated_launch_is_seen_to_import_it():
    assert f'{PACKAGE}.sim' in reached(ROOT / 'launch' / 'sim.launch.py')
