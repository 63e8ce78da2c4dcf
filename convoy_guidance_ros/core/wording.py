"""Phrases that several warnings share."""

from collections.abc import Sequence
from typing import NamedTuple


class Reason(NamedTuple):
    """Why guidance is doing what it does."""

    status: str
    cause: str = ''  # where the status alone does not say


def first_few(names: Sequence[str], most: int = 4) -> str:
    """Return the first names, and how many more there are."""
    more = f' and {len(names) - most} more' if len(names) > most else ''
    return ', '.join(names[:most]) + more
