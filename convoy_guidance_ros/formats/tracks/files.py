"""Open files and libraries so that whatever is wrong with them becomes a clear refusal."""

import codecs
import importlib
import io
import os
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import IO, Any, TextIO

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.installing import install_command

UNDECODABLE = '\N{REPLACEMENT CHARACTER}'
MAX_CHARACTERS = 50_000_000  # Of XML or JSON, held whole. A day of GPX at 1 Hz is 10 million.
MAX_LINE = 1_000_000  # characters


@contextmanager
def open_text(path: Path) -> Iterator[TextIO]:
    """Open for reading. Bytes of a legacy code page, which cannot be told, become UNDECODABLE."""
    try:
        with path.open('rb') as raw, as_text(raw) as text:
            yield text
    except OSError as error:
        raise InputError(f'{path}: {error.strerror}') from error


def as_text(raw: IO[bytes]) -> TextIO:
    """Decode a stream in whichever Unicode encoding it was saved."""
    encoding = _encoding(raw.read(4))
    raw.seek(0)
    return io.TextIOWrapper(raw, encoding=encoding, errors='replace')


def lines_of(text: TextIO, path: Path) -> Iterator[str]:
    """Yield the lines, and refuse an endless one before it fills the memory."""
    while line := text.readline(MAX_LINE + 1):
        if len(line) > MAX_LINE:
            raise InputError(f'{path}: a line is over the limit of {MAX_LINE:,} characters')
        yield line


def whole(text: TextIO, path: Path) -> str:
    """Return all of a document that is within the limit."""
    document = text.read(MAX_CHARACTERS + 1)
    if len(document) > MAX_CHARACTERS:
        raise InputError(f'{path}: over the limit of {MAX_CHARACTERS:,} characters')
    return document


def check_bytes(path: Path, size: int, limit: int, state: str = '') -> None:
    """Refuse a file of more than `limit` bytes."""
    if size > limit:
        raise InputError(
            f'{path}: over the limit of {limit / 1e6:,g} MB{state}; thin or cut the recording'
        )


def check_unzipped(archive: zipfile.ZipFile, path: Path, limit: int) -> None:
    """Refuse by the sizes that an archive declares, beyond which `zipfile` never unpacks."""
    check_bytes(path, sum(member.file_size for member in archive.infolist()), limit, ' unzipped')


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
def refusing(path: Path, verdict: str) -> Iterator[None]:
    """Turn whatever a library raises on a damaged file into an InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # Damage surfaces from SQLite, zlib, struct, XML, YAML and more.
        cause = ' '.join(str(error).split()) or type(error).__name__
        raise InputError(f'{path}: {verdict}: {cause[:200]}') from error


@contextmanager
def unwarned() -> Iterator[None]:
    """Drop a library's Python warnings, which are about parts of a file that are not read."""
    with warnings.catch_warnings():
        warnings.simplefilter('ignore')
        yield


@contextmanager
def hushed() -> Iterator[None]:
    """Drop what a library prints, which would spoil `--json` or flood the terminal."""
    stderr = os.dup(2)  # Compiled code, as pymavlink's, writes a line for each damaged byte.
    try:
        with (
            open(os.devnull, 'w', errors='replace') as sink,
            redirect_stdout(sink),
            redirect_stderr(sink),
        ):
            os.dup2(sink.fileno(), 2)
            with unwarned():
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
