"""Reads secrets from files, so that no parameter, log or bag holds them."""

import hashlib
import re
from pathlib import Path

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.formats.tracks.files import UNDECODABLE, read_start

LONGEST = 1024  # characters


def read_secret(parameter: str, file: str) -> str:
    """Return the one line of a file, or '' if none is named."""
    if not file:
        return ''
    try:
        secret = read_start(Path(file).expanduser(), LONGEST + 1).strip()
    except InputError as error:
        # Not the path: it may be the secret itself, given by mistake.
        cause = getattr(error.__cause__, 'strerror', 'it is not a file')
        raise InputError(f"parameter '{parameter}' must name a file: {cause}") from None
    if not (0 < len(secret) < LONGEST and secret.isprintable()) or UNDECODABLE in secret:
        raise InputError(
            f"parameter '{parameter}': the file must hold one line of UTF-8 text, of under "
            f'{LONGEST} characters, and nothing else'
        )
    return secret


def read_signing_key(file: str) -> bytes:
    """Return MAVLink's 32 bytes, or none. A passphrase is hashed, as MAVProxy hashes it."""
    secret = read_secret('mavlink_key_file', file)
    if not secret or re.fullmatch('[0-9a-fA-F]{64}', secret):
        return bytes.fromhex(secret)
    return hashlib.sha256(secret.encode()).digest()
