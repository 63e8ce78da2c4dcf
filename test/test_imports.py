"""Imports run one way, and a vehicle's bring-up takes nothing from the simulator."""

import ast
import graphlib
import importlib
import re
from collections import Counter, defaultdict

import pytest
from support import ROOT

PACKAGE = 'convoy_guidance_ros'
LAYERS = [
    {'core'},
    {'installing', 'parameters', 'rotation', 'style'},
    {'parameter_file', 'profiles', 'formats'},
    {'review', 'feeds', 'screens'},
    {'sim'},
    {'nodes'},
    {'bringup'},
    {'cli', 'options'},
]
MODULES = {
    '.'.join(path.relative_to(ROOT).with_suffix('').parts).removesuffix('.__init__'): path
    for path in (ROOT / PACKAGE).rglob('*.py')
}
SIMULATED = {f'{PACKAGE}.nodes.{name}_node' for name in ('convoy', 'driver', 'unicycle')}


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


@pytest.mark.parametrize('package', [PACKAGE, f'{PACKAGE}.core'])
def test_the_parts_of_a_package_import_each_other_in_no_circle(package):
    def part(module):
        return module.removeprefix(f'{package}.').split('.')[0]

    inside, needs = {name for name in MODULES if name.startswith(f'{package}.')}, defaultdict(set)
    for name in inside:
        needs[part(name)] |= set(map(part, imports(MODULES[name]) & inside)) - {part(name)}
    order = list(
        graphlib.TopologicalSorter(needs).static_order()
    )  # A circle raises, and is named.
    assert len(order) > 5


def test_the_core_has_few_loose_files_and_no_name_twice():
    core = ROOT / PACKAGE / 'core'
    assert len(list(core.glob('*.py'))) <= 15
    names = Counter(path.name for path in core.rglob('*.py'))
    assert [name for name, count in names.items() if count > 1] == ['__init__.py']


def test_every_public_name_can_be_imported():
    table = (ROOT / 'docs' / 'python.md').read_text().split('## Public names')[1].split('\n## ')[0]
    rows = re.findall(r'^\| (`\w+\..*?) \| (.*) \|$', table, re.M)
    assert len(rows) >= 12
    for row in rows:
        modules, names = (re.findall(r'`([\w.]+)`', cell) for cell in row)
        found = {n for each in modules for n in vars(importlib.import_module(f'{PACKAGE}.{each}'))}
        assert set(names) <= found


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
def test_a_vehicle_imports_no_simulator_and_no_review(path):
    assert not {f'{PACKAGE}.sim', f'{PACKAGE}.review'} & reached(path)


def test_the_simulated_launch_is_seen_to_import_it():
    assert f'{PACKAGE}.sim' in reached(ROOT / 'launch' / 'sim.launch.py')
