"""Checks MAVLink 2 signatures: https://mavlink.io/en/guide/message_signing.html."""

import hashlib
import hmac

from convoy_guidance_ros.core.errors import InputError

V2, SIGNED = 0xFD, 0x01  # the first byte of a frame, and the flag in its third
SIGNATURE_BYTES = 13  # a link id, 6 of timestamp and 6 of digest


def is_signed(header: bytes) -> bool:
    """Tell whether a frame ends in a signature."""
    return header[0] == V2 and bool(header[2] & SIGNED)


class SignatureCheck:
    """Takes a frame once, and only from a holder of the key.

    pymavlink's own check stores a frame's timestamp before it compares the digest, so one forged
    frame from the future would lock the real sender out.
    """

    def __init__(self, key: bytes) -> None:
        self._key = key
        self._newest: dict[tuple[int, int, int], int] = {}  # by system, component and link

    def verify(self, frame: bytes) -> None:
        """Raise InputError, unless the frame is signed with the key and is its stream's newest."""
        if not is_signed(frame):
            raise InputError('it is not signed')
        digest = hashlib.sha256(self._key + frame[:-6]).digest()[:6]
        if not hmac.compare_digest(digest, frame[-6:]):
            raise InputError("it is not signed with the key in 'mavlink_key_file'")
        stream = frame[5], frame[6], frame[-SIGNATURE_BYTES]
        timestamp = int.from_bytes(frame[-12:-6], 'little')
        if timestamp <= self._newest.get(stream, -1):
            raise InputError('its signature has been used before')
        self._newest[stream] = timestamp
