"""What every protocol is decoded to, and the readers of the values that they share."""

import math
import time
from collections.abc import Hashable
from datetime import datetime, timezone
from typing import NamedTuple

from dateutil.parser import isoparse

from convoy_guidance_ros.core.errors import InputError

UTC = 'UTC'
STANDING = 0.5  # m/s, below which a vehicle may well report one place twice
UNKNOWN_ACCURACY = 999_999.0  # m: CoT writes this, or ten times as much


class Fix(NamedTuple):
    """One position, as its sender gives it."""

    latitude: float  # degrees
    longitude: float  # degrees
    time: float | None  # s on `clock`, or None if it is not given
    accuracy: float | None = None  # m: one standard deviation, or None if it is not given
    may_stand: bool = False  # whether the same place again is a parked vehicle, and no repeat
    clock: Hashable = UTC  # Any other counts from a boot.
    lifetime: float = math.inf  # s after `time` at which it is void


class Moment(NamedTuple):
    """An instant on both of this computer's clocks."""

    unix: float  # s
    steady: float  # s

    @classmethod
    def now(cls) -> 'Moment':
        """Read the clocks."""
        return cls(time.time(), time.monotonic())


# No error quotes what was sent. It may be a secret in the wrong field, or be meant for a terminal.


def read_number(value: object, name: str) -> float:
    """Return a finite number, given as one or as text."""
    try:
        if isinstance(value, str | int | float) and math.isfinite(number := float(value)):
            return number
    except (ValueError, OverflowError):
        pass
    raise InputError(f"'{name}' is not a number")


def read_date(value: object, name: str) -> float:
    """Return the Unix time of an ISO 8601 date. One with no zone is in UTC."""
    try:
        date = _parse_date(str(value))
        return date.replace(tzinfo=date.tzinfo or timezone.utc).timestamp()
    except (ValueError, OverflowError):
        raise InputError(f"'{name}' is not a time") from None


def _parse_date(text: str) -> datetime:
    try:
        return datetime.fromisoformat(text.removesuffix('Z'))
    except ValueError:  # It is far quicker, but before Python 3.11 it reads few forms.
        return isoparse(text)


def read_accuracy(value: object) -> float | None:
    """Return metres, or None for each of the ways in which senders say that they do not know."""
    try:
        metres = read_number(value, 'accuracy')
    except InputError:
        return None
    return metres if 0 < metres < UNKNOWN_ACCURACY else None
