"""Open a text file in whichever Unicode encoding it was saved."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from convoy_guidance_ros.core.errors import InputError

UNDECODABLE = '\N{REPLACEMENT CHARACTER}'


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """Open for reading. Bytes of a legacy code page, which cannot be told, become UNDECODABLE."""
    try:
        with path.open('rb') as raw:
            encoding = _encoding(raw.read(4))
        with path.open(encoding=encoding, errors='replace') as text:
            yield text
    except OSError as error:
        raise InputError(f'{path}: {error.strerror}') from error


def _encoding(start: bytes) -> str:
    if start in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        return 'utf-32'
    if start[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return 'utf-16'
    # Without a mark, UTF-16 shows in the zero half of its first ASCII character.
    if start[:1] == b'\0':
        return 'utf-16-be'
    if start[1:2] == b'\0':
        return 'utf-16-le'
    return 'utf-8-sig'
