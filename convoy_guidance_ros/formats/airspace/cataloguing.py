"""Reads the files of `airspace` into what guidance keeps. It may run in a process of its own."""

from collections.abc import Sequence

from convoy_guidance_ros.core.airspace.catalogue import Catalogue
from convoy_guidance_ros.formats.airspace.load import read_airspace


def read_catalogue(files: Sequence[str], prohibit: Sequence[str]) -> tuple[Catalogue, list[str]]:
    """Return the zones, and notes of how they were read, or raise InputError."""
    zones, notes = read_airspace(files)
    return Catalogue(zones, prohibit), list(notes)
