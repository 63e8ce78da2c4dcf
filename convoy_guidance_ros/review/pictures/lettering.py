"""Finds fonts for users' names, and says so when none has their letters."""

import contextlib
import logging
from typing import Any

import matplotlib
from matplotlib import font_manager

from convoy_guidance_ros.review.run import Run
from convoy_guidance_ros.style import MATPLOTLIB

FALLS_BACK = matplotlib.__version_info__ >= (3, 6)  # from font to font within one text

logger = logging.getLogger(__name__)


def _missing(letters: set[str], font: str) -> set[str]:
    face = font_manager.get_font(font)
    return {letter for letter in letters if not face.get_char_index(ord(letter))}


class Lettering:
    """Call it on any text that may hold a name, and draw with `style`."""

    def __init__(self, run: Run, *more: str) -> None:
        texts = [*run.target_names, run.name, *more]
        letters = {each for each in ''.join(texts) if not each.isspace()}
        self._lacking = _missing(letters, font_manager.findfont(font_manager.FontProperties()))
        families = list(matplotlib.rcParams['font.family'])
        for font in sorted(font_manager.findSystemFonts() if self._lacking and FALLS_BACK else []):
            with contextlib.suppress(OSError, RuntimeError):  # It is broken, or not scalable.
                if (left := _missing(self._lacking, font)) != self._lacking:
                    font_manager.fontManager.addfont(font)
                    families.append(font_manager.get_font(font).family_name)
                    self._lacking = left
        self.style: Any = MATPLOTLIB | {'font.family': families}
        self._numbered = {
            name: f'target {number}'
            for number, name in enumerate(run.target_names, 1)
            if self._lacking & set(name)
        }
        if self._lacking:
            name = next(each for each in texts if self._lacking & set(each))
            logger.warning(
                'no font here can draw %r, so the picture shows %r; install fonts-noto',
                name,
                self(name),
            )

    def __call__(self, text: str) -> str:
        """Return the text as it can be drawn, and so that none of it is read as mathematics."""
        for name in sorted(self._numbered, key=len, reverse=True):
            text = text.replace(name, self._numbered[name])
        return ''.join('?' if each in self._lacking else each for each in text).replace('$', r'\$')
