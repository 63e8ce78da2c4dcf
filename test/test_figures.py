"""`make figures` writes each part of the benchmark between its markers in docs/."""

import os
import subprocess

import pytest
from support import ROOT

from benchmark import __main__ as command
from benchmark import pages
from benchmark.parts import DOCUMENTED, NAMED, Part


def markers(name, text='old'):
    return f'<!-- figures: {name} -->\n{text}\n<!-- end of figures: {name} -->\n'


def git(root, *arguments):
    settings = ['-c', 'user.name=test', '-c', 'user.email=test@example.com']
    return subprocess.check_output(['git', '-C', root, *settings, *arguments], text=True).strip()


def tables(source):
    """Stand in for a part, which does what its source says."""
    if source == 'raises':
        raise RuntimeError('no figures')
    if source == 'crashes':
        os._exit(1)
    if source == 'interrupted':
        raise KeyboardInterrupt
    return f'| {source} |'


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A repository whose page has the parts a, b and c."""
    (tmp_path / 'docs').mkdir()
    (tmp_path / 'docs' / 'benchmark.md').write_text('prose\n'.join(map(markers, 'abc')))
    (tmp_path / 'code.py').write_text('')
    git(tmp_path, 'init', '--quiet')
    git(tmp_path, 'add', '.')
    git(tmp_path, 'commit', '--quiet', '--no-gpg-sign', '--no-verify', '--message', 'Start')
    monkeypatch.setattr(pages, 'ROOT', tmp_path)
    monkeypatch.setattr(command, '_tables', tables)
    monkeypatch.setattr(command, 'DOCUMENTED', {name: Part('new') for name in 'abc'})
    monkeypatch.setenv('ROS_DOMAIN_ID', '19')  # so that it is put back
    return tmp_path


def page_with(project, written):
    stamp = f'*Measured at commit `{git(project, "rev-parse", "--short", "HEAD")}`.*'
    texts = {name: f'\n| new |\n\n{stamp}\n' if name in written else 'old' for name in 'abc'}
    return 'prose\n'.join(markers(*each) for each in texts.items())


def page(project):
    return (project / 'docs' / 'benchmark.md').read_text()


def test_every_part_has_its_markers_and_every_marker_its_part():
    assert pages.marker_errors(ROOT, DOCUMENTED) == []


@pytest.mark.parametrize(
    'source', [*(each.source for each in DOCUMENTED.values()), *NAMED.values()]
)
def test_every_part_names_a_function(source):
    module, _, function = source.partition(':')
    path = ROOT.joinpath('benchmark', *module.split('.'))
    file = path / '__init__.py' if path.is_dir() else path.with_suffix('.py')
    assert f'\ndef {function or "table"}(' in file.read_text()  # Importing may need a simulator.


def test_the_timed_parts_come_last():
    timed = [part.timed for part in DOCUMENTED.values()]
    assert timed == sorted(timed)


@pytest.mark.parametrize(
    ('text', 'error'),
    [
        ('', "'a' needs one pair of markers in benchmark.md, and has 0"),
        (2 * markers('a'), "'a' needs one pair of markers in benchmark.md, and has 2"),
        (markers('a') + markers('z'), "benchmark.md has a marker for 'z'"),
        ('<!-- figures: a -->', 'the markers in benchmark.md are not in pairs'),
    ],
)
def test_wrong_markers_are_refused_before_anything_is_measured(project, capsys, text, error):
    (project / 'docs' / 'benchmark.md').write_text(text := text + markers('b') + markers('c'))
    with pytest.raises(SystemExit):
        command.main(['--write'])
    assert error in capsys.readouterr().err
    assert page(project) == text


@pytest.mark.parametrize(
    ('arguments', 'written'), [(['--write'], 'abc'), (['--write', 'b'], 'b'), (['b'], '')]
)
def test_the_parts_that_are_asked_for_are_written_with_their_commit(project, arguments, written):
    command.main(arguments)
    assert page(project) == page_with(project, written)


@pytest.mark.parametrize('source', ['raises', 'crashes'])
def test_a_part_that_fails_keeps_its_old_table_and_loses_no_other(project, source):
    command.DOCUMENTED['b'] = Part(source)
    with pytest.raises(SystemExit, match=r'These parts failed: b$'):
        command.main(['--write'])
    assert page(project) == page_with(project, 'ac')


def test_an_interrupted_run_keeps_what_it_has(project):
    command.DOCUMENTED['b'] = Part('interrupted')
    with pytest.raises(KeyboardInterrupt):
        command.main(['--write'])
    assert page(project) == page_with(project, 'a')


def test_the_stamp_tells_of_changed_code_and_of_a_timed_parts_machine(project):
    (project / 'code.py').write_text('changed')
    assert 'with uncommitted changes' in pages.stamp(project, timed=False)
    assert f'on {os.cpu_count()} cores of' in pages.stamp(project, timed=True)
