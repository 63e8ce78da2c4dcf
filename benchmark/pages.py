"""Writes a part's tables between its markers in docs/, with the commit that was measured."""

import os
import platform
import re
import subprocess
from collections.abc import Mapping
from pathlib import Path

from benchmark.parts import Part

ROOT = Path(__file__).resolve().parents[1]
MARKER = re.compile(r'<!-- (figures|end of figures): (.*?) -->')


def marker_errors(root: Path, parts: Mapping[str, Part]) -> list[str]:
    """Name each part without its pair of markers, and each marker without its part."""
    errors, found = [], []
    for page in sorted([*root.glob('*.md'), *root.glob('docs/*.md')]):
        markers = MARKER.findall(page.read_text('utf-8'))
        names = [name for kind, name in markers if kind == 'figures']
        if markers != [(kind, name) for name in names for kind in ('figures', 'end of figures')]:
            errors.append(f'the markers in {page.name} are not in pairs')
        errors += [
            f'{page.name} has a marker for {name!r}, which is no part of that page'
            for name in names
            if name not in parts or page != root / 'docs' / parts[name].page
        ]
        found += names
    return errors + [
        f'{name!r} needs one pair of markers in {part.page}, and has {found.count(name)}'
        for name, part in parts.items()
        if found.count(name) != 1
    ]


def stamp(root: Path, timed: bool) -> str:
    """Say which code is about to be measured and, for a timed part, on what."""

    def git(*arguments: str) -> str:
        return subprocess.check_output(['git', '-C', root, *arguments], text=True).strip()

    words = f'Measured at commit `{git("rev-parse", "--short", "HEAD")}`'
    # The pages are left out, because each part that is written changes them.
    if git('status', '--porcelain', '--', '.', ':!docs', ':!README.md'):
        words += ' with uncommitted changes'
    if timed:
        words += f', on {os.cpu_count()} cores of {_processor()}'
        words += f' with Python {platform.python_version()}'
    return f'*{words}.*'


def _processor() -> str:
    names = re.findall(r'model name\s*: (.+)', Path('/proc/cpuinfo').read_text())
    return names[0] if names else platform.machine()


def write(page: Path, name: str, text: str) -> None:
    """Replace what lies between a part's markers. An interruption leaves the page whole."""
    start, end = f'<!-- figures: {name} -->', f'<!-- end of figures: {name} -->'
    before, rest = page.read_text('utf-8').split(start)
    _, after = rest.split(end)
    draft = page.with_suffix('.draft')
    draft.write_text(f'{before}{start}\n\n{text}\n\n{end}{after}', 'utf-8')
    draft.replace(page)
