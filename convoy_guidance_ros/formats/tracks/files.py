"""Open files and libraries so that whatever is wrong with them becomes a clear refusal."""

import codecs
import importlib
import io
import json
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import IO, Any, TextIO

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.installing import install_command

UNDECODABLE = '\N{REPLACEMENT CHARACTER}'
MAX_CHARACTERS = 50_000_000  # Of XML or JSON, held whole. A day of GPX at 1 Hz is 10 million.
MAX_LINE = 1_000_000  # characters
MAX_SAMPLES = 5_000_000  # A day of 50 vehicles at 1 Hz is 4,320,000.
XML_DECLARATION = re.compile(r'<\?xml\s[^>]*>')


@contextmanager
def open_text(path: Path, member: IO[bytes] | None = None) -> Iterator[TextIO]:
    """Open a file, or a `member` of it if it is an archive, in any Unicode encoding.

    A legacy code page cannot be identified, so its bytes become UNDECODABLE.
    """
    try:
        with member or path.open('rb') as raw:
            encoding = _encoding(raw.read(4))
            raw.seek(0)
            with io.TextIOWrapper(raw, encoding=encoding, errors='replace') as text:
                yield text
    except OSError as error:
        raise InputError(f'{path}: {error.strerror or error}') from error


def read_start(path: Path, characters: int = 16_384) -> str:
    """Return the start of a file. The default is enough to tell its format by."""
    with open_text(path) as text:
        return text.read(characters)


def lines_of(path: Path) -> Iterator[str]:
    """Yield the lines, and refuse an endless one before it fills the memory."""
    with open_text(path) as text:
        while line := text.readline(MAX_LINE + 1):
            if len(line) > MAX_LINE:
                raise InputError(f'{path}: a line is over the limit of {MAX_LINE:,} characters')
            yield line


def read_whole(path: Path, member: IO[bytes] | None = None) -> str:
    """Return all of a document that is within the limit."""
    with open_text(path, member) as text:
        document = text.read(MAX_CHARACTERS + 1)
    if len(document) > MAX_CHARACTERS:
        raise InputError(f'{path}: over the limit of {MAX_CHARACTERS:,} characters')
    return document


def read_xml(path: Path, member: IO[bytes] | None = None) -> str:
    """Return a decoded document that is safe to parse."""
    document = read_whole(path, member)
    if '<!ENTITY' in document:  # One can swell to gigabytes, or pull in another file.
        raise InputError(f'{path}: XML that declares entities is not read')
    return XML_DECLARATION.sub('', document, count=1)  # The encoding it names no longer applies.


def read_json(path: Path, key: str = '') -> Any:
    """Return a parsed document. With a `key`, it must be an object that has that key."""
    document = json.loads(read_whole(path))
    if key and not (isinstance(document, dict) and key in document):
        raise ValueError(f'it has no {key!r}')
    return document


def check_bytes(path: Path, size: int, limit: int, state: str = '') -> None:
    """Refuse a file of more than `limit` bytes."""
    if size > limit:
        raise InputError(
            f'{path}: over the limit of {limit / 1e6:,g} MB{state}; thin or cut the recording'
        )


def check_size(samples: int, where: object) -> None:
    """Refuse more samples than the limit."""
    if samples > MAX_SAMPLES:
        raise InputError(
            f'{where}: over the limit of {MAX_SAMPLES:,} samples; thin or cut the recording'
        )


def library(module: str, path: Path) -> Any:
    """Import an optional library, or give the line that installs it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition('.')[0]
        raise InputError(
            f'{path}: reading it needs {package}: {install_command(package)}'
        ) from None


@contextmanager
def refusing(path: Path | str, verdict: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into an InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # Damage surfaces from SQLite, zlib, struct, XML, YAML and more.
        cause = ' '.join(str(error).split()) or type(error).__name__
        raise InputError(f'{path}: {verdict}: {cause[:200]}') from error


@contextmanager
def no_warnings() -> Iterator[None]:
    """Drop a library's Python warnings, which are about parts of a file that are not read."""
    with warnings.catch_warnings():
        warnings.simplefilter('ignore')
        yield


@contextmanager
def no_output() -> Iterator[None]:
    """Drop what a library prints, which would spoil `--json` or flood the terminal."""
    stderr = os.dup(2)  # Compiled code, as pymavlink's, writes a line for each damaged byte.
    try:
        with (
            open(os.devnull, 'w', errors='replace') as sink,
            redirect_stdout(sink),
            redirect_stderr(sink),
        ):
            os.dup2(sink.fileno(), 2)
            with no_warnings():
                yield
    finally:
        os.dup2(stderr, 2)
        os.close(stderr)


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
