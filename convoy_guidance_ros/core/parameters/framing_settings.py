"""The parameters of the picture that is wanted, which guidance and the camera both inherit."""

from dataclasses import dataclass

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.core.parameters.definition import setting
from convoy_guidance_ros.core.parameters.lens_settings import LensSettings

CENTRE, EACH, FRAME = 'centre', 'each', 'frame'


@dataclass(frozen=True, kw_only=True)
class FramingSettings(LensSettings, tier='camera'):
    """What is to be in the picture, and how well."""

    look_at: str = setting(
        "`frame` the whole convoy, its `centre`, `each` target in turn, or one target's name or "
        'topic',
        default=CENTRE,
        live=True,
    )
    ground_height: float = setting(
        'z of the targets in `odom`, if neither `terrain` nor `height_above_targets` gives it',
        'm',
        default=0.0,
        at_least=-1e5,
        at_most=1e5,
        live=True,
    )
    camera_range: float | None = setting(
        'greatest slant range at which a target is usable in the image',
        'm',
        default=None,
        above=0,
        at_most=1e6,
        live=True,
    )
    least_detail: float = setting(
        'pixels a metre that `look_at: frame` keeps on each target, if it must show fewer at once',
        default=0.0,
        at_least=0,
        at_most=1e4,
        live=True,
    )

    @property
    def frames(self) -> bool:
        """Whether the camera, and the orbit, are to frame the convoy."""
        return self.look_at == FRAME

    def check_field_of_view(self) -> None:
        if self.field_of_view and not self.camera_range:
            raise InputError("parameter 'field_of_view' needs 'camera_range' too")
        if self.frames and not self.field_of_view:
            raise InputError("'look_at: frame' needs 'field_of_view'")
