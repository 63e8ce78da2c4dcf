"""The parameters of the camera's lens and sensor, as its data sheet gives them."""

import math
from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import Settings, setting


@dataclass(frozen=True, kw_only=True)
class LensSettings(Settings, tier='camera'):
    """A pinhole camera with square pixels, which may zoom."""

    field_of_view: tuple[float, ...] = setting(
        'full width and height of the image, at the widest zoom',
        'rad',
        default=(),
        above=0,
        at_most=3.1,
        live=True,
        parts='width, height',
    )
    narrowest_field_of_view: float | None = setting(
        'full width of the image at the longest zoom; unset, the lens is fixed',
        'rad',
        default=None,
        above=0,
        at_most=3.1,
    )
    image_width: int = setting('pixels across the image', default=1920, at_least=16, at_most=10**6)

    @property
    def zoom_range(self) -> tuple[float, float]:
        """The narrowest and the widest full width of the image, rad."""
        widest = self.field_of_view[0]
        return self.narrowest_field_of_view or widest, widest

    @property
    def aspect(self) -> float:
        """The image's height over its width."""
        width, height = self.field_of_view
        return math.tan(height / 2) / math.tan(width / 2)

    def check_zoom(self) -> None:
        if self.narrowest_field_of_view and not self.field_of_view:
            raise InputError("parameter 'narrowest_field_of_view' needs 'field_of_view' too")
        if self.field_of_view and self.zoom_range[0] > self.zoom_range[1]:
            raise InputError(
                "parameter 'narrowest_field_of_view' must not be wider than 'field_of_view'"
            )
