"""Numbers and angles, as spreadsheets and loggers write them."""

import math
import re

from convoy_guidance_ros.core.errors import InputError

BLANKS = frozenset(('', '-', 'nan', 'na', 'n/a', '#n/a', 'null', 'none'))

# 1234.5, -1234,5 or 1.2e3
PLAIN = re.compile(r'[-+]?(?=[.,]?\d)\d*(?:(?P<mark>[.,])\d*)?(?:[eE][-+]?\d+)?')
# 1,234.5, 1.234,5 or 1 234
GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<gap>[.,'\s])\d{3}(?:(?P=gap)\d{3})*(?:(?!(?P=gap))[.,]\d+)?"
)
# 48.1N, W 11.5 or 48°06'00.0"N
ANGLE = re.compile(
    r'(?P<before>[NSEW])?\s*(?P<degrees>[-+]?\d+(?:[.,]\d+)?)\s*'
    r'(?:[°\ufffd]\s*(?:(?P<minutes>[0-5]?\d(?:[.,]\d+)?)\s*[\'\u2032]\s*'
    r'(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?)\s*(?:["\u2033]|\'\')\s*)?)?)?(?P<after>[NSEW])?'
)
HEMISPHERES = (
    {'n': 1, 'north': 1, 's': -1, 'south': -1},
    {'e': 1, 'east': 1, 'w': -1, 'west': -1},
)


class NumberReader:
    """Reads one file's numbers, and keeps the evidence for what a number like 1,234 means."""

    def __init__(self, delimiter: str) -> None:
        self._usual_mark = ',' if delimiter == ';' else '.'
        self._proven_marks: set[str] = set()
        self._doubts: dict[str, tuple[int, str]] = {}  # mark: its first (line, cell)

    def read(self, cell: str, line: int) -> float:
        """Return the value, taking a lone point or comma as the decimal mark."""
        text = cell.replace('\N{MINUS SIGN}', '-')
        if plain := PLAIN.fullmatch(text):
            mark = plain['mark']
            if mark and mark not in self._proven_marks:
                if GROUPED.fullmatch(text):
                    self._doubts.setdefault(mark, (line, cell))
                else:
                    self._proven_marks.add(mark)
        elif grouped := GROUPED.fullmatch(text):
            text = text.replace(grouped['gap'], '')
            self._proven_marks.update(set(text) & set('.,'))
        else:
            raise InputError(f'{cell!r} is not a number')
        value = float(text.replace(',', '.'))
        if math.isinf(value):
            raise InputError(f'{cell!r} is too large a number')
        return value

    def read_angle(self, cell: str, line: int, axis: int, hemisphere: str) -> float:
        """Return a latitude (axis 0) or a longitude, signed by any hemisphere in or beside it."""
        try:
            value = self.read(cell, line)
        except InputError:
            if not (angle := ANGLE.fullmatch(cell)):
                raise
            parts = angle.group('degrees', 'minutes', 'seconds')
            degrees, minutes, seconds = (float((part or '0').replace(',', '.')) for part in parts)
            value = degrees + math.copysign(minutes / 60 + seconds / 3600, degrees)
            hemisphere = angle['before'] or angle['after'] or hemisphere
        if not hemisphere:
            return value
        if hemisphere.lower() not in HEMISPHERES[axis]:
            raise InputError(f'hemisphere {hemisphere!r} is not {("N or S", "E or W")[axis]}')
        return -abs(value) if HEMISPHERES[axis][hemisphere.lower()] < 0 else value

    def doubt(self) -> tuple[int, str] | None:
        """After the last row: the line and text of a cell whose mark may group thousands."""
        decimal_marks = self._proven_marks or {self._usual_mark}
        doubts = [doubt for mark, doubt in self._doubts.items() if mark not in decimal_marks]
        return min(doubts, default=None)
